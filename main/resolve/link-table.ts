import { type Column, type ForeignKey, resultColumn } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { named } from '../../common/names.ts';
import type { Value } from '../../common/values/value.ts';
import { type Dialect, tableName } from '../db/driver.ts';
import { type Sql, sql } from '../db/sql.ts';
import { FLAG } from './data-types.ts';
import type { Scope } from './scope.ts';
import type { Subject } from './subject.ts';

export const STATE = '_State_';

export function stateColumn(canUpdate: boolean): Column {
  return { ...resultColumn(STATE, FLAG), label: 'State', canUpdate };
}

interface Side {
  column: Column;
  key: ForeignKey;
}

/** A table that pairs the rows of two others, filtered to one row of one of them. */
export interface Pairing {
  chosen: Side & { value: Value };
  offered: Side;
}

/** The two foreign keys of a many-to-many table: those that are marked, or else all that there is to the table. */
export function linkSides({ body, rules, exact }: Subject): Side[] {
  if (body.kind !== 'relation' || exact || rules.table('DoNotAddManyToMany')) return [];
  const { columns, foreignKeys, key, type } = body.description;
  const marked = rules
    .all('ManyToMany')
    .flatMap(({ column }) => (column === null ? [] : (named(columns, column) ?? [])));
  const detected =
    type === 'table' && key.length === 2 && (columns.length === 2 || rules.table('ManyToMany'))
      ? key.flatMap((name) => named(columns, name) ?? [])
      : [];
  const sides = (marked.length > 0 ? marked : detected).flatMap((column) => {
    const foreign = foreignKeys.find(
      (candidate) => candidate.columns.length === 1 && candidate.columns[0] === column.name,
    );
    return foreign ? [{ column, key: foreign }] : [];
  });
  return sides.length === 2 ? sides : [];
}

export function pairingOf(sides: Side[], scope: Scope): Pairing | null {
  const valued = sides.map((side) => ({ ...side, value: scope.find(side.column.name)?.value ?? null }));
  const chosen = valued.find(({ value }) => value !== null);
  const offered = valued.find(({ value }) => value === null);
  return chosen && offered ? { chosen, offered } : null;
}

/** Every row that could be paired with the chosen one, and whether it is. */
export function pairingStatement(
  dialect: Dialect,
  link: Description,
  columns: Column[],
  { chosen, offered }: Pairing,
): Sql {
  const own = ({ column }: Side): string => `t.${dialect.quote(column.name)}`;
  const [a, b] = [
    `a.${dialect.quote(chosen.key.parentColumns[0] ?? '')}`,
    `b.${dialect.quote(offered.key.parentColumns[0] ?? '')}`,
  ];
  const list = columns.map((column) =>
    dialect.read(
      column,
      column.name === chosen.column.name
        ? a
        : column.name === offered.column.name
          ? b
          : `t.${dialect.quote(column.name)}`,
    ),
  );
  return sql`SELECT ${list.join(', ')}, CASE WHEN ${own(offered)} IS NULL THEN 0 ELSE 1 END
FROM ${tableName(dialect, chosen.key.parent)} AS a CROSS JOIN ${tableName(dialect, offered.key.parent)} AS b
LEFT JOIN ${tableName(dialect, link.target ?? chosen.key.parent)} AS t ON ${own(chosen)} = ${a} AND ${own(offered)} = ${b}
WHERE ${dialect.equals(chosen.column, a, chosen.value)} ORDER BY ${b}`;
}

/** Ticking a row adds its pair, and clearing it deletes that. Nothing else can be edited. */
export function pairingDescription(description: Description, { chosen, offered }: Pairing): Description {
  const editable = description.can.insert && description.can.delete;
  return {
    ...description,
    columns: [
      ...description.columns.map((column) => ({ ...column, canInsert: false, canUpdate: false, onChange: undefined })),
      stateColumn(editable),
    ],
    key: [chosen.column.name, offered.column.name],
    can: { insert: false, update: editable, delete: false },
    readOnlyReason: editable ? null : (description.readOnlyReason ?? 'Rows cannot be both added and deleted here.'),
  };
}
