import type { Expressions, Scalar } from '../expressions.ts';
import { bind, sql } from '../sql.ts';

const TYPES: Record<Scalar, string> = {
  text: 'text',
  integer: 'bigint',
  decimal: 'numeric',
  float: 'float8',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  moment: 'timestamp',
  uuid: 'uuid',
  bytes: 'bytea',
};

export const expressions: Expressions = {
  column({ type }, reference, as) {
    if (as === 'moment' && type.zoned) return [`(${reference} AT TIME ZONE 'UTC')`];
    // A cast may spell a value otherwise than reading it does, as it adds /32 to an address.
    if (type.kind === 'other')
      return [`(CASE WHEN ${reference}::text IS NOT NULL THEN format('%s', ${reference}) END)`];
    return [as === 'text' ? `${reference}::text` : reference];
  },
  literal: (value, as) => sql`${bind(value)}::${TYPES[as]}`,
  isPadded: ({ type }) => /\bbpchar$/.test(type.wire ?? ''),
  exact: (text) => sql`(${text} COLLATE "C")`,
  same: (a, b) => sql`(${a} IS NOT DISTINCT FROM ${b})`,
  arithmetic(a, operator, b, as) {
    if (operator === '/' && as === 'integer') return sql`div(${a}::numeric, ${b}::numeric)`;
    const type = as === 'float' && operator !== '%' ? 'float8' : 'numeric';
    return sql`(${a}::${type} ${operator} ${b}::${type})`;
  },
  rounded: (way, number) => sql`${way}(${number}::numeric)`,
  length: (text) => sql`length(${text})`,
  position: (text, part) => sql`strpos(${text}, ${part})`,
  substring: (text, start, length) => sql`substr(${text}, ${start}::integer, ${length}::integer)`,
  concat: (a, b) => sql`(${a} || ${b})`,
  lower: (text) => sql`lower(${text})`,
  upper: (text) => sql`upper(${text})`,
  trim: (text) => sql`btrim(${text}, E' \\t\\r\\n')`,
  part: (part, temporal) => sql`floor(extract(${part} FROM ${temporal}))::numeric`,
  half: (half, moment) => sql`${moment}::${half}`,
};
