import { isSecretName } from '../../common/web/url.ts';
import { app } from '../app/state.ts';
import { api } from '../host/api.ts';
import { choose } from '../ui/dialogs.tsx';

/**
 * A sheet's address is written into the journal and workbooks, so this offers to move a key in its query to the site's
 * sign-in. Resolves with the address to open, or null when the user cancels.
 */
export async function withoutKey(address: string): Promise<string | null> {
  const url = new URL(address);
  const pairs = url.search.slice(1).split('&');
  const secrets = pairs.flatMap((pair) =>
    [...new URLSearchParams(pair)].flatMap(([name, value]) =>
      value && isSecretName(name) ? { pair, name, value } : [],
    ),
  );
  // A sign-in holds one key. Several make a signed link, which is for this address alone.
  const [key] = secrets.length === 1 ? secrets : [];
  if (!key) return address;
  const remember = app().host?.canRememberSecrets ?? false;
  const { signIns } = await api('web.signIns', {});
  const replaces = signIns.some(({ origin }) => origin === url.origin);
  const answer = await choose({
    title: `Is “${key.name}” a secret?`,
    message: [
      'In the URL it is saved as plain text, with the sheet and in workbooks.',
      `As a sign-in it goes with every request to ${url.origin}, and is kept ${remember ? 'in the keychain' : 'until dbedit ends'}.`,
      ...(replaces ? ['That replaces the sign-in that this site has now.'] : []),
    ].join('\n'),
    choices: [
      { value: 'leave', label: 'Leave it in the URL' },
      { value: 'move', label: 'Make it a sign-in', tone: replaces ? undefined : 'primary' },
    ],
  });
  if (answer !== 'move') return answer ? address : null;
  await api('web.signIn', {
    task: crypto.randomUUID(),
    signIn: { origin: url.origin, kind: 'key', keyIn: 'query', keyName: key.name },
    secrets: { secret: key.value },
    remember,
  });
  url.search = pairs.filter((pair) => pair !== key.pair).join('&');
  return url.href;
}
