import type { Constant, Formula, Operator } from './ast.ts';
import { doubtfulCommas } from './commas.ts';
import { type Token, tokenize } from './lexer.ts';

/** Excel's own limit, in characters. */
export const MAX_FORMULA_LENGTH = 8192;
/** Bounds both nesting and chains of operators, so that any walk of the tree may recurse. */
const MAX_FORMULA_DEPTH = 128;

/** `at` is the offset of the fault in the text. */
export type Parsed = { ok: true; formula: Formula } | { ok: false; error: string; at: number };

/** Loosest first. As in Excel, all group to the left, and a sign binds tighter than `^`. */
const LEVELS: Operator[][] = [['=', '<>', '<', '<=', '>', '>='], ['&'], ['+', '-'], ['*', '/'], ['^']];
const TOO_DEEP = `The formula is more than ${MAX_FORMULA_DEPTH} levels deep`;
/** Excel's files mark newer functions this way. */
const FILE_PREFIX = /^(?:_XL(?:FN|WS)\.)+/;

class Fault extends Error {}

/** The leading `=` is optional. */
export function parseFormula(source: string): Parsed {
  if (source.length > MAX_FORMULA_LENGTH) {
    return { ok: false, error: `The formula is longer than ${MAX_FORMULA_LENGTH} characters`, at: MAX_FORMULA_LENGTH };
  }
  const tokens = tokenize(source);
  const [comma] = doubtfulCommas(tokens);
  if (comma) {
    const error = `“${comma.text.slice(0, 30)}” is unclear. Write a number like 1234.5, and two arguments like 1; 2`;
    return { ok: false, error, at: comma.at };
  }
  const parser = new Parser(tokens);
  try {
    return { ok: true, formula: parser.whole() };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { ok: false, error: error.message, at: parser.next?.at ?? source.length };
  }
}

class Parser {
  private readonly tokens: Token[];
  private readonly heights = new Map<Formula, number>();
  private position = 0;

  constructor(tokens: Token[]) {
    this.tokens = tokens;
  }

  get next(): Token | undefined {
    return this.tokens[this.position];
  }

  whole(): Formula {
    this.take('=');
    const formula = this.binary(0, 0);
    if (this.next) throw this.expected('an operator');
    return formula;
  }

  private binary(level: number, depth: number): Formula {
    const operators = LEVELS[level];
    if (!operators) {
      let operand = this.signed(depth);
      while (this.take('%')) operand = this.branch({ kind: 'unary', op: '%', operand }, [operand]);
      return operand;
    }
    let left = this.binary(level + 1, depth);
    for (let op = this.take(...operators); op; op = this.take(...operators)) {
      const right = this.binary(level + 1, depth);
      left = this.branch({ kind: 'binary', op, left, right }, [left, right]);
    }
    return left;
  }

  private signed(depth: number): Formula {
    if (depth > MAX_FORMULA_DEPTH) throw new Fault(TOO_DEEP);
    const op = this.take('+', '-');
    if (!op) return this.primary(depth);
    const operand = this.signed(depth + 1);
    return this.branch({ kind: 'unary', op, operand }, [operand]);
  }

  private primary(depth: number): Formula {
    if (this.take('(')) return this.closed(this.binary(0, depth + 1));
    if (this.take('{')) return this.array();
    const token = this.next;
    if (token?.type === 'function')
      return this.call(token.text.slice(0, -1).toUpperCase().replace(FILE_PREFIX, ''), depth);
    if (token?.type !== 'operand') throw this.expected('a value');
    this.position++;
    if (token.operand.kind !== 'cell' || !this.take(':')) return token.operand;
    const end = this.next;
    if (end?.type !== 'operand' || end.operand.kind !== 'cell') throw this.expected('a cell');
    this.position++;
    return { kind: 'range', from: token.operand.address, to: end.operand.address };
  }

  private call(name: string, depth: number): Formula {
    this.position++;
    const args: Formula[] = [];
    if (!this.sees(')')) {
      do args.push([',', ';', ')'].some((end) => this.sees(end)) ? { kind: 'omitted' } : this.binary(0, depth + 1));
      while (this.take(',', ';'));
    }
    return this.closed(this.branch({ kind: 'call', name, args }, args));
  }

  private array(): Formula {
    const rows: Constant[][] = [];
    do {
      const row: Constant[] = [];
      do row.push(this.constant());
      while (this.take(','));
      if (row.length !== (rows[0] ?? row).length) throw new Fault('The rows of the array differ in length');
      rows.push(row);
    } while (this.take(';'));
    if (!this.take('}')) throw this.expected('“}”');
    return { kind: 'array', rows };
  }

  private constant(): Constant {
    const sign = this.take('+', '-');
    const operand = this.next?.type === 'operand' ? this.next.operand : undefined;
    if (operand?.kind === 'number') {
      this.position++;
      return sign === '-' ? { kind: 'number', text: `-${operand.text}` } : operand;
    }
    if (sign || (operand?.kind !== 'string' && operand?.kind !== 'boolean' && operand?.kind !== 'error')) {
      throw this.expected(sign ? 'a number' : 'a number, text, TRUE or FALSE');
    }
    this.position++;
    return operand;
  }

  private closed(formula: Formula): Formula {
    if (!this.take(')')) throw this.expected('“)”');
    return formula;
  }

  private branch(node: Formula, children: Formula[]): Formula {
    const height = 1 + Math.max(0, ...children.map((child) => this.heights.get(child) ?? 0));
    if (height > MAX_FORMULA_DEPTH) throw new Fault(TOO_DEEP);
    this.heights.set(node, height);
    return node;
  }

  private sees(symbol: string): boolean {
    return this.next?.type === 'symbol' && this.next.text === symbol;
  }

  private take<Text extends string>(...symbols: Text[]): Text | undefined {
    const found = symbols.find((symbol) => this.sees(symbol));
    if (found) this.position++;
    return found;
  }

  private expected(what: string): Fault {
    if (this.next?.text === '"') return new Fault('The text has no closing quote');
    return new Fault(
      `Expected ${what}, but ${this.next ? `found “${this.next.text.slice(0, 30)}”` : 'the formula ends'}`,
    );
  }
}
