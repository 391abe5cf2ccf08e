import './web.css';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { type Failure, toFailure } from '../../common/errors.ts';
import {
  type ListedSignIn,
  redirectAddress,
  SIGN_IN_KINDS,
  type SignInKind,
  usesBrowser,
} from '../../common/web/sign-in.ts';
import { app } from '../app/state.ts';
import { openLink } from '../handlers/trust.tsx';
import { api } from '../host/api.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { Checkbox, Field, Select } from '../ui/fields.tsx';
import { classes } from '../ui/words.ts';
import { entriesOf, FORMS, type FormField, isSecret, type Typed } from './sign-in-forms.ts';

interface Opening {
  /** Without it, the user types the site. */
  origin?: string;
  known?: ListedSignIn;
  /** What asked for it. */
  failure?: Failure;
}

const KINDS = SIGN_IN_KINDS.map((kind) => [kind, FORMS[kind].label] as const);
const KEY_PLACES = [
  ['header', 'A header'],
  ['query', 'The URL’s query'],
] as const;

/** A failure's detail is the scheme that the server asked for, or its login page. */
function firstGuess({ known, failure }: Opening): Typed & { kind: SignInKind } {
  const asked = failure?.detail ?? '';
  if (known) return known;
  if (/^https?:/.test(asked)) return { kind: 'forms', loginUrl: asked };
  return { kind: /^bearer/i.test(asked) ? 'bearer' : /^oauth/i.test(asked) ? 'oauth1' : 'basic' };
}

function SignInDialog({ close, ...opening }: Opening & { close(done?: boolean): void }): ReactElement {
  const { origin, known } = opening;
  const canRemember = app().host?.canRememberSecrets ?? false;
  const [site, setSite] = useState(origin ?? '');
  const [kind, setKind] = useState(firstGuess(opening).kind);
  const [typed, setTyped] = useState<Typed>(firstGuess(opening));
  const [remember, setRemember] = useState(canRemember && known?.kept !== 'session');
  const [failure, setFailure] = useState<Failure | null>(null);
  const [waiting, setWaiting] = useState<{ link: string | null } | null>(null);
  const task = useRef<string | null>(null);
  useEffect(() => () => void (task.current && api('task.cancel', { task: task.current })), []);

  const entries = entriesOf(site.includes('://') ? site.trim() : `https://${site.trim()}`, kind, typed);
  const inBrowser = usesBrowser(entries.signIn);
  const submit = async (): Promise<void> => {
    if (waiting) return;
    const id = crypto.randomUUID();
    task.current = id;
    setFailure(null);
    setWaiting({ link: null });
    try {
      const { link } = await api('web.signIn', { task: id, ...entries, remember });
      if (link) {
        setWaiting({ link });
        openLink(link);
        await api('web.awaitSignIn', { task: id });
      }
      close(true);
    } catch (error) {
      setFailure(toFailure(error));
      setWaiting(null);
    }
  };

  const { lines, note } = FORMS[kind];
  const hasStored = known?.kind === kind && known.kept !== 'missing';
  const isRefused = opening.failure !== undefined && known !== undefined && known.kept !== 'missing';
  const focused = origin && lines.flat().find(({ name }) => name !== 'keyIn' && !typed[name]);
  const field = (own: FormField): ReactElement => {
    const { name, label, hint } = own;
    const onChange = (text: string): void => setTyped({ ...typed, [name]: text });
    if (name === 'keyIn')
      return (
        <Select key={name} label={label} value={typed.keyIn ?? 'header'} options={KEY_PLACES} onChange={onChange} />
      );
    return (
      <Field
        key={name}
        label={label}
        type={isSecret(name) ? 'password' : 'text'}
        placeholder={isSecret(name) && hasStored && !isRefused ? 'Unchanged' : hint}
        value={typed[name] ?? ''}
        spellCheck={false}
        data-autofocus={own === focused || undefined}
        onChange={onChange}
      />
    );
  };
  const link = waiting?.link;
  const actions = (
    <>
      {link && (
        <button type="button" className="button" onClick={() => openLink(link)}>
          Open it again
        </button>
      )}
      <button type="submit" className="button primary" disabled={site.trim() === ''} aria-disabled={waiting !== null}>
        {inBrowser ? 'Continue in browser' : 'Sign in'}
      </button>
    </>
  );
  const footnote = failure ? (
    <div role="alert">
      <FailureText failure={failure} />
    </div>
  ) : (
    waiting && <p className="muted">{link ? 'Waiting for you to finish in your browser…' : 'Signing in…'}</p>
  );
  const isExposed = /^http:\/\/(?!(localhost|127(\.\d+){3}|\[::1\])([:/]|$))/i.test(entries.signIn.origin);
  return (
    <Dialog
      title={origin ? `Sign in to ${new URL(origin).host}` : 'Add a sign-in'}
      size="medium"
      {...{ actions, footnote }}
      onCancel={close}
      onSubmit={submit}
    >
      {origin ? (
        <p className={classes('message', isRefused && 'bad')} role={isRefused ? 'alert' : undefined}>
          {opening.failure?.message ?? `This sign-in is used for ${origin} only.`}
        </p>
      ) : (
        <Field label="Site" placeholder="https://api.example.com" value={site} spellCheck={false} onChange={setSite} />
      )}
      {isExposed && (
        <p className="bad">This site does not use https, so others on the network can read what you send.</p>
      )}
      <Select
        label="Sign in with"
        value={kind}
        options={KINDS}
        onChange={(chosen) => {
          setKind(chosen);
          setFailure(null);
          setTyped({ ...typed, secret: '' });
        }}
      />
      {note && <p className="muted">{note}</p>}
      {lines.map((line) => (
        <div key={line[0]?.name} className="field-row">
          {line.map(field)}
        </div>
      ))}
      {inBrowser && (
        <p className="muted message">
          Register this redirect address with the provider:{' '}
          {redirectAddress(entries.signIn.redirectPort ?? '').replace(':/callback', '/callback')}
        </p>
      )}
      {canRemember ? (
        <Checkbox label="Remember it in the keychain" checked={remember} onChange={setRemember} />
      ) : (
        <p className="muted">There is no keychain here, so this sign-in lasts until dbedit ends.</p>
      )}
    </Dialog>
  );
}

/** True once the user has signed in. */
export async function editSignIn(opening: Opening): Promise<boolean> {
  return (await showDialog<boolean>((close) => <SignInDialog {...opening} close={close} />)) ?? false;
}

/** Asks for the sign-in that a `sign-in` failure lacks. True when it is worth trying again. */
export async function signInAfter(failure: Failure): Promise<boolean> {
  const { origin } = failure;
  const { signIns } = await api('web.signIns', {});
  return editSignIn({ origin, failure, known: signIns.find((one) => one.origin === origin) });
}
