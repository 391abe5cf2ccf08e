import type { ObjectName } from '../../common/catalog.ts';

const PART = String.raw`\[(?:[^\]]|\]\])+\]|"(?:[^"]|"")+"|${'`(?:[^`]|``)+`'}|[^.\["${'`'}][^.]*`;
const NAME = new RegExp(String.raw`^(?:(${PART})\.)?(${PART})$`);
const STATEMENT =
  /^(?:--|\/\*|\(|(?:select|with|insert|update|delete|merge|replace|call|exec|execute|do|begin|set|values|create|declare)[\s(*;])/i;

export function unquoted(text: string): string {
  const close = text.startsWith('[') ? ']' : text.charAt(0);
  const isQuoted = text.length > 2 && /^["`[]/.test(text) && text.endsWith(close);
  return isQuoted ? text.slice(1, -1).replaceAll(close + close, close) : text;
}

/** Reads `name` or `schema.name`, in any engine's quotes. */
export function parseObjectName(text: string): ObjectName {
  const [, schema, name] = NAME.exec(text.trim()) ?? [];
  return { schema: schema === undefined ? null : unquoted(schema), name: unquoted(name ?? text.trim()) };
}

/** Whether a cell that may hold a name, a list of fields or SQL holds SQL. */
export function isStatement(text: string): boolean {
  return STATEMENT.test(text.trimStart());
}
