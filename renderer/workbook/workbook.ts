import { addressOf, fileName, sameAddress } from '../../common/address.ts';
import { FILES_PROFILE, type Profile } from '../../common/connection.ts';
import { counted } from '../../common/counts.ts';
import { editedRows, storedEdit } from '../../common/sheet/stored-edits.ts';
import type { OpenWorkbook, Workbook } from '../../common/workbook.ts';
import { mayLetGo, settleAll } from '../app/closing.ts';
import { tabs } from '../app/family.ts';
import { activate, makeSheet, removeSheets } from '../app/sheets.ts';
import { app, changeSettings, setApp } from '../app/state.ts';
import { refreshSaved } from '../connections/connections.ts';
import { api } from '../host/api.ts';
import { pickFile } from '../host/files.ts';
import { choose } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';
import { markWorkbookClean, workbookValues } from './journal.ts';
import { withSoundFamilies } from './sound-families.ts';

const MOST_RECENT = 10;

export function showWorkbook({ workbook, path, modified }: OpenWorkbook): void {
  removeSheets(app().sheets);
  for (const { profile } of app().connections) {
    if (!workbook.connections.some(({ id }) => id === profile.id))
      void api('connections.close', { connection: profile.id });
  }
  const sheets = withSoundFamilies(workbook.sheets).map(makeSheet);
  setApp({
    sheets,
    connections: workbook.connections.map((profile) => ({ profile, catalog: null, connecting: false, failure: null })),
    current: workbook.connections[0]?.id ?? null,
    names: workbook.names ?? [],
    workbookLanguage: workbook.language ?? null,
    workbookPath: path,
    workbookModified: modified,
  });
  activate(sheets.find(({ id, state }) => id === workbook.activeSheet && !state.parked) ?? tabs()[0] ?? null);
  if (!modified) markWorkbookClean();
}

function currentWorkbook(): Workbook {
  const { connections, sheets, active } = app();
  return {
    ...workbookValues(),
    connections: connections.map(({ profile }) => profile),
    sheets: sheets.map((sheet) => {
      const { data } = sheet.state;
      return { ...sheet.head, edits: editedRows(data).map(([row, edit]) => storedEdit(data, row, edit)) };
    }),
    activeSheet: active?.id ?? null,
  };
}

function remember(path: string): void {
  changeSettings({
    recentWorkbooks: [path, ...app().settings.recentWorkbooks.filter((other) => other !== path)].slice(0, MOST_RECENT),
  });
}

/** False when the user backs out. */
export async function saveWorkbook(askName: boolean): Promise<boolean> {
  await settleAll(app().sheets);
  const known = askName ? null : app().workbookPath;
  const chosen = known ?? (await pickFile('new-workbook', app().workbookPath ?? 'Workbook.dbedit'));
  if (chosen === null) return false;
  const workbook = currentWorkbook();
  // The system's own dialog has already asked about replacing a file.
  const overwrite = known !== null || (app().host?.canPickFiles ?? false);
  const { path, status } = await api('workbook.write', { path: chosen, workbook, overwrite });
  if (status === 'exists') {
    const choices = [{ value: 'replace', label: 'Replace', tone: 'danger' }] as const;
    if (!(await choose({ title: `Replace ${fileName(path)}?`, message: `${path} already exists.`, choices })))
      return false;
    await api('workbook.write', { path, workbook, overwrite: true });
  }
  setApp({ workbookPath: path });
  markWorkbookClean();
  remember(path);
  const edits = workbook.sheets.reduce((sum, sheet) => sum + sheet.edits.length, 0);
  const reminder =
    edits > 0 ? ` It holds your changes to ${counted(edits, 'row')}, which are not in the database yet.` : '';
  notify(`Wrote the workbook file ${fileName(path)}.${reminder}`);
  return true;
}

/** Edits that a workbook file holds are not lost by closing it; any others are asked about. */
export async function mayReplaceWorkbook(): Promise<boolean> {
  await settleAll(app().sheets);
  const { workbookPath, workbookModified, sheets } = app();
  if (workbookPath !== null && !workbookModified) return true;
  const hasSql = sheets.some(({ state }) => state.source.kind === 'sql' && (state.draft ?? state.source.sql) !== '');
  if (workbookPath === null && !hasSql) return mayLetGo(sheets);
  const hasEdits = sheets.some((sheet) => sheet.editCount > 0);
  const answer = await choose({
    title: `Save the workbook file${workbookPath ? ` ${fileName(workbookPath)}` : ''}?`,
    message: `It keeps your sheets and their layout${hasEdits ? ', and the edits that are not in the database yet' : ''}.`,
    choices: [
      { value: 'discard', label: 'Don’t save', tone: 'danger' },
      { value: 'save', label: 'Save workbook file', tone: 'primary' },
    ],
  });
  return answer === 'save' ? saveWorkbook(false) : answer === 'discard' && mayLetGo(sheets);
}

export async function newWorkbook(): Promise<void> {
  if (await mayReplaceWorkbook())
    showWorkbook({ workbook: { connections: [], sheets: [], activeSheet: null }, path: null, modified: false });
}

/**
 * A workbook may be someone else's. Its connections are matched to ours by address alone, so that it cannot
 * borrow a stored password for another host, and an unknown address is used only with consent.
 */
async function withOwnConnections(workbook: Workbook): Promise<Workbook | null> {
  const saved = await api('connections.list', {});
  const strangers: Profile[] = [];
  const own = new Map(
    workbook.connections.map((profile) => {
      const alike = [FILES_PROFILE, ...saved, ...strangers].filter((other) => sameAddress(other, profile));
      const match = alike.find(({ id }) => id === profile.id) ?? alike[0] ?? { ...profile, id: crypto.randomUUID() };
      if (alike.length === 0) strangers.push(match);
      return [profile.id, match];
    }),
  );
  if (strangers.length > 0) {
    const describe = (profile: Profile): string =>
      addressOf(profile) +
      (profile.tls?.mode === 'off' || profile.tls?.mode === 'no-verify' ? ' (without verified TLS)' : '');
    const answer = await choose({
      title: 'Use this workbook’s databases?',
      message: `You have not connected to these before:\n${strangers.map(describe).join('\n')}`,
      choices: [{ value: 'connect', label: 'Connect', tone: 'primary' }],
    });
    if (!answer) return null;
    for (const profile of strangers) await api('connections.save', { profile, secrets: {}, remember: false });
    void refreshSaved();
  }
  const sheets = workbook.sheets.map((sheet) => ({ ...sheet, connection: own.get(sheet.connection)?.id ?? '' }));
  return { ...workbook, sheets, connections: [...new Set(own.values())] };
}

export async function openWorkbook(given?: string): Promise<void> {
  const chosen = given ?? (await pickFile('workbook'));
  if (chosen === null) return;
  const { path } = await api('workbook.read', { path: chosen });
  // The window already holds this workbook, with whatever has happened to it since it was saved.
  if (path === app().workbookPath || !(await mayReplaceWorkbook())) return;
  const workbook = await withOwnConnections((await api('workbook.read', { path })).workbook);
  if (!workbook) return;
  // The file cannot know whether its new rows were saved to the database after it was written.
  const sheets = workbook.sheets.map((sheet) => ({
    ...sheet,
    inDoubt: sheet.inDoubt || sheet.edits.some(({ op }) => op === 'insert'),
  }));
  showWorkbook({ workbook: { ...workbook, sheets }, path, modified: false });
  remember(path);
}
