import type { Column } from '../../common/catalog.ts';
import type { ChangeRef, Problem, RowChange } from '../../common/changes.ts';
import { columnsByName, type Description } from '../../common/description.ts';
import { checkInput } from '../../common/values/check.ts';
import { fromNeutralText, meaningOf } from '../../common/values/meaning.ts';
import { DEFAULT, type Input, isDefault, sameInput, type Value } from '../../common/values/value.ts';
import { type Dialect, tableName } from '../db/driver.ts';

/** A table or view that the save writes to. */
export interface Table {
  description: Description;
  /** Quoted, for SQL. */
  name: string;
  columns: Map<string, Column>;
  key: Column[];
}

/** One change, with its names resolved. */
export interface Row {
  at: ChangeRef;
  /** Further changes to the same row, which were folded into this one. */
  merged: ChangeRef[];
  table: Table;
  op: RowChange['op'];
  /** The values that find the row. Null for an insert, and where only `expected` as a whole can find it. */
  key: Value[] | null;
  /** The other values that it must still hold. */
  expected: Map<Column, Value>;
  set: Map<Column, Input>;
  anyTwin: boolean;
  rewrites?: string[];
  /** What the database holds now, in the columns that planning needs. */
  current: Map<Column, Value> | null;
}

/** Changes to one table or view, in its own names for the columns. */
export interface Batch {
  table: Table;
  changes: RowChange[];
  anyTwin: boolean;
  /** The change in the request that each stands for. */
  at(index: number): ChangeRef;
  /** An update also writes these columns, with the values that they have. */
  rewrites?: string[];
}

export function tableOf(dialect: Dialect, description: Description): Table {
  const columns = columnsByName(description);
  return {
    description,
    name: tableName(dialect, description.target ?? { schema: null, name: description.name }),
    columns,
    key: description.key.flatMap((name) => columns.get(name) ?? []),
  };
}

export function tupleText(columns: Column[], values: Value[]): string {
  const [only] = columns;
  if (only && columns.length === 1) return meaningOf(only.type, values[0] ?? null);
  return JSON.stringify(columns.map((column, index) => meaningOf(column.type, values[index] ?? null)));
}

const VERBS = { insert: 'added', update: 'changed', delete: 'deleted' };

/** Resolves the changes, and finds all that is wrong with them before the database is asked. */
export function resolveRows(batches: Batch[]): { rows: Row[]; problems: Problem[] } {
  const rows: Row[] = [];
  const problems: Problem[] = [];
  const byKey = new Map<string, Row>();
  for (const batch of batches) {
    const { table } = batch;
    const { can, label, readOnlyReason } = table.description;
    for (const [index, change] of batch.changes.entries()) {
      const at = batch.at(index);
      const refuse: Refuse = (code, message, columns) => void problems.push({ at, code, message, columns });
      if (!can[change.op]) {
        refuse('denied', readOnlyReason ?? `Rows of ${label} cannot be ${VERBS[change.op]}.`);
        continue;
      }
      const row = resolveRow(table, change, at, batch.anyTwin, refuse);
      if (batch.rewrites) row.rewrites = batch.rewrites;
      const identity = row.key && table.name + tupleText(table.key, row.key);
      const earlier = identity ? byKey.get(identity) : undefined;
      if (earlier) {
        merge(earlier, row, refuse);
        continue;
      }
      if (identity) byKey.set(identity, row);
      rows.push(row);
    }
  }
  return { rows, problems };
}

type Refuse = (code: Problem['code'], message: string, columns?: string[]) => void;

function resolveRow(table: Table, change: RowChange, at: ChangeRef, anyTwin: boolean, refuse: Refuse): Row {
  const { op } = change;
  const columnOf = (name: string): Column | undefined => {
    const column = table.columns.get(name);
    if (!column) refuse('not-found', `${table.description.label} has no column “${name}”.`, [name]);
    return column;
  };
  const expected = new Map<Column, Value>();
  for (const [name, value] of change.row) {
    const column = columnOf(name);
    if (column) expected.set(column, value);
  }
  const set = new Map<Column, Input>();
  for (const [name, given] of op === 'delete' ? [] : change.set) {
    const column = columnOf(name);
    if (!column) continue;
    const input = op === 'insert' && given === null && column.generated ? DEFAULT : given;
    if (op === 'insert' && isDefault(input)) continue;
    const read = expected.get(column);
    if (read !== undefined && sameInput(read, input)) continue;
    const writable = op === 'insert' ? column.canInsert : column.canUpdate;
    const fault = writable ? faultOf(column, input) : column.generated ? 'is set by the database' : 'is read-only';
    if (fault) refuse(writable ? 'value' : 'denied', `${column.label} ${fault}.`, [name]);
    set.set(column, spelledPlainly(column, input));
  }
  const key = op === 'insert' ? null : takeKey(table, expected, refuse);
  return { at, merged: [], table, op, key, expected, set, anyTwin, current: null };
}

function faultOf(column: Column, input: Input): string | null {
  // An insert leaves its defaults out. In an update, engines differ: a new number, or 0.
  if (isDefault(input) && column.generated === 'identity') return 'is numbered only when its row is added';
  return checkInput(column, input);
}

/** Not every engine takes `1.0` or `3e1` for a whole number. */
function spelledPlainly({ type }: Column, input: Input): Input {
  return type.kind === 'integer' && typeof input === 'string' && /[.e]/i.test(input)
    ? fromNeutralText(type, input)
    : input;
}

/** Moves the key's values out of `expected`. A key with a NULL in it identifies nothing. */
function takeKey(table: Table, expected: Map<Column, Value>, refuse: Refuse): Value[] | null {
  const missing = table.key.filter((column) => !expected.has(column)).map((column) => column.name);
  if (missing.length > 0 && !table.key.some((column) => column.nullable)) {
    refuse('invalid', `The row cannot be found without its key. Give ${missing.join(' and ')}.`, missing);
  } else if (expected.size === 0) {
    refuse('invalid', 'The row cannot be found: none of its values is given.');
  }
  const key = table.key.map((column) => expected.get(column) ?? null);
  if (key.length === 0 || key.includes(null)) return null;
  for (const column of table.key) expected.delete(column);
  return key;
}

/** Two sheets may show one table, and edit different cells of one row. */
function merge(into: Row, row: Row, refuse: Refuse): void {
  const differs = <T extends Input>(earlier: Map<Column, T>, later: Map<Column, T>): Column[] =>
    [...later]
      .filter(([column, value]) => earlier.has(column) && !sameInput(earlier.get(column) ?? null, value))
      .map(([column]) => column);
  const clashes = [...differs(into.set, row.set), ...differs(into.expected, row.expected)].map((column) => column.name);
  if (into.op !== row.op || clashes.length > 0) {
    refuse('invalid', 'This row is changed twice, in ways that disagree. Keep one of the changes.', clashes);
    return;
  }
  for (const [column, input] of row.set) into.set.set(column, input);
  for (const [column, value] of row.expected) into.expected.set(column, value);
  into.merged.push(row.at);
}

/** Whether the row writes one of these columns, or comes or goes with them. */
export function touches(row: Row, names: string[]): boolean {
  if (row.op !== 'update') return true;
  return names.some((name) => {
    const column = row.table.columns.get(name);
    return column !== undefined && row.set.has(column);
  });
}

/** The value that the row holds before the save; undefined when it is not known. */
export function valueBefore(row: Row, column: Column): Value | undefined {
  if (row.current?.has(column)) return row.current.get(column);
  return row.expected.has(column) ? row.expected.get(column) : row.key?.[row.table.key.indexOf(column)];
}

/** The value that it will hold after; undefined when the database decides. */
export function valueAfter(row: Row, column: Column): Value | undefined {
  if (row.op === 'delete') return undefined;
  const input = row.set.get(column);
  if (input === undefined) return valueBefore(row, column);
  return isDefault(input) ? undefined : input;
}

export function knownValuesAfter(row: Row): Map<Column, Value> {
  const values = new Map<Column, Value>();
  for (const column of row.table.description.columns) {
    const value = valueAfter(row, column);
    if (value !== undefined) values.set(column, value);
  }
  return values;
}

/** The key that finds the row once it is written, given those that the database handed out; null when none does. */
export function keyAfter(row: Row, newKeys: Map<Row, Value[]>): Value[] | null {
  const key = newKeys.get(row) ?? row.table.key.map((column) => valueAfter(row, column) ?? null);
  return key.length > 0 && !key.includes(null) ? key : null;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
