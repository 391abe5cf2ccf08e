import './web.css';
import { KeyRound, Pencil, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { WebOutputs } from '../../common/web/api.ts';
import { api } from '../host/api.ts';
import { choose, Dialog, showDialog } from '../ui/dialogs.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { IconButton } from '../ui/fields.tsx';
import { report } from '../ui/notices.tsx';
import { editSignIn } from './SignInDialog.tsx';
import { FORMS } from './sign-in-forms.ts';

const KEPT = { keychain: 'In the keychain', session: 'Until dbedit ends', missing: 'Needs signing in again' };

async function remove(origin: string): Promise<void> {
  const answer = await choose({
    title: 'Remove this sign-in?',
    message: `Its password or tokens are forgotten, and you will be asked again when ${origin} needs them.`,
    choices: [{ value: 'remove', label: 'Remove', tone: 'danger' }],
  });
  if (answer) await api('web.signOut', { origin });
}

function SignInsDialog({ first, close }: { first: WebOutputs['web.signIns']; close(): void }): ReactElement {
  const [{ signIns, trouble }, setListed] = useState(first);
  const after = (work: Promise<unknown>): Promise<void> =>
    work.then(() => api('web.signIns', {})).then(setListed, report);
  const actions = (
    <button type="button" className="button" data-autofocus onClick={() => after(editSignIn({}))}>
      Add…
    </button>
  );
  return (
    <Dialog
      title="Web sign-ins"
      size="medium"
      cancelLabel="Close"
      actions={actions}
      footnote={trouble && <FailureText failure={trouble} />}
      onCancel={close}
    >
      {signIns.length === 0 ? (
        <EmptyState icon={KeyRound} title="No sign-ins yet">
          <p>You are asked for one when a site needs it.</p>
        </EmptyState>
      ) : (
        <ul className="sign-ins">
          {signIns.map((known) => {
            const { origin, kind, user, kept } = known;
            return (
              <li key={origin}>
                <div className="spacer clip">
                  <div className="clip">{origin}</div>
                  <small className="muted">{[FORMS[kind].label, user].filter(Boolean).join(' · ')}</small>
                </div>
                <span className={kept === 'missing' ? 'bad' : 'muted'}>{KEPT[kept]}</span>
                <IconButton
                  icon={Pencil}
                  label={`Edit ${origin}`}
                  onClick={() => after(editSignIn({ origin, known }))}
                />
                <IconButton icon={Trash2} label={`Remove ${origin}`} onClick={() => after(remove(origin))} />
              </li>
            );
          })}
        </ul>
      )}
    </Dialog>
  );
}

export async function manageSignIns(): Promise<void> {
  const first = await api('web.signIns', {});
  await showDialog((close) => <SignInsDialog first={first} close={close} />);
}
