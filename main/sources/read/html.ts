import { type DefaultTreeAdapterTypes as Dom, defaultTreeAdapter, parse } from 'parse5';
import { batchesOf, type Candidate, type Page, type RawTable, type Row } from './found.ts';
import { tableOfGrid } from './header.ts';
import {
  checkCells,
  checkColumns,
  checkDepth,
  checkLength,
  checkSize,
  checkTables,
  checkValues,
  MAX_HTML_BYTES,
  MAX_HTML_DEPTH,
  MAX_HTML_ELEMENTS,
  Unreadable,
} from './limits.ts';
import { textOf } from './text.ts';

const UNSEEN = new Set(['script', 'style', 'template', 'noscript']);
const BLOCKS = new Set(['br', 'p', 'div', 'li', 'tr', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);
/** HTML's own limit. */
const MAX_COLSPAN = 1000;

function childrenOf(node: Dom.ParentNode, ...names: string[]): Dom.Element[] {
  return node.childNodes.filter((child): child is Dom.Element => names.includes(child.nodeName));
}

function attributeOf(element: Dom.Element, name: string): string | undefined {
  return element.attrs.find((attribute) => attribute.name === name)?.value;
}

function isHidden(element: Dom.Element): boolean {
  const style = attributeOf(element, 'style') ?? '';
  return (
    UNSEEN.has(element.nodeName) || attributeOf(element, 'hidden') !== undefined || /display\s*:\s*none/i.test(style)
  );
}

function rawText(node: Dom.ChildNode): string {
  if ('value' in node) return node.value.replace(/[ \t\r\n\f\u00a0]+/g, ' ');
  if (!('tagName' in node) || isHidden(node)) return '';
  const text = node.childNodes.map(rawText).join('');
  return BLOCKS.has(node.nodeName) ? `\n${text}${text && '\n'}` : /^t[dh]$/.test(node.nodeName) ? `${text} ` : text;
}

/** The text as a browser shows it. */
function shownText(element: Dom.Element): string {
  const text = element.childNodes.map(rawText).join('');
  checkLength(text.length);
  return text
    .replace(/ {2,}/g, ' ')
    .replace(/ ?\n[ \n]*/g, '\n')
    .trim();
}

/** In the order shown, which has the foot last wherever it was written. */
function rowsOf(table: Dom.Element): Dom.Element[] {
  return ['thead', 'tbody', 'tfoot']
    .flatMap((name) => childrenOf(table, name))
    .flatMap((part) => childrenOf(part, 'tr'));
}

const cellsOf = (row: Dom.Element): Dom.Element[] => childrenOf(row, 'td', 'th');

function colspanOf(cell: Dom.Element): number {
  return Math.min(MAX_COLSPAN, Math.max(1, Number.parseInt(attributeOf(cell, 'colspan') ?? '', 10) || 1));
}

function isHeading(row: Dom.Element): boolean {
  const cells = cellsOf(row);
  const isCorner = (cell: Dom.Element, at: number): boolean =>
    at === 0 && cells.length > 1 && cell.childNodes.length === 0;
  return (
    row.parentNode?.nodeName === 'thead' ||
    (cells.length > 0 && cells.every((cell, at) => cell.nodeName === 'th' || isCorner(cell, at)))
  );
}

/** A cell that spans several places gives its text to each, unless it is a title with a row to itself. */
function gridOf(rows: Dom.Element[]): Row[] {
  const grid: (string | null | undefined)[][] = rows.map(() => []);
  const ends = new Map(rows.map((row, y) => [row.parentNode, y + 1]));
  let places = 0;
  for (const [y, row] of rows.entries()) {
    const cells = cellsOf(row);
    const own = grid[y] ?? [];
    let x = 0;
    for (const cell of cells) {
      while (own[x] !== undefined) x++;
      const right = x + (cells.length === 1 && own.length === 0 ? 1 : colspanOf(cell));
      const span = Number.parseInt(attributeOf(cell, 'rowspan') ?? '', 10);
      const bottom = Math.min(ends.get(row.parentNode) ?? 0, span === 0 ? rows.length : y + (span > 0 ? span : 1));
      checkColumns(right);
      places += (bottom - y) * (right - x) + (bottom - y - 1) * Math.max(0, x - (grid[y + 1]?.length ?? 0));
      checkCells(places, 0);
      const text = shownText(cell) || null;
      for (const spanned of grid.slice(y, bottom)) for (let at = x; at < right; at++) spanned[at] ??= text;
      x = right;
    }
  }
  return grid.map((row) => Array.from(row, (cell) => cell ?? null));
}

function openTable(page: Page, rows: Dom.Element[]): Promise<RawTable> {
  const grid = gridOf(rows);
  const width = grid.reduce((most, row) => Math.max(most, row.length), 0);
  const isTitle = (y: number): boolean => width > 1 && (grid[y]?.length ?? 0) <= 1;
  const body = rows.findIndex((row, y) => !isHeading(row) && !isTitle(y));
  // Where every cell is a heading, the markup says nothing.
  const headings = grid
    .slice(0, body < 0 ? 1 : body)
    .flatMap((row, y) => (isTitle(y) || !row.some(Boolean) ? [] : [y]));
  const last = headings.at(-1);
  if (last !== undefined && Number(page.given.header ?? last + 1) === last + 1) {
    const above = headings.map((y) => grid[y] ?? []);
    grid[last] = Array.from(
      { length: width },
      (_, x) => [...new Set(above.map((row) => row[x]))].filter(Boolean).join(' ') || null,
    );
  }
  const lines = grid.map((_, y) => y + 1);
  return tableOfGrid(page, {
    unit: 'row',
    header: last === undefined ? undefined : last + 1,
    batches: () => batchesOf(grid, lines),
  });
}

function parseHtml(text: string): Dom.Document {
  let [depth, elements] = [0, 0];
  return parse(text, {
    treeAdapter: {
      ...defaultTreeAdapter,
      onItemPush() {
        checkDepth(++depth, MAX_HTML_DEPTH);
        checkValues(++elements, MAX_HTML_ELEMENTS);
      },
      onItemPop() {
        depth--;
      },
    },
  });
}

export async function htmlTables(page: Page, encoding: string): Promise<Candidate[]> {
  checkSize(page.bytes.size, MAX_HTML_BYTES, 'an HTML page');
  const tables: Dom.Element[] = [];
  const holders = new Set<Dom.Element | undefined>();
  const visit = (node: Dom.ParentNode, outer: Dom.Element | undefined, depth: number): void => {
    checkDepth(depth, MAX_HTML_DEPTH);
    for (const child of node.childNodes) {
      if (!('tagName' in child)) continue;
      const isTable = child.nodeName === 'table';
      if (isTable) checkTables(tables.push(child));
      if (isTable) holders.add(outer);
      visit(child, isTable ? child : outer, depth + 1);
    }
  };
  visit(parseHtml((await textOf(page, encoding)).text), undefined, 0);

  const filled = tables.map((table) => ({ table, rows: rowsOf(table) })).filter(({ rows }) => rows.length > 0);
  if (filled.length === 0)
    throw new Unreadable(
      'it is a web page with no table. If it shows one after signing in or by a script, save that as a file.',
    );
  return filled.map(({ table, rows }, at): Candidate => {
    const [caption] = childrenOf(table, 'caption');
    const name = (caption && shownText(caption).replace(/\s+/g, ' ').slice(0, 100)) || attributeOf(table, 'id');
    const isLayout = attributeOf(table, 'role') === 'presentation' || (holders.has(table) && !rows.some(isHeading));
    return {
      id: String(at + 1),
      label: name || `Table ${at + 1}`,
      rows: rows.length - 1,
      columns: rows.reduce((most, row) => Math.max(most, cellsOf(row).length), 0),
      minor: isLayout || isHidden(table),
      open: () => openTable(page, rows),
    };
  });
}
