import { DbeditError } from '../../../common/errors.ts';
import type { Page, RawTable, Row } from './found.ts';
import { count, quoted, Unreadable } from './limits.ts';
import type { Batch } from './table.ts';

/** How many rows are looked at to find the header. */
const SAMPLE_ROWS = 200;
const DATA = /^[\s(+\-\p{Sc}]*\d[\d\s.,:/'’-]*(?:T[\d:.+Z-]+)?[)%\s\p{Sc}]*$/u;
const YEAR = /^\s*(?:19|20)\d\d\s*$/;

interface Line {
  row: Row;
  line: number;
  cells: string[];
}

export function isBlank(cell: string | null | undefined): cell is null | undefined | '' {
  if (!cell) return true;
  const code = cell.charCodeAt(0);
  return (code <= 32 || code >= 127) && (cell.trim() === '' || cell === '\x1a');
}

function isData(cell: string | null | undefined): boolean {
  return !!cell && cell.length < 60 && DATA.test(cell);
}

function isNames({ cells }: Line): boolean {
  return !isData(cells[0]) && cells.every((cell) => !isData(cell) || YEAR.test(cell));
}

/** The commonest number, and of several the largest. */
export function modeOf(numbers: number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** How many lines are a title. A header may have blank names too, so the next line has to look more like one. */
function titleLength(sample: Line[]): number {
  const sizes = sample.map(({ cells }) => cells.length);
  const width = Math.max(modeOf(sizes.filter((size) => size > 1)), 1);
  const at = sizes.findIndex((size) => size >= width);
  const [full, above] = [sample[at], sample[at - 1]];
  if (!full || !above) return 0;
  const below = sample.slice(at + 1, at + 20);
  const standsOut =
    full.line > above.line + 1 || below.some(({ row }) => row.some((cell, x) => isData(cell) && !isData(full.row[x])));
  if (isNames(full) && standsOut) return at;
  const left = full.row.findIndex((cell) => !isBlank(cell));
  // A lone name that does not start the row is a header whose first column has none.
  const isTitle = ({ row, cells }: Line): boolean =>
    cells.length === 1 ? width > 2 || row.slice(left + 1).every(isBlank) : cells.length * 2 < width && isNames(full);
  const length = sample.findIndex((line) => !isTitle(line));
  // One line of prose with a separator in it does not make a title of all that is above.
  return length > sample.length - length + 2 ? 0 : length;
}

function findHeader(page: Page, sample: Line[], unit: string): { names: Row; from: number } {
  const skipped = titleLength(sample);
  const [first, second] = sample.slice(skipped);
  if (!first) return { names: [], from: 1 };
  if (skipped > 0) {
    const title = quoted(sample[0]?.cells.join(' ') ?? '');
    page.notes.push(`Passed over ${count(skipped, unit)} above the table, starting with ${title}.`);
  }
  const odd = first.row.find((cell, x) => isData(cell) && !YEAR.test(cell ?? '') && (!second || isData(second.row[x])));
  const hasNone = !!odd && isData(first.cells[0]);
  page.found.header = hasNone ? 'none' : String(first.line);
  if (odd) {
    page.doubts.push({
      option: 'header',
      message: `The first ${unit} has ${quoted(odd)}, which is more like a value than a name. It was read as ${hasNone ? 'values' : "the columns' names"}.`,
      choices: [
        { value: String(first.line), label: "It has the columns' names" },
        { value: 'none', label: 'It has values' },
      ],
      taken: page.found.header,
    });
  }
  return hasNone ? { names: [], from: first.line } : { names: first.row, from: first.line + 1 };
}

export interface Grid {
  unit: 'line' | 'row';
  /** Whether a row that ends early is worth a note. */
  expectsFullRows?: boolean;
  /** The header's line, where the format marks it. */
  header?: number;
  batches(): AsyncIterable<Batch> | Iterable<Batch>;
}

/** Finds the header in rows of cells, and leaves out what is above it and the empty rows. */
export async function tableOfGrid(page: Page, grid: Grid): Promise<RawTable> {
  const given = page.given.header?.trim().toLowerCase();
  if (given !== undefined && !/^(?:none|[1-9]\d*)$/.test(given))
    throw new DbeditError('invalid', `The header is a line's number from 1, or “none”, not ${quoted(given)}.`);
  const wanted = given === undefined ? grid.header : given === 'none' ? undefined : Number(given);
  const sample: Line[] = [];
  for await (const { rows, lines } of grid.batches()) {
    page.check();
    for (const [at, row] of rows.entries()) {
      const line = lines[at] ?? 0;
      if (line < (wanted ?? 0) || sample.length >= SAMPLE_ROWS) continue;
      const cells = row.filter((cell): cell is string => !isBlank(cell));
      if (cells.length > 0) sample.push({ row, line, cells });
    }
    if (sample.length >= SAMPLE_ROWS) break;
  }
  if (given !== undefined && wanted !== undefined && sample[0]?.line !== wanted)
    throw new Unreadable(`${grid.unit} ${count(wanted)} has no names of columns. Choose another header.`);
  page.found.header = given ?? wanted?.toString();
  const { names, from } =
    given === 'none'
      ? { names: [], from: 1 }
      : wanted === undefined
        ? findHeader(page, sample, grid.unit)
        : { names: sample[0]?.row ?? [], from: (sample[0]?.line ?? 0) + 1 };
  const named = names.findLastIndex((name) => !isBlank(name)) + 1;
  let notes: string[] = [];

  async function* batches(): AsyncIterable<Batch> {
    const [short, long] = [
      { count: 0, line: 0 },
      { count: 0, line: 0 },
    ];
    for await (const { rows, lines, progress } of grid.batches()) {
      let kept = 0;
      for (let at = 0; at < rows.length; at++) {
        const row = rows[at] as Row;
        const line = lines[at] as number;
        if (line < from || (isBlank(row[0]) && row.every(isBlank))) continue;
        if (row.length !== named && named > 0) {
          const uneven = row.length < named ? short : row.slice(names.length).every(isBlank) ? undefined : long;
          if (uneven && uneven.count++ === 0) uneven.line = line;
        }
        rows[kept] = row;
        lines[kept++] = line;
      }
      rows.length = lines.length = kept;
      yield { rows, lines, progress };
    }
    const some = (rows: typeof short): string =>
      `${count(rows.count, 'row')}, first at ${grid.unit} ${count(rows.line)}, ${rows.count === 1 ? 'has' : 'have'}`;
    notes = [
      ...(short.count > 0 && grid.expectsFullRows
        ? [`${some(short)} fewer cells than the header. The rest are empty.`]
        : []),
      ...(long.count > 0 ? [`${some(long)} more cells than the header. They are in columns of their own.`] : []),
    ];
  }
  return { names, batches, notes: () => notes };
}
