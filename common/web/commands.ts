import type { RowChange } from '../changes.ts';
import { DbeditError, toFailure } from '../errors.ts';
import type { SourceCommands } from '../query.ts';
import { parseCommand } from './command.ts';
import { type FilledRequest, fillCommand, type RestChange, type RestSheet } from './fill.ts';
import { badValue } from './row-json.ts';
import { type HttpCommand, type Part, slotsIn } from './slots.ts';

export type Operation = RowChange['op'];
export const OPERATIONS: Operation[] = ['insert', 'update', 'delete'];

export const NO_TRANSACTION =
  'A web service has no transaction. Rows are sent one by one, and those that it accepts stay saved even if others fail.';

/** What a sheet's commands can do. */
export interface RestAbilities {
  /** The columns that identify a row. */
  key: string[];
  can: Record<Operation, boolean>;
  /** The key that the service is taken to choose for a new row, unless one is typed. */
  assigned?: string;
  /** The columns whose values the insert and the update command send. An edit to any other would be lost. */
  insertable: string[];
  updatable: string[];
  /** Why a command that is given cannot be used. */
  problems: Partial<Record<Operation, string>>;
  parsed: Partial<Record<Operation, HttpCommand>>;
}

function likelyKey(columns: string[]): string | undefined {
  return [/^id$/i, /^_id$/i, /^(uuid|guid|key)$/i].map((form) => columns.find((name) => form.test(name))).find(Boolean);
}

function columnsIn(parts: Part[], columns: string[]): string[] {
  const hasRow = parts.some((part) => typeof part !== 'string' && 'row' in part);
  return hasRow ? columns : columns.filter((column) => slotsIn(parts).some(({ name }) => name === column));
}

/** The columns in the URL's path, or else its query. With none, the server has to find the row by the body. */
function keyOf(command: HttpCommand, op: Operation, columns: string[]): string[] {
  const inUrl = [command.path, command.query]
    .map((parts) => columnsIn(parts, columns))
    .find(({ length }) => length > 0);
  if (inUrl) return inUrl;
  const parts = [...command.headers.flatMap(([, value]) => value), ...(command.body?.parts ?? [])];
  const sent = columnsIn(
    parts.filter((part) => typeof part === 'string' || !('row' in part) || part.row === 'all'),
    columns,
  );
  const likely = likelyKey(sent);
  return likely ? [likely] : op === 'delete' && sent.length < columns.length ? sent : [];
}

export function restAbilities(
  commands: SourceCommands,
  sheet: Pick<RestSheet, 'columns' | 'parameters'>,
): RestAbilities {
  const columns = sheet.columns.map(({ name }) => name);
  const names = [...columns, ...sheet.parameters.map(([name]) => name)];
  const parsed: RestAbilities['parsed'] = {};
  const problems: RestAbilities['problems'] = {};
  const key = new Set<string>();
  for (const op of OPERATIONS) {
    const text = commands[op];
    if (!text?.trim()) continue;
    try {
      const command = parseCommand(text, names);
      const own = op === 'insert' ? [] : keyOf(command, op, columns);
      // With all its values in the body, a row may be found by a key that only the server knows.
      const isNamed =
        op === 'insert' ||
        own.length > 0 ||
        command.body?.parts.some(
          (part) => typeof part !== 'string' && ('name' in part ? columns.includes(part.name) : part.row === 'all'),
        );
      if (!isNamed)
        throw new DbeditError(
          'invalid',
          'It does not say which row is meant. Put the key in the URL, as in {$url}/{id}.',
        );
      for (const name of own) key.add(name);
      parsed[op] = command;
    } catch (error) {
      problems[op] = toFailure(error).message;
    }
  }
  const { insert, update } = parsed;
  const inUrl = update ? columnsIn([...update.path, ...update.query], columns) : [];
  const inserted = insert
    ? [...insert.path, ...insert.query, ...insert.headers.flatMap(([, value]) => value), ...(insert.body?.parts ?? [])]
    : [];
  const id = likelyKey(key.size > 0 ? [...key] : columns);
  return {
    key: [...key],
    assigned: insert && !slotsIn(inserted).some(({ name }) => name === id) ? id : undefined,
    can: { insert: !!insert, update: !!update, delete: !!parsed.delete },
    insertable: columnsIn(inserted, columns),
    // A key that only the body holds would, once edited, address another row.
    updatable: columnsIn(update?.body?.parts ?? [], columns).filter((name) => !key.has(name) || inUrl.includes(name)),
    problems,
    parsed,
  };
}

/** Throws where the change cannot be sent whole. */
export function requestFor(abilities: RestAbilities, sheet: RestSheet, change: RestChange): FilledRequest {
  const { op, set } = change;
  const command = abilities.parsed[op];
  const problem = abilities.problems[op];
  if (!command)
    throw new DbeditError(
      'invalid',
      problem ? `The ${op} command cannot be used. ${problem}` : `This source has no ${op} command.`,
    );
  const sent = op === 'insert' ? abilities.insertable : abilities.updatable;
  const lost = set.find(([name, input]) => !sent.includes(name) && (op === 'update' || typeof input === 'string'));
  if (lost) throw badValue(lost[0], `cannot be saved by the ${op} command`);
  return fillCommand(command, sheet, change, abilities.key);
}

/** What most JSON services take. PATCH leaves alone whatever the sheet does not show. */
export function suggestCommands(columns: string[], key: string[] = []): Required<SourceCommands> {
  const row = `{$url}/{${key[0] ?? likelyKey(columns) ?? columns[0] ?? 'id'}}`;
  return {
    insert: 'POST {$url}\n\n{@json_row_values}',
    update: `PATCH ${row}\n\n{@json_changed_values}`,
    delete: `DELETE ${row}`,
  };
}

export const UNKNOWN_ROW = 'It is not known whether this row was saved.';
