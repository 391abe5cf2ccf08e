/** The cells of list columns, which may hold a key or its label. A key comes first, as it does for `apply`. */
import { ListIndex } from '../../common/list-index.ts';
import type { ValueList } from '../../common/lists.ts';
import { type Input, isDefault, type Value } from '../../common/values/value.ts';
import { ListTable } from '../resolve/list-lookup.ts';
import type { Lookup } from '../resolve/lookup.ts';
import type { Link, SourceRow } from './planned.ts';
import { type Convert, Fault } from './refused.ts';

interface Listed {
  link: Link;
  list: ValueList;
  convert: Convert;
  /** Of a list on the server, it holds only what the latest piece has asked for. */
  index: ListIndex;
}

const NOT_LISTED = new Fault('has no item with this key or label');
const AMBIGUOUS = new Fault('has more than one item with this label. Give its key');

export class Labels {
  /** Whether it needs the session. */
  readonly asks: boolean;
  readonly #lookup: Lookup;
  readonly #links: Link[];
  /** By position among the links, with parents before the lists that depend on them. */
  readonly #listed = new Map<number, Listed>();

  constructor(lookup: Lookup, links: Link[], converters: Convert[]) {
    this.#lookup = lookup;
    this.#links = links;
    const add = (position: number, children: number[]): void => {
      const [link, convert] = [links[position], converters[position]];
      const list = link?.column.list;
      if (!link || !convert || !list?.labelled || this.#listed.has(position) || children.includes(position)) return;
      add(this.#parentOf(list), [...children, position]);
      this.#listed.set(position, { link, list, convert, index: new ListIndex(list, link.column.type) });
    };
    for (const position of links.keys()) add(position, []);
    this.asks = [...this.#listed.values()].some(({ list }) => list.lookup);
  }

  has(position: number): boolean {
    return this.#listed.has(position);
  }

  /** Fills in the rows' values, and gives the cells that name no item, or several. */
  async resolve(rows: SourceRow[]): Promise<{ row: SourceRow; link: Link; phrase: string }[]> {
    const faults = [];
    for (const [position, listed] of this.#listed) {
      const { link, list } = listed;
      if (list.lookup) await this.#fetch(listed, rows);
      const parentAt = this.#parentOf(list);
      for (const row of rows) {
        const parent = row.values[parentAt] ?? null;
        const key = keyOf(listed, row.cells[link.at] ?? null, isDefault(parent) ? null : parent);
        if (key instanceof Fault) faults.push({ row, link, phrase: key.phrase });
        else row.values[position] = key;
      }
    }
    return faults;
  }

  /** As a sheet would show it. */
  async shown(position: number, key: Value): Promise<Value> {
    const listed = this.#listed.get(position);
    if (!listed || key === null) return key;
    const { index, list } = listed;
    if (list.lookup && index.labelOf(key) === undefined)
      index.add(await (await ListTable.of(this.#lookup, list.lookup)).find({ keys: [key] }));
    return index.labelOf(key) ?? key;
  }

  #parentOf({ parent }: ValueList): number {
    return this.#links.findIndex(({ column }) => column.name === parent);
  }

  async #fetch(listed: Listed, rows: SourceRow[]): Promise<void> {
    const { link, list, convert } = listed;
    if (!list.lookup) return;
    const table = await ListTable.of(this.#lookup, list.lookup);
    const index = new ListIndex(list, link.column.type);
    const cells = [...new Set(rows.flatMap(({ cells: own }) => own[link.at] ?? []))];
    const keys = cells.map(convert).map((key) => (key instanceof Fault || isDefault(key) ? null : key));
    index.add(await table.find({ keys }));
    index.add(await table.find({ labels: cells.filter((_, at) => index.labelOf(keys[at] ?? null) === undefined) }));
    listed.index = index;
  }
}

function keyOf({ index, convert }: Listed, cell: string | null, parent: Value): Input | Fault {
  const plain = convert(cell);
  const isFault = plain instanceof Fault;
  if (cell === null || (!isFault && (plain === null || isDefault(plain) || index.labelOf(plain) !== undefined)))
    return plain;
  const [key, rival] = index.keysOf(cell, parent);
  if (key !== undefined) return rival === undefined ? key : AMBIGUOUS;
  // A key that the list lacks may be that of an earlier row of this import. Its constraint or rule will judge it.
  return isFault ? NOT_LISTED : plain;
}
