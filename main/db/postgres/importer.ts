import type { Column, ColumnType, ObjectName } from '../../../common/catalog.ts';
import type { NewType } from '../../../common/import/new-type.ts';
import type { Value } from '../../../common/values/value.ts';
import { catalogRows } from '../catalog-rows.ts';
import type { BulkLoad, Importer } from '../driver.ts';
import { type Session, tableName } from '../driver.ts';
import { bind, type Sql, sql } from '../sql.ts';
import { dialect } from './dialect.ts';
import { columnType } from './types.ts';

const TYPES: Record<NewType['kind'], [oid: number, name: string]> = {
  text: [25, 'text'],
  integer: [23, 'integer'],
  bigint: [20, 'bigint'],
  decimal: [1700, 'numeric'],
  float: [701, 'double precision'],
  boolean: [16, 'boolean'],
  date: [1082, 'date'],
  time: [1083, 'time'],
  datetime: [1114, 'timestamp'],
  datetimetz: [1184, 'timestamptz'],
  // jsonb would reorder keys and drop repeated ones.
  json: [114, 'json'],
  uuid: [2950, 'uuid'],
  bytes: [17, 'bytea'],
};
const VARCHAR = 1043;
const MOST_DIGITS = 1000;
const LONGEST_NAME = 63;

function typeOf({ kind, size, scale = 0 }: NewType): ColumnType | null {
  const [oid, name] = TYPES[kind];
  if (size === undefined) return columnType({ oid, name, modifier: -1 });
  if (kind === 'text') return columnType({ oid: VARCHAR, name: `varchar(${size})`, modifier: size + 4 });
  if (kind !== 'decimal') return columnType({ oid, name: `${name}(${size})`, modifier: size });
  return size > MOST_DIGITS
    ? null
    : columnType({ oid, name: `${name}(${size},${scale})`, modifier: ((size << 16) | scale) + 4 });
}

function relationOf(table: ObjectName): Sql {
  return sql`${bind(tableName(dialect, table))}::regclass`;
}

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** COPY's text format. Checked numbers and dates have nothing to escape. */
function copyText(columns: Column[], rows: Value[][]): string {
  const plain = columns.map(({ type }) =>
    ['integer', 'decimal', 'float', 'boolean', 'date', 'datetime'].includes(type.kind),
  );
  const lines = rows.map((row) => {
    let line = '';
    for (let index = 0; index < row.length; index++) {
      const value = row[index] ?? null;
      if (index > 0) line += '\t';
      if (value === null) line += '\\N';
      else if (typeof value !== 'string') line += `\\\\x${value.hex}`;
      else if (plain[index] || !SPECIAL.test(value)) line += value;
      else line += value.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special] ?? special);
    }
    return line;
  });
  return `${lines.join('\n')}\n`;
}

async function bulkLoad(session: Session, table: ObjectName): Promise<BulkLoad | null> {
  // COPY passes over rules, and takes neither views nor row security.
  const [[takesCopy] = []] = await catalogRows(
    session,
    sql`SELECT relkind IN ('r', 'p') AND NOT relhasrules AND NOT relrowsecurity FROM pg_class WHERE oid = ${relationOf(table)}`,
  );
  const copy = session.copy?.bind(session);
  if (takesCopy !== 't' || !copy) return null;
  return (columns, rows) => {
    const names = columns.map(({ name }) => dialect.quote(name)).join(', ');
    return copy(`COPY ${tableName(dialect, table)} (${names}) FROM STDIN`, Buffer.from(copyText(columns, rows)));
  };
}

async function advance(session: Session, table: ObjectName, column: Column): Promise<boolean> {
  const name = tableName(dialect, table);
  const stated = /^nextval\('((?:[^']|'')+)'::regclass\)$/.exec(column.default ?? '')?.[1]?.replaceAll("''", "'");
  const [[sequence, allowed] = []] = await catalogRows(
    session,
    sql`SELECT seqrelid::regclass, has_sequence_privilege(seqrelid, 'UPDATE') AND has_sequence_privilege(seqrelid, 'SELECT')
        FROM pg_sequence WHERE seqincrement > 0
          AND seqrelid = coalesce(${bind(stated ?? null)}, pg_get_serial_sequence(${bind(name)}, ${bind(column.name)}))::regclass`,
  );
  if (!sequence || column.type.kind !== 'integer') return true;
  if (allowed !== 't') return false;
  // Only ever forward: others may hold numbers that they have yet to commit.
  await session.query(
    sql`SELECT setval(${bind(sequence)}::regclass, top) FROM (SELECT max(${dialect.quote(column.name)}) AS top FROM ${name}) t, ${sequence} s
        WHERE top > s.last_value OR (top = s.last_value AND NOT s.is_called)`,
  );
  return true;
}

export const importer: Importer = {
  exactDigits: MOST_DIGITS,
  typeOf,
  // The server would cut a longer one short.
  nameFault: (name) => (Buffer.byteLength(name) > LONGEST_NAME ? `is longer than ${LONGEST_NAME} bytes` : null),
  async dependents(session, table) {
    const rows = await catalogRows(
      session,
      sql`SELECT r.ev_class::regclass::text FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid
          WHERE d.classid = 'pg_rewrite'::regclass AND d.refobjid = ${relationOf(table)} AND r.ev_class <> d.refobjid
          UNION SELECT conrelid::regclass::text FROM pg_constraint WHERE confrelid = ${relationOf(table)} AND conrelid <> confrelid
          UNION SELECT inhrelid::regclass::text FROM pg_inherits WHERE inhparent = ${relationOf(table)}
          UNION SELECT inhparent::regclass::text FROM pg_inherits WHERE inhrelid = ${relationOf(table)}
          ORDER BY 1`,
    );
    return rows.map(([name = '']) => name);
  },
  bulkLoad,
  respells: ({ zoned, wire = '' }) =>
    zoned === true || /^(?:jsonb|bpchar|interval|money|inet|cidr|macaddr)$/.test(wire),
  advance,
};
