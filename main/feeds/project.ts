/** From a request to the topic that it reads, and from what is known of the topic back to its answer. */
import { Decimal } from 'decimal.js';
import type { Bar, Book, Offer, Quote } from '../../common/quotes/quote.ts';
import { fieldKey, type QuoteRequest } from '../../common/quotes/request.ts';
import { listParts } from '../../common/quotes/request-key.ts';
import type { FieldSource, Fields, FieldValue, Topic } from './feed.ts';

export type Reading = Exclude<QuoteRequest, { type: 'put' }>;
type Of<Type> = Extract<Reading, { type: Type }>;

export interface Known {
  fields: FieldSource;
  bars: Bar[];
  book: Book;
  items: Fields[];
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i;
const NAMES_SHOWN = 12;

export function topicOf(request: Reading): Topic {
  switch (request.type) {
    case 'quote':
      return { kind: 'quote', symbol: request.symbol };
    case 'series': {
      const { symbol, seconds, days, start, stream } = request;
      return { kind: 'bars', symbol, seconds, days, start, stream };
    }
    case 'depth':
      return { kind: 'book', symbol: request.symbol };
    case 'list':
      return { kind: 'list', list: request.list };
    case 'system':
      return { kind: 'system' };
    case 'row':
      return { kind: 'row', table: request.table, keys: request.keys };
  }
}

export function topicKey(topic: Topic): string {
  return JSON.stringify(topic.kind === 'list' ? listParts(topic.list) : topic);
}

export function problem(reason: string): Quote {
  return { value: null, problem: reason };
}

export function quoteOf(field: FieldValue): Quote {
  if (typeof field !== 'string') return { ...field };
  return NUMBER.test(field) ? { value: field } : { value: field, kind: 'text' };
}

function noField(owner: string, field: string, names: string[]): Quote {
  const some = names.slice(0, NAMES_SHOWN).join(', ') + (names.length > NAMES_SHOWN ? ' and more' : '');
  return problem(`${owner} has no field “${field}”.${some && ` It has ${some}.`}`);
}

/** `key` is `fieldKey` of the request's field. The answer is a new object. */
export function project(request: Reading, key: string, known: Known): Quote {
  switch (request.type) {
    case 'quote':
    case 'system': {
      // thinkorswim's links say NET_CHANGE.
      const value = known.fields.get(key) ?? (key === 'NETCHANGE' ? known.fields.get('CHANGE') : undefined);
      if (value !== undefined) return quoteOf(value);
      return noField(request.type === 'quote' ? request.symbol : 'The feed', request.field, [...known.fields.keys()]);
    }
    case 'row':
      return fromRow(request, key, known.fields);
    case 'series':
      return fromBars(request, key, known.bars);
    case 'depth':
      return fromBook(request, key, known.book);
    case 'list':
      return fromList(request, key, known.items);
  }
}

function fromRow({ table, field }: Of<'row'>, key: string, row: FieldSource): Quote {
  const exact = row.get(field);
  if (exact !== undefined) return quoteOf(exact);
  const names = [...row.keys()];
  const inAnyCase = names.filter((name) => name.toLowerCase() === field.toLowerCase());
  const [only, other] = inAnyCase.length > 0 ? inAnyCase : names.filter((name) => fieldKey(name) === key);
  const value = only === undefined || other !== undefined ? undefined : row.get(only);
  return value === undefined ? noField(table, field, names) : quoteOf(value);
}

/** This computer's clock time. */
export function localIso(at: number): string {
  const shifted = new Date(at - new Date(at).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}

function fromBars({ symbol, field, index }: Of<'series'>, key: string, bars: Bar[]): Quote {
  const bar = bars.at(-1 - (index ?? 0));
  if (!bar) return problem(`${symbol} has ${bars.length || 'no'} bars in that time. Ask for more DAYS.`);
  const start = localIso(bar.at);
  const fields: Fields = {
    OPEN: bar.open,
    HIGH: bar.high,
    LOW: bar.low,
    CLOSE: bar.close,
    VOLUME: bar.volume,
    TIME: { value: start, kind: 'datetime' },
    DATE: { value: start.slice(0, 10), kind: 'date' },
  };
  const value = fields[key === 'LAST' ? 'CLOSE' : key];
  if (value === undefined) return noField('A series', field, Object.keys(fields));
  return index === null ? { ...quoteOf(value), bars } : quoteOf(value);
}

function byPrice(offers: Offer[]): Offer[] {
  const levels: Offer[] = [];
  for (const offer of offers) {
    const last = levels.at(-1);
    if (!last || Number(last.price) !== Number(offer.price)) {
      levels.push({ ...offer });
      continue;
    }
    if (NUMBER.test(last.size) && NUMBER.test(offer.size)) last.size = Decimal.add(last.size, offer.size).toFixed();
    last.maker = [last.maker, offer.maker].filter(Boolean).join(' ') || null;
  }
  return levels;
}

const levelled = new WeakMap<Book, Book>();

/** Every cell of a ladder reads the same book. */
function levelsOf(book: Book): Book {
  const levels = levelled.get(book) ?? { bids: byPrice(book.bids), asks: byPrice(book.asks) };
  levelled.set(book, levels);
  return levels;
}

/** A field that names no side takes the level's. */
const DEPTH_FIELDS: Record<string, [keyof Offer, (keyof Book)?]> = {
  BID: ['price', 'bids'],
  BIDSIZE: ['size', 'bids'],
  ASK: ['price', 'asks'],
  ASKSIZE: ['size', 'asks'],
  NAME: ['maker'],
  CLOSE: ['price'],
  PRICE: ['price'],
  SIZE: ['size'],
};

function fromBook({ symbol, field, level, maker }: Of<'depth'>, key: string, book: Book): Quote {
  const [part, side = level !== null && level > 0 ? 'asks' : 'bids'] = DEPTH_FIELDS[key] ?? [];
  if (!part) return noField('Depth', field, Object.keys(DEPTH_FIELDS));
  const offers =
    maker === null
      ? levelsOf(book)[side]
      : book[side].filter((offer) => offer.maker?.toUpperCase() === maker.toUpperCase());
  const place = Math.abs(level ?? 1);
  const offer = offers[place - 1];
  const whole = level === null && maker === null ? { book: levelsOf(book) } : {};
  if (offer) return { ...quoteOf(part === 'maker' ? { value: offer.maker, kind: 'text' } : offer[part]), ...whole };
  const whose = maker === null ? '' : ` from ${maker}`;
  return { ...problem(`${symbol} has no ${side}${whose}${place > 1 ? ` at level ${place}` : ''}.`), ...whole };
}

function fromList({ index, field }: Of<'list'>, key: string, items: Fields[]): Quote {
  if (index === null) return { value: String(items.length) };
  const item = items[index];
  if (!item) return problem(items.length ? `The list ends at INDEX=${items.length - 1}.` : 'The list is empty.');
  const value = item[key || 'VALUE'];
  return value === undefined ? noField('This list', field ?? 'VALUE', Object.keys(item)) : quoteOf(value);
}
