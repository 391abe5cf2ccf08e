import type { Column } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';

/** A value that travels beside the statement, never inside its text. */
export interface Bound {
  value: Value;
  /** The column it is meant for, which decides how it is sent. */
  column?: Column;
}

/** A statement, or a part of one: trusted text with bound values between. */
export type Sql = readonly (string | Bound)[];

export function bind(value: Value, column?: Column): Sql {
  return [{ value, column }];
}

/** Builds SQL from a template. A plain string is SQL text, so it must be a keyword or an already quoted name. */
export function sql(texts: TemplateStringsArray, ...inserts: (string | Sql)[]): Sql {
  const parts: (string | Bound)[] = [];
  texts.forEach((text, index) => {
    if (text !== '') parts.push(text);
    const insert = inserts[index] ?? [];
    if (typeof insert === 'string') parts.push(insert);
    else for (const part of insert) parts.push(part);
  });
  return parts;
}

export function joinSql(pieces: readonly Sql[], separator: string): Sql {
  const parts: (string | Bound)[] = [];
  pieces.forEach((piece, index) => {
    if (index > 0) parts.push(separator);
    for (const part of piece) parts.push(part);
  });
  return parts;
}

const LONGEST_CHAIN = 50;

/** Joins conditions, nesting a long list by halves, since engines limit how deep an expression may be. */
export function joinTerms(terms: readonly Sql[], operator: 'AND' | 'OR'): Sql {
  if (terms.length <= LONGEST_CHAIN) return joinSql(terms, ` ${operator} `);
  const half = terms.length >> 1;
  return sql`(${joinTerms(terms.slice(0, half), operator)}) ${operator} (${joinTerms(terms.slice(half), operator)})`;
}

export function renderSql(statement: Sql, show: (bound: Bound) => string): string {
  let text = '';
  for (const part of statement) text += typeof part === 'string' ? part : show(part);
  return text;
}

/** The text with placeholders, and the values in their order. */
export function separate(statement: Sql, placeholder: (position: number) => string): { text: string; bounds: Bound[] } {
  const bounds: Bound[] = [];
  return { text: renderSql(statement, (bound) => placeholder(bounds.push(bound))), bounds };
}

export function quoteWith(mark: string, text: string): string {
  return mark + text.replaceAll(mark, mark + mark) + mark;
}
