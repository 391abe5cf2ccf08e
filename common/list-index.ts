import type { ColumnType } from './catalog.ts';
import type { ListItem, ValueList } from './lists.ts';
import { meaningOf, truthOf } from './values/meaning.ts';
import { type Value, valueText } from './values/value.ts';

function foldLabel(label: string): string {
  return label.trim().toLowerCase();
}

function fits([, , own = null]: ListItem, parent: Value): boolean {
  if (parent === null || own === null) return true;
  const [a, b] = [valueText(own) ?? '', valueText(parent) ?? ''];
  // A checkbox is `t` in one place and 1 in another.
  return a === b || (truthOf(a) !== null && truthOf(a) === truthOf(b));
}

/** A list's items by key and by label. One that is looked up on the server holds those that have been met. */
export class ListIndex {
  readonly #type: ColumnType;
  readonly #labels = new Map<string, string>();
  readonly #byKey = new Map<string, ListItem[]>();
  readonly #byLabel = new Map<string, ListItem[]>();

  constructor(list: ValueList, type: ColumnType) {
    this.#type = type;
    this.add(list.items);
  }

  add(items: ListItem[]): void {
    for (const item of items) {
      const [key, label, parent] = item;
      const meaning = meaningOf(this.#type, key);
      const known = this.#byKey.get(meaning) ?? [];
      if (known.some((other) => other[2] === parent && other[1] === label)) continue;
      this.#byKey.set(meaning, [...known, item]);
      if (typeof key === 'string' && !this.#labels.has(key)) this.#labels.set(key, label);
      if (!this.#byLabel.get(foldLabel(label))?.push(item)) this.#byLabel.set(foldLabel(label), [item]);
    }
  }

  labelOf(key: Value): string | undefined {
    // Most cells spell their key as the list does, and a million of them may be asked about.
    return (
      (typeof key === 'string' ? this.#labels.get(key) : undefined) ??
      this.#byKey.get(meaningOf(this.#type, key))?.[0]?.[1]
    );
  }

  /** Whether a row with this parent may have the key. */
  offers(key: Value, parent: Value): boolean {
    return this.#byKey.get(meaningOf(this.#type, key))?.some((item) => fits(item, parent)) ?? false;
  }

  /** The keys that a label may mean. Its exact spelling comes before other cases, and the parent's own items before others. */
  keysOf(label: string, parent: Value = null): Value[] {
    const alike = this.#byLabel.get(foldLabel(label)) ?? [];
    const narrowed = (items: ListItem[], keep: (item: ListItem) => boolean): ListItem[] =>
      items.some(keep) ? items.filter(keep) : items;
    const best = narrowed(
      narrowed(alike, (item) => fits(item, parent)),
      (item) => item[1] === label,
    );
    return [...new Map(best.map(([key]) => [valueText(key), key])).values()];
  }
}

export function itemsFor({ items }: ValueList, parent: Value): ListItem[] {
  const offered = new Map<string | null, ListItem>();
  for (const item of items)
    if (fits(item, parent) && !offered.has(valueText(item[0]))) offered.set(valueText(item[0]), item);
  return [...offered.values()];
}
