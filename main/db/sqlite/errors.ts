import { DbeditError } from '../../../common/errors.ts';
import { denied, locked } from '../failures.ts';
import type { Bound } from '../sql.ts';

/** SQLite lists `table.column` unquoted. A table's name may hold a dot too, so the bound columns settle each entry. */
function columnsIn(message: string, bounds: Bound[]): string[] {
  const list = message.replace(/^.*?(?:failed:|column) /s, '');
  const prefix = list.slice(0, list.indexOf('.') + 1);
  const bound = [...new Set(bounds.flatMap(({ column }) => column?.name ?? []))];
  return list
    .slice(prefix.length)
    .split(`, ${prefix}`)
    .map((entry) => (bound.includes(entry) ? entry : (bound.find((name) => entry.endsWith(`.${name}`)) ?? entry)));
}

export function statementFailure(code: string, detail: string, bounds: Bound[]): DbeditError {
  if (/^SQLITE_(?:BUSY|LOCKED)/.test(code)) return locked(detail);
  if (code.startsWith('SQLITE_READONLY')) return denied(detail);
  if (code === 'SQLITE_NOTADB') {
    return new DbeditError('file', 'This file is not a SQLite database, or it is encrypted.', { detail });
  }
  if (code.startsWith('SQLITE_CORRUPT')) {
    return new DbeditError('file', 'This SQLite file is damaged. Restore it from a backup.', { detail });
  }
  if (code.startsWith('SQLITE_CANTOPEN')) {
    return new DbeditError('file', 'The file cannot be opened. Check its permissions and those of its folder.', {
      detail,
    });
  }
  switch (code.replace('SQLITE_CONSTRAINT_', '')) {
    case 'UNIQUE':
    case 'PRIMARYKEY':
    case 'ROWID':
      return new DbeditError('unique', detail, { detail, columns: columnsIn(detail, bounds) });
    case 'NOTNULL':
      return new DbeditError('required', detail, { detail, columns: columnsIn(detail, bounds) });
    case 'DATATYPE':
      return new DbeditError('value', detail, { detail, columns: columnsIn(detail, bounds) });
    case 'CHECK':
      return new DbeditError('check', detail, { detail, constraint: detail.replace(/^.*?failed: /s, '') });
    default:
      // ON DELETE RESTRICT reports as a trigger would, so the text decides.
      return new DbeditError(detail.startsWith('FOREIGN KEY') ? 'foreign-key' : 'sql', detail, { detail });
  }
}
