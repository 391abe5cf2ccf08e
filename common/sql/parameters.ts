import { isCode, type SqlSyntax, scanSql, type Token } from './scanner.ts';

export interface Placeholder {
  name: string;
  /** What follows `=`, if anything does; null for `=NULL`. */
  fallback?: string | null;
}

/** SQL text, cut at its parameters. */
export type Template = (string | Placeholder)[];

/** After these a condition starts, so `:flag=1` there is a comparison and no default. */
const BEFORE_CONDITION = new Set(['WHERE', 'AND', 'OR', 'NOT', 'WHEN', 'ON', 'HAVING', 'IF', 'IIF', 'SET', 'CASE']);
const BARE_DEFAULT = /[^\s,;()]*/y;

/** `:` marks a parameter on every engine, and `@` where it is not the sign of a variable. */
function isMark(token: Token, before: Token | undefined, syntax: SqlSyntax): boolean {
  if (token.kind !== 'symbol') return false;
  if (token.text === '@')
    return !syntax.hashComments && before?.text !== '@' && !(syntax.dollarQuotes && before?.text === '<');
  if (token.text !== ':' || before?.text === ':') return false;
  // Touching a name or a number, it is part of an array's slice or of a label.
  const touches = before?.kind === 'number' || before?.kind === 'name' || before?.text === ')' || before?.text === ']';
  return !touches && !(before?.kind === 'word' && !isKeyword(before));
}

function isKeyword({ text }: Token): boolean {
  return BEFORE_CONDITION.has(text.toUpperCase()) || /^(?:select|like|between|then|else|limit|offset|is)$/i.test(text);
}

/** Finds `@name`, `:name` and `:name=default`, but not in strings, comments, quoted names or casts. */
export function parseTemplate(sql: string, syntax: SqlSyntax): Template {
  const tokens = [...scanSql(sql, syntax)];
  const template: Template = [];
  let from = 0;
  let lead = '';
  for (const [index, token] of tokens.entries()) {
    if (token.start < from) continue;
    const name = tokens[index + 1];
    if (name?.kind !== 'word' || name.text.startsWith('$') || !isMark(token, tokens[index - 1], syntax)) {
      if (isCode(token) && token.text !== '(') lead = token.text.toUpperCase();
      continue;
    }
    const placeholder: Placeholder = { name: name.text };
    template.push(sql.slice(from, token.start), placeholder);
    from = name.start + name.text.length;
    const value = tokens[index + 3];
    if (sql[from] === '=' && value && !BEFORE_CONDITION.has(lead) && /^[^\s=>:@(,;)]/.test(value.text)) {
      BARE_DEFAULT.lastIndex = value.start;
      const text = value.kind === 'string' ? value.text : (BARE_DEFAULT.exec(sql)?.[0] ?? '');
      placeholder.fallback = defaultOf(text, value.kind === 'string');
      from = value.start + text.length;
    }
    lead = '';
  }
  return [...template, sql.slice(from)].filter((part) => part !== '');
}

function defaultOf(text: string, quoted: boolean): string | null {
  if (!quoted) return text.toUpperCase() === 'NULL' ? null : text;
  const quote = text.at(-1) ?? "'";
  return text.slice(text.indexOf(quote) + 1, -1).replaceAll(quote + quote, quote);
}

/** Finds `{name}` and `{name=default}` in a link, a command or a caption. */
export function parseBraces(text: string): Template {
  return text
    .split(/\{([\p{L}_$][^{}=\r\n"]*(?:=[^{}\r\n]*)?)\}/u)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      const at = part.indexOf('=');
      return at < 0 ? { name: part } : { name: part.slice(0, at), fallback: part.slice(at + 1) };
    })
    .filter((part) => part !== '');
}

/** Each parameter once, in the order of first use, with the first default that is given for it. */
export function placeholdersOf(template: Template): Placeholder[] {
  const found = new Map<string, Placeholder>();
  for (const part of template) {
    if (typeof part === 'string') continue;
    const known = found.get(part.name.toLowerCase());
    if (known?.fallback === undefined) found.set(part.name.toLowerCase(), { ...part, name: known?.name ?? part.name });
  }
  return [...found.values()];
}

export function fillTemplate(template: Template, textFor: (placeholder: Placeholder) => string): string {
  return template.map((part) => (typeof part === 'string' ? part : textFor(part))).join('');
}
