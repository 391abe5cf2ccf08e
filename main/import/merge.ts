/** Tells the rows to add from those to change and those to leave. */
import type { Column } from '../../common/catalog.ts';
import type { RowProblem } from '../../common/import/plan.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { tupleText } from '../save/rows.ts';
import type { Link, Planned, SourceRow } from './planned.ts';
import { MOST_FOUND } from './refused.ts';
import { Repeats } from './repeats.ts';
import { faultAt, problemAt, type RowReader } from './rows.ts';
import { type FindStored, storedFinder } from './stored.ts';
import type { Target } from './target.ts';

export interface Update {
  row: SourceRow;
  key: Value[];
  /** The links' columns as they stand, and then the others of `Merger.columns`. */
  stored: Value[];
  /** Positions among the links. */
  changed: number[];
}

export interface Sorted {
  inserts: SourceRow[];
  updates: Update[];
}

interface Match {
  row: SourceRow;
  /** Null where a cell of it is empty. */
  key: Value[] | null;
  found: Value[][];
  /** The key as the source spells it, and as the table does, where its collation has let them differ. */
  spellings: string[];
}

export class Merger {
  readonly key: Column[];
  /** What is read of each stored row. */
  readonly columns: Column[];
  readonly #lookup: Lookup;
  readonly #target: Target;
  readonly #links: Link[];
  readonly #keyAt: number[];
  readonly #reader: RowReader;
  readonly #lock: boolean;
  readonly #repeats = new Repeats();
  #find: Promise<FindStored> | undefined;

  constructor(lookup: Lookup, { plan, links }: Planned, target: Target, reader: RowReader, lock: boolean) {
    this.#lookup = lookup;
    this.#target = target;
    this.#links = links;
    this.#reader = reader;
    this.#lock = lock;
    const linked = links.map(({ column }) => column);
    this.#keyAt = plan.key.map((name) => linked.findIndex((column) => column.name === name));
    this.key = this.#keyAt.map((at) => linked[at] as Column);
    const { columns, key } = target.description;
    this.columns = [...linked, ...columns.filter((column) => key.includes(column.name) && !linked.includes(column))];
  }

  /** Adds to `problems` the rows that cannot be merged. */
  async sort(rows: SourceRow[], problems: RowProblem[]): Promise<Sorted> {
    const matches = await this.#match(rows);
    problems.push(...this.#repeated(matches, new Map(), () => true));
    const sorted: Sorted = { inserts: [], updates: [] };
    for (const { row, key, found, spellings } of matches) {
      for (const spelling of spellings) this.#repeats.note(spelling);
      const [stored, rival] = found;
      const blank = key ? undefined : this.#keyAt.find((at) => row.values[at] === null);
      if (blank !== undefined)
        problems.push(faultAt(row, this.#links[blank] as Link, 'is empty, and a merge needs it to find the row'));
      else if (rival)
        problems.push(
          this.#atKey(
            row,
            `More than one row of ${this.#target.description.label} has this key. Merge by other columns.`,
          ),
        );
      else if (key && stored) sorted.updates.push({ row, key, stored, changed: this.#differences(row.values, stored) });
      else sorted.inserts.push(row);
    }
    await this.#dropRespelled(sorted.updates);
    if (this.#repeats.full) await this.settle(problems);
    return { ...sorted, updates: sorted.updates.filter(({ changed }) => changed.length > 0) };
  }

  /** Reads the source again, if some key may have occurred in two pieces. */
  async settle(problems: RowProblem[]): Promise<void> {
    const { suspects } = this.#repeats;
    const lines = new Map<string, number>();
    if (suspects.size === 0) return;
    const known = new Set(problems.map(({ line }) => line));
    for await (const { rows } of this.#reader.pieces()) {
      const repeats = this.#repeated(await this.#match(rows), lines, (spelling) => suspects.has(spelling));
      problems.push(...repeats.filter(({ line }) => !known.has(line)));
      if (problems.length >= MOST_FOUND) break;
    }
    suspects.clear();
  }

  #repeated(matches: Match[], lines: Map<string, number>, matters: (spelling: string) => boolean): RowProblem[] {
    return matches.flatMap(({ row, spellings }) => {
      const earlier = spellings.map((spelling) => lines.get(spelling)).find((line) => line !== undefined);
      if (earlier !== undefined)
        return this.#atKey(row, `Lines ${earlier} and ${row.line} have the same key. Keep one of them.`);
      for (const spelling of spellings.filter(matters)) lines.set(spelling, row.line);
      return [];
    });
  }

  #atKey(row: SourceRow, message: string): RowProblem {
    return problemAt(
      row,
      this.#keyAt.map((at) => this.#links[at] as Link),
      { code: 'unique', message },
    );
  }

  async #match(rows: SourceRow[]): Promise<Match[]> {
    const matches = rows.map((row): Match => {
      const key = this.#keyAt.map((at) => row.values[at] ?? null);
      return { row, key: key.every(isGiven) ? key : null, found: [], spellings: [] };
    });
    const keyed = matches.filter(({ key }) => key);
    this.#find ??= storedFinder(this.#lookup, this.#target, this.key, this.columns, this.#lock);
    const find = await this.#find;
    const ask = async (asking: Match[]): Promise<Match[]> => {
      const found = await find(asking.map(({ key }) => key ?? []));
      for (const [index, match] of asking.entries()) match.found = found[index] ?? [];
      return asking.filter((match) => match.found.length === 0);
    };
    const absent = await ask(keyed);
    // Of two spellings that a collation finds equal, one lookup may give the row only to the first.
    if (absent.length < keyed.length && this.key.some(({ type }) => type.kind === 'text')) await ask(absent);
    // A space that nobody can see must not give a row a twin.
    const padded = absent.filter(
      ({ key, found }) => found.length === 0 && key?.some((value) => value !== trimmed(value)),
    );
    for (const match of padded) match.key &&= match.key.map(trimmed);
    if (padded.length > 0) await ask(padded);
    for (const match of keyed) {
      const keys = [
        match.key ?? [],
        ...match.found.slice(0, 1).map((stored) => this.#keyAt.map((at) => stored[at] ?? null)),
      ];
      match.spellings = [...new Set(keys.map((key) => tupleText(this.key, key)))];
    }
    return matches;
  }

  /** An empty cell is no reason to reset a value to its default, and a file cannot tell NULL from empty text. */
  #differences(values: Input[], stored: Value[]): number[] {
    const changed: number[] = [];
    for (const [at, { column }] of this.#links.entries()) {
      const [value = null, now = null] = [values[at], stored[at]];
      if (isDefault(value) || (value === null && now === '') || this.#keyAt.includes(at)) continue;
      if (!sameMeaning(column.type, value, now)) changed.push(at);
    }
    return changed;
  }

  /** Asks the database about the differences that may be in spelling only, such as a time in another zone. */
  async #dropRespelled(updates: Update[]): Promise<void> {
    const { respells } = this.#lookup.database.driver.importer;
    if (this.#target.opened.subject.body.kind !== 'relation') return;
    for (const [at, { column }] of this.#links.entries()) {
      const doubtful = respells?.(column.type)
        ? updates.filter(({ changed, row }) => changed.includes(at) && row.values[at] !== null)
        : [];
      if (doubtful.length === 0) continue;
      const find = await storedFinder(this.#lookup, this.#target, [...this.key, column], this.key, false);
      const found = await find(doubtful.map(({ key, row }) => [...key, row.values[at] as Value]));
      for (const [index, update] of doubtful.entries())
        if (found[index]?.length) update.changed = update.changed.filter((other) => other !== at);
    }
  }
}

function trimmed(value: Value): Value {
  return typeof value === 'string' ? value.trim() || value : value;
}

function isGiven(input: Input): input is Exclude<Value, null> {
  return input !== null && !isDefault(input);
}
