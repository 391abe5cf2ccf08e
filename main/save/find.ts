import type { Column } from '../../common/catalog.ts';
import { isBytes, type Value } from '../../common/values/value.ts';
import { type Dialect, holds, type Session } from '../db/driver.ts';
import { joinSql, joinTerms, type Sql, sql } from '../db/sql.ts';
import type { Table } from './rows.ts';

/** One statement's values stay well under the smallest packet limit in common use. */
const BATCH_CHARACTERS = 500_000;

/** MariaDB turns a list of a thousand or more into a subquery, and may then lock every row. */
const NUMBERS_AT_ONCE = 999;

function isPlainInteger(value: Value | undefined): boolean {
  return typeof value === 'string' && /^(?:0|-?[1-9]\d{0,17})$/.test(value);
}

/** Splits items into runs that each fit one statement. */
export function inBatches<Item>(dialect: Dialect, items: Item[], valuesOf: (item: Item) => Value[]): Item[][] {
  const batches: Item[][] = [];
  let batch: Item[] = [];
  let values = 0;
  let characters = 0;
  for (const item of items) {
    const own = valuesOf(item);
    const size = own.reduce(
      (sum: number, value) => sum + (isBytes(value) ? value.hex.length : (value?.length ?? 0)),
      0,
    );
    const full =
      batch.length >= dialect.batchRows ||
      values + own.length > dialect.batchValues ||
      characters + size > BATCH_CHARACTERS;
    if (full && batch.length > 0) {
      batches.push(batch);
      [batch, values, characters] = [[], 0, 0];
    }
    batch.push(item);
    values += own.length;
    characters += size;
  }
  return batch.length > 0 ? [...batches, batch] : batches;
}

export function isBatchable(dialect: Dialect, table: Table, key: Value[]): boolean {
  return table.key.every((column, index) => dialect.batchable?.(column, key[index] ?? null) ?? true);
}

export function keyCondition(dialect: Dialect, table: Table, key: Value[]): Sql {
  return joinSql(
    table.key.map((column, index) => dialect.equals(column, dialect.quote(column.name), key[index] ?? null)),
    ' AND ',
  );
}

export function valuesCondition(dialect: Dialect, values: Map<Column, Value>): Sql {
  const terms = [...values].map(([column, value]) => holds(dialect, column, dialect.quote(column.name), value));
  return joinTerms(terms, 'AND');
}

/** Reads given columns of one table's rows. */
export class Finder {
  readonly #dialect: Dialect;
  readonly #session: Session;
  readonly #table: Table;
  readonly #select: string;
  readonly #suffix: string;

  constructor(dialect: Dialect, session: Session, table: Table, columns: Column[], lock = false) {
    this.#dialect = dialect;
    this.#session = session;
    this.#table = table;
    this.#select = columns.map((column) => dialect.read(column, `t.${dialect.quote(column.name)}`)).join(', ');
    this.#suffix = lock ? dialect.lockRows : '';
  }

  /** For each key, the rows that have it. The database does the matching, since it knows which spellings are equal. */
  async byKeys(keys: Value[][], onProgress?: (rows: number) => void): Promise<Value[][][]> {
    const [only] = this.#table.key;
    if (only?.type.kind === 'integer' && keys.every((key) => key.length === 1 && isPlainInteger(key[0])))
      return this.#byNumbers(only, keys.map(String), onProgress);
    const found = keys.map((): Value[][] => []);
    const batchable: number[] = [];
    for (const [position, key] of keys.entries()) {
      if (isBatchable(this.#dialect, this.#table, key)) batchable.push(position);
      else found[position] = await this.#where(keyCondition(this.#dialect, this.#table, key));
    }
    for (const batch of inBatches(this.#dialect, batchable, (position) => keys[position] ?? [])) {
      const wanted = batch.map((position) => keys[position] ?? []);
      const lookup = this.#dialect.lookup(this.#table.name, this.#table.key, wanted, this.#select);
      for (const row of await this.#session.query(sql`${lookup}${this.#suffix}`)) {
        found[batch[Number(row.shift())] ?? -1]?.push(row);
      }
      onProgress?.(batch.length);
    }
    return found;
  }

  /** The usual key has one spelling, so a bare list finds the rows, at a fraction of the cost. */
  async #byNumbers(key: Column, numbers: string[], onProgress?: (rows: number) => void): Promise<Value[][][]> {
    const reference = `t.${this.#dialect.quote(key.name)}`;
    const found = new Map<string, Value[][]>();
    const wanted = [...new Set(numbers)];
    for (let start = 0; start < wanted.length; start += NUMBERS_AT_ONCE) {
      const batch = wanted.slice(start, start + NUMBERS_AT_ONCE);
      const select = `SELECT ${this.#select}, ${this.#dialect.read(key, reference)} FROM ${this.#table.name} AS t`;
      for (const row of await this.#session.query([`${select} WHERE ${reference} IN (${batch})${this.#suffix}`])) {
        const number = String(row.pop()).replace(/^0+(?=\d)/, '');
        if (!found.get(number)?.push(row)) found.set(number, [row]);
      }
      onProgress?.(batch.length);
    }
    return numbers.map((number) => found.get(number) ?? []);
  }

  /** Up to two of the rows that hold exactly these values: enough to tell one from several. */
  byValues(values: Map<Column, Value>): Promise<Value[][]> {
    return this.#where(valuesCondition(this.#dialect, values));
  }

  #where(condition: Sql): Promise<Value[][]> {
    return this.#session.query(
      sql`SELECT ${this.#select} FROM ${this.#table.name} AS t WHERE ${condition} LIMIT 2${this.#suffix}`,
    );
  }
}
