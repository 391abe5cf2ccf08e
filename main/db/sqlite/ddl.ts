/** What SQLite's pragmas do not tell, read from the CREATE statements that it keeps. */
import { identifierOf, scanSql, type Token } from '../../../common/sql/scanner.ts';
import { quoteWith } from '../sql.ts';
import { dialect } from './dialect.ts';

function tokensOf(text: string): Token[] {
  return [...scanSql(text, dialect.syntax)].filter(({ kind }) => kind !== 'space' && kind !== 'comment');
}

function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === 'word' && token.text.toUpperCase() === word;
}

export function checksIn(createTable: string): { name: string; expression: string }[] {
  const tokens = tokensOf(createTable);
  return tokens.flatMap((token, index) => {
    const open = tokens[index + 1];
    if (!isWord(token, 'CHECK') || open?.text !== '(') return [];
    let depth = 0;
    const close = tokens.slice(index + 1).find(({ text }) => {
      depth += text === '(' ? 1 : text === ')' ? -1 : 0;
      return depth === 0;
    });
    const expression = createTable.slice(open.start + 1, close?.start).trim();
    const label = isWord(tokens[index - 2], 'CONSTRAINT') ? tokens[index - 1] : undefined;
    return [{ name: label ? identifierOf(label) : expression, expression }];
  });
}

/** `status IN ('open', 'paid')` is how an enum is declared here. */
export function enumIn(expression: string): { column: string; members: string[] } | null {
  const [column, keyword, open, ...rest] = tokensOf(expression);
  if (!column || !isWord(keyword, 'IN') || open?.text !== '(' || rest.pop()?.text !== ')') return null;
  if (
    rest.length === 0 ||
    !rest.every((token, index) => (index % 2 ? token.text === ',' : token.text.startsWith("'")))
  ) {
    return null;
  }
  const members = rest
    .filter(({ kind }) => kind === 'string')
    .map(({ text }) => text.slice(1, -1).replaceAll("''", "'"));
  return { column: identifierOf(column), members };
}

export function resolvesConflicts(createTable: string): boolean {
  return tokensOf(createTable).some((token, index, all) => isWord(token, 'CONFLICT') && isWord(all[index - 1], 'ON'));
}

export function selectOf(createView: string): string {
  return createView.slice((tokensOf(createView).find((token) => isWord(token, 'AS'))?.start ?? 0) + 2);
}

/** The event of a view's trigger, and the columns it is limited to (null for all), in lower case. */
export function triggerEvent(createTrigger: string): { event: string; columns: string[] | null } {
  const tokens = tokensOf(createTrigger);
  const at = tokens.findIndex((token, index) => isWord(token, 'OF') && isWord(tokens[index - 1], 'INSTEAD')) + 1;
  const on = tokens.findIndex((token, index) => index > at && isWord(token, 'ON'));
  const listed = tokens.slice(at + 2, on).filter(({ text }) => text !== ',');
  return {
    event: tokens[at]?.text.toLowerCase() ?? '',
    columns: isWord(tokens[at + 1], 'OF') ? listed.map((token) => identifierOf(token).toLowerCase()) : null,
  };
}

/** A default as an expression. In a column definition, a bare or double-quoted word means that text. */
export function defaultExpression(declared: string): string | null {
  const [token, more] = tokensOf(declared);
  if (!token || (!more && isWord(token, 'NULL'))) return null;
  const isText = token.kind === 'name' || (token.kind === 'word' && !/^(?:true|false|current_\w+)$/i.test(token.text));
  return isText && !more ? quoteWith("'", identifierOf(token)) : declared;
}
