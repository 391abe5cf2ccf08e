import { sameAddress } from '../../common/address.ts';
import { type Profile, speaksSql } from '../../common/connection.ts';
import { toFailure } from '../../common/errors.ts';
import { closeSheets } from '../app/closing.ts';
import { openObject } from '../app/sheets.ts';
import { app, connectionOf, currentLanguage, setApp, updateConnection } from '../app/state.ts';
import { api } from '../host/api.ts';
import { pickFile } from '../host/files.ts';
import { choose } from '../ui/dialogs.tsx';
import { supplyCredentials } from './credentials.tsx';

/** Whether the connection is open in the window, and is a SQL database. */
export function hasSql(id: string | null = app().current): boolean {
  const profile = connectionOf(id)?.profile;
  return profile !== undefined && speaksSql(profile);
}

export async function refreshSaved(): Promise<void> {
  setApp({ saved: await api('connections.list', {}) });
}

export async function readCatalog(id: string, fresh = false): Promise<void> {
  for (;;) {
    updateConnection(id, { connecting: true, failure: null });
    try {
      updateConnection(id, {
        catalog: await api('catalog.read', { connection: id, language: currentLanguage(), fresh }),
        connecting: false,
      });
      return await refreshSaved();
    } catch (error) {
      const failure = toFailure(error);
      updateConnection(id, { failure, connecting: false });
      const profile = connectionOf(id)?.profile;
      if (!profile || !(await supplyCredentials(profile, failure))) return;
    }
  }
}

/** Adds the connection to the window, or takes its changed settings, and shows its objects. */
export function openConnection(profile: Profile): Promise<void> {
  const others = app().connections;
  const connections = connectionOf(profile.id)
    ? others.map((open) => (open.profile.id === profile.id ? { ...open, profile } : open))
    : [...others, { profile, catalog: null, connecting: true, failure: null }];
  setApp({ connections, current: profile.id });
  return readCatalog(profile.id);
}

export async function openSample(): Promise<void> {
  const { connection, object } = await api('connections.sample', {});
  void openConnection(connection);
  openObject(connection.id, { schema: null, name: object, label: object });
}

export async function openDatabaseFile(): Promise<void> {
  const text = await pickFile('database');
  if (text === null) return;
  const { profile, secrets } = await api('connections.parse', { text });
  const known = app().saved.find((saved) => sameAddress(saved, profile));
  if (!known) {
    await api('connections.test', { profile, secrets });
    await api('connections.save', { profile, secrets, remember: false });
  }
  await openConnection(known ?? profile);
}

export async function closeConnection(id: string): Promise<boolean> {
  if (!(await closeSheets(app().sheets.filter((sheet) => sheet.connection === id)))) return false;
  const connections = app().connections.filter(({ profile }) => profile.id !== id);
  setApp({ connections, current: app().active?.connection ?? connections[0]?.profile.id ?? null });
  await api('connections.close', { connection: id });
  return true;
}

export async function forgetConnection({ id, name }: Profile): Promise<void> {
  const answer = await choose({
    title: `Forget ${name}?`,
    message: 'Its address and stored password are removed from this computer. The database itself is not touched.',
    choices: [{ value: 'forget', label: 'Forget', tone: 'danger' }],
  });
  if (!answer || !(await closeConnection(id))) return;
  await api('connections.remove', { connection: id });
  await refreshSaved();
}
