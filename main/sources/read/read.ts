import { cancelled } from '../../../common/errors.ts';
import type { ReadOptions } from '../../../common/sources/read-options.ts';
import type { Doubt, Reading } from '../../../common/sources/reading.ts';
import { cellReader } from './cell-readers.ts';
import { chooseTable, isLargest, tableDoubt } from './choose.ts';
import type { Candidate, Page, Row } from './found.ts';
import { type Findings, inferColumns, type Scanned } from './infer.ts';
import { count, quoted, unreadable } from './limits.ts';
import { isFormula, WRAPPED } from './profile.ts';
import { batchesIn, type Part, scan } from './scan.ts';
import type { Batch, SourceBytes, SourceTable } from './table.ts';

export { bufferBytes, fileBytes, splitCodePage } from './bytes.ts';

function checker(signal: AbortSignal | undefined): () => void {
  return () => {
    if (signal?.aborted) throw cancelled();
  };
}

async function within<T>(page: Page, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw unreadable(page.bytes.name, error);
  }
}

type Mend = (cell: string) => string;

/** Undoes what a CSV writer did to keep a spreadsheet from changing text, for the columns that need it. */
function mendsOf(columns: Scanned[], { found, notes }: Findings): [column: number, Mend][] {
  if (found.format !== 'csv') return [];
  // A writer that guards formulas guards them all, so one bare formula shows that the apostrophes are data.
  const isGuarded = columns.every(({ profile }) => profile.formulas + profile.wrapped === 0);
  const guarded = isGuarded ? columns.reduce((sum, { profile }) => sum + profile.guarded, 0) : 0;
  if (guarded > 0) notes.push(`Removed the apostrophe that guards a formula from ${count(guarded, 'cell')}.`);
  const unguard: Mend = (cell) => (cell.startsWith("'") && isFormula(cell.slice(1)) ? cell.slice(1) : cell);
  const unwrap: Mend = (cell) => WRAPPED.exec(cell)?.[1] ?? cell;
  return columns.flatMap(({ profile }, at): [number, Mend][] => {
    if (profile.wrapped > 0 && profile.wrapped === profile.filled) return [[at, unwrap]];
    return isGuarded && profile.guarded > 0 ? [[at, unguard]] : [];
  });
}

async function* batchesOf(
  parts: Part[],
  width: number,
  mends: [number, Mend][],
  check: () => void,
): AsyncIterable<Batch> {
  for (const [index, part] of parts.entries()) {
    const { places } = part;
    const isInPlace = places.every((place, at) => place === (at < width ? at : -1));
    for await (const { rows, lines, progress } of batchesIn(part, check)) {
      for (let at = 0; at < rows.length; at++) {
        let row = rows[at] as Row;
        if (!isInPlace || row.length !== width) {
          const placed: Row = new Array(width).fill(null);
          for (let from = 0; from < row.length; from++) {
            const place = places[from] ?? -1;
            if (place >= 0) placed[place] = row[from] ?? null;
          }
          row = rows[at] = placed;
        }
        for (const [column, mend] of mends) row[column] &&= mend(row[column] as string);
      }
      yield { rows, lines, progress: (index + progress) / parts.length };
    }
  }
}

/**
 * Finds the table in a file, or in the pages of a web source, and reads it through once to learn its columns.
 * No shorter look is safe, even for a table that exists: the last row can show what the first one's `1.234` means.
 */
export async function readSource(
  sources: SourceBytes[],
  options: ReadOptions,
  signal?: AbortSignal,
): Promise<SourceTable> {
  const check = checker(signal);
  const given: ReadOptions = Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined && value !== ''),
  );
  const { tablesOf } = await import('./formats.ts');
  const pages = sources
    .filter(({ size }) => size > 0 || sources.length === 1)
    .map((bytes): Page => ({ bytes, given, found: {}, doubts: [], notes: [], check }));
  const candidates: Candidate[][] = [];
  for (const page of pages) candidates.push(await within(page, () => tablesOf(page)));
  const { tables, chosen } = chooseTable(candidates, given.table);
  const parts: Part[] = [];
  for (const [at, page] of pages.entries()) {
    const candidate = candidates[at]?.find(({ id }) => id === chosen?.id);
    if (candidate) parts.push({ page, table: await within(page, candidate.open), places: [] });
    else if (page.found.format === 'csv' || candidates[at]?.some(({ rows }) => rows > 0))
      page.notes.push(`Page ${count(at + 1)} has no table ${quoted(chosen?.label ?? '')}, and was passed over.`);
  }
  const { columns, rowCount } = await scan(parts, check);

  const doubts = pages.flatMap((page) => page.doubts);
  const findings: Findings = {
    given,
    found: { ...pages[0]?.found },
    doubts: doubts.filter((doubt: Doubt, at) => doubts.findIndex(({ option }) => option === doubt.option) === at),
    notes: [...new Set(pages.flatMap((page) => page.notes))],
  };
  if (chosen) {
    const largest = isLargest(chosen, tables);
    Object.assign(chosen, { rows: rowCount, columns: columns.length });
    if (tables.length > 1 && given.table === undefined) findings.doubts.unshift(tableDoubt(tables, chosen, largest));
  }
  const inferred = inferColumns(columns, findings);
  const mends = mendsOf(columns, findings);
  const reading: Reading = {
    tables,
    options: { ...findings.found, ...given, ...(chosen && { table: chosen.id }) },
    columns: inferred.map(({ type }, at) => {
      const { name, profile } = columns[at] as Scanned;
      return {
        name,
        type,
        nullable: rowCount === 0 || (type.kind === 'text' ? profile.cells : profile.filled) < rowCount,
      };
    }),
    conventions: inferred.map(({ decimal, dates }) => ({ decimal, dates })),
    rowCount,
    doubts: findings.doubts,
    notes: findings.notes,
  };
  return {
    reading,
    batches: (stop) => batchesOf(parts, columns.length, mends, checker(stop)),
    readerOf(column, type) {
      const own = inferred[column];
      if (!own) throw new RangeError(`The source has no column ${column}.`);
      return cellReader(type ?? own.type, own);
    },
  };
}
