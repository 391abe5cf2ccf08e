/** Cuts a SQL file into its statements and its comments, and finds the parameters. */
import { breaksIn, LINE_BREAK } from '../../../common/lines.ts';
import { isCode, type SqlSyntax, scanSql } from '../../../common/sql/scanner.ts';
import { splitStatements } from '../../../common/sql/statements.ts';

export interface ScriptStatement {
  sql: string;
  keyword: string;
  line: number;
  /** The comments above it, in it, and after it on its last line. */
  comments: string[];
}

/** SQL, cut at its parameters, each of which is `$1` or a name. */
export type Pieces = (string | { parameter: string })[];

function commentText(comment: string): string {
  if (comment.startsWith('--')) return comment.replace(/^-+/, '');
  // The YAML that `dbedit openapi` reads has keys such as `security`.
  if (/^\/\*\*\s*openapi(?::|[ \t]*[\r\n]\s*(?:\*\s*)?\w+:)/.test(comment)) return '';
  return comment.replace(/^\/\*+|\*\/$/g, '').replace(/^[ \t]*\*+(?=\s|@|$)/gm, '');
}

export function readScript(
  script: string,
  syntax: SqlSyntax,
  headerOnly: boolean,
): { statements: ScriptStatement[]; comments: string[] } {
  let [line, counted] = [1, 0];
  const spans = splitStatements(script, syntax).map(({ sql, start, keyword }) => {
    line += breaksIn(script.slice(counted, start));
    counted = start;
    const statement: ScriptStatement = { sql, keyword, line, comments: [] };
    return { start, end: start + sql.length, statement };
  });
  const comments: string[] = [];
  let next = 0;
  for (const { kind, text, start } of scanSql(script, syntax)) {
    if (kind !== 'comment') continue;
    while ((spans[next]?.start ?? start) < start) next++;
    const before = spans[next - 1];
    if (headerOnly && before) break;
    const comment = commentText(text);
    comments.push(comment);
    const trails = before && (start < before.end || !LINE_BREAK.test(script.slice(before.end, start)));
    (trails ? before : spans[next])?.statement.comments.push(comment);
  }
  return { statements: spans.map(({ statement }) => statement), comments };
}

export function piecesOf(sql: string, syntax: SqlSyntax): Pieces {
  const tokens = [...scanSql(sql, syntax)];
  const pieces: Pieces = [];
  let from = 0;
  for (const [index, { kind, text, start }] of tokens.entries()) {
    const [before, next] = [tokens[index - 1], tokens[index + 1]];
    if (kind !== 'symbol' || !next) continue;
    const digits = text === '$' && next.kind === 'number' ? /^\d+/.exec(next.text)?.[0] : undefined;
    // Touching a value, a colon is part of an array's slice.
    const slices = before && isCode(before) && (before.kind !== 'symbol' || /[\])]/.test(before.text));
    const name = text === ':' && next.kind === 'word' && !slices ? next.text : undefined;
    const written = digits ?? name;
    if (written === undefined) continue;
    pieces.push(sql.slice(from, start), { parameter: name ?? `$${Number(digits)}` });
    from = next.start + written.length;
  }
  return [...pieces, sql.slice(from)];
}

export function parametersOf(pieces: Pieces): string[] {
  return [...new Set(pieces.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.parameter])))];
}

/** Numbers the parameters from 1 in the order of `parametersOf`, since PostgreSQL can type none that is left out. */
export function numbered(pieces: Pieces, castOf: (parameter: string) => string | undefined = () => undefined): string {
  const order = parametersOf(pieces);
  const write = (parameter: string): string => {
    const [bound, cast] = [`$${order.indexOf(parameter) + 1}`, castOf(parameter)];
    return cast ? `(${bound}::${cast})` : bound;
  };
  return pieces.map((piece) => (typeof piece === 'string' ? piece : write(piece.parameter))).join('');
}
