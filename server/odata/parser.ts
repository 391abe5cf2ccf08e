import { invalid, quoted, unsupported } from './refusal.ts';
import { type Literal, type Token, tokensOf } from './tokens.ts';

export type Comparison = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le';

export type Node =
  | Literal
  | { kind: 'property'; name: string }
  | { kind: 'and' | 'or'; terms: Node[] }
  | { kind: 'not'; term: Node }
  | { kind: 'compare'; operator: Comparison; left: Node; right: Node }
  /** A function, or an arithmetic operator. */
  | { kind: 'call'; name: string; inputs: Node[] };

export interface Ordering {
  node: Node;
  descending: boolean;
}

/** The query's `@name=value` options. */
export type Aliases = ReadonlyMap<string, string>;

export const DEEPEST = 32;

/** From the loosest to the tightest, below `and`. */
const LEVELS = [
  ['eq', 'ne'],
  ['gt', 'ge', 'lt', 'le'],
  ['add', 'sub'],
  ['mul', 'div', 'divby', 'mod'],
];

export function tooDeep(place: string): Error {
  return invalid(`${place} is nested more than ${DEEPEST} deep.`);
}

class Parser {
  readonly #tokens: Token[];
  readonly #place: string;
  readonly #aliases: Aliases;
  readonly #values = new Map<string, Literal>();
  #at = 0;
  #depth = 0;

  constructor(source: string, place: string, aliases: Aliases) {
    this.#tokens = tokensOf(source, place);
    this.#place = place;
    this.#aliases = aliases;
  }

  /** Takes the next token if it is one of these, in any case. */
  take(...texts: string[]): string | undefined {
    const found = texts.find((text) => text === this.#tokens[this.#at]?.text.toLowerCase());
    if (found) this.#at++;
    return found;
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  whole<Result>(result: Result): Result {
    if (this.#at < this.#tokens.length) throw this.#unexpected('an operator, such as eq or and');
    return result;
  }

  expression(): Node {
    return this.#nested(() => this.#chain('or', () => this.#chain('and', () => this.#binary(0))));
  }

  /** A value, with its name if it has one. */
  argument(): [string | null, Literal] {
    const [name, sign] = this.#tokens.slice(this.#at, this.#at + 2);
    const isNamed = name?.kind === 'word' && sign?.text === '=';
    if (isNamed) this.#at += 2;
    return [isNamed ? name.text : null, this.#endless() ?? this.value()];
  }

  /** PostgreSQL's date `infinity` may be part of a key, and a client writes it as it read it. */
  #endless(): Literal | undefined {
    const start = this.#at;
    const sign = this.take('-') ?? '';
    if (this.take('infinity')) return { kind: 'literal', type: 'text', value: `${sign}infinity` };
    this.#at = start;
    return undefined;
  }

  value(): Literal {
    const token = this.#tokens[this.#at];
    if (token?.kind !== 'literal' && token?.kind !== 'alias') throw this.#unexpected("a value, such as 1 or 'text'");
    this.#at++;
    return token.kind === 'literal' ? token : this.#alias(token.text);
  }

  #alias(name: string): Literal {
    const source = this.#aliases.get(name);
    if (source === undefined) throw invalid(`${this.#place} uses ${quoted(name)}, which the query does not give.`);
    let value = this.#values.get(name);
    if (!value) {
      const parser = new Parser(source, name, new Map());
      value = parser.whole(parser.value());
      this.#values.set(name, value);
    }
    return value;
  }

  #nested(read: () => Node): Node {
    if (++this.#depth > DEEPEST) throw tooDeep(this.#place);
    const node = read();
    this.#depth--;
    return node;
  }

  #chain(kind: 'and' | 'or', term: () => Node): Node {
    const first = term();
    const terms = [first];
    while (this.take(kind)) terms.push(term());
    return terms.length > 1 ? { kind, terms } : first;
  }

  #binary(level: number): Node {
    const operators = LEVELS[level];
    if (!operators) return this.#unary();
    let left = this.#binary(level + 1);
    for (let name = this.take(...operators); name; name = this.take(...operators)) {
      const right = this.#binary(level + 1);
      left =
        level < 2
          ? { kind: 'compare', operator: name as Comparison, left, right }
          : { kind: 'call', name, inputs: [left, right] };
    }
    return left;
  }

  #unary(): Node {
    if (this.take('not')) return { kind: 'not', term: this.#nested(() => this.#unary()) };
    if (this.take('-')) {
      const zero: Literal = { kind: 'literal', type: 'integer', value: '0' };
      return { kind: 'call', name: 'sub', inputs: [zero, this.#nested(() => this.#unary())] };
    }
    const left = this.#primary();
    if (this.take('has')) throw unsupported('the operator has');
    if (this.take('/')) throw unsupported('paths, any and all');
    if (!this.take('in')) return left;
    this.#need('(');
    const terms = this.list((): Node => ({ kind: 'compare', operator: 'eq', left, right: this.value() }));
    this.#need(')');
    return { kind: 'or', terms };
  }

  #primary(): Node {
    if (this.take('(')) {
      const node = this.expression();
      this.#need(')');
      return node;
    }
    const token = this.#tokens[this.#at];
    if (!token || token.kind === 'symbol') throw this.#unexpected('a property or a value');
    if (token.kind !== 'word') return this.value();
    this.#at++;
    if (!this.take('(')) return { kind: 'property', name: token.text };
    const isEmpty = this.#tokens[this.#at]?.text === ')';
    const inputs = isEmpty ? [] : this.list(() => this.expression());
    this.#need(')');
    return { kind: 'call', name: token.text.toLowerCase(), inputs };
  }

  #need(symbol: string): void {
    if (!this.take(symbol)) throw this.#unexpected(`“${symbol}”`);
  }

  #unexpected(wanted: string): Error {
    const token = this.#tokens[this.#at];
    const found = token ? `has ${quoted(token.text)} at position ${token.at + 1}` : 'ends';
    return invalid(`${this.#place} ${found}, where it needs ${wanted}.`);
  }
}

export function parseFilter(source: string, aliases: Aliases): Node {
  const parser = new Parser(source, '$filter', aliases);
  return parser.whole(parser.expression());
}

export function parseOrder(source: string, aliases: Aliases): Ordering[] {
  const parser = new Parser(source, '$orderby', aliases);
  return parser.whole(
    parser.list(() => ({ node: parser.expression(), descending: parser.take('asc', 'desc') === 'desc' })),
  );
}

/** What stands in the brackets of a key or a function's call. */
export function parseArguments(source: string, place: string, aliases: Aliases): [string | null, Literal][] {
  const parser = new Parser(source, place, aliases);
  return source.trim() === '' ? [] : parser.whole(parser.list(() => parser.argument()));
}
