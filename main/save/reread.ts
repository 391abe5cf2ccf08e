import type { Column } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { type Chunk, cellOf } from '../../common/chunk.ts';
import { DbeditError } from '../../common/errors.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { sameInput, type Value } from '../../common/values/value.ts';
import type { Resolved } from '../resolve/describe.ts';
import { sheetName } from '../resolve/editing.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { readQuery } from '../resolve/read.ts';
import { Finder } from './find.ts';
import { groupBy, type Row, tableOf, tupleText } from './rows.ts';
import { AMBIGUOUS, type Findings } from './verify.ts';

/** A row's values, by the sheet's columns. */
export type Reading = Map<Column, Value>;

/** The columns that find a row, and their values. */
function soughtBy({ key, table, expected }: Row): Reading {
  return key ? new Map(table.key.map((column, index) => [column, key[index] ?? null])) : expected;
}

/** Gives, for a row of the source, the changes that are looking for it. */
export function matcherFor(rows: Row[]): (valueIn: (column: Column) => Value) => Row[] {
  const shapes = groupBy(rows, (row) => [...soughtBy(row).keys()].map(({ name }) => name).join('\0'));
  const searches = [...shapes.values()].map((alike) => {
    const columns = [...soughtBy(alike[0] as Row).keys()];
    return { columns, wanted: groupBy(alike, (row) => tupleText(columns, [...soughtBy(row).values()])) };
  });
  return (valueIn) =>
    searches.flatMap(({ columns, wanted }) => wanted.get(tupleText(columns, columns.map(valueIn))) ?? []);
}

/** Runs a query inside a save, and takes back what it changes: reading again must not repeat an action. */
async function undoing({ session, dialect }: Lookup, read: () => Promise<unknown>): Promise<void> {
  await session.query(['SAVEPOINT dbedit_read']);
  await read();
  if (dialect.routinesCommit && !(await session.inTransaction())) {
    for (const statement of dialect.begin) await session.query([statement]);
    return;
  }
  await session.query(['ROLLBACK TO SAVEPOINT dbedit_read']);
}

/** Reads a sheet's rows again from its own source, for a save that does not write to that source. */
export class Rereader {
  readonly #resolved: Resolved;

  constructor(resolved: Resolved) {
    this.#resolved = resolved;
  }

  /** Passes each row of the source, as a function from a column to its value. */
  async scan(visit: (valueIn: (column: Column) => Value) => void, cause: 'inside' | 'look'): Promise<void> {
    const { description, opened } = this.#resolved;
    const positions = new Map(description.columns.map((column, index) => [column, index]));
    let alike = true;
    const describe = (now: Resolved): void => {
      alike =
        now.description.columns.map(({ name }) => name).join('\0') ===
        description.columns.map(({ name }) => name).join('\0');
    };
    const chunk = ({ rowCount, columns }: Chunk): undefined => {
      for (let row = 0; alike && row < rowCount; row++) {
        visit((column) => {
          const packed = columns[positions.get(column) ?? -1];
          return packed ? cellOf(packed, row) : null;
        });
      }
    };
    const read = (): Promise<number> => readQuery(opened, { cause }, { describe, chunk });
    await (cause === 'inside' && opened.subject.body.kind !== 'relation' ? undoing(opened.lookup, read) : read());
    if (!alike)
      throw new DbeditError('sql', `The columns of ${description.label} have changed. Reload it, and save again.`);
  }

  /** For each row, those of the source that it may be. */
  async find(rows: Row[], cause: 'inside' | 'look'): Promise<Reading[][]> {
    if (rows.length === 0) return [];
    return this.#resolved.opened.subject.body.kind === 'relation' ? this.#select(rows) : this.#search(rows, cause);
  }

  /** Holds the rows of the table behind the sheet until the save ends, where that table is known. */
  async lock(rows: Row[]): Promise<void> {
    const { base } = this.#resolved.editing.anchor ?? {};
    if (base?.type === 'table' && base.can.update) await this.#fromAnchor(rows, true);
  }

  /**
   * Fills in each row's `current`, and reports those that are no longer as they were read.
   * `used` are the columns whose values the save passes on, in which rows that look alike have to agree.
   * A row in `passed` must also be the only one that its call can mean.
   */
  async verify(rows: Row[], used: Column[], cause: 'inside' | 'look', passed: Set<Row>): Promise<Findings> {
    const findings: Findings = { conflicts: [], problems: [] };
    const found = await this.find(rows, cause);
    // A row may only have left the query's filter, which is no conflict.
    const { anchor } = this.#resolved.editing;
    const covered = (row: Row): boolean =>
      [...used, ...row.expected.keys()].every(({ name }) => anchor?.columns.has(name));
    const isFiltered = this.#resolved.opened.subject.body.kind !== 'relation';
    const missing = rows.filter((row, index) => isFiltered && found[index]?.length === 0 && covered(row));
    const elsewhere = await this.#fromAnchor(missing, false);
    for (const [index, row] of rows.entries()) {
      const candidates = elsewhere.get(row) ?? found[index] ?? [];
      const stale = (reading: Reading): Column[] =>
        [...row.expected]
          .filter(([column, value]) => !sameMeaning(column.type, value, reading.get(column) ?? null))
          .map(([column]) => column);
      const [fit, ...others] = candidates.filter((reading) => stale(reading).length === 0);
      const [nearest] = candidates;
      if (!fit) {
        const fields = nearest && [...nearest].map(([{ name }, value]): Field => [name, value]);
        const theirs = fields?.filter(([name]) => !this.#resolved.unshown.includes(name)) ?? null;
        const columns = nearest ? stale(nearest).map(({ name }) => name) : [];
        for (const at of [row.at, ...row.merged]) findings.conflicts.push({ at, theirs, columns });
      } else if (
        (others.length > 0 && row.key === null && passed.has(row)) ||
        (passed.has(row) ? candidates : others).some((other) =>
          used.some((column) => !sameInput(other.get(column) ?? null, fit.get(column) ?? null)),
        )
      ) {
        findings.problems.push({ at: row.at, code: 'invalid', message: AMBIGUOUS });
      } else {
        row.current = fit;
      }
    }
    await this.#sharpen(rows, used);
    return findings;
  }

  /** A routine's result may round a number that its table keeps, and passing that back would round it there. */
  async #sharpen(rows: Row[], used: Column[]): Promise<void> {
    const { editing, opened } = this.#resolved;
    const rounded = used.filter(({ name }) => {
      const base = editing.anchor?.columns.get(name);
      return base?.type.kind === 'float' && !opened.lookup.dialect.readsBare(base);
    });
    if (rounded.length === 0) return;
    for (const [{ current }, [stored]] of await this.#fromAnchor(rows, false)) {
      for (const column of rounded) {
        const [shown, exact] = [current?.get(column), stored?.get(column)];
        if (exact && shown && Math.abs(Number(exact) / Number(shown) - 1) < 1e-5) current?.set(column, exact);
      }
    }
  }

  async #search(rows: Row[], cause: 'inside' | 'look'): Promise<Reading[][]> {
    const { columns: all } = this.#resolved.description;
    const found = new Map(rows.map((row): [Row, Reading[]] => [row, []]));
    const seekersOf = matcherFor(rows);
    await this.scan((valueIn) => {
      for (const row of seekersOf(valueIn))
        found.get(row)?.push(new Map(all.map((column) => [column, valueIn(column)])));
    }, cause);
    return [...found.values()];
  }

  async #select(rows: Row[]): Promise<Reading[][]> {
    const { description, selected, opened } = this.#resolved;
    const { dialect, session } = opened.lookup;
    // The source's own columns, since a type that the configuration gives says nothing about how to read one.
    const table = tableOf(dialect, { ...description, columns: selected });
    const finder = new Finder(dialect, session, table, selected);
    const reading = (values: Value[]): Reading =>
      new Map(values.map((value, index) => [description.columns[index] as Column, value]));
    const keyed = rows.filter(({ key }) => key !== null);
    const byKey = await finder.byKeys(keyed.map(({ key }) => key ?? []));
    const found = new Map(keyed.map((row, index) => [row, byKey[index] ?? []]));
    for (const row of rows.filter(({ key }) => key === null)) {
      const values = [...row.expected].map(([{ name }, value]): [Column, Value] => [
        table.columns.get(name) as Column,
        value,
      ]);
      found.set(row, await finder.byValues(new Map(values)));
    }
    return rows.map((row) => (found.get(row) ?? []).map(reading));
  }

  async #fromAnchor(rows: Row[], lock: boolean): Promise<Map<Row, Reading[]>> {
    const { description, editing, opened } = this.#resolved;
    const { anchor } = editing;
    const keyed = rows.filter(({ key }) => key !== null);
    const sharesKey = anchor?.base.key.map((name) => sheetName(anchor, name)).join('\0') === description.key.join('\0');
    if (!anchor || !sharesKey || keyed.length === 0) return new Map();
    const { dialect, session } = opened.lookup;
    const shown = description.columns.filter(({ name }) => anchor.columns.has(name));
    const finder = new Finder(
      dialect,
      session,
      tableOf(dialect, anchor.base),
      shown.map(({ name }) => anchor.columns.get(name) as Column),
      lock,
    );
    const found = await finder.byKeys(keyed.map(({ key }) => key ?? []));
    return new Map(
      keyed.map((row, index) => [
        row,
        (found[index] ?? []).map((values) => new Map(shown.map((column, at) => [column, values[at] ?? null]))),
      ]),
    );
  }
}
