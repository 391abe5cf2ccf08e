import type { Column } from '../../common/catalog.ts';
import type { Field, RowChange } from '../../common/changes.ts';
import { neutralValue } from '../../common/handlers/event.ts';
import { named } from '../../common/names.ts';
import { fromNeutralText, sameMeaning, truthOf } from '../../common/values/meaning.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { Resolved } from '../resolve/describe.ts';
import type { Mapping } from '../resolve/editing.ts';
import { STATE } from '../resolve/link-table.ts';
import { Finder } from './find.ts';
import { type Row, tableOf, valueBefore } from './rows.ts';

/** A sheet's value as the table's column spells it, which differs for a checkbox. */
function spelledFor<T extends Input>(base: Column, column: Column, input: T): T | Value {
  const differs = typeof input === 'string' && (base.type.kind === 'boolean' || column.type.kind === 'boolean');
  return differs ? fromNeutralText(base.type, neutralValue({ value: input, type: column.type }) as string) : input;
}

function fieldsFor<T extends Input>({ columns }: Mapping, values: Iterable<[Column, T]>): Field<T | Value>[] {
  return [...values].flatMap(([column, input]): Field<T | Value>[] => {
    const base = columns.get(column.name);
    return base ? [[base.name, spelledFor(base, column, input)]] : [];
  });
}

function keyFields(row: Row): [Column, Value][] {
  return row.table.key.flatMap((column): [Column, Value][] => {
    const value = valueBefore(row, column);
    return value === undefined ? [] : [[column, value]];
  });
}

/** A change in a table's own names. Only the sheet's own table can also check the values that were read. */
export function changeFor(
  mapping: Mapping,
  row: Row,
  set: Iterable<[Column, Input]>,
  isOwn: boolean,
  unseen: Field[],
): RowChange {
  const fields = fieldsFor(mapping, set);
  if (row.op !== 'insert')
    return {
      op: row.op,
      // What was read from the table itself is already in its spelling.
      row: isOwn
        ? [...keyFields(row), ...row.expected].flatMap(([{ name }, value]): Field[] =>
            mapping.columns.has(name) ? [[name, value]] : [],
          )
        : fieldsFor(mapping, keyFields(row)),
      set: fields,
    };
  const hidden = unseen.flatMap(([name, value]): Field[] => {
    const column = named(mapping.base.columns, name);
    return column?.canInsert ? [[column.name, value]] : [];
  });
  return { op: 'insert', row: [], set: [...hidden, ...fields] };
}

function isOff(input: Input | undefined): boolean {
  return input === null || (typeof input === 'string' && truthOf(input) === false);
}

/** In a table of pairs, a tick adds the row's pair and its absence deletes it. */
export function pairChange(row: Row): RowChange | null {
  const [state] = row.set.values();
  const pair = keyFields(row).map(([{ name }, value]): Field => [name, value]);
  if (state === undefined) return null;
  return isOff(state) ? { op: 'delete', row: pair, set: [] } : { op: 'insert', row: [], set: pair };
}

/** A state column is no part of the data: 0 in it deletes the row. Null for a new row that is struck out like that. */
export function withoutState(change: RowChange): RowChange | null {
  const struck = isOff(change.set.find(([name]) => name === STATE)?.[1]);
  const [row, set] = [change.row.filter(([name]) => name !== STATE), change.set.filter(([name]) => name !== STATE)];
  if (!struck) return { ...change, row, set };
  return change.op === 'insert' ? null : { ...change, op: 'delete', row, set: [] };
}

/** For each row of a merge: an insert where the table lacks its key, or an update of what differs, or nothing. */
export async function mergeChanges(
  { opened, editing }: Resolved,
  mapping: Mapping,
  rows: Map<Column, Input>[],
): Promise<(RowChange | null)[]> {
  const { dialect, session } = opened.lookup;
  const table = tableOf(dialect, mapping.base);
  const columns = [...mapping.columns.values()];
  const wanted = rows.map((values) => new Map(fieldsFor(mapping, values)));
  const keys = wanted.map((fields) =>
    table.key.map(({ name }) => fields.get(name) ?? null).map((input) => (isDefault(input) ? null : input)),
  );
  const keyed = keys.filter((key) => !key.includes(null));
  const matches = await new Finder(dialect, session, table, columns).byKeys(keyed);
  const found = new Map(keyed.map((key, index) => [key, matches[index]?.[0]]));
  return wanted.map((fields, index): RowChange | null => {
    const key = keys[index] ?? [];
    const stored = found.get(key);
    if (!stored)
      return {
        op: 'insert',
        row: [],
        set: [...editing.unseen, ...[...fields].filter(([name]) => table.columns.get(name)?.canInsert)],
      };
    const differing = columns.flatMap((column, at) => {
      const [input, now] = [fields.get(column.name), stored[at] ?? null];
      const isSame = input === undefined || (!isDefault(input) && sameMeaning(column.type, input, now));
      return isSame || !column.canUpdate || table.key.includes(column) ? [] : [{ name: column.name, input, now }];
    });
    const row = [
      ...table.key.map(({ name }, at): Field => [name, key[at] ?? null]),
      ...differing.map(({ name, now }): Field => [name, now]),
    ];
    return differing.length > 0 ? { op: 'update', row, set: differing.map(({ name, input }) => [name, input]) } : null;
  });
}
