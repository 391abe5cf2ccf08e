import { fieldKey } from '../../../common/quotes/request.ts';
import type { Condition, Paths, SocketMapping } from '../../../common/quotes/socket-mapping.ts';
import type { Fields, FieldValue } from '../feed.ts';
import { parseExactJson } from './exact-json.ts';

export type Reading =
  | { kind: 'tick'; symbol: string; fields: Fields }
  | { kind: 'error'; text: string; symbol: string | null }
  | { kind: 'malformed'; why: string };

type Finder = (item: unknown, message?: unknown) => unknown;

interface Plan {
  /** The keys of the quote, and of the message around it. */
  names: string[];
  outer: string[];
  others: { name: string; key: string }[];
  mapped: { key: string; find: Finder }[];
}

const MOMENT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/;
const MAX_ERROR_LENGTH = 300;

/** Turns a mapping into a function that reads one message. It never throws. */
export function messageReader(mapping: SocketMapping): (text: string) => Reading[] {
  const findItems = finder(mapping.items ?? '');
  const findSymbol = finder(mapping.symbol);
  const wanted = mapping.filter ? tester(mapping.filter) : () => true;
  const ignored = mapping.ignore ? tester(mapping.ignore) : () => false;
  const readError = errorReader(mapping.error);
  const mapped = Object.entries(mapping.fields).map(([name, at]) => ({
    key: fieldKey(name),
    find: finder(at),
    starts: [at].flat().map((path) => path.split('.')[0] ?? ''),
  }));

  let plan: Plan | null = null;

  /** A feed's quotes are alike, so the fields that one cannot have are worked out once and not at each tick. */
  function planFor(item: Record<string, unknown>, outer: string[]): Plan {
    const names = Object.keys(item);
    if (plan && sameNames(plan.names, names) && sameNames(plan.outer, outer)) return plan;
    const isPossible = (start: string): boolean => start === '' || names.includes(start) || outer.includes(start);
    const others = mapping.otherFields ? names.map((name) => ({ name, key: fieldKey(name) })) : [];
    plan = { names, outer, others, mapped: mapped.filter(({ starts }) => starts.some(isPossible)) };
    return plan;
  }

  function readItem(item: unknown, message: unknown, outer: string[]): Reading | null {
    const error = readError(item);
    if (error) return error;
    if (!isContainer(item)) return { kind: 'malformed', why: 'A quote is not a JSON object.' };
    if (!wanted(item, message) || ignored(item, message)) return null;
    const symbol = findSymbol(item, message);
    if (typeof symbol !== 'string') return { kind: 'malformed', why: 'A quote names no symbol.' };

    const { others, mapped: possible } = planFor(item, outer);
    const fields: Fields = {};
    let isEmpty = true;
    for (const { name, key } of others) {
      if (isContainer(item[name])) continue;
      fields[key] = fieldValue(item[name]);
      isEmpty = false;
    }
    for (const { key, find } of possible) {
      const value = find(item, message);
      if (isContainer(value)) return { kind: 'malformed', why: `The ${key} of a quote is not a plain value.` };
      if (value === undefined) continue;
      fields[key] = fieldValue(value);
      isEmpty = false;
    }
    if (isEmpty) return { kind: 'malformed', why: 'A quote has none of the mapped fields.' };
    return { kind: 'tick', symbol, fields };
  }

  return (text) => {
    let message: unknown;
    try {
      message = parseExactJson(text);
    } catch {
      return [{ kind: 'malformed', why: 'A message is not JSON.' }];
    }
    const error = readError(message);
    if (error) return [error];
    // Greetings and receipts have no items.
    const items = findItems(message);
    if (items === undefined) return [];
    const outer = isContainer(message) && !Array.isArray(message) ? Object.keys(message) : [];
    return (Array.isArray(items) ? items : [items])
      .map((item) => readItem(item, message, outer))
      .filter((reading) => reading !== null);
  };
}

function sameNames(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((name, place) => name === b[place]);
}

function errorReader(error: SocketMapping['error']): (value: unknown) => Reading | null {
  if (!error) return () => null;
  const isError = tester(error.when);
  const findText = finder(error.text);
  const findSymbol = finder(error.symbol ?? []);
  return (value) => {
    if (!isError(value)) return null;
    const text = findText(value);
    const symbol = findSymbol(value);
    return {
      kind: 'error',
      text: typeof text === 'string' ? text.slice(0, MAX_ERROR_LENGTH) : 'no reason given',
      symbol: typeof symbol === 'string' ? symbol : null,
    };
  };
}

function fieldValue(value: unknown): FieldValue {
  if (typeof value === 'boolean') return { value: value ? '1' : '0', kind: 'boolean' };
  if (typeof value !== 'string') return { value: null };
  return value.length > 18 && MOMENT.test(value) ? { value, kind: 'datetime' } : value;
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function finder(paths: Paths): Finder {
  const routes = [paths].flat().map((path) => (path === '' ? [] : path.split('.')));
  const findIn = (root: unknown) => {
    for (const route of routes) {
      let value = root;
      for (const key of route) value = isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined;
      if (value !== undefined) return value;
    }
    return undefined;
  };
  return (item, message = item) => {
    const value = findIn(item);
    return value !== undefined || message === item || Array.isArray(message) ? value : findIn(message);
  };
}

function tester(condition: Condition): (item: unknown, message?: unknown) => boolean {
  const tests = Object.entries(condition).map(([path, values]) => ({ find: finder(path), values: [values].flat() }));
  return (item, message) =>
    tests.every(({ find, values }) => {
      const value = find(item, message);
      return value !== undefined && !isContainer(value) && values.includes(String(value));
    });
}
