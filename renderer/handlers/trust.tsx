/** What a database's configuration may do outside the database, it may do only with the user's leave. */
import { fileName } from '../../common/address.ts';
import { DbeditError } from '../../common/errors.ts';
import { openableLink } from '../../common/handlers/link.ts';
import { app, connectionOf } from '../app/state.ts';
import { api } from '../host/api.ts';
import { pickFile } from '../host/files.ts';
import { choose, Dialog, showDialog } from '../ui/dialogs.tsx';

export function openLink(text: string): void {
  const link = openableLink(text);
  if (!link) throw new DbeditError('denied', 'Only http, https and mailto links can be opened.');
  window.open(link, '_blank', 'noopener,noreferrer');
}

const QUESTIONS = {
  command: { title: 'Run this command on your computer?', deed: 'run', action: 'Run' },
  link: { title: 'Open this link?', deed: 'open, without a click,', action: 'Open' },
};

/** Enter cancels: approving takes a deliberate press. */
export async function approve(connection: string, kind: keyof typeof QUESTIONS, text: string): Promise<boolean> {
  const { title, deed, action } = QUESTIONS[kind];
  const agreed = await showDialog<boolean>((close) => (
    <Dialog
      title={title}
      size="medium"
      onCancel={close}
      actions={
        <button type="button" className="button danger" onClick={() => close(true)}>
          {action}
        </button>
      }
    >
      <p>
        The configuration of {connectionOf(connection)?.profile.name} wants to {deed} the following. Allow it only if
        you trust whoever can change that database.
      </p>
      <pre className="value-sample">{text}</pre>
      <p className="muted">You will not be asked again for this exact text on this connection.</p>
    </Dialog>
  ));
  if (agreed) await api('handlers.approve', { connection, text });
  return agreed === true;
}

/** The user always chooses the place. Of a path that the configuration suggests, only the file's name is offered. */
export async function askWhereToWrite(
  kind: 'csv' | 'xlsx' | 'json' | 'pdf',
  suggestion: string,
): Promise<string | null> {
  const stem = fileName(suggestion)
    .replace(/\.(?:csv|xlsx|json|pdf)$/i, '')
    .replace(/[^\p{L}\p{N} _()-]/gu, '_');
  const chosen = await pickFile(kind, `${stem}.${kind}`);
  if (chosen === null) return null;
  const { path, exists } = await api('files.exists', { path: chosen });
  // The system's own dialog has already asked about replacing a file.
  if (!exists || app().host?.canPickFiles) return path;
  const choices = [{ value: 'replace', label: 'Replace', tone: 'danger' }] as const;
  return (await choose({ title: `Replace ${fileName(path)}?`, message: `${path} already exists.`, choices }))
    ? path
    : null;
}
