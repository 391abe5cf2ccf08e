import { spellingOf, words } from './keywords.ts';
import { identifierOf, isCode, type SqlSyntax, scanSql, type Token } from './scanner.ts';

/** Beside the SELECT, any of these may give other rows, or change what its table holds. */
const DIVERTING = words(`
  SELECT VALUES TABLE WITH IF ELSE ELSIF ELSEIF CASE LOOP WHILE REPEAT NEXT EXECUTE CALL PERFORM
  INSERT UPDATE DELETE REPLACE MERGE CREATE DROP ALTER EXCEPTION HANDLER CURSOR SEARCH_PATH USE_VARIABLE
`);
const BEFORE_RESULT = words('; BEGIN ATOMIC QUERY FOR');
const AFTER_TABLE = words('WHERE ORDER LIMIT OFFSET FETCH ;');

interface Term {
  token: Token;
  keyword: string;
  depth: number;
}

function termsOf(sql: string, syntax: SqlSyntax): Term[] {
  let depth = 0;
  return [...scanSql(sql, syntax)].filter(isCode).map((token, index, tokens) => {
    const keyword = token.kind === 'word' && tokens[index - 1]?.text === '.' ? '' : spellingOf(token);
    if (keyword === ')') depth--;
    return { token, keyword, depth: keyword === '(' ? depth++ : depth };
  });
}

function isIdentifier(term: Term | undefined): term is Term {
  return term?.token.kind === 'word' || term?.token.kind === 'name';
}

/** The SELECT that gives a routine's rows, when nothing else in its body can, and the other names that the body uses. */
export function soleSelectOf(body: string, syntax: SqlSyntax): { select: string; variables: string[] } | null {
  const terms = termsOf(body, syntax);
  const start = terms.findIndex(({ keyword }) => keyword === 'SELECT');
  const first = terms[start];
  if (!first || (start > 0 && !BEFORE_RESULT.has(terms[start - 1]?.keyword ?? ''))) return null;
  const end = terms.findIndex(({ keyword }, index) => index > start && keyword === ';');
  const around = [...terms.slice(0, start), ...(end < 0 ? [] : terms.slice(end))];
  if (around.some(({ keyword }) => DIVERTING.has(keyword))) return null;
  return {
    select: body.slice(first.token.start, terms[end]?.token.start),
    variables: around.filter(isIdentifier).map(({ token }) => identifierOf(token)),
  };
}

/**
 * A SELECT from one table, cut down to what decides its columns: up to the table, with NULL for each variable, and
 * with `schema` (already quoted) before a bare table.
 */
export function selectHead(select: string, syntax: SqlSyntax, variables: string[], schema: string | null): string {
  const terms = termsOf(select, syntax);
  const shadowed = new Set(variables.map((name) => name.toLowerCase()));
  const from = terms.findIndex(
    ({ keyword, depth }, at) => keyword === 'FROM' && depth === 0 && terms[at - 1]?.keyword !== 'DISTINCT',
  );
  const end = terms.findIndex(({ keyword, depth }, at) => at > from && depth === 0 && AFTER_TABLE.has(keyword));
  let text = '';
  let done = 0;
  for (const [at, term] of terms.slice(0, from + 2).entries()) {
    const { start, text: spelled } = term.token;
    const [before, after] = [terms[at - 1]?.keyword, terms[at + 1]?.keyword];
    const isBare = isIdentifier(term) && before !== '.' && after !== '.';
    let replacement = spelled;
    if (at === from + 1) replacement = isBare && schema ? `${schema}.${spelled}` : spelled;
    else if (isBare && before !== 'AS' && after !== '(' && shadowed.has(identifierOf(term.token).toLowerCase()))
      replacement = 'NULL';
    text += select.slice(done, start) + replacement;
    done = start + spelled.length;
  }
  return text + select.slice(done, terms[end]?.token.start);
}

/** The terms `column = parameter` that every row of a SELECT satisfies. */
export function equalitiesOf(
  select: string,
  syntax: SqlSyntax,
  isParameter: (name: string) => boolean,
): [column: string, parameter: string][] {
  const terms = termsOf(select, syntax);
  const start = terms.findIndex(({ keyword, depth }) => keyword === 'WHERE' && depth === 0);
  const end = terms.findIndex(({ keyword, depth }, at) => at > start && depth === 0 && AFTER_TABLE.has(keyword));
  const clause = start < 0 ? [] : terms.slice(start + 1, end < 0 ? undefined : end);
  if (clause.some(({ keyword, depth }) => depth === 0 && ['OR', 'XOR', 'CASE', '|'].includes(keyword))) return [];
  const conjuncts: Term[][] = [[]];
  for (const term of clause) {
    const last = conjuncts
      .at(-1)
      ?.findLast(({ keyword, depth }) => depth === 0 && ['BETWEEN', 'AND'].includes(keyword));
    if (term.keyword === 'AND' && term.depth === 0 && last?.keyword !== 'BETWEEN') conjuncts.push([]);
    else conjuncts.at(-1)?.push(term);
  }
  const nameIn = (side: Term[]): string | null => {
    const last = side.at(-1);
    const isName = side.length === 1 || (side.length === 3 && side[1]?.keyword === '.');
    return isName && isIdentifier(last) ? identifierOf(last.token) : null;
  };
  return conjuncts.flatMap((conjunct): [string, string][] => {
    const sign = conjunct.findIndex(({ keyword }) => keyword === '=');
    const sides = [conjunct.slice(0, Math.max(sign, 0)), conjunct.slice(sign + 1)];
    // Of `t.id = id`, the bare one is the parameter.
    const [left = null, right = null] = sides.map(nameIn);
    if (left === null || right === null) return [];
    if (isParameter(right) && sides[1]?.length === 1) return [[left, right]];
    if (isParameter(left) && sides[0]?.length === 1) return [[right, left]];
    return isParameter(right) && sides[0]?.length === 3 ? [[left, right]] : [];
  });
}

/**
 * The names by which a script's UPDATE and DELETE statements find their rows: those beside `=` in a WHERE clause.
 * One that another of its statements sets, and does not look for, is meant to change.
 */
export function matchedNames(script: string, syntax: SqlSyntax): string[] {
  const terms = termsOf(script, syntax);
  const statements: { set: string[]; where: string[] }[] = [];
  let clause: 'set' | 'where' | null = null;
  for (const [at, { keyword, depth }] of terms.entries()) {
    if (keyword === ';') clause = null;
    else if (keyword === 'WHERE' && depth === 0 && clause) clause = 'where';
    else if (keyword === 'UPDATE' || keyword === 'DELETE') {
      statements.push({ set: [], where: [] });
      clause = 'set';
    }
    const left = terms[at - 1];
    if (!clause || keyword !== '=' || ['<', '>', '!'].includes(left?.keyword ?? '')) continue;
    const right = terms[terms[at + 2]?.keyword === '.' ? at + 3 : at + 1];
    const sides = clause === 'where' || depth === 0 ? [left, right] : [];
    statements
      .at(-1)
      ?.[clause].push(...sides.filter(isIdentifier).map(({ token }) => identifierOf(token).toLowerCase()));
  }
  const changes = (name: string): boolean =>
    statements.some(({ set, where }) => set.includes(name) && !where.includes(name));
  return [...new Set(statements.flatMap(({ where }) => where))].filter((name) => !changes(name));
}
