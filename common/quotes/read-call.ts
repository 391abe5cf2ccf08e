import { quoteValue } from '../values/value.ts';
import { isoOfSerial } from './key-dates.ts';
import { isSimpleForm, type Key, type Pairs, readPairs } from './read-pairs.ts';
import { type ListWanted, REQUEST_LIMITS as MOST, type QuoteRequest, type ReadCall } from './request.ts';

type Values = Pairs['values'];

const DAY = 86_400;
const UNITS: [RegExp, number][] = [
  [/^(?:m|mins?|minutes?)?$/i, 60],
  [/^(?:s|secs?|seconds?)$/i, 1],
  [/^(?:h|hours?)$/i, 3600],
  [/^(?:d|days?)$/i, DAY],
];

class Unreadable extends Error {}

function refuse(key: Key, value: string, wanted: string): never {
  throw new Unreadable(`${key} cannot be ${quoteValue(value)}. Give ${wanted}.`);
}

/** `args` are the topics that follow `RTD`'s empty second argument. */
export function readRtd(server: string, args: string[]): ReadCall {
  switch (server.trim().toLowerCase()) {
    case 'gartle.rtd':
      return readRow(args);
    case 'quotein.rtd':
    case 'quotein.com':
      return isSimpleForm(args) ? readSimple(args) : readGeneric(args);
    default:
      return { problem: `${quoteValue(server)} is not an RTD server here. Use quotein.rtd or gartle.rtd.` };
  }
}

/** `TOS|LAST!IBM` */
export function readDde(application: string, topic: string, item: string): ReadCall {
  const [feed, field, symbol] = [application.trim(), topic.trim(), item.trim()];
  if (!feed || !field || !symbol) return { problem: 'A link needs a feed, a field and a symbol, as in TOS|LAST!IBM.' };
  return sized({ type: 'quote', feed, symbol, field });
}

function sized(request: QuoteRequest): ReadCall {
  const { value = '', keys = [], list, ...rest } = request as { value?: string; keys?: string[]; list?: ListWanted };
  if (value.length > MOST.value) return { problem: `A published value may have up to ${MOST.value} characters.` };
  if (keys.length > MOST.keys) return { problem: `A key may have up to ${MOST.keys} columns.` };
  const texts: unknown[] = [...Object.values(rest), ...keys, ...Object.values(list ?? {})];
  return texts.some((text) => typeof text === 'string' && text.length > MOST.name)
    ? { problem: `A name, symbol or key in a request may have up to ${MOST.name} characters.` }
    : { request };
}

function readRow(args: string[]): ReadCall {
  const [feed, table, field] = [args[0]?.trim(), args[1]?.trim(), args.at(-1)?.trim()];
  if (args.length < 4 || !feed || !table || !field)
    return { problem: 'gartle.rtd takes a provider, a table, the value of each key column, and a field.' };
  return sized({ type: 'row', feed, table, keys: args.slice(2, -1), field });
}

function readSimple(args: string[]): ReadCall {
  const [symbol, field, feed, ...more] = args.map((arg) => arg.trim());
  if (more.some(Boolean))
    return { problem: 'quotein.rtd takes a symbol, a field and a feed. For anything more, write KEY=value.' };
  if (!symbol) return { problem: 'The symbol is empty.' };
  return sized({ type: 'quote', feed: feed || null, symbol, field: field || 'LAST' });
}

function readGeneric(args: string[]): ReadCall {
  const pairs = readPairs(args);
  if (typeof pairs === 'string') return { problem: pairs };
  try {
    const request = pairs.waiting ? null : requestOf(pairs.values);
    return request ? sized(request) : { text: pairs.text() };
  } catch (error) {
    if (error instanceof Unreadable) return { problem: error.message };
    throw error;
  }
}

/** Null while a necessary key is missing. */
function requestOf(values: Values): QuoteRequest | null {
  const { SYMBOL: symbol, FIELD: field, VALUE: value, DAYS, STREAM, START, LEVEL, INDEX } = values;
  const feed = values.FEED ?? null;
  switch (oneOf(values, 'TYPE', ['QUOTES', 'SERIES', 'DEPTH', 'LIST', 'PUT'])) {
    case 'QUOTES':
      return { type: 'quote', feed, symbol: symbol ?? 'IBM', field: field ?? 'LAST' };
    case 'SERIES':
      if (DAYS === undefined && STREAM === undefined) return null;
      return {
        type: 'series',
        feed,
        symbol: symbol ?? 'IBM',
        field: field ?? 'CLOSE',
        seconds: periodOf(values.PERIOD ?? '1'),
        days: wholeOf('DAYS', DAYS ?? '1', 1, MOST.days),
        start: START === undefined ? null : startOf(START),
        stream: !['0', 'FALSE'].includes(oneOf(values, 'STREAM', ['1', '0', 'TRUE', 'FALSE']) ?? '1'),
        index: INDEX === undefined ? null : wholeOf('INDEX', INDEX, 0, MOST.index),
      };
    case 'DEPTH': {
      const level = LEVEL === undefined ? null : wholeOf('LEVEL', LEVEL, -MOST.level, MOST.level);
      if (level === 0) refuse('LEVEL', '0', '-1, -2 and so on for bids, or 1, 2 and so on for asks');
      const maker = values.MMID ?? null;
      return { type: 'depth', feed, symbol: symbol ?? '@ES#', field: field ?? 'CLOSE', level, maker };
    }
    case 'LIST':
      return listRequestOf(values, feed);
    case 'PUT':
      return feed && symbol && field && value ? { type: 'put', feed, symbol, field, value } : null;
    default:
      return null;
  }
}

function listRequestOf(values: Values, feed: string | null): QuoteRequest | null {
  const { FIELD: field = null, INDEX } = values;
  const what = oneOf(values, 'WHAT', ['SYMBOLS', 'FIELDS', 'SYSTEM', 'POSITIONS']);
  if (what === 'SYSTEM') return field ? { type: 'system', feed, field } : null;
  const list = what && listOf(what, values);
  if (!list || INDEX === undefined) return null;
  if (INDEX.toUpperCase() === 'COUNT') return { type: 'list', feed, list, index: null, field: null };
  const index = wholeOf('INDEX', INDEX, 0, MOST.index);
  if (list.of !== 'positions') return { type: 'list', feed, list, index, field: null };
  return field ? { type: 'list', feed, list, index, field } : null;
}

function listOf(what: 'SYMBOLS' | 'FIELDS' | 'POSITIONS', values: Values): ListWanted | null {
  if (what === 'POSITIONS') return { of: 'positions', account: values.ACCOUNT ?? null };
  const kind = oneOf(values, 'CLASS', ['IEOPTION', 'FOPTION', 'FUTURE']);
  const want = oneOf(values, 'WANT', ['EXPIRATIONS', 'STRIKES']);
  const { SYMBOL: symbol, EXPIRATION } = values;
  if (!symbol) return null;
  if (what === 'FIELDS') return { of: 'fields', symbol };
  if (kind === 'FUTURE') return { of: 'futures', symbol };
  if (!kind || !want) return null;
  if (want === 'EXPIRATIONS') return { of: 'expirations', symbol, class: kind };
  return EXPIRATION ? { of: 'strikes', symbol, class: kind, expiration: expirationOf(EXPIRATION) } : null;
}

function oneOf<const Word extends string>(values: Values, key: Key, words: Word[]): Word | undefined {
  const given = values[key];
  if (given === undefined) return undefined;
  const upper = given.toUpperCase();
  return words.find((word) => word === upper) ?? refuse(key, given, `one of ${words.join(', ')}`);
}

function wholeOf(key: Key, text: string, least: number, most: number): number {
  const number = /^[+-]?\d+(?:\.0*)?$/.test(text) ? Number(text) + 0 : Number.NaN;
  return number >= least && number <= most ? number : refuse(key, text, `a whole number from ${least} to ${most}`);
}

function periodOf(text: string): number {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/i.exec(text) ?? [];
  const seconds = Number(count) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN);
  if (Number.isInteger(seconds) && seconds >= 1 && seconds <= MOST.seconds) return seconds;
  return refuse('PERIOD', text, 'minutes, as in 5, or a length such as 30 s, 1 h or 1 d');
}

function startOf(text: string): number {
  // A whole date may come with it, as a serial number or in ISO form.
  if (/^(?:\d{1,7}(?:\.\d*)?|\.\d+)$/.test(text)) return Math.round((Number(text) % 1) * DAY) % DAY;
  const [, hour, minute, second = '0'] =
    /^(?:\d{4}-\d\d-\d\d[ T])?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  if (hour === undefined) refuse('START', text, 'a fraction of the day, as in 0.375, or a time such as 09:00');
  return Number(hour) * 3600 + Number(minute) * 60 + Number(second);
}

function expirationOf(text: string): string {
  const day = /^\d{5}$/.test(text) ? (isoOfSerial(text) ?? '') : text;
  const parts = /^(?:20)?(\d\d)-?(0[1-9]|1[0-2])-?(0[1-9]|[12]\d|3[01])$/.exec(day);
  return parts?.slice(1).join('') ?? refuse('EXPIRATION', text, 'a day as YYMMDD');
}
