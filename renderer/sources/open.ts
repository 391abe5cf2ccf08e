/** Files and URLs that the user picks, types or drops. Doing so approves them. */
import { sameAddress } from '../../common/address.ts';
import { FILES_PROFILE, speaksSql } from '../../common/connection.ts';
import { isWebAddress, titleOf } from '../../common/sources/outside.ts';
import { activate, addSheet, freeTitle, reload } from '../app/sheets.ts';
import { app, connectionOf } from '../app/state.ts';
import { openConnection } from '../connections/connections.ts';
import { api } from '../host/api.ts';
import { pickFile } from '../host/files.ts';
import { askText } from '../ui/dialogs.tsx';
import { withoutKey } from '../web/url-key.ts';
import { openWorkbook } from '../workbook/workbook.ts';

/** The current database, so that the rows can be imported into it, unless it cannot be reached. */
function hostConnection(): string {
  const open = connectionOf(app().current);
  if (open && speaksSql(open.profile) && !open.failure) return open.profile.id;
  if (!connectionOf(FILES_PROFILE.id)) void openConnection(FILES_PROFILE);
  return FILES_PROFILE.id;
}

/** Opens a path or a URL as what it is: rows, a workbook or a SQLite database. */
export async function openAddress(text: string): Promise<void> {
  const { kind, address: given, approval } = await api('sources.identify', { text });
  if (kind === 'workbook') return openWorkbook(given);
  if (kind === 'database') return openDatabaseAt(given);
  const address = isWebAddress(given) ? await withoutKey(given) : given;
  if (address === null) return;
  const connection = hostConnection();
  await api('sources.approve', { connection, approval });
  const open = app().sheets.find(
    ({ connection: own, state: { source, parked, parameters } }) =>
      own === connection &&
      !parked &&
      parameters.length === 0 &&
      source.kind === 'address' &&
      source.address === address,
  );
  const sheet =
    open ?? addSheet({ connection, title: freeTitle(titleOf(address)), source: { kind: 'address', address } });
  void reload(sheet);
  activate(sheet);
}

async function openDatabaseAt(text: string): Promise<void> {
  const { profile, secrets } = await api('connections.parse', { text });
  const known = app().saved.find((saved) => sameAddress(saved, profile));
  if (!known) await api('connections.save', { profile, secrets, remember: false });
  await openConnection(known ?? profile);
}

export async function openDataFile(): Promise<void> {
  const path = await pickFile('source');
  if (path !== null) await openAddress(path);
}

export async function openUrl(): Promise<void> {
  const text = await askText({
    title: 'Open a URL',
    label: 'Address of JSON, XML, CSV, an Excel file, or a page with a table',
    initial: '',
    action: 'Open',
  });
  if (text !== null) await openAddress(isWebAddress(text) || text.includes('://') ? text : `https://${text}`);
}
