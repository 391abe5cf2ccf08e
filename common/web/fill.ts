import type { Field, RowChange } from '../changes.ts';
import { DbeditError } from '../errors.ts';
import { isDefault, quoteValue, type Value } from '../values/value.ts';
import {
  badValue,
  copyOf,
  jsonText,
  type Members,
  membersText,
  memberText,
  pathOf,
  plainText,
  type RestColumn,
  setMember,
} from './row-json.ts';
import type { HttpCommand } from './slots.ts';
import { type Part, type RowSlot, SELECT_URL, type Slot, slotsIn } from './slots.ts';
import { fitsHeader, percentEncode } from './url.ts';

/** What all the rows of a sheet share. */
export interface RestSheet {
  /** The URL that the rows were loaded from, with its parameters filled in. */
  selectUrl: string;
  parameters: Field[];
  columns: RestColumn[];
}

export interface RestChange extends RowChange {
  /** All the row's values as the source has them now. Absent for an insert. */
  current?: Field[];
  /** The row's record in a JSON source. What was not edited goes back just as it is there. */
  record?: Members;
}

export interface FilledRequest {
  method: string;
  url: string;
  headers: [name: string, value: string][];
  body?: string;
}

const MEDIA_TYPES = { json: 'application/json', form: 'application/x-www-form-urlencoded' };

function encoded(name: string, text: string): string {
  if (/\p{Cs}/u.test(text)) throw badValue(name, 'holds half of a character');
  return percentEncode(text);
}

/** One row's values, for each place in a command. */
class Filler {
  readonly base: string;
  readonly #sheet: RestSheet;
  /** A URL and its headers address the row as it is, and a body says what it becomes. */
  readonly #before: Map<string, Value>;
  readonly #after: Map<string, Value>;
  readonly #edited: Set<string>;
  readonly #record: Members | undefined;

  constructor(sheet: RestSheet, { op, row, set, current = [], record }: RestChange) {
    this.#record = record;
    this.#sheet = sheet;
    this.base = sheet.selectUrl.replace(/[?#].*/s, '').replace(/^\w+:\/\/[^/]*$/, '$&/');
    this.#after = new Map([...row, ...current]);
    this.#before = op === 'insert' ? this.#after : new Map(this.#after);
    this.#edited = new Set(set.map(([name]) => name));
    for (const [name, input] of set) {
      if (isDefault(input)) this.#after.delete(name);
      else this.#after.set(name, input);
    }
  }

  join(parts: Part[]): string {
    const texts = parts.map((part) =>
      typeof part === 'string' ? part : 'row' in part ? this.#row(part) : this.slot(part),
    );
    // A row with no values takes one separator with it.
    for (const [index, part] of parts.entries()) {
      if (typeof part === 'string' || !('row' in part) || texts[index] !== '') continue;
      const before = texts.findLastIndex((text, at) => at < index && text.trim() !== '');
      const after = texts.findIndex((text, at) => at > index && text.trim() !== '');
      const joint = [before, after].find((at) => texts[at] === ',' || texts[at] === '&');
      if (joint !== undefined) texts[joint] = '';
    }
    return texts.join('');
  }

  slot({ name, place }: Slot): string {
    const column = this.#sheet.columns.find((own) => own.name === name);
    const type = column?.type;
    const served = column && this.#record && !this.#edited.has(name) ? memberText(this.#record, column) : undefined;
    if (served !== undefined && (place === 'json' || (place === 'whole-string' && served.startsWith('"'))))
      return served;
    const value = this.#valueOf(name, place === 'url' || place === 'quoted-url' || place === 'header');
    if (place === 'json') return jsonText(name, value, type);
    const text = value === null ? '' : plainText(value, type);
    if (place === 'whole-string') return value === null ? 'null' : JSON.stringify(text);
    if (place === 'string') return JSON.stringify(text).slice(1, -1);
    if (place !== 'header') return encoded(name, place === 'quoted-url' ? text.replaceAll("'", "''") : text);
    if (!fitsHeader(text))
      throw badValue(name, 'goes into a header, which cannot hold a line break or letters beyond Latin-1');
    return text;
  }

  /** An empty or dotted step would address the whole collection, or another one. */
  path(parts: Part[]): string {
    for (const slot of slotsIn(parts))
      if (this.slot(slot) === '') throw badValue(slot.name, 'is empty, and the URL needs it');
    const steps = this.join(parts).split('/');
    let step = 0;
    for (const part of parts) {
      if (typeof part === 'string') step += part.split('/').length - 1;
      else if ('name' in part && /^(\.|%2e){1,2}$/i.test(steps[step] ?? ''))
        throw badValue(part.name, `cannot be ${quoteValue(this.slot(part))} in a URL`);
    }
    return steps.join('/');
  }

  #valueOf(name: string, isAddress: boolean): Value {
    const own = (isAddress ? this.#before : this.#after).get(name);
    if (own !== undefined) return own;
    if (name === SELECT_URL) return this.base.replace(/\/\/[^/]*@/, '//');
    // A new row that leaves a column out takes the parameter of that name, as it belongs under the sheet's filter.
    return this.#sheet.parameters.find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1] ?? null;
  }

  #row({ row, place }: RowSlot): string {
    const { columns } = this.#sheet;
    // Many services replace a nested object whole, so an edited one takes its other members along.
    const headOf = (column: RestColumn): string => (place === 'form' ? column.name : (pathOf(column)[0] ?? ''));
    const touched = new Set(columns.filter(({ name }) => this.#edited.has(name) && this.#after.has(name)).map(headOf));
    const isSent = (head: string): boolean => row === 'all' || touched.has(head);
    const fields = columns.flatMap((column) => {
      const value = this.#after.get(column.name);
      return value === undefined || !isSent(headOf(column)) ? [] : [{ column, value }];
    });
    if (place === 'form')
      return fields.map(({ column: { name } }) => `${encoded(name, name)}=${this.slot({ name, place })}`).join('&');
    const record = this.#record;
    const members = copyOf(new Map([...(record ?? [])].filter(([head]) => isSent(head))));
    for (const { column, value } of fields)
      if (!record || this.#edited.has(column.name))
        setMember(members, column, jsonText(column.name, value, column.type));
    return place === 'object' ? `{${membersText(members)}}` : membersText(members);
  }
}

/** The request that saves one row. `key` are the columns that must not be empty, since they find the row. */
export function fillCommand(
  command: HttpCommand,
  sheet: RestSheet,
  change: RestChange,
  key: string[] = [],
): FilledRequest {
  const filler = new Filler(sheet, change);
  if (command.origin === null && !/^https?:\/\/[^/]/i.test(filler.base))
    throw new DbeditError(
      'invalid',
      'These rows do not come from the web, so {$url} stands for nothing. Write the whole URL.',
    );
  for (const name of change.op === 'insert' ? [] : key)
    if (filler.slot({ name, place: 'url' }) === '')
      throw badValue(name, 'is empty, so the server cannot tell which row is meant');
  const path = filler.path(command.path);
  const start = command.origin ?? (path.startsWith('/') ? filler.base.replace(/\/$/, '') : filler.base);
  const headers = command.headers.map(([name, parts]): [string, string] => [name, filler.join(parts)]);
  const { method, body } = command;
  if (body && !headers.some(([name]) => name.toLowerCase() === 'content-type'))
    headers.push(['Content-Type', MEDIA_TYPES[body.format]]);
  return {
    method,
    url: start + path + filler.join(command.query),
    headers,
    ...(body && { body: filler.join(body.parts) }),
  };
}
