import { type Column, type ColumnType, isNumeric, isTemporal, resultColumn } from '../../../common/catalog.ts';
import { parseDecimal, plainDecimal } from '../../../common/values/decimal-text.ts';
import { isBytes, parseBytes, type Value } from '../../../common/values/value.ts';
import type { Dialect, Routine } from '../driver.ts';
import { bind, joinSql, quoteWith, type Sql, sql } from '../sql.ts';

/** The alias that tells the session to print a widened FLOAT with the fewest digits that keep it. */
export const SINGLE_PRECISION = 'dbedit:float';

const LARGEST_SINGLE = 3.4028234663852886e38;

const quote = (name: string): string => quoteWith('`', name);

/** The server prints a FLOAT with six digits, which do not always name the stored value. */
function isBareFloat({ type }: Column): boolean {
  return type.floatBits === 32 && type.scale === undefined;
}

function asText(column: Column, reference: string): string {
  if (column.type.wire === 'bit') return `${reference} + 0`;
  if (column.type.wire !== 'geometry') return reference;
  const srid = `ST_SRID(${reference})`;
  return `CONCAT(IF(${srid} = 0, '', CONCAT('SRID=', ${srid}, ';')), ST_AsText(${reference}))`;
}

function assigned(column: Column, value: Value): Sql {
  if (typeof value !== 'string') return bind(value, column);
  // The shortest spelling of the largest FLOAT lies just above it, where the server refuses it.
  if (isBareFloat(column) && Math.abs(Number(value)) > LARGEST_SINGLE)
    return bind(String(Math.fround(Number(value))), column);
  // CONCAT keeps it text until the cast; MySQL would first read it as a signed number.
  if (column.type.wire === 'bit') return sql`CAST(CONCAT(${bind(value, column)}) AS UNSIGNED)`;
  if (column.type.wire !== 'geometry') return bind(value, column);
  const stored = parseBytes(value);
  if (stored) return bind(stored, column);
  const [prefix = '', srid = '0'] = /^SRID=(\d{1,10});/i.exec(value) ?? [];
  // MariaDB answers bad text with NULL. The empty string in its place is refused, so the cell is not wiped.
  return sql`COALESCE(ST_GeomFromText(${bind(value.slice(prefix.length), column)}, ${srid}), X'')`;
}

/** A number compared with text is compared as a double, where neighbouring bigints are equal. */
function operand(column: Column, value: Value): Sql {
  const { type } = column;
  if (typeof value !== 'string' || (!isNumeric(type) && type.kind !== 'boolean')) return bind(value, column);
  // Nothing but digits, so they may stand in the text, where the server compares them exactly and quickly.
  if (type.kind === 'integer' && /^\d{1,18}$/.test(value)) return [value];
  const number = parseDecimal(value);
  // The server would read `7x` as 7, and `abc` as 0.
  if (!number) return ['NULL'];
  if (type.floatBits === 32) return sql`(${bind(String(Math.fround(Number(value))))} + 0e0)`;
  if (type.kind === 'float' || Math.abs(number.point) > 65) return bind(value, column);
  // Bound and cast, it would stop at MySQL's largest signed integer, or at thirty places.
  return [plainDecimal(number)];
}

function equals(column: Column, reference: string, value: Value): Sql {
  return sql`${reference} = ${operand(column, value)}`;
}

function keyIs(key: Column[], values: Value[], prefix = ''): Sql {
  return joinSql(
    key.map((column, index) => equals(column, prefix + quote(column.name), values[index] ?? null)),
    ' AND ',
  );
}

function keyIn(key: Column[], keys: Value[][], prefix = ''): Sql {
  const [only] = key;
  if (only && key.length === 1) {
    const operands = keys.map(([value = null]) => operand(only, value));
    return sql`${prefix + quote(only.name)} IN (${joinSql(operands, ', ')})`;
  }
  return sql`(${joinSql(
    keys.map((values) => keyIs(key, values, prefix)),
    ') OR (',
  )})`;
}

/** Picks a result by the row's key. */
function byKey(key: Column[], cases: [Value[], Sql][], prefix = ''): Sql {
  const [only] = key.length === 1 ? key : [];
  const branches = cases.map(
    ([values, result]) =>
      sql`WHEN ${only ? operand(only, values[0] ?? null) : keyIs(key, values, prefix)} THEN ${result}`,
  );
  return sql`CASE ${only ? prefix + quote(only.name) : ''}\n  ${joinSql(branches, '\n  ')} END`;
}

/** In quotes, a digit would reach a BIT as a character's code. */
function argument(value: Value, type?: ColumnType): Sql {
  if (type?.wire === 'geometry') return assigned(resultColumn('', type), value);
  const counts = type !== undefined && (isNumeric(type) || type.kind === 'boolean');
  return counts && typeof value === 'string' && /^-?\d{1,35}(?:\.\d{1,30})?$/.test(value) ? [value] : bind(value);
}

/** An output goes through a variable, which is the result unless the procedure selects rows of its own. */
function call({ object, type: kind, arguments: declared }: Routine, values: (Value | undefined)[]): Sql[] {
  const name = `${quote(object.schema ?? '')}.${quote(object.name)}`;
  const before: Sql[] = [];
  const outputs: string[] = [];
  const passed = declared.map(({ name: own, type, mode }, index): Sql => {
    const value = argument(values[index] ?? null, type);
    if (mode === 'in') return value;
    before.push(sql`SET @dbedit_${String(index)} = ${value}`);
    outputs.push(`@dbedit_${index} AS ${quote(own)}`);
    return [`@dbedit_${index}`];
  });
  if (kind === 'function') return [sql`SELECT ${name}(${joinSql(passed, ', ')}) AS ${quote(object.name)}`];
  const after = outputs.length > 0 ? [[`SELECT ${outputs.join(', ')}`]] : [];
  return [...before, sql`CALL ${name}(${joinSql(passed, ', ')})`, ...after];
}

export const dialect: Dialect = {
  syntax: {
    backslashEscapes: true,
    dollarQuotes: false,
    nestedComments: false,
    hashComments: true,
    backtickNames: true,
    bracketNames: false,
    doubleQuotedStrings: true,
  },
  // CASE is searched from the top for each row, so larger batches get slower.
  batchRows: 200,
  batchValues: 5000,
  returning: false,
  limitSpeedsSort: true,
  begin: ['SET TRANSACTION ISOLATION LEVEL READ COMMITTED', 'START TRANSACTION'],
  beginReadOnly: ['START TRANSACTION READ ONLY'],
  // A procedure may commit, so a transaction would not hold it.
  trial: { begin: 'SET SESSION TRANSACTION READ ONLY', end: 'SET SESSION TRANSACTION READ WRITE' },
  routinesCommit: true,
  settle: [],
  lockRows: ' FOR UPDATE',
  emptyInsert: '() VALUES ()',
  quote,
  // No backslash is ever written, so the text means the same in every sql_mode.
  literal({ value, column }) {
    if (value === null) return 'NULL';
    if (isBytes(value)) return `X'${value.hex}'`;
    const exact = column?.type.kind === 'integer' || column?.type.kind === 'decimal';
    if (exact && /^-?\d{1,30}(?:\.\d{1,30})?$/.test(value)) return value;
    return /[\\\0]/.test(value) ? `_utf8mb4 X'${Buffer.from(value).toString('hex')}'` : quoteWith("'", value);
  },
  argument,
  call,
  read: (column, reference) =>
    isBareFloat(column) ? `${reference} + 0e0 AS ${quote(SINGLE_PRECISION)}` : asText(column, reference),
  readsBare: (column) => !isBareFloat(column) && column.type.wire !== 'geometry',
  asText: (column, reference) => `CAST(${asText(column, reference)} AS CHAR)`,
  orderBy: (column, reference, descending) =>
    `${column.nullable ? `${reference} IS NULL, ` : ''}${reference}${descending ? ' DESC' : ''}`,
  assigned,
  operand,
  equals,
  identical(column, reference, value) {
    const { type } = column;
    if (isNumeric(type) || isTemporal(type) || type.kind === 'boolean' || type.kind === 'bytes') {
      return equals(column, reference, value);
    }
    return sql`CAST(CAST(${asText(column, reference)} AS CHAR) AS BINARY) = CAST(${bind(value, column)} AS BINARY)`;
  },
  columnDefault: () => 'DEFAULT',
  verb: (verb) => verb,
  counting: () => '',
  firstMatch: (_table, condition) => sql`${condition} LIMIT 1`,
  lookup(table, key, keys, select) {
    const position = byKey(
      key,
      keys.map((values, index) => [values, [String(index)]]),
      't.',
    );
    return sql`SELECT ${position}, ${select} FROM ${table} AS t WHERE ${keyIn(key, keys, 't.')}`;
  },
  updateMany(verb, { table, key, columns, rows }) {
    const set = columns.map((column, index) => {
      const cases = rows.map((row): [Value[], Sql] => [row.key, assigned(column, row.values[index] ?? null)]);
      return sql`${quote(column.name)} = ${byKey(key, cases)}`;
    });
    const keys = rows.map((row) => row.key);
    return sql`${verb} ${table} SET ${joinSql(set, ',\n')}\nWHERE ${keyIn(key, keys)}`;
  },
  deleteMany: (table, key, keys) => sql`DELETE FROM ${table} WHERE ${keyIn(key, keys)}`,
};
