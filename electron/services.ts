/** What the engine needs from the desktop. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BrowserWindow, dialog, type FileFilter, safeStorage } from 'electron';
import type { InputOf } from '../common/api.ts';
import type { Keychain } from '../main/connections/saved.ts';

export const keychain: Keychain = {
  // With no keyring, Linux falls back to a fixed key, which protects nothing.
  available: () =>
    (process.platform !== 'linux' || safeStorage.getSelectedStorageBackend() !== 'basic_text') &&
    safeStorage.isEncryptionAvailable(),
  encrypt: (text) => safeStorage.encryptString(text).toString('base64'),
  decrypt: (sealed) => safeStorage.decryptString(Buffer.from(sealed, 'base64')),
};

const ANY: FileFilter = { name: 'All files', extensions: ['*'] };
const WORKBOOK: FileFilter = { name: 'dbedit workbook', extensions: ['dbedit'] };
const FILTERS = {
  database: [{ name: 'SQLite database', extensions: ['db', 'sqlite', 'sqlite3', 'db3'] }, ANY],
  key: [ANY],
  source: [
    { name: 'Data', extensions: ['csv', 'tsv', 'txt', 'xlsx', 'json', 'jsonl', 'ndjson', 'xml', 'html', 'htm'] },
    ANY,
  ],
  provider: [{ name: 'Database provider', extensions: ['config'] }, ANY],
  workbook: [WORKBOOK, ANY],
};
const SAVE_FILTERS = {
  'new-workbook': WORKBOOK,
  csv: { name: 'CSV', extensions: ['csv'] },
  xlsx: { name: 'Excel workbook', extensions: ['xlsx'] },
  json: { name: 'JSON', extensions: ['json'] },
  pdf: { name: 'PDF', extensions: ['pdf'] },
};

export async function pickFile({ kind, name }: InputOf<'files.pick'>): Promise<string | null> {
  const window = BrowserWindow.getFocusedWindow() ?? BrowserWindow.getAllWindows()[0];
  if (!window) return null;
  if (kind === 'new-workbook' || kind === 'csv' || kind === 'xlsx' || kind === 'json' || kind === 'pdf') {
    const options = {
      defaultPath: name,
      filters: [SAVE_FILTERS[kind]],
      properties: ['showOverwriteConfirmation' as const],
    };
    return (await dialog.showSaveDialog(window, options)).filePath || null;
  }
  const properties = kind === 'key' ? (['openFile', 'showHiddenFiles'] as const) : (['openFile'] as const);
  return (
    (await dialog.showOpenDialog(window, { filters: FILTERS[kind], properties: [...properties] })).filePaths[0] ?? null
  );
}

/** By way of a private file, since an address can hold only so much. */
export async function printPdf(html: string): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'dbedit-'));
  const printer = new BrowserWindow({ show: false, webPreferences: { javascript: false, sandbox: true } });
  try {
    await writeFile(join(folder, 'report.html'), html);
    await printer.loadFile(join(folder, 'report.html'));
    return await printer.webContents.printToPDF({ preferCSSPageSize: true, printBackground: true });
  } finally {
    printer.destroy();
    await rm(folder, { recursive: true, force: true });
  }
}
