import type { Column } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';
import type { Sql } from './sql.ts';

/** The type of an expression, whatever the engine. A `moment` is a date and time in UTC. */
export type Scalar =
  'text' | 'integer' | 'decimal' | 'float' | 'boolean' | 'date' | 'time' | 'moment' | 'uuid' | 'bytes';

export type Numeric = Extract<Scalar, 'integer' | 'decimal' | 'float'>;

export type DatePart = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/**
 * Pieces of a condition that mean the same on every engine. Text counts characters from 1 and tells case apart,
 * NULL in gives NULL out, and each result can stand anywhere without further brackets.
 */
export interface Expressions {
  column(column: Column, reference: string, as: Scalar): Sql;
  /** A truth is `1` or `0`, and a moment has a space and no offset. */
  literal(value: NonNullable<Value>, as: Scalar): Sql;
  /** Whether the column is read with spaces at the end that `column` leaves out. */
  isPadded?(column: Column): boolean;
  /** Text as it compares and sorts by code point. */
  exact(text: Sql): Sql;
  /** Equality in which NULL is one more value. */
  same(a: Sql, b: Sql): Sql;
  /** Whole numbers divide to a whole number. The divisor is not 0. */
  arithmetic(a: Sql, operator: '+' | '-' | '*' | '/' | '%', b: Sql, as: Numeric): Sql;
  /** A half goes away from zero. */
  rounded(way: 'round' | 'floor' | 'ceiling', number: Sql): Sql;
  length(text: Sql): Sql;
  /** 0 when the part is not in the text. */
  position(text: Sql, part: Sql): Sql;
  substring(text: Sql, start: Sql, length: Sql): Sql;
  concat(a: Sql, b: Sql): Sql;
  lower(text: Sql): Sql;
  upper(text: Sql): Sql;
  trim(text: Sql): Sql;
  part(part: DatePart, temporal: Sql): Sql;
  /** The day or the time of a moment. */
  half(half: 'date' | 'time', moment: Sql): Sql;
}
