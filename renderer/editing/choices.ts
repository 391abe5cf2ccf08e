import type { Column } from '../../common/catalog.ts';

export interface Choices {
  items: string[];
  /** The one that Enter takes; -1 for none. */
  current: number;
}

const MOST_SHOWN = 200;

/** An enum's members that fit what has been typed. Enter completes only a beginning that can mean nothing else. */
export function choicesFor({ type }: Column, text: string, touched: boolean): Choices | null {
  if (!type.members || type.multiple) return null;
  const wanted = text.toLowerCase();
  const narrowed = touched && text !== '';
  const items = type.members
    .filter((member) => !narrowed || member.toLowerCase().includes(wanted))
    .slice(0, MOST_SHOWN);
  const starting = narrowed ? type.members.filter((member) => member.toLowerCase().startsWith(wanted)) : [];
  const meant = items.includes(text) ? text : starting.length === 1 ? starting[0] : undefined;
  return { items, current: meant === undefined ? -1 : items.indexOf(meant) };
}
