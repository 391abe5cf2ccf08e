import { DbeditError } from '../errors.ts';

/** Where one value goes, which decides how it is escaped. */
export interface Slot {
  /** A column, a parameter, or `SELECT_URL`. */
  name: string;
  /** `string` is within a JSON string, and `whole-string` is all of one, with its quotes. */
  place: 'url' | 'quoted-url' | 'header' | 'json' | 'string' | 'whole-string' | 'form';
}

/** All the row's values, or only the edited ones. */
export interface RowSlot {
  row: 'all' | 'changed';
  /** `members` stands within an object's braces, and `object` brings its own. */
  place: 'members' | 'object' | 'form';
}

export type Part = string | Slot | RowSlot;

export const SELECT_URL = '$url';

export function slotsIn(parts: Part[]): Slot[] {
  return parts.filter((part) => typeof part !== 'string' && 'name' in part);
}

/** The exact spelling wins over another case, and a column called `url` over the built-in name. */
export function findName(names: string[], written: string): string | undefined {
  const lower = written.toLowerCase();
  const found = names.includes(written) ? written : names.find((name) => name.toLowerCase() === lower);
  return found ?? (lower === 'url' || lower === SELECT_URL ? SELECT_URL : undefined);
}

export function unknownName(written: string): DbeditError {
  const way = written.startsWith('@') ? ' Write @@ for an @ itself.' : '';
  return new DbeditError('invalid', `${written} is neither a column nor a parameter.${way}`);
}

/** An HTTP command, with every place for a value known before any value is. */
export interface HttpCommand {
  method: string;
  /** The scheme and host as written; null where the URL begins with the select URL. */
  origin: string | null;
  path: Part[];
  /** From the `?` on. */
  query: Part[];
  headers: [name: string, value: Part[]][];
  body: { format: 'json' | 'form'; parts: Part[] } | null;
}
