import { HOLDS, type Row } from './found.ts';
import { checkColumns } from './limits.ts';

/** A number or a boolean of JSON, as written. */
export class Literal {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A JSON object or an XML element. */
export class Fields extends Map<string, Node> {
  line = 1;
}

export class List extends Array<Node> {
  line = 1;
}

export type Node = null | string | Literal | Fields | List;

/** OData's annotations, which describe the answer and are not part of the data. */
export function isNoise(key: string): boolean {
  return key.includes('@odata.') || key.startsWith('odata.') || key === '__metadata' || key === '__deferred';
}

export function jsonOf(node: Node): string {
  if (node instanceof Literal) return node.text;
  if (node instanceof List) return `[${Array.from(node, jsonOf).join(',')}]`;
  if (!(node instanceof Fields)) return JSON.stringify(node);
  return `{${[...node].map(([key, value]) => `${JSON.stringify(key)}:${jsonOf(value)}`).join(',')}}`;
}

interface Place {
  name: string;
  column?: number;
  inner?: Map<string, Place>;
}

/** Turns records into rows: `{a: {b: 1}}` has the column `a.b`, and a list stays in one cell, as JSON. */
export class Flattener {
  readonly names: string[] = [];
  readonly holds: number[] = [];
  written = 0;
  /** Columns go by place and not by name, so that the key `a.b` cannot overwrite the `b` in `a`. */
  readonly #root: Place = { name: '' };
  readonly #places: Place[] = [];
  readonly #typed: boolean;

  /** `typed` is false for XML, where everything is written as text. */
  constructor(typed: boolean) {
    this.#typed = typed;
  }

  /** Adds a record's cells to a row, under the given keys. Lists are left out unless `lists` is set. */
  add(row: Row, node: Node, keys: readonly string[] = [], lists = true): Row {
    const start = keys.length === 0 && !(node instanceof Fields) ? ['value'] : keys;
    this.#put(row, node, start.reduce(placeIn, this.#root), lists);
    return row;
  }

  /** A key that is null in some records and an object in others needs no column of its own. */
  settledNames(): Row {
    return this.#places.map((place, column) => (place.inner && !this.holds[column] ? null : place.name));
  }

  #put(row: Row, node: Node, place: Place, lists: boolean): void {
    if (node instanceof Fields) {
      for (const [key, value] of node) if (!isNoise(key)) this.#put(row, value, placeIn(place, key), lists);
      return;
    }
    if (node instanceof List && !lists) return;
    if (place.column === undefined) {
      place.column = this.names.push(place.name) - 1;
      this.#places.push(place);
      checkColumns(this.names.length);
    }
    const { column } = place;
    this.written++;
    while (row.length < column) row.push(null);
    row[column] = node === null || typeof node === 'string' ? node : jsonOf(node);
    const held =
      node instanceof List ? HOLDS.json : node instanceof Literal ? HOLDS.numbers : this.#typed ? HOLDS.strings : PLAIN;
    if (node !== null) this.holds[column] = (this.holds[column] ?? 0) | held;
  }
}

/** No bit of `HOLDS`: it only tells a column with values from one without. */
const PLAIN = 8;

/** The key of an XML element's own text, which takes the element's name. */
export const OWN_TEXT = '#text';

function placeIn(outer: Place, key: string): Place {
  if (key === OWN_TEXT && outer.name !== '') return outer;
  outer.inner ??= new Map();
  let place = outer.inner.get(key);
  if (!place) {
    const name = key === OWN_TEXT ? 'value' : key;
    place = { name: outer.name === '' ? name : `${outer.name}.${name}` };
    outer.inner.set(key, place);
  }
  return place;
}
