import { type ReactElement, useState } from 'react';
import { addressOf } from '../../common/address.ts';
import type { Profile, Secrets } from '../../common/connection.ts';
import type { Failure } from '../../common/errors.ts';
import { app } from '../app/state.ts';
import { api } from '../host/api.ts';
import { choose, Dialog, showDialog } from '../ui/dialogs.tsx';
import { Checkbox, Field } from '../ui/fields.tsx';
import { signInAfter } from '../web/SignInDialog.tsx';

interface Answer {
  secret: string;
  remember: boolean;
}

function PasswordDialog(props: { profile: Profile; failure: Failure; close(answer?: Answer): void }): ReactElement {
  const { profile, failure, close } = props;
  const [secret, setSecret] = useState('');
  const canRemember = app().host?.canRememberSecrets ?? false;
  const [remember, setRemember] = useState(canRemember);
  const actions = (
    <button type="submit" className="button primary" disabled={secret === ''}>
      Connect
    </button>
  );
  return (
    <Dialog
      title={`Connect to ${profile.name}`}
      actions={actions}
      onCancel={close}
      onSubmit={() => close({ secret, remember })}
    >
      <p className="muted">{addressOf(profile)}</p>
      <p>{failure.message}</p>
      <Field
        label={failure.code === 'password' ? 'Password' : 'SSH password or passphrase'}
        type="password"
        value={secret}
        onChange={setSecret}
      />
      {canRemember && <Checkbox label="Remember it in the keychain" checked={remember} onChange={setRemember} />}
    </Dialog>
  );
}

export async function confirmHostKey(profile: Profile, { code, fingerprint }: Failure): Promise<boolean> {
  if (code !== 'ssh-unknown-host' || !fingerprint) return false;
  const answer = await choose({
    title: `Trust the SSH host ${profile.ssh?.host}?`,
    message: `This computer has not connected to it before. Its key has this fingerprint:\n${fingerprint}\nTrust it only if your administrator gives the same one.`,
    choices: [{ value: 'trust', label: 'Trust this key' }],
  });
  if (answer) await api('connections.trustHost', { profile, fingerprint });
  return answer !== undefined;
}

async function ask(profile: Profile, failure: Failure): Promise<boolean> {
  if (failure.code === 'sign-in' && failure.origin) return signInAfter(failure);
  if (failure.code !== 'password' && failure.code !== 'ssh-password') return confirmHostKey(profile, failure);
  const answer = await showDialog<Answer>((close) => (
    <PasswordDialog profile={profile} failure={failure} close={close} />
  ));
  if (!answer) return false;
  const secrets: Secrets = failure.code === 'password' ? { password: answer.secret } : { sshPassword: answer.secret };
  await api('connections.save', { profile, secrets, remember: answer.remember });
  return true;
}

/** The tree and a sheet may run into the same missing password, and share one question. */
const asking = new Map<string, Promise<boolean>>();

/** Asks for what a failed connection lacks. True when it is worth trying again. */
export function supplyCredentials(profile: Profile, failure: Failure): Promise<boolean> {
  const subject = failure.code === 'sign-in' ? (failure.origin ?? '') : profile.id;
  const question = asking.get(subject) ?? ask(profile, failure).finally(() => asking.delete(subject));
  asking.set(subject, question);
  return question;
}
