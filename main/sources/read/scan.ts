import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Page, RawTable, Row } from './found.ts';
import type { Scanned } from './infer.ts';
import { checkCells, checkColumns, quoted, unreadable } from './limits.ts';
import { isFormula, Profile } from './profile.ts';
import type { Batch } from './table.ts';

export interface Part {
  page: Page;
  table: RawTable;
  /** For each of the table's own columns, the source's column; -1 for one that is left out. */
  places: number[];
}

/** A part's batches, with a turn for the engine's other work now and then. */
export async function* batchesIn({ page, table }: Part, check: () => void): AsyncIterable<Batch> {
  let turnAt = performance.now();
  try {
    for await (const batch of table.batches()) {
      if (performance.now() - turnAt > 20) {
        await nextTurn();
        turnAt = performance.now();
      }
      check();
      if (batch.rows.length > 0) yield batch;
    }
  } catch (error) {
    throw unreadable(page.bytes.name, error);
  }
}

function tidy(name: string | null | undefined): string {
  const plain = (name ?? '')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\s\0]+/g, ' ')
    .trim();
  return plain.startsWith("'") && isFormula(plain.slice(1)) ? plain.slice(1) : plain;
}

/** A blank name becomes `Column 3`, and a repeated one `name 2`, unless the source has that name too. */
function uniqueNames(written: Row, width: number, notes: string[]): string[] {
  const names = Array.from({ length: width }, (_, at) => tidy(written[at]));
  const reserved = new Set(names.map((name) => name.toLowerCase()));
  const repeats = new Map<string, number>();
  return names.map((name, at) => {
    const base = name || `Column ${at + 1}`;
    const key = base.toLowerCase();
    let number = (repeats.get(key) ?? 0) + 1;
    const numbered = (): string => (number === 1 ? base : `${base} ${number}`);
    while ((number > 1 || name === '') && reserved.has(numbered().toLowerCase())) number++;
    repeats.set(key, number);
    reserved.add(numbered().toLowerCase());
    if (name !== '' && number === 2 && notes.length < 20)
      notes.push(`A second column ${quoted(name)} was named ${quoted(numbered())}.`);
    return numbered();
  });
}

export interface Scan {
  columns: Scanned[];
  rowCount: number;
}

/** Reads every row once, joining the parts' columns by name and setting their `places`. */
export async function scan(parts: Part[], check: () => void): Promise<Scan> {
  const columns: Scanned[] = [];
  const byName = new Map<string, number>();
  let rowCount = 0;
  for (const part of parts) {
    const { page, table } = part;
    // Pages after the first are read twice: their names must be known before their cells can join a column.
    const isFirst = columns.length === 0;
    const own: Profile[] = [];
    const filled: boolean[] = [];
    const pass = async (take: (row: Row, line: number) => void): Promise<void> => {
      for await (const { rows, lines } of batchesIn(part, check))
        for (let at = 0; at < rows.length; at++) take(rows[at] as Row, lines[at] as number);
    };
    const profile = (row: Row, line: number): void => {
      while (own.length < row.length) own.push(new Profile());
      for (let at = 0; at < row.length; at++) {
        const cell = row[at];
        if (typeof cell === 'string') (own[at] as Profile).add(cell, line);
      }
      rowCount++;
    };
    await pass(
      isFirst
        ? profile
        : (row) => {
            for (const [at, cell] of row.entries()) filled[at] ||= !!cell?.trim();
          },
    );
    const { names: raw } = table;
    const names = uniqueNames(raw, Math.max(raw.length, own.length, filled.length), page.notes);
    part.places = names.map((name, at) => {
      if (tidy(raw[at]) === '' && !filled[at] && !own[at]?.filled) return -1;
      const place =
        byName.get(name.toLowerCase()) ?? columns.push({ name, profile: own[at] ?? new Profile(), holds: 0 }) - 1;
      byName.set(name.toLowerCase(), place);
      const column = columns[place] as Scanned;
      column.holds |= table.holds?.(at) ?? 0;
      column.eitherText ??= table.eitherText?.(at);
      return place;
    });
    if (!isFirst) {
      for (const place of part.places) own.push(columns[place]?.profile ?? new Profile());
      await pass(profile);
    }
    page.notes.push(...(table.notes?.() ?? []));
    try {
      checkColumns(columns.length);
      checkCells(
        rowCount * columns.length,
        columns.reduce((sum, { profile }) => sum + profile.cells, 0),
      );
    } catch (error) {
      throw unreadable(page.bytes.name, error);
    }
  }
  return { columns, rowCount };
}
