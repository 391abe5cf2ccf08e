/** The text of an array, `{a,"b c",NULL}`, and of a row, `(a,"b c",)`. */

export type Items = (string | null | Items)[];

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

export function arrayLiteral(items: Items, delimiter = ','): string {
  const written = items.map((item) =>
    item === null ? 'NULL' : Array.isArray(item) ? arrayLiteral(item, delimiter) : quoted(item),
  );
  return `{${written.join(delimiter)}}`;
}

export function rowLiteral(cells: (string | null)[]): string {
  return `(${cells.map((cell) => (cell === null ? '' : quoted(cell))).join(',')})`;
}

/** The text between the quote at `start` and its partner, and the place after that. */
function readQuoted(text: string, start: number): [string, number] {
  let value = '';
  let from = start + 1;
  let at = from;
  for (; at < text.length; at++) {
    if (text[at] === '"' && text[at + 1] !== '"') break;
    if (text[at] !== '"' && text[at] !== '\\') continue;
    value += text.slice(from, at);
    from = ++at;
  }
  return [value + text.slice(from, at), at + 1];
}

/** Reads an array as the database writes it. Its bounds, as in `[0:1]={a,b}`, are dropped. */
export function parseArray(text: string, delimiter = ','): Items {
  const outer: Items[] = [];
  let items: Items = [];
  for (let at = text.indexOf('{') + 1; at < text.length - 1; ) {
    if (text[at] === '"') {
      const [value, end] = readQuoted(text, at);
      items.push(value);
      at = end;
    } else if (text[at] === '{') {
      const inner: Items = [];
      items.push(inner);
      outer.push(items);
      items = inner;
      at++;
    } else if (text[at] === '}' || text[at] === delimiter) {
      if (text[at++] === '}') items = outer.pop() ?? items;
    } else {
      const start = at;
      while (at < text.length && text[at] !== delimiter && text[at] !== '}') at++;
      const value = text.slice(start, at);
      items.push(value === 'NULL' ? null : value);
    }
  }
  return items;
}

/** Reads a row as the database writes it. */
export function parseRow(text: string): (string | null)[] {
  const cells: (string | null)[] = [];
  for (let at = 1; at < text.length; at++) {
    if (text[at] === '"') {
      const [value, end] = readQuoted(text, at);
      cells.push(value);
      at = end;
    } else {
      const start = at;
      while (at < text.length - 1 && text[at] !== ',') at++;
      cells.push(at === start ? null : text.slice(start, at));
    }
  }
  return cells;
}
