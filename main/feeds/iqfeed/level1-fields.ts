import { Decimal } from 'decimal.js';
import { fieldKey } from '../../../common/quotes/request.ts';
import type { Fields, FieldValue } from '../feed.ts';
import { isoDate } from './new-york.ts';
import { isNumber } from './symbols.ts';

const NUMBERS = [
  ...['Most Recent Trade', 'Most Recent Trade Size', 'Last', 'Last Size', 'Total Volume', 'Bid', 'Bid Size', 'Ask'],
  ...['Ask Size', 'Open', 'High', 'Low', 'Close', 'Change', 'Change From Open', 'Extended Trade', 'Open Interest'],
  ...['Settle', 'Spread', 'Range', 'VWAP', 'Number of Trades Today', 'Previous Day Volume', 'Delay'],
];

/** What IQFeed is asked to send with each tick. It puts the symbol first by itself. */
export const UPDATE_FIELDS = [
  ...NUMBERS,
  ...['Most Recent Trade Time', 'Most Recent Trade Date', 'Last Time', 'Last Date', 'Bid Time', 'Ask Time'],
  ...['Most Recent Trade Conditions', 'Message Contents'],
];

/** QuoteLink's names, each with the fields of IQFeed's that can stand for it, the best first. */
const ALIASES: Record<string, string[]> = {
  LAST: ['LAST', 'MOSTRECENTTRADE'],
  'LAST SIZE': ['LASTSIZE', 'MOSTRECENTTRADESIZE'],
  VOLUME: ['TOTALVOLUME'],
  TIME: ['LASTTIME', 'MOSTRECENTTRADETIME'],
  DATE: ['LASTDATE', 'MOSTRECENTTRADEDATE'],
  NAME: ['COMPANYNAME'],
};

const NUMBER_KEYS = new Set(NUMBERS.map(fieldKey));
const CODE_KEYS = /^SYMBOL$|NAME$|CONDITIONS$|CONTENTS$|^EXCHANGEID$/;

interface Column {
  at: number;
  /** Its own key, and those of its aliases. */
  keys: string[];
  /** Undefined for text that the field cannot hold. */
  read(text: string): FieldValue | undefined;
}

/** The order of a message's values, as IQFeed announced it. */
export class Layout {
  /** With the aliases that these fields give. */
  readonly names: string[];
  readonly #width: number;
  readonly #columns: Column[] = [];

  constructor(announced: string[]) {
    const names = announced.at(-1) === '' ? announced.slice(0, -1) : announced;
    const keys = names.map(fieldKey);
    const aliases = Object.entries(ALIASES).flatMap(([name, sources]) => {
      const source = sources.find((key) => keys.includes(key));
      return source && source !== fieldKey(name) ? [{ name, source }] : [];
    });
    const used = (name: string) => name !== '' && !/reserved/i.test(name);
    this.#width = names.length;
    this.names = [...aliases.map(({ name }) => name), ...names.filter(used)];
    for (const [index, key] of keys.entries()) {
      const others = aliases.filter(({ source }) => source === key).map(({ name }) => fieldKey(name));
      if (used(key)) this.#columns.push({ at: index + 1, keys: [key, ...others], read: readerOf(key) });
    }
  }

  /** The fields that differ from the message `before`, or null if the message does not fit. */
  read(parts: string[], before: string[] | null): Fields | null {
    const extra = parts.length - 1 - this.#width;
    if (extra !== 0 && (extra !== 1 || parts.at(-1) !== '')) return null;
    const fields: Fields = {};
    for (const { at, keys, read } of this.#columns) {
      const text = parts[at] ?? '';
      if (text === before?.[at]) continue;
      const value = text === '' ? { value: null } : read(text);
      if (value === undefined) return null;
      for (const key of keys) fields[key] = value;
    }
    return fields;
  }
}

function readerOf(key: string): Column['read'] {
  if (NUMBER_KEYS.has(key)) return (text) => (isNumber(text) ? text : undefined);
  if (CODE_KEYS.test(key)) return (value) => ({ value, kind: 'text' });
  // IQFeed writes 99:99:99 and the like where it has no time.
  if (key.endsWith('TIME')) {
    return (value) => (/^[0-2]\d:[0-5]\d:[0-5]\d(\.\d+)?$/.test(value) ? { value, kind: 'time' } : { value: null });
  }
  if (key.endsWith('DATE')) return (text) => ({ value: isoDate(text), kind: 'date' });
  return (text) => text;
}

export function textOf(value: FieldValue | undefined): string {
  return (typeof value === 'object' ? value.value : value) ?? '';
}

/** In per cent of the previous close, to four places. */
export function percentChange({ CHANGE, CLOSE }: Fields): FieldValue {
  if (typeof CHANGE !== 'string' || typeof CLOSE !== 'string' || Number(CLOSE) === 0) return { value: null };
  return new Decimal(CHANGE).times(100).div(new Decimal(CLOSE).abs()).toDecimalPlaces(4).toFixed();
}
