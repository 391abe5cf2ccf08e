import { DbeditError } from '../../../common/errors.ts';
import { denied, locked } from '../failures.ts';
import type { Bound } from '../sql.ts';

/** SQLite lists `table.column` unquoted, so the names are found among those that the statement bound. */
function columnsIn(message: string, bounds: Bound[]): string[] {
  const list = `${message.replace(/^.*?(?:failed:|column) /s, '')}, `;
  const bound = [...new Set(bounds.flatMap(({ column }) => column?.name ?? []))];
  const named = list.split(', ').map((entry) => entry.slice(entry.indexOf('.') + 1));
  const found = bound.filter((name) => list.includes(`.${name}, `));
  return found.length >= named.length - 1 ? found : named.slice(0, -1);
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
