import { spellingOf, words } from './keywords.ts';
import { ROW_FUNCTIONS } from './row-functions.ts';
import { boundsCodeComment, identifierOf, isCode, type SqlSyntax, scanSql, type Token } from './scanner.ts';

export interface SingleTable {
  /** The name, maybe with its schema before it: unquoted, and in lower case where the engine would fold it. */
  parts: string[];
}

/** Read as one term each, so that their FROM, DISTINCT or BY is not taken for a clause. */
const PHRASES = new Set([
  'ORDER BY',
  'IS NOT',
  'IS DISTINCT',
  'IS DISTINCT FROM',
  'IS NOT DISTINCT',
  'IS NOT DISTINCT FROM',
]);
const CLAUSES = new Set(['WHERE', 'ORDER BY', 'LIMIT', 'OFFSET', 'FETCH']);
const SUBQUERIES = words('SELECT VALUES TABLE');
/** Outside parentheses, each of these may merge, add, lock or redirect rows. */
const DOUBTFUL = words(`
  SELECT VALUES TABLE FROM JOIN UNION INTERSECT EXCEPT MINUS DISTINCT DISTINCTROW GROUP BY HAVING WINDOW OVER QUALIFY
  INTO FOR LOCK PROCEDURE ROLLUP ;
`);
/** Words that can follow FROM, or a table's name, without naming anything. */
const NOT_NAMES = words(`
  AS ORDER ONLY LATERAL DUAL NATURAL CROSS INNER LEFT RIGHT FULL STRAIGHT_JOIN ON USING USER CURRENT_USER SESSION_USER
  SYSTEM_USER CURRENT_ROLE CURRENT_CATALOG CURRENT_SCHEMA CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME
  LOCALTIMESTAMP
`);

/** A token of code. Its `keyword` is empty where it can only be a name or a literal. */
interface Term {
  token: Token;
  keyword: string;
  /** How many parentheses are open around it. */
  depth: number;
}

/** The relation that a statement reads, when it is certain that each row of the result is one row of it. */
export function singleTableOf(sql: string, syntax: SqlSyntax): SingleTable | null {
  const terms = termsOf(sql, syntax);
  if (terms?.[0]?.keyword !== 'SELECT') return null;
  const from = indexOfClause(terms, 'FROM');
  if (from < 0 || !isPlain(terms.slice(1, from)) || !isPerRow(terms.slice(1, from))) return null;

  const qualified = terms[from + 2]?.keyword === '.';
  const names = qualified ? [terms[from + 1], terms[from + 3]] : [terms[from + 1]];
  const parts: string[] = [];
  for (const name of names) {
    if (!name || !isName(name, syntax)) return null;
    parts.push(nameOf(name.token, syntax));
  }

  let at = from + (qualified ? 4 : 2);
  if (terms[at]?.keyword === 'AS' && isName(terms[at + 1], syntax)) at += 2;
  else if (isName(terms[at], syntax)) at++;

  const rest = terms.slice(at);
  if ((rest[0] && !CLAUSES.has(rest[0].keyword)) || !isPlain(rest)) return null;
  // In MariaDB, an aggregate in ORDER BY folds all the rows into one.
  const order = indexOfClause(rest, 'ORDER BY');
  return order < 0 || isPerRow(rest.slice(order + 1)) ? { parts } : null;
}

/** Null when parentheses do not pair up, or when what runs depends on the server's version. */
function termsOf(sql: string, syntax: SqlSyntax): Term[] | null {
  const terms: Term[] = [];
  let depth = 0;
  for (const token of scanSql(sql, syntax)) {
    if (!isCode(token)) continue;
    if (boundsCodeComment(token)) return null;
    const previous = terms.at(-1);
    const keyword = token.kind === 'word' && previous?.keyword === '.' ? '' : spellingOf(token);
    if (previous && PHRASES.has(`${previous.keyword} ${keyword}`)) {
      previous.keyword += ` ${keyword}`;
      continue;
    }
    if (keyword === ')' && --depth < 0) return null;
    terms.push({ token, keyword, depth });
    if (keyword === '(') depth++;
  }
  while (terms.at(-1)?.keyword === ';') terms.pop();
  return depth === 0 ? terms : null;
}

function indexOfClause(terms: readonly Term[], keyword: string): number {
  return terms.findIndex((term) => term.depth === 0 && term.keyword === keyword);
}

function isPlain(terms: readonly Term[]): boolean {
  return !terms.some(({ keyword, depth }) => keyword === ';' || (depth === 0 && DOUBTFUL.has(keyword)));
}

/** Whether the expressions hold no subquery, and call only functions that are known to work row by row. */
function isPerRow(terms: readonly Term[]): boolean {
  return terms.every(({ token, keyword }, index) => {
    if (SUBQUERIES.has(keyword)) return false;
    const isCall = terms[index + 1]?.keyword === '(' && token.kind !== 'symbol';
    return !isCall || ROW_FUNCTIONS.has(keyword) || PHRASES.has(keyword);
  });
}

function isName(term: Term | undefined, syntax: SqlSyntax): boolean {
  if (!term) return false;
  const { token, keyword } = term;
  if (token.kind === 'name') return token.text.length > 2 && /["`\]]/.test(token.text.slice(-1));
  if (token.kind !== 'word' || CLAUSES.has(keyword) || DOUBTFUL.has(keyword)) return false;
  return !NOT_NAMES.has(keyword) || (keyword === 'USER' && !syntax.dollarQuotes);
}

function nameOf(token: Token, syntax: SqlSyntax): string {
  if (token.kind === 'name' || !syntax.dollarQuotes) return identifierOf(token);
  return token.text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
