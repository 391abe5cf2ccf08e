import type { Column, ColumnType } from '../catalog.ts';
import type { Job } from '../job.ts';
import { ListIndex } from '../list-index.ts';
import type { ListItem, ListLookup, ListQuestion, ValueList } from '../lists.ts';
import type { Value } from '../values/value.ts';

export type AskList = (lookup: ListLookup, question: ListQuestion) => Promise<ListItem[]>;

/** A column or a parameter. */
interface Listed {
  list?: ValueList;
  type: ColumnType;
}

const ASKED_AT_ONCE = 20_000;

/**
 * A list as the window knows it. Of one that lives on the server it notes what it was asked and could not answer,
 * so that reading a cell never has to wait.
 */
export class Labels extends ListIndex {
  ask: AskList | null = null;
  /** Goes up whenever an answer may have been wrong for lack of items. */
  misses = 0;
  readonly #lookup: ListLookup | undefined;
  readonly #wanted = { keys: new Set<string>(), labels: new Set<string>() };
  readonly #answered = { keys: new Set<string>(), labels: new Set<string>() };

  constructor(list: ValueList, type: ColumnType) {
    super(list, type);
    this.#lookup = list.lookup;
  }

  get isWanting(): boolean {
    return this.#wanted.keys.size + this.#wanted.labels.size > 0;
  }

  /** False while the server has yet to be asked about this key or label. */
  knows(kind: 'keys' | 'labels', text: Value): boolean {
    if (!this.#lookup || !this.ask || typeof text !== 'string' || this.#answered[kind].has(text)) return true;
    if (kind === 'keys' && this.labelOf(text) !== undefined) return true;
    this.#wanted[kind].add(text);
    this.misses++;
    return false;
  }

  /** Asks for a batch of what is wanted. */
  async fetch(): Promise<void> {
    for (const kind of ['keys', 'labels'] as const) {
      const batch: string[] = [];
      for (const text of this.#wanted[kind]) if (batch.push(text) >= ASKED_AT_ONCE) break;
      if (batch.length === 0 || !this.#lookup || !this.ask) continue;
      for (const text of batch) this.#wanted[kind].delete(text);
      this.add(await this.ask(this.#lookup, kind === 'keys' ? { keys: batch } : { labels: batch }));
      for (const text of batch) this.#answered[kind].add(text);
    }
  }

  async search(search: string, parent: Value): Promise<ListItem[]> {
    const items = this.#lookup && this.ask ? await this.ask(this.#lookup, { search, parent }) : [];
    this.add(items);
    return items;
  }
}

const known = new WeakMap<ValueList, Labels>();

export function labelsOf({ list, type }: Listed): Labels | undefined {
  if (!list) return undefined;
  const labels = known.get(list) ?? new Labels(list, type);
  known.set(list, labels);
  return labels;
}

/** Lets the long lists among these ask the server. They take over what the `earlier` ones have learned. */
export function connectLabels(listed: readonly Listed[], ask: AskList, earlier: readonly Listed[] = []): void {
  for (const item of listed) {
    const { list } = item;
    if (!list?.lookup) continue;
    const before = earlier.find((other) => JSON.stringify(other.list?.lookup) === JSON.stringify(list.lookup));
    const labels = labelsOf(before ?? item) as Labels;
    labels.ask = ask;
    known.set(list, labels);
  }
}

/** What a cell shows for a key; undefined where that is the key itself. */
export function labelFor(column: Listed, key: Value): string | undefined {
  const labels = column.list?.labelled && key !== null ? labelsOf(column) : undefined;
  return labels?.knows('keys', key) ? labels.labelOf(key) : undefined;
}

/** The column as sorting and searching see it: as text where it shows labels, and as its results where it has formulas. */
export function shownColumn(column: Column): Column {
  if (column.list?.labelled) return { ...column, list: undefined, type: { name: '', kind: 'text' } };
  return column.shows ? { ...column, type: column.shows } : column;
}

export function longLists(columns: readonly Listed[]): Labels[] {
  return columns.flatMap((column) => (column.list?.lookup ? (labelsOf(column) ?? []) : []));
}

/** Runs a job that reads or looks up labels, and again if it met some that first had to be fetched. */
export function* withLabels<Result>(columns: readonly Column[], job: () => Job<Result>): Job<Result> {
  const lists = longLists(columns);
  const misses = (): number => lists.reduce((sum, labels) => sum + labels.misses, 0);
  for (;;) {
    const before = misses();
    const result = yield* job();
    if (misses() === before) return result;
    for (const labels of lists) while (labels.isWanting) yield labels.fetch();
  }
}
