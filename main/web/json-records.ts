import { type Node, parseTree } from 'jsonc-parser';
import { isNumeric } from '../../common/catalog.ts';
import type { RestChange } from '../../common/web/fill.ts';
import type { Members, RestColumn } from '../../common/web/row-json.ts';
import type { SourceBytes } from '../sources/read/table.ts';
import { isNoise } from '../sources/read/tree.ts';

/** A syntax tree takes some twenty times the room of its text. */
const MOST_BYTES = 32 * 2 ** 20;
const SAMPLE = 50;

interface Found {
  node: Node;
  /** The page that the node's offsets point into. */
  text: string;
}

function entriesOf(node: Node): [string, Node][] {
  if (node.type !== 'object') return [];
  return (node.children ?? []).flatMap(({ children: [name, value] = [] }): [string, Node][] =>
    value ? [[name?.value, value]] : [],
  );
}

/** The member that a column shows. A dot in its name may part two members, or belong to one. */
function memberFor(record: Node, column: string): { path: string[]; node: Node } | undefined {
  for (const [name, node] of entriesOf(record)) {
    if (name.trim() === column) return { path: [name], node };
    const inner = column.startsWith(`${name}.`) && memberFor(node, column.slice(name.length + 1));
    if (inner) return { path: [name, ...inner.path], node: inner.node };
  }
  return undefined;
}

/** The records at each path. A path through a list has several lists, which make one table. */
function listsIn(node: Node, path = '', lists = new Map<string, Node[]>()): Map<string, Node[]> {
  for (const [name, value] of entriesOf(node)) listsIn(value, `${path}.${name}`, lists);
  for (const record of node.type === 'array' ? (node.children ?? []) : []) {
    if (record.type !== 'object') continue;
    if (!lists.get(path)?.push(record)) lists.set(path, [record]);
    listsIn(record, path, lists);
  }
  return lists;
}

async function recordsOf(pages: SourceBytes[], columns: RestColumn[]): Promise<Found[]> {
  const fit = (list: Node[]): number =>
    columns.filter(({ name }) => list.slice(0, SAMPLE).some((record) => memberFor(record, name))).length;
  const found: Found[][] = [];
  for (const page of pages) {
    const chunks: Uint8Array[] = [];
    for await (const chunk of page.open()) chunks.push(chunk);
    const text = Buffer.concat(chunks).toString().trimStart();
    const root = /^[[{]/.test(text) ? parseTree(text) : undefined;
    const lists = (root ? [...listsIn(root).values(), [root]] : []).map((list) => ({ list, fit: fit(list) }));
    const [best] = lists.sort((a, b) => b.fit - a.fit || b.list.length - a.list.length);
    if (best?.fit) found.push(best.list.map((node) => ({ node, text })));
  }
  return found.flat();
}

function rawText({ node, text }: Found): string {
  return text.slice(node.offset, node.offset + node.length);
}

function membersOf({ node, text }: Found): Members {
  return new Map(
    entriesOf(node).map(([name, value]) => [
      name,
      (value.type === 'object' ? membersOf : rawText)({ node: value, text }),
    ]),
  );
}

/** Takes out the members that no column shows, since the configuration keeps those from being sent. */
function only(members: Members, paths: string[][]): Members {
  for (const [name, value] of members) {
    const inner = paths.filter(([first]) => first === name).map((path) => path.slice(1));
    if (inner.length === 0 && !isNoise(name) && !(value instanceof Map && value.size === 0)) members.delete(name);
    else if (value instanceof Map && inner.length > 0) only(value, inner);
  }
  return members;
}

/** Digits in quotes stay in quotes, and a list stays a list, whatever type the sheet shows them as. */
function asServed(column: RestColumn, records: Found[]): RestColumn {
  const members = records.flatMap(({ node }) => memberFor(node, column.name) ?? []);
  const types = new Set(members.map(({ node }) => node.type).filter((type) => type !== 'null'));
  const [sole] = types.size === 1 ? types : [];
  const { type } = column;
  const isQuoted = sole === 'string' && (isNumeric(type) || type.kind === 'boolean' || type.kind === 'json');
  const kind = isQuoted
    ? 'text'
    : sole === 'array' || sole === 'object'
      ? 'json'
      : sole === 'boolean'
        ? sole
        : sole === 'number'
          ? 'decimal'
          : type.kind;
  return { ...column, path: members[0]?.path ?? column.path, type: { ...type, kind } };
}

/**
 * A table cannot tell "12" from 12, nor an empty or a missing member from null, and a PUT would write its guess back.
 * So this finds each row's own record in a JSON source, and each column's own type.
 */
export async function withRecords(
  pages: SourceBytes[],
  columns: RestColumn[],
  key: string[],
  changes: RestChange[],
): Promise<{ columns: RestColumn[]; changes: RestChange[] }> {
  if (pages.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) return { columns, changes };
  const records = await recordsOf(pages, columns);
  const byKey = new Map<string, Found | null>();
  for (const record of key.length > 0 ? records : []) {
    const nodes = key.map((name) => memberFor(record.node, name)?.node);
    const id = JSON.stringify(
      nodes.map((node) => (node?.type === 'string' ? node.value : node && rawText({ ...record, node }))),
    );
    byKey.set(id, byKey.has(id) ? null : record);
  }
  const served = columns.map((column) => asServed(column, records));
  const paths = new Map(served.flatMap(({ name, path }) => (path ? [[name, path]] : [])));
  const withRecord = (change: RestChange): RestChange => {
    const values = new Map([...change.row, ...(change.current ?? [])]);
    const found = change.op !== 'insert' && byKey.get(JSON.stringify(key.map((name) => values.get(name))));
    if (!found) return change;
    const isThisRow = columns.every(({ name, type }) => {
      const [node, value = null] = [memberFor(found.node, name)?.node, values.get(name)];
      return value === null || node?.type !== 'string' || type.kind !== 'text' || node.value === value;
    });
    // A column that the reader had to rename shows a member that cannot be told from an unsent one.
    const record = paths.size === columns.length ? only(membersOf(found), [...paths.values()]) : membersOf(found);
    return isThisRow ? { ...change, record } : change;
  };
  return { columns: served, changes: changes.map(withRecord) };
}
