import { batchesOf, type Candidate, HOLDS, type Page, type RawTable, type Row } from './found.ts';
import { tableOfGrid } from './header.ts';
import { checkCells, checkColumns, MAX_TABLES } from './limits.ts';
import { Fields, Flattener, isNoise, jsonOf, List, Literal, type Node } from './tree.ts';

/** Names under which services wrap their results. */
const WRAPPER = /^(?:value|data|items|results?|rows|records)$/i;
/** Lists that describe an answer. */
const ASIDE = /^_?(?:links?|errors|warnings|columns|fields|headers?)$/i;

/** A record that holds a list, and the records around it in turn. */
interface Owner {
  record: Fields;
  name: string;
  outer?: Owner;
}

/** The lists at one path. There are several where the path leads through another list. */
interface Group {
  path: string[];
  parts: { list: List; owner?: Owner }[];
  /** The group of the list that it is in. */
  outer?: Group;
  /** The object that holds the first list. */
  holder?: Fields;
  rows: number;
}

function listOf(nodes: Iterable<Node>, line: number): List {
  const list = Object.assign(new List(), { line });
  for (const node of nodes) list.push(node);
  return list;
}

function isScalar(node: Node): boolean {
  return !(node instanceof Fields || node instanceof List);
}

/** Records by key, `{"a": {"x": 1}, "b": {"x": 2}}`, or columns by name, `{"x": [1, 2], "y": [3, 4]}`. */
function recordsIn(fields: Fields): List | undefined {
  const [first] = fields.values();
  if (fields.size < 2 || first === undefined) return undefined;
  const entries = [...fields];
  const record = (pairs: [string, Node][], line: number): Fields => Object.assign(new Fields(pairs), { line });
  if (first instanceof List && first.length > 1) {
    if (!entries.every(([, each]) => each instanceof List && each.length === first.length && each.every(isScalar)))
      return undefined;
    return listOf(
      Array.from(first, (_, at) =>
        record(
          entries.map(([key, each]) => [key, (each as List)[at] ?? null]),
          first.line,
        ),
      ),
      first.line,
    );
  }
  if (!(first instanceof Fields) || first.has('key') || ![...first.values()].some(isScalar)) return undefined;
  const isAlike = (each: Node): boolean =>
    each instanceof Fields &&
    [...each.keys()].filter((key) => first.has(key)).length * 2 > Math.max(each.size, first.size);
  if (!entries.every(([, each]) => isAlike(each))) return undefined;
  return listOf(
    entries.map(([key, each]) => record([['key', key], ...(each as Fields)], (each as Fields).line)),
    fields.line,
  );
}

function findGroups(root: Node, typed: boolean): Group[] {
  const groups = new Map<string, Group>();
  const visit = (node: Node, path: string[], holder?: Fields, owner?: Owner, outer?: Group): void => {
    if (node instanceof Fields) {
      const records = typed && !outer ? recordsIn(node) : undefined;
      if (records) visit(records, path, holder);
      else {
        for (const [key, value] of node)
          if (!isScalar(value) && !isNoise(key)) visit(value, [...path, key], node, owner, outer);
      }
      return;
    }
    // Within a record, a list of plain values is a cell and no table.
    if (!(node instanceof List) || (outer && node.every(isScalar))) return;
    const id = path.join('.');
    const group = groups.get(id) ?? { path, parts: [], outer, holder, rows: 0 };
    if (!groups.has(id) && groups.size >= MAX_TABLES) return;
    groups.set(id, group);
    group.parts.push({ list: node, owner });
    group.rows += node.length;
    for (const record of node)
      if (record instanceof Fields)
        visit(record, path, record, { record, name: path.at(-1) ?? 'parent', outer: owner }, group);
  };
  visit(root, []);
  return [...groups.values()];
}

function openRecords(group: Group, typed: boolean): RawTable {
  const flattener = new Flattener(typed);
  const rows: Row[] = [];
  const lines: number[] = [];
  let [cells, name] = [0, group.path.at(-1)];
  if (typed && !group.outer) name = undefined;
  for (const { list, owner } of group.parts) {
    const inherited: Row = [];
    for (let each = owner; each; each = each.outer) flattener.add(inherited, each.record, [each.name], false);
    for (const node of list) {
      if (node === null) continue;
      const row = flattener.add(inherited.slice(), node, name === undefined || node instanceof Fields ? [] : [name]);
      cells += row.length;
      checkCells(cells, flattener.written);
      rows.push(row);
      lines.push(node instanceof Fields || node instanceof List ? node.line : list.line);
    }
  }
  return {
    names: flattener.settledNames(),
    holds: (column) => flattener.holds[column],
    batches: () => batchesOf(rows, lines),
  };
}

/** The names beside an array of arrays, as in the output of `dbedit query`. */
function namesBeside({ holder }: Group, width: number): Row | undefined {
  for (const [key, list] of holder ?? []) {
    if (!/^(?:columns|column_?names|fields|headers?)$/i.test(key) || !(list instanceof List)) continue;
    const names = Array.from(list, (each) => (each instanceof Fields ? (each.get('name') ?? each.get('label')) : each));
    if (names.length >= width && names.every((name) => typeof name === 'string')) return names;
  }
  return undefined;
}

async function openArrays(page: Page, group: Group, arrays: List[]): Promise<RawTable> {
  const width = arrays.reduce((most, array) => Math.max(most, array.length), 0);
  checkColumns(width);
  const rows = arrays.map((array) =>
    Array.from(array, (node) => (node === null || typeof node === 'string' ? node : jsonOf(node))),
  );
  const beside = namesBeside(group, width);
  const hasNames = !beside && arrays[0]?.every((node) => typeof node === 'string') === true;
  const header = beside ? 'none' : (page.given.header ?? (hasNames ? undefined : 'none'));
  const numbers = rows.map((_, at) => at + 1);
  const table = beside
    ? { names: beside, batches: () => batchesOf(rows, numbers) }
    : await tableOfGrid({ ...page, given: { header } }, { unit: 'row', batches: () => batchesOf(rows, numbers) });
  const holds: number[] = [];
  for (const array of arrays.slice(beside ? 0 : Number(page.found.header) || 0)) {
    for (const [at, node] of array.entries()) {
      const held = typeof node === 'string' ? HOLDS.strings : node instanceof Literal ? HOLDS.numbers : HOLDS.json;
      if (node !== null) holds[at] = (holds[at] ?? 0) | held;
    }
  }
  return { ...table, holds: (column) => holds[column] };
}

function widthOf(node: Node, key = ''): number {
  if (isNoise(key)) return 0;
  return node instanceof Fields ? [...node].reduce((sum, [name, each]) => sum + widthOf(each, name), 0) : 1;
}

function candidateOf(page: Page, group: Group, typed: boolean, minor: boolean): Candidate {
  const nodes = group.parts.flatMap(({ list }) => Array.from(list));
  const isGrid = nodes.every((node) => node instanceof List) && (nodes.length > 0 || !!namesBeside(group, 0));
  const columns = nodes
    .slice(0, 100)
    .reduce((most: number, node) => Math.max(most, isGrid ? (node as List).length : widthOf(node)), 0);
  const id = group.path.join('.') || 'root';
  return {
    id,
    label: id,
    rows: group.rows,
    columns,
    minor,
    open: () => (isGrid ? openArrays(page, group, nodes as List[]) : openRecords(group, typed)),
  };
}

/** Every list in a document that could be its table. `typed` is true for JSON. */
export function treeTables(page: Page, root: Node, typed: boolean): Candidate[] {
  const groups = findGroups(root, typed);
  const nameOf = ({ path }: Group): string => path.at(-1) ?? 'data';
  const isTable = (group: Group): boolean =>
    WRAPPER.test(nameOf(group)) || group.parts.some(({ list }) => !list.every(isScalar));
  // A list of one record that only wraps another list, as in `{"chart": [{"quotes": […]}]}`.
  const isWrapping = (group: Group): boolean => group.rows === 1 && !WRAPPER.test(nameOf(group));
  const isInner = ({ outer }: Group): boolean => !!outer && (!isWrapping(outer) || isInner(outer));
  const kept = groups.filter((group) => isTable(group) || !ASIDE.test(nameOf(group)));
  const tables = kept.map((group) => candidateOf(page, group, typed, isInner(group) || ASIDE.test(nameOf(group))));
  if (root instanceof List || kept.some((group) => isTable(group) && !ASIDE.test(nameOf(group)))) return tables;

  // With no list of records, the document is one record, unless it is an answer with no results.
  const isEmptyAnswer = root instanceof Fields && !root.has('id') && kept.some(({ rows }) => rows === 0);
  const record = listOf([root], 1);
  const whole = candidateOf(page, { path: [], parts: [{ list: record }], rows: 1 }, typed, isEmptyAnswer);
  return whole.columns <= 1 && tables.length > 0 ? tables : [whole, ...tables];
}
