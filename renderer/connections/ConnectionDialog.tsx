import { CircleCheck } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { fileName, sameAddress, serviceName } from '../../common/address.ts';
import { type EngineInfo, isFiles, type Profile, type Secrets } from '../../common/connection.ts';
import { DbeditError, type Failure, toFailure } from '../../common/errors.ts';
import { reload } from '../app/sheets.ts';
import { app } from '../app/state.ts';
import { api } from '../host/api.ts';
import { choose, Dialog, showDialog } from '../ui/dialogs.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { Checkbox, Field, Select } from '../ui/fields.tsx';
import { FileField, ServerFields, ServiceFields } from './ConnectionFields.tsx';
import { openConnection } from './connections.ts';
import { confirmHostKey, supplyCredentials } from './credentials.tsx';

const COLORS = [
  ['', 'None'],
  ['red', 'Red (production)'],
  ['orange', 'Orange'],
  ['green', 'Green'],
  ['blue', 'Blue'],
  ['purple', 'Purple'],
] as const;

type Verdict = { working: true } | { server: string } | { failure: Failure } | null;

function defaultName({ file, url, database, host }: Profile): string {
  if (url) return serviceName(url);
  return file ? fileName(file) : database || host || 'localhost';
}

/** Without the fields that the chosen engine has no use for. */
async function tidied(profile: Profile, kind: EngineInfo | undefined): Promise<Profile> {
  const { id, engine, readOnly, color, file } = profile;
  if (kind?.usesUrl) {
    if (!/^\s*(?:odata\+)?https?:\/\//i.test(profile.url ?? ''))
      throw new DbeditError('invalid', 'Give the service’s URL, which begins with https:// or http://.');
    const { profile: parsed, secrets } = await api('connections.parse', { text: profile.url ?? '' });
    if (secrets.password) throw new DbeditError('invalid', 'Take the password out of the URL, and give it below.');
    const user = profile.user?.trim() || parsed.user;
    return { id, name: profile.name.trim() || parsed.name, engine, readOnly, color, url: parsed.url, user };
  }
  const usesFile = kind?.defaultPort === null;
  if (usesFile && !file) throw new DbeditError('invalid', 'Choose the database file.');
  const path = usesFile && file ? (await api('connections.parse', { text: file })).profile.file : undefined;
  const tidy = usesFile
    ? { id, name: '', engine, readOnly, color, file: path }
    : { ...profile, file: undefined, url: undefined };
  return { ...tidy, name: profile.name.trim() || defaultName(tidy) };
}

function ConnectionDialog({ editing, close }: { editing?: Profile; close(profile?: Profile): void }): ReactElement {
  const { engines = [], canRememberSecrets = false } = app().host ?? {};
  const [profile, setProfile] = useState<Profile>(
    editing ?? { id: crypto.randomUUID(), name: '', engine: engines[0]?.id ?? '' },
  );
  const [secrets, setSecrets] = useState<Secrets>({});
  const [url, setUrl] = useState('');
  const [remember, setRemember] = useState(canRememberSecrets);
  const [verdict, setVerdict] = useState<Verdict>(null);
  /** Counts changes to the form, so that a slow answer about older values is dropped. */
  const round = useRef(0);
  const engine = engines.find(({ id }) => id === profile.engine);
  const usesFile = engine?.defaultPort === null;

  const change = (part: Partial<Profile>): void => {
    round.current++;
    setVerdict(null);
    setProfile((before) => ({ ...before, ...part }));
  };
  const changeSecrets = (part: Secrets): void => {
    change({});
    setSecrets((before) => ({ ...before, ...part }));
  };
  const readUrl = async (text: string): Promise<void> => {
    setUrl(text);
    if (!/:\/\/|^[\\/~]|^[a-z]:\\/i.test(text.trim())) return;
    try {
      const parsed = await api('connections.parse', { text });
      const { engine: id, file, url: root, host, port, user, database, tls } = parsed.profile;
      change({ engine: id, file, url: root, host, port, user, database, tls });
      if (parsed.secrets.password) changeSecrets({ password: parsed.secrets.password });
    } catch (error) {
      setVerdict({ failure: toFailure(error) });
    }
  };
  const test = async (): Promise<Profile | null> => {
    const asked = ++round.current;
    setVerdict({ working: true });
    try {
      const tidy = await tidied(profile, engine);
      const { server } = await api('connections.test', { profile: tidy, secrets });
      if (asked !== round.current) return null;
      setVerdict({ server });
      return tidy;
    } catch (error) {
      if (asked !== round.current) return null;
      const failure = toFailure(error);
      setVerdict({ failure });
      const ask = failure.code === 'sign-in' ? supplyCredentials : confirmHostKey;
      return (await ask(profile, failure)) ? test() : null;
    }
  };
  const connect = async (): Promise<void> => {
    const tidy = await test();
    if (!tidy) return;
    // Edits made to one database must not be saved to another.
    const edited = app().sheets.filter((sheet) => sheet.connection === tidy.id && sheet.editCount > 0);
    const elsewhere =
      editing && !sameAddress({ ...editing, user: '', ssh: undefined }, { ...tidy, user: '', ssh: undefined });
    if (elsewhere && edited.length > 0 && !(await keepEditsForNewAddress())) return;
    await api('connections.save', { profile: tidy, secrets, remember });
    close(tidy);
  };
  const cancel = (): void => {
    round.current++;
    close();
  };

  const fields = { profile, secrets, isSaved: editing !== undefined, change, changeSecrets };
  const actions = (
    <>
      <button type="button" className="button" onClick={test}>
        Test
      </button>
      <button type="submit" className="button primary">
        Connect
      </button>
    </>
  );
  const footnote = (
    <div aria-live="polite">
      {verdict && 'working' in verdict && <p className="muted">Connecting…</p>}
      {verdict && 'server' in verdict && (
        <p className="good">
          <CircleCheck aria-hidden /> Connected to {verdict.server}.
        </p>
      )}
      {verdict && 'failure' in verdict && <FailureText failure={verdict.failure} />}
    </div>
  );
  return (
    <Dialog
      title={editing ? `Edit ${editing.name}` : 'New connection'}
      size="medium"
      {...{ actions, footnote }}
      onCancel={cancel}
      onSubmit={connect}
    >
      <Field
        label="Paste a URL, or fill in the form"
        value={url}
        placeholder="postgres://user@host/database"
        onChange={readUrl}
        onBlur={() => setUrl(url.replace(/(:\/\/[^:/]*):.*@/, '$1@'))}
      />
      <div className="field-row">
        <Select
          label="Engine"
          value={profile.engine}
          options={engines.map(({ id, label }) => [id, label])}
          onChange={(id) => change({ engine: id })}
        />
        <Field
          label="Name"
          value={profile.name}
          placeholder={defaultName(engine?.usesUrl ? profile : { ...profile, url: undefined })}
          onChange={(name) => change({ name })}
        />
        <Select
          label="Colour"
          value={profile.color ?? ''}
          options={COLORS}
          onChange={(color) => change({ color: color || undefined })}
        />
      </div>
      {usesFile && (
        <FileField label="File" kind="database" value={profile.file} onChange={(file) => change({ file })} />
      )}
      {engine?.usesUrl && <ServiceFields {...fields} />}
      {engine && !usesFile && !engine.usesUrl && <ServerFields engine={engine} {...fields} />}
      <Checkbox
        label="Read-only: never change this database"
        checked={profile.readOnly ?? false}
        onChange={(readOnly) => change({ readOnly })}
      />
      {!usesFile && canRememberSecrets && (
        <Checkbox label="Remember passwords in the keychain" checked={remember} onChange={setRemember} />
      )}
      {!usesFile && !canRememberSecrets && (
        <p className="muted">There is no keychain here, so passwords are kept only until dbedit closes.</p>
      )}
    </Dialog>
  );
}

async function keepEditsForNewAddress(): Promise<boolean> {
  const answer = await choose({
    title: 'Is this still the same database?',
    message:
      'The address has changed, and some sheets have unsaved edits. Kept edits will be saved to the new address.',
    choices: [{ value: 'keep', label: 'It is: keep the edits' }],
  });
  return answer === 'keep';
}

/** Makes a connection, or changes one, and opens it. */
export async function editConnection(editing?: Profile): Promise<void> {
  if (editing && isFiles(editing)) return;
  const profile = await showDialog<Profile>((close) => <ConnectionDialog editing={editing} close={close} />);
  if (!profile) return;
  await openConnection(profile);
  const affected = app().sheets.filter(
    ({ connection, state }) => connection === profile.id && (state.data.description || state.failure),
  );
  for (const sheet of affected) void reload(sheet);
}
