import { resultColumn } from '../../../common/catalog.ts';
import type { Expressions } from '../expressions.ts';
import { bind, type Sql, sql } from '../sql.ts';
import { dialect } from './dialect.ts';

const TEMPORAL = { date: 'DATE', time: 'TIME(6)', moment: 'DATETIME(6)' };

function cased(text: Sql): Sql {
  return sql`(CONVERT(${text} USING utf8mb4) COLLATE utf8mb4_bin)`;
}

/** An unsigned number cannot go below zero, a quotient keeps four more places only, and a double's half goes to even. */
function wide(number: Sql, places: number): Sql {
  return sql`CAST(${number} AS DECIMAL(65, ${String(places)}))`;
}

export const expressions: Expressions = {
  column(column, reference, as) {
    if (as === 'text') return cased([dialect.asText(column, reference)]);
    // MariaDB sorts a UUID by its last group first.
    if (as === 'uuid') return [dialect.asText(column, reference)];
    if (as === 'boolean') return [`(${reference} <> 0)`];
    return [column.type.wire === 'bit' ? `(${reference} + 0)` : reference];
  },
  literal(value, as) {
    if (as === 'text') return cased(bind(value));
    if (as === 'uuid' || as === 'bytes') return bind(value);
    if (as === 'date' || as === 'time' || as === 'moment') return sql`CAST(${bind(value)} AS ${TEMPORAL[as]})`;
    if (as === 'float') return sql`(${bind(value)} + 0e0)`;
    return dialect.operand(resultColumn('', { name: '', kind: as }), value);
  },
  // Even a binary collation ignores spaces at the end.
  exact: (text) => sql`CAST(${text} AS BINARY)`,
  same: (a, b) => sql`(${a} <=> ${b})`,
  arithmetic(a, operator, b, as) {
    // In MariaDB, a negative number that divides evenly leaves -0, which is less than 0 until something is added.
    const signless = operator === '%' ? ' + 0' : '';
    if (as === 'integer') return sql`(${wide(a, 0)} ${operator === '/' ? 'DIV' : operator} ${wide(b, 0)}${signless})`;
    return sql`(${as === 'decimal' && operator === '/' ? wide(a, 20) : a} ${operator} ${b}${signless})`;
  },
  rounded: (way, number) => sql`${way}(${way === 'round' ? wide(number, 20) : number})`,
  length: (text) => sql`CHAR_LENGTH(${text})`,
  position: (text, part) => sql`LOCATE(${part}, ${text})`,
  substring: (text, start, length) => sql`SUBSTRING(${text}, ${start}, ${length})`,
  concat: (a, b) => sql`CONCAT(${a}, ${b})`,
  lower: (text) => sql`LOWER(${text})`,
  upper: (text) => sql`UPPER(${text})`,
  trim: (text) => sql`REGEXP_REPLACE(${text}, '^[ \t\r\n]+|[ \t\r\n]+$', '')`,
  part: (part, temporal) => sql`${part}(${temporal})`,
  half: (half, moment) => sql`${half}(${moment})`,
};
