import type { Column, Parameter } from '../../common/catalog.ts';
import { itemsFor } from '../../common/list-index.ts';
import { type ListItem, MAX_FOUND_ITEMS } from '../../common/lists.ts';
import { labelsOf } from '../../common/sheet/labels.ts';
import { sameInput, type Value, valueText } from '../../common/values/value.ts';

type Listed = Pick<Column | Parameter, 'type' | 'list'>;

export interface Choice {
  key: Value;
  label: string;
  /** The key, where another item has the same label. */
  hint?: string;
}

export interface Choices {
  items: Choice[];
  /** The one that Enter takes; -1 for none. */
  current: number;
  /** There are more than are shown, or more may be on their way. */
  more: 'none' | 'some' | 'coming';
}

export interface Typing {
  text: string;
  /** The text narrows the list, since it is no longer the value that was there. */
  touched: boolean;
  held: Value;
  parent: Value;
}

const MOST_SHOWN = 200;

function choicesAmong(
  all: ListItem[],
  { text, touched, held }: Typing,
  completes: boolean,
): Omit<Choices, 'more'> & { count: number } {
  const wanted = touched ? text.trim().toLowerCase() : '';
  const starting = wanted === '' ? [] : all.filter(([, label]) => label.toLowerCase().startsWith(wanted));
  const keyed = all.filter(([key]) => wanted !== '' && valueText(key) === text);
  const fitting = [
    ...new Set([...starting, ...all.filter(([, label]) => label.toLowerCase().includes(wanted)), ...keyed]),
  ];
  const exact = starting.filter(([, label]) => label === text);
  const [sole, rival] = exact.length > 0 ? exact : keyed.length > 0 ? keyed : completes ? starting : [];
  const meant = touched ? (rival ? undefined : sole) : all.find(([key]) => sameInput(key, held));
  const shown = fitting.slice(0, MOST_SHOWN);
  if (meant && !shown.includes(meant)) shown.unshift(meant);
  const items = shown.map(([key, label]): Choice => {
    const isShared = shown.some((other) => other[1] === label && other[0] !== key);
    return { key, label, hint: isShared ? (valueText(key) ?? undefined) : undefined };
  });
  return { items, current: meant ? shown.indexOf(meant) : -1, count: fitting.length };
}

/** The items of an enum or a list that fit what has been typed. Enter completes only a beginning that can mean nothing else. */
export class Chooser {
  readonly #listed: Listed;
  readonly #onFound: () => void;
  #found: { search: string; items: ListItem[] } | null = null;
  #wanted: { search: string; parent: Value } | null = null;
  #asking = false;

  /** `onFound` is told when the server has answered, and `choices` would give more. */
  constructor(listed: Listed, onFound: () => void) {
    this.#listed = listed;
    this.#onFound = onFound;
  }

  choices(typing: Typing): Choices | null {
    const { type, list } = this.#listed;
    if (!list && (!type.members || type.multiple)) return null;
    const completes = !list || list.strict || list.labelled;
    if (!list?.lookup) {
      const all = list
        ? itemsFor(list, typing.parent)
        : (type.members ?? []).map((member): ListItem => [member, member]);
      const { count, ...choices } = choicesAmong(all, typing, completes);
      return { ...choices, more: count > MOST_SHOWN ? 'some' : 'none' };
    }
    const search = typing.touched ? typing.text.trim() : '';
    const isCurrent = this.#found?.search === search;
    if (!isCurrent) void this.#ask({ search, parent: typing.parent });
    const found = itemsFor({ ...list, items: this.#found?.items ?? [] }, typing.parent);
    const isWhole = isCurrent && found.length < MAX_FOUND_ITEMS;
    const { items, current } = choicesAmong(found, typing, completes);
    // A part of the list cannot show that a label is the only one of its kind.
    return {
      items,
      current: isWhole || !typing.touched ? current : -1,
      more: isWhole ? 'none' : isCurrent ? 'some' : 'coming',
    };
  }

  /** One question at a time, and always the latest. */
  async #ask(wanted: { search: string; parent: Value }): Promise<void> {
    this.#wanted = wanted;
    if (this.#asking) return;
    this.#asking = true;
    while (this.#wanted && this.#wanted.search !== this.#found?.search) {
      const { search, parent } = this.#wanted;
      const items = await labelsOf(this.#listed)
        ?.search(search, parent)
        .catch(() => []);
      this.#found = { search, items: items ?? [] };
      this.#onFound();
    }
    this.#asking = false;
  }
}

export function stepped(choices: Choices, step: number): Choices {
  return { ...choices, current: Math.max(0, Math.min(choices.items.length - 1, choices.current + step)) };
}
