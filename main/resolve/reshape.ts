import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import type { RE2JS } from 're2js';
import type { ColumnType } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import { MAX_GESTURE_CELLS } from '../../common/limits.ts';
import type { ListItem } from '../../common/lists.ts';
import { fieldNamed, sameName } from '../../common/names.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { distinctlyNamed, type Result } from '../db/results.ts';

const TEXT: ColumnType = { name: 'text', kind: 'text' };
const NUMBER: ColumnType = { name: 'numeric', kind: 'decimal' };

function tooLarge(): DbeditError {
  return new DbeditError('invalid', `It gives more than ${formatCount(MAX_GESTURE_CELLS)} cells.`);
}

function onlyCell({ rows }: Result): string {
  return valueText(rows[0]?.[0] ?? null) ?? '';
}

/** A row for each match in the result's one cell, and a column for each group. */
export async function splitByPattern(result: Result, source: string): Promise<Result> {
  const { RE2JS } = await import('re2js');
  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(source, RE2JS.MULTILINE);
  } catch (error) {
    throw new DbeditError('invalid', `The pattern cannot be used: ${(error as Error).message}`);
  }
  const named = Object.entries(pattern.namedGroups() as Record<string, number>).sort(([, a], [, b]) => a - b);
  const numbered = Array.from({ length: pattern.groupCount() }, (_, index): [string, number] => [
    `Column${index + 1}`,
    index + 1,
  ]);
  const groups: [string, number][] = named.length > 0 ? named : numbered.length > 0 ? numbered : [['Match', 0]];
  const rows: Value[][] = [];
  for (const matcher = pattern.matcher(onlyCell(result)); matcher.find(); ) {
    if (rows.push(groups.map(([, group]) => matcher.group(group))) * groups.length > MAX_GESTURE_CELLS)
      throw tooLarge();
  }
  return { columns: groups.map(([name]) => ({ name, type: TEXT })), rows };
}

/** A cross-table that one JSON cell describes. */
export interface JsonForm {
  /** The columns that hold the rows' keys. */
  rowKeys: string[];
  /** For each column of values, its keys. */
  axes: Map<string, Field[]>;
  parameters: { name: string; value: Value; items: ListItem[] }[];
}

export const FORM_VALUE = 'value';

/** Read from the syntax tree, so that numbers keep their digits. */
export function readJsonForm(result: Result): { result: Result; form: JsonForm } {
  const json = onlyCell(result);
  const errors: ParseError[] = [];
  const tree = parseTree(json, errors);
  if (tree?.type !== 'object' || errors.length > 0)
    throw new DbeditError('invalid', 'Its result is not a JSON object.');
  const scalar = (node: Node | undefined): Value =>
    !node || node.type === 'null'
      ? null
      : node.type === 'string'
        ? String(node.value)
        : json.slice(node.offset, node.offset + node.length);
  const member = (node: Node, name: string): Node | undefined =>
    node.children?.find(({ children }) => sameName(String(children?.[0]?.value), name))?.children?.[1];
  const itemsOf = (node: Node, name: string): Node[] =>
    member(node, name)?.children?.filter(({ type }) => type === 'object') ?? [];
  const fieldsOf = (node: Node): Field[] =>
    (node.children ?? []).map(({ children: [key, value] = [] }) => [String(key?.value), scalar(value)]);
  const [rows = [], columns = [], cells = []] = ['rows', 'columns', 'cells'].map((name) =>
    itemsOf(tree, name).map(fieldsOf),
  );
  if (rows.length * columns.length > MAX_GESTURE_CELLS) throw tooLarge();
  const keysOf = (axis: Field[][]): string[] => {
    const names = (axis[0] ?? []).map(([name]) => name).filter((name) => !sameName(name, 'name'));
    const used = names.filter((name) => fieldNamed(cells[0] ?? [], name) !== undefined);
    return used.length > 0 ? used : names;
  };
  const [rowKeys, columnKeys] = [keysOf(rows), keysOf(columns)];
  const pick = (fields: Field[], names: string[]): Value[] => names.map((name) => fieldNamed(fields, name) ?? null);
  const place = (row: Field[], column: Field[]): string =>
    JSON.stringify([pick(row, rowKeys), pick(column, columnKeys)]);
  const values = new Map(cells.map((cell) => [place(cell, cell), fieldNamed(cell, FORM_VALUE) ?? null]));
  const isNumeric = itemsOf(tree, 'cells').every((cell) => member(cell, FORM_VALUE)?.type !== 'string');
  const heads = distinctlyNamed([
    ...[...rowKeys, 'name'].map((name) => ({ name, type: TEXT })),
    ...columns.map((column) => ({
      name: valueText(fieldNamed(column, 'name') ?? null) ?? '',
      type: isNumeric ? NUMBER : TEXT,
    })),
  ]);
  const axes = new Map(
    columns.map((column, index) => [
      heads[rowKeys.length + 1 + index]?.name ?? '',
      column.filter(([name]) => columnKeys.includes(name)),
    ]),
  );
  const parameters = itemsOf(tree, 'parameters').map((node) => ({
    name: valueText(scalar(member(node, 'name'))) ?? '',
    value: scalar(member(node, FORM_VALUE)),
    items: itemsOf(node, 'items')
      .map(fieldsOf)
      .map((item): ListItem => {
        const key = item.find(([name]) => !sameName(name, 'name'))?.[1] ?? null;
        return [key, valueText(fieldNamed(item, 'name') ?? key) ?? ''];
      }),
  }));
  const table = rows.map((row) => [
    ...pick(row, [...rowKeys, 'name']),
    ...columns.map((column) => values.get(place(row, column)) ?? null),
  ]);
  return { result: { columns: heads, rows: table }, form: { rowKeys, axes, parameters } };
}
