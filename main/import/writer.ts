/** Writes rows by the thousand, and finds the one at fault when the database refuses them. */
import type { Column } from '../../common/catalog.ts';
import { DbeditError, type Failure, hasCode } from '../../common/errors.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { BulkLoad, Dialect, Session } from '../db/driver.ts';
import { joinSql, type Sql, sql } from '../db/sql.ts';
import { explainRefusal } from '../save/explain.ts';
import { inBatches, isBatchable } from '../save/find.ts';
import { groupBy, type Row, type Table } from '../save/rows.ts';
import { batchStatement, updateStatement } from '../save/statements.ts';
import { IGNORED } from '../save/verify.ts';
import type { Update } from './merge.ts';
import type { Link, SourceRow } from './planned.ts';
import { Refused } from './refused.ts';
import { problemAt } from './rows.ts';

/** The rows that no rollback can take back. */
export interface Lasting {
  rows: number;
  /** One more has been sent, and not yet answered. */
  inFlight: boolean;
}

/** A refusal that names no row. Only a more careful attempt can find the one at fault. */
export class Unplaced extends DbeditError {
  constructor(failure: Failure) {
    super(failure.code, failure.message, failure);
  }
}

export interface Destination {
  /** Its key is the one that updates go by. */
  table: Table;
  links: Link[];
  bulk: BulkLoad | null;
  lasting: Lasting;
  /** Row by row. */
  singly: boolean;
}

const SAVEPOINT = 'SAVEPOINT dbedit_import';

export class Writer {
  readonly #dialect: Dialect;
  readonly #session: Session;
  readonly #table: Table;
  readonly #links: Link[];
  readonly #bulk: BulkLoad | null;
  readonly #lasting: Lasting;
  readonly #singly: boolean;

  constructor(dialect: Dialect, session: Session, { table, links, bulk, lasting, singly }: Destination) {
    this.#dialect = dialect;
    this.#session = session;
    this.#table = table;
    this.#links = links;
    this.#bulk = bulk;
    this.#lasting = lasting;
    this.#singly = singly;
  }

  insert(rows: SourceRow[]): Promise<void> {
    return this.#guarded(
      rows,
      (some) => this.#insert(some),
      (row) => [row, this.#rowOf(row, [...this.#links.keys()], null)],
    );
  }

  async update(updates: Update[]): Promise<void> {
    for (const alike of groupBy(updates, ({ changed }) => changed.join()).values())
      await this.#guarded(
        alike,
        (some) => this.#update(some),
        ({ row, changed, key }) => [row, this.#rowOf(row, changed, key)],
      );
  }

  #rowOf({ values }: SourceRow, positions: number[], key: Value[] | null): Row {
    const set = new Map(positions.map((at): [Column, Input] => [(this.#links[at] as Link).column, values[at] ?? null]));
    const fixed = { at: { set: 0, change: 0 }, merged: [], expected: new Map(), anyTwin: false, current: null };
    return { ...fixed, table: this.#table, op: key ? 'update' : 'insert', key, set };
  }

  /** A refused lot is tried again by halves, which comes down to its first bad row in a dozen steps. */
  async #guarded<Item>(
    items: Item[],
    write: (items: Item[]) => Promise<number>,
    rowsOf: (item: Item) => [SourceRow, Row],
  ): Promise<void> {
    const [first] = items;
    if (first === undefined) return;
    const failure = !this.#singly || items.length === 1 ? await this.#attempt(items, write) : undefined;
    if (failure === null) return;
    if (failure && items.length === 1) throw await this.#refusal(failure, ...rowsOf(first));
    await this.#guarded(items.slice(0, items.length >> 1), write, rowsOf);
    await this.#guarded(items.slice(items.length >> 1), write, rowsOf);
  }

  async #attempt<Item>(items: Item[], write: (items: Item[]) => Promise<number>): Promise<Failure | null> {
    const rollsBack = this.#table.description.transactional;
    if (rollsBack) await this.#session.query([SAVEPOINT]);
    this.#lasting.inFlight = !rollsBack;
    let failure: Failure | null = null;
    try {
      if ((await write(items)) !== items.length) failure = { code: 'sql', message: IGNORED };
    } catch (error) {
      if (!(error instanceof DbeditError) || hasCode(error, 'disconnected')) throw error;
      this.#lasting.inFlight = false;
      if (hasCode(error, 'locked')) throw error;
      failure = error.failure;
    }
    this.#lasting.inFlight = false;
    if (!rollsBack) {
      if (!failure) this.#lasting.rows += items.length;
      return failure;
    }
    if (failure) {
      try {
        await this.#session.query([`ROLLBACK TO ${SAVEPOINT}`]);
      } catch {
        // A trigger has ended the transaction, so nothing more may be written in it.
        if (items.length > 1) throw new Unplaced(failure);
        return failure;
      }
    }
    await this.#session.query([`RELEASE ${SAVEPOINT}`]);
    return failure;
  }

  async #refusal(failure: Failure, source: SourceRow, row: Row): Promise<Refused> {
    const { at: _place, ...problem } = await explainRefusal(this.#dialect, this.#session, row, failure);
    const blamed = this.#links.filter(({ column }) => problem.columns?.includes(column.name));
    // Where the database names no column, as a trigger does not, the row's written cells are shown.
    const written = this.#links.filter(({ column }) => row.set.has(column)).slice(0, 6);
    return new Refused([problemAt(source, blamed.length > 0 ? blamed : written, problem)]);
  }

  async #insert(rows: SourceRow[]): Promise<number> {
    const [dialect, { name, description }] = [this.#dialect, this.#table];
    const given = [...this.#links.keys()].filter(
      (at) => this.#links[at]?.column.canInsert && !rows.every(({ values }) => isDefault(values[at])),
    );
    const columns = given.map((at) => (this.#links[at] as Link).column);
    const tuples = rows.map(({ values }) =>
      given.length === values.length ? values : given.map((at) => values[at] ?? null),
    );
    if (this.#bulk && columns.length > 0 && areValues(tuples)) return this.#bulk(columns, tuples);
    const head = `${dialect.verb('INSERT', description)} INTO ${name}`;
    const cell = (column: Column, input: Input): Sql =>
      isDefault(input) ? [dialect.columnDefault(column, description)] : dialect.assigned(column, input);
    const names = columns.map((column) => dialect.quote(column.name)).join(', ');
    const batches =
      columns.length === 0
        ? tuples.map(() => [])
        : inBatches(dialect, tuples, (tuple) => tuple.map((input) => (isDefault(input) ? null : input)));
    let count = 0;
    for (const batch of batches) {
      const lines = batch.map((tuple) =>
        joinSql(
          columns.map((column, at) => cell(column, tuple[at] ?? null)),
          ', ',
        ),
      );
      const body = columns.length === 0 ? dialect.emptyInsert : sql`(${names}) VALUES (${joinSql(lines, '), (')})`;
      count += (await this.#session.write(sql`${head} ${body}${dialect.counting(description)}`)).count;
    }
    return count;
  }

  async #update(updates: Update[]): Promise<number> {
    const [dialect, table] = [this.#dialect, this.#table];
    const rows = updates.map(({ row, changed, key }) => this.#rowOf(row, changed, key));
    const together =
      table.description.type === 'table' && rows.every(({ key }) => isBatchable(dialect, table, key ?? []));
    const batches = together
      ? inBatches(dialect, rows, ({ key, set }) => [...(key ?? []), ...(set.values() as Iterable<Value>)])
      : rows.map((row) => [row]);
    let count = 0;
    for (const batch of batches) {
      const first = batch[0] as Row;
      const statement =
        batch.length > 1
          ? batchStatement(dialect, first, batch)
          : updateStatement(dialect, first, first.set, first.key);
      count += (await this.#session.write(statement)).count;
    }
    return count;
  }
}

function areValues(rows: Input[][]): rows is Value[][] {
  return !rows.some((row) => row.some(isDefault));
}
