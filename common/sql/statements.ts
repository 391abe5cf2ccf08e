import { BlockTracker } from './blocks.ts';
import { spellingOf } from './keywords.ts';
import { boundsCodeComment, isCode, type SqlSyntax, scanSql, type Token } from './scanner.ts';

export interface Statement {
  /** From its first token of code to its last, so without the delimiter or the comments around it. */
  sql: string;
  start: number;
  /** The first word, in upper case; empty when there is none. */
  keyword: string;
}

const DELIMITER_LINE = /delimiter[ \t]+(?:(['"`])(\S{1,15}?)\1|(\S{1,15}))[^\n]*/iy;

/** Cuts a script into statements, keeping the bodies of routines and triggers whole. */
export function splitStatements(sql: string, syntax: SqlSyntax): Statement[] {
  const statements: Statement[] = [];
  let delimiter = ';';
  let from = 0;
  while (from < sql.length) {
    const tokens = scanSql(sql, syntax, { from, delimiter });
    const first = nextCode(tokens);
    if (!first) break;
    DELIMITER_LINE.lastIndex = first.start;
    const line = syntax.hashComments ? DELIMITER_LINE.exec(sql) : null;
    if (line) {
      delimiter = line[2] ?? line[3] ?? ';';
      from = DELIMITER_LINE.lastIndex;
      continue;
    }
    const { keyword, codeEnd, end } = readStatement(first, tokens, new BlockTracker(syntax), delimiter);
    if (codeEnd > first.start) statements.push({ sql: sql.slice(first.start, codeEnd), start: first.start, keyword });
    from = end ?? sql.length;
  }
  return statements;
}

interface Extent {
  keyword: string;
  codeEnd: number;
  /** Just past the delimiter; null when the script ends without one. */
  end: number | null;
}

function readStatement(first: Token, tokens: Iterator<Token>, blocks: BlockTracker, delimiter: string): Extent {
  let keyword = '';
  let codeEnd = first.start;
  for (let token: Token | undefined = first; token; ) {
    const symbol = token.kind === 'symbol' ? token.text : '';
    // A script's own delimiter is the last word on where a body ends.
    const inBody = delimiter === ';' ? blocks.isOpen : blocks.hasBody;
    if (symbol === ';' ? !inBody : symbol === delimiter) return { keyword, codeEnd, end: token.start + symbol.length };
    const following = nextCode(tokens);
    if (!boundsCodeComment(token)) blocks.add(token, following);
    if (keyword === '' && token.kind === 'word') keyword = spellingOf(token);
    codeEnd = token.start + token.text.length;
    token = following;
  }
  return { keyword, codeEnd, end: null };
}

function nextCode(tokens: Iterator<Token>): Token | undefined {
  for (let step = tokens.next(); !step.done; step = tokens.next()) {
    if (isCode(step.value)) return step.value;
  }
  return undefined;
}
