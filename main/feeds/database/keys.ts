import { type Column, isNumeric, isTemporal } from '../../../common/catalog.ts';
import { isoOfSerial, isoOfSpelled } from '../../../common/quotes/key-dates.ts';
import { checkInput } from '../../../common/values/check.ts';
import { fromNeutralText } from '../../../common/values/meaning.ts';
import { quoteValue, type Value } from '../../../common/values/value.ts';
import type { Relation } from '../../db/driver.ts';

const MOST_SPELLINGS = 9;

/** The primary key, or else the first unique key, that has as many columns as the formula has values. */
export function keyFor(relation: Relation, count: number): Column[] | string {
  const { uniqueKeys, columns, object } = relation;
  const key = uniqueKeys.find((one) => one.columns.length === count);
  if (key) return key.columns.flatMap((name) => columns.filter((column) => column.name === name));
  if (uniqueKeys.length === 0) return `${object.name} has no primary key or unique index. Add one to read it.`;
  const keys = uniqueKeys.map((one) => `(${one.columns.join(', ')})`).join(', ');
  return `${object.name} has no unique key of ${count} column${count === 1 ? '' : 's'}. Give the values of ${keys}.`;
}

/** A column that keeps dates as text finds only the spelling that it holds. */
function textsOfDate(iso: string): string[] {
  const [day = '', time = '00:00:00'] = iso.split(/[ T]/);
  if (!day.includes('-')) return [iso];
  return [...(time === '00:00:00' ? [day] : []), `${day} ${time}`, `${day}T${time}`];
}

/** The values that the text may stand for, the likeliest first. */
function valuesOf({ type }: Column, text: string): Value[] {
  if (isTemporal(type)) {
    const iso = isoOfSpelled(text.trim()) ?? isoOfSerial(text.trim());
    if (iso === null) return [text];
    if (type.holdsAnything) return [...new Set([text, ...textsOfDate(iso)])];
    return [type.kind === 'date' ? iso.replace(/[ T]00:00(?::00)?$/, '') : iso];
  }
  if (isNumeric(type) || type.kind === 'boolean') return [fromNeutralText(type, text.trim())];
  const iso = type.kind === 'text' ? isoOfSpelled(text) : null;
  return [...new Set([fromNeutralText(type, text), iso ?? text])];
}

/** The keys to look for, or why no row can have this one. A value that would fail the query never gets into it. */
export function spellingsOf(key: Column[], texts: string[]): Value[][] | string {
  let spellings: Value[][] = [[]];
  for (const [index, column] of key.entries()) {
    const text = texts[index] ?? '';
    const values = valuesOf(column, text);
    // The collation may find a member in another case, and a column that holds anything has no bad values.
    const isFree = column.type.holdsAnything || column.type.kind === 'enum';
    const fitting = values.filter((value) => isFree || checkInput(column, value) === null);
    if (fitting.length === 0)
      return `${quoteValue(text)} is not a key: ${column.name} ${checkInput(column, values[0] ?? text)}.`;
    spellings = spellings.flatMap((start) => fitting.map((value) => [...start, value])).slice(0, MOST_SPELLINGS);
  }
  return spellings;
}
