/** How one engine, in its present mode, cuts SQL into tokens. */
export interface SqlSyntax {
  backslashEscapes: boolean;
  /** Also implies PostgreSQL's other rules: `E''` strings, and unquoted names that fold to lower case. */
  dollarQuotes: boolean;
  nestedComments: boolean;
  /** Also implies MySQL's other rules: `--` needs white space after it, and `/*!` comments hold code. */
  hashComments: boolean;
  backtickNames: boolean;
  bracketNames: boolean;
  doubleQuotedStrings: boolean;
}

export const NO_SYNTAX: SqlSyntax = {
  backslashEscapes: false,
  dollarQuotes: false,
  nestedComments: false,
  hashComments: false,
  backtickNames: false,
  bracketNames: false,
  doubleQuotedStrings: false,
};

export interface Token {
  /** A `name` is a quoted identifier. The two ends of a comment that holds code are each a `symbol`. */
  kind: 'word' | 'name' | 'string' | 'number' | 'comment' | 'space' | 'symbol';
  text: string;
  start: number;
}

export interface ScanOptions {
  from?: number;
  /** A script's own statement ending, such as `$$`. It is one symbol, even when it touches a word. */
  delimiter?: string;
}

const SPACE = /[ \t\n\v\f\r]+/y;
const NUMBER = /0x[\da-f]+|0b[01]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const DOLLAR_TAG = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const CODE_COMMENT_START = /\/\*M?!\d{0,6}/y;
const UP_TO_LINE_FEED = /[^\n]*/y;
const UP_TO_LINE_BREAK = /[^\r\n]*/y;

/** The tokens' texts add up to the input. Whatever is left open runs to the end. */
export function* scanSql(sql: string, syntax: SqlSyntax, options: ScanOptions = {}): Generator<Token> {
  const scanner = new Scanner(sql, syntax, options.delimiter ?? '');
  for (let start = options.from ?? 0; start < sql.length; ) {
    const [kind, end] = scanner.read(start);
    yield { kind, text: sql.slice(start, end), start };
    start = end;
  }
}

/** The identifier that a word or a quoted name spells. A word keeps its case. */
export function identifierOf({ kind, text }: Token): string {
  if (kind !== 'name') return text;
  const quote = text.startsWith('[') ? ']' : text.charAt(0);
  const inner = text.slice(1, text.length > 1 && text.endsWith(quote) ? -1 : undefined);
  return quote === ']' ? inner : inner.replaceAll(quote + quote, quote);
}

export function isCode(token: Token): boolean {
  return token.kind !== 'space' && token.kind !== 'comment';
}

/** Whether the token opens or closes one of MySQL's comments that hold code. */
export function boundsCodeComment({ kind, text }: Token): boolean {
  return kind === 'symbol' && (text.startsWith('/*') || text === '*/');
}

type Span = [kind: Token['kind'], end: number];

class Scanner {
  readonly #sql: string;
  readonly #syntax: SqlSyntax;
  readonly #delimiter: string;
  #inCodeComment = false;
  /** PostgreSQL joins a string to an `E''` string before it, and reads escapes in both. */
  #afterEscapeString = false;

  constructor(sql: string, syntax: SqlSyntax, delimiter: string) {
    this.#sql = sql;
    this.#syntax = syntax;
    this.#delimiter = delimiter;
  }

  read(at: number): Span {
    if (this.#isDelimiter(at)) return ['symbol', at + this.#delimiter.length];
    const gap = this.#gap(at);
    if (gap) return gap;
    const span = this.#quoted(at) ?? this.#bare(at);
    if (span[0] !== 'string') this.#afterEscapeString = false;
    return span;
  }

  #gap(at: number): Span | null {
    const sql = this.#sql;
    const { hashComments, dollarQuotes } = this.#syntax;
    const spaceEnd = this.#matchEnd(SPACE, at);
    if (spaceEnd > at) return ['space', spaceEnd];
    const dashes = sql.startsWith('--', at) && !(hashComments && sql.charCodeAt(at + 2) > 0x20);
    if (dashes || (hashComments && sql[at] === '#')) {
      return ['comment', this.#matchEnd(dollarQuotes ? UP_TO_LINE_BREAK : UP_TO_LINE_FEED, at)];
    }
    if (this.#inCodeComment && sql.startsWith('*/', at)) {
      this.#inCodeComment = false;
      return ['symbol', at + 2];
    }
    if (!sql.startsWith('/*', at)) return null;
    const markerEnd = hashComments ? this.#matchEnd(CODE_COMMENT_START, at) : at;
    if (markerEnd === at) return ['comment', this.#commentEnd(at)];
    this.#inCodeComment = true;
    return ['symbol', markerEnd];
  }

  #commentEnd(start: number): number {
    if (!this.#syntax.nestedComments) return this.#after('*/', start + 2);
    const sql = this.#sql;
    let depth = 1;
    let at = start + 2;
    while (depth > 0 && at < sql.length) {
      const change = sql.startsWith('*/', at) ? -1 : sql.startsWith('/*', at) ? 1 : 0;
      depth += change;
      at += change === 0 ? 1 : 2;
    }
    return at;
  }

  #quoted(at: number): Span | null {
    const syntax = this.#syntax;
    switch (this.#sql[at]) {
      case "'":
        return ['string', this.#quoteEnd(at, syntax.backslashEscapes || this.#afterEscapeString)];
      case '"':
        if (syntax.doubleQuotedStrings) return ['string', this.#quoteEnd(at, syntax.backslashEscapes)];
        return ['name', this.#quoteEnd(at, false)];
      case '`':
        return syntax.backtickNames ? ['name', this.#quoteEnd(at, false)] : null;
      case '[':
        return syntax.bracketNames ? ['name', this.#after(']', at)] : null;
      case 'e':
      case 'E':
        if (!syntax.dollarQuotes || this.#sql[at + 1] !== "'") return null;
        this.#afterEscapeString = true;
        return ['string', this.#quoteEnd(at + 1, true)];
      case '$': {
        const tagEnd = syntax.dollarQuotes ? this.#matchEnd(DOLLAR_TAG, at) : at;
        return tagEnd === at ? null : ['string', this.#after(this.#sql.slice(at, tagEnd), tagEnd)];
      }
      default:
        return null;
    }
  }

  #quoteEnd(start: number, escapes: boolean): number {
    const sql = this.#sql;
    const quote = sql[start];
    for (let at = start + 1; at < sql.length; at++) {
      if (sql[at] === quote) {
        if (sql[++at] !== quote) return at;
      } else if (escapes && sql[at] === '\\') at++;
    }
    return sql.length;
  }

  #bare(at: number): Span {
    const sql = this.#sql;
    const qualifies = sql[at] === '.' && /[\w\u0080-\uffff"`\]]/.test(sql.charAt(at - 1)) && this.#syntax.hashComments;
    const numberEnd = qualifies ? at : this.#matchEnd(NUMBER, at);
    if (numberEnd > at) {
      // MySQL's names may start with digits, as in `2026_sales`.
      const startsWord = this.#continuesWord(numberEnd) && !/\D/.test(sql.slice(at, numberEnd));
      if (!startsWord) return ['number', numberEnd];
    }
    if (sql[at] === '$' || !this.#continuesWord(at)) return ['symbol', at + (sql.startsWith('::', at) ? 2 : 1)];
    let end = at + 1;
    while (this.#continuesWord(end)) end++;
    return ['word', end];
  }

  #continuesWord(at: number): boolean {
    const code = this.#sql.charCodeAt(at);
    const letter = (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
    const digit = code >= 0x30 && code <= 0x39;
    return (letter || digit || code === 0x5f || code === 0x24 || code >= 0x80) && !this.#isDelimiter(at);
  }

  #isDelimiter(at: number): boolean {
    return this.#delimiter !== '' && this.#sql.startsWith(this.#delimiter, at);
  }

  #matchEnd(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.#sql) ? pattern.lastIndex : at;
  }

  #after(closer: string, from: number): number {
    const found = this.#sql.indexOf(closer, from);
    return found < 0 ? this.#sql.length : found + closer.length;
  }
}
