import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { DbeditError } from '../../common/errors.ts';
import { MAX_FILE_BYTES } from '../../common/limits.ts';
import { type Workbook, workbookSchema } from '../../common/workbook.ts';
import { readText, writeAtomically } from '../storage/files.ts';
import { type Format, formatText, parseFormat } from '../storage/format.ts';

const EXTENSION = '.dbedit';

const WORKBOOK: Format<Workbook> = {
  id: 'dbedit-workbook',
  noun: 'workbook',
  version: 1,
  schema: workbookSchema.superRefine(({ sheets, connections }, context) => {
    const ids = new Set<string>();
    sheets.forEach((sheet, index) => {
      const fault = (field: string, message: string): void =>
        context.addIssue({ code: 'custom', path: ['sheets', index, field], message });
      if (!connections.some(({ id }) => id === sheet.connection)) fault('connection', 'No connection has this id');
      if (ids.has(sheet.id)) fault('id', 'Another sheet has this id');
      ids.add(sheet.id);
    });
  }),
};

export function isWorkbookPath(path: string): boolean {
  return path.toLowerCase().endsWith(EXTENSION);
}

function withFiles(workbook: Workbook, convert: (file: string) => string): Workbook {
  const connections = workbook.connections.map((profile) =>
    profile.file ? { ...profile, file: convert(profile.file) } : profile,
  );
  return { ...workbook, connections };
}

export function readWorkbook(given: string): { path: string; workbook: Workbook } {
  const path = resolve(given);
  return {
    path,
    workbook: withFiles(parseFormat(WORKBOOK, readText(path), path), (file) => resolve(dirname(path), file)),
  };
}

export function writeWorkbook(
  given: string,
  workbook: Workbook,
  overwrite: boolean,
): { path: string; status: 'written' | 'exists' } {
  const path = resolve(isWorkbookPath(given) ? given : given + EXTENSION);
  if (existsSync(path)) {
    try {
      // Some file dialogs create the file that they name.
      if (statSync(path).size > 0) readWorkbook(path);
    } catch (error) {
      throw new DbeditError('file', `${(error as Error).message} Save the workbook under another name.`);
    }
    // Consent given for a name without the extension was not consent for this file.
    if (!overwrite || !isWorkbookPath(given)) return { path, status: 'exists' };
  }
  // A database in the workbook's folder is named relative to it, so that the two can move together.
  const portable = withFiles(workbook, (file) => {
    const inside = relative(dirname(path), file);
    return inside.startsWith(`..${sep}`) || isAbsolute(inside) ? file : inside.replaceAll(sep, '/');
  });
  // A file that could not be opened again must never replace one that can.
  const checked = WORKBOOK.schema.safeParse(portable);
  if (!checked.success) {
    const [issue] = checked.error.issues;
    throw new DbeditError('invalid', `The workbook cannot be saved: ${issue?.path.join('.')}: ${issue?.message}.`);
  }
  const text = formatText(WORKBOOK, checked.data);
  if (Buffer.byteLength(text) > MAX_FILE_BYTES) {
    const limit = MAX_FILE_BYTES / 2 ** 20;
    throw new DbeditError('file', `A workbook holds up to ${limit} MB. Save some edits to their database first.`);
  }
  writeAtomically(path, text);
  return { path, status: 'written' };
}
