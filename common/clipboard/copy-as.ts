import { type Column, isNumeric } from '../catalog.ts';
import { csvField } from '../csv.ts';
import { type Locale, localeOf } from '../locale/locale.ts';
import { JSON_NUMBER } from '../values/decimal-text.ts';
import { truthOf } from '../values/meaning.ts';
import { type Value, valueText } from '../values/value.ts';
import { htmlTable } from './html-table.ts';

export type CopyFormat = 'csv' | 'json' | 'markdown' | 'html';

type Rows = Iterable<readonly Value[]>;

/** The text in pieces: one for each row, and one for what comes before or after them. Only HTML uses the locale. */
export function copyAs(format: CopyFormat, columns: readonly Column[], rows: Rows, locale?: Locale): Generator<string> {
  switch (format) {
    case 'csv':
      return csvLines(columns, rows);
    case 'json':
      return jsonArray(columns, rows);
    case 'markdown':
      return markdownTable(columns, rows);
    case 'html':
      return htmlTable(columns, rows, locale ?? localeOf('en-US'));
  }
}

function* csvLines(columns: readonly Column[], rows: Rows): Generator<string> {
  yield `${columns.map((column) => csvField(column.name, false)).join(',')}\n`;
  for (const row of rows) yield `${row.map((value) => csvField(valueText(value), false)).join(',')}\n`;
}

/** Writes a row as an object, with its numbers digit for digit. */
export function jsonObjects(columns: readonly Column[]): (row: readonly Value[]) => string {
  const keys = distinctNames(columns).map((name) => JSON.stringify(name));
  return (row) =>
    `{${columns.map((column, index) => `${keys[index]}: ${jsonValue(column, row[index] ?? null)}`).join(', ')}}`;
}

function* jsonArray(columns: readonly Column[], rows: Rows): Generator<string> {
  const objectOf = jsonObjects(columns);
  let separator = '';
  yield '[';
  for (const row of rows) {
    yield `${separator}\n  ${objectOf(row)}`;
    separator = ',';
  }
  yield separator === '' ? ']\n' : '\n]\n';
}

/** A query may give two columns one name, and a reader of JSON would keep only the last. */
function distinctNames(columns: readonly Column[]): string[] {
  const taken = new Set(columns.map((column) => column.name));
  const lastSuffixes = new Map<string, number>();
  return columns.map(({ name }) => {
    let suffix = lastSuffixes.get(name);
    if (suffix === undefined) {
      lastSuffixes.set(name, 1);
      return name;
    }
    do suffix++;
    while (taken.has(`${name}_${suffix}`));
    lastSuffixes.set(name, suffix);
    return `${name}_${suffix}`;
  });
}

function jsonValue({ type }: Column, value: Value): string {
  if (typeof value === 'string' && isNumeric(type) && JSON_NUMBER.test(value)) return value;
  const truth = typeof value === 'string' && type.kind === 'boolean' ? truthOf(value) : null;
  return JSON.stringify(truth ?? valueText(value));
}

function* markdownTable(columns: readonly Column[], rows: Rows): Generator<string> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  const rules = columns.map((column) => (isNumeric(column.type) ? '---:' : '---'));
  yield line(columns.map((column) => escapeMarkdown(column.name))) + line(rules);
  for (const row of rows) yield line(row.map((value) => escapeMarkdown(valueText(value) ?? '')));
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_~[\]<>&|$]/g, '\\$&').replace(/\r\n?|\n/g, '<br>');
}
