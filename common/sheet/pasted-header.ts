import type { Column } from '../catalog.ts';
import type { Locale } from '../locale/locale.ts';
import { typedEntry } from './draft.ts';

export interface PastedHeader {
  /** The line holds names and no data. One that names the wrong columns is pasted too, so that it stops the save. */
  leftOut: boolean;
  remark: string;
}

function isNameOf(column: Column | undefined, cell: string): boolean {
  return [column?.name, column?.label].some((name) => name?.toLowerCase() === cell.trim().toLowerCase());
}

/** Whether a block's first line names its columns, when it is pasted into `all` from the column at `left` on. */
export function pastedHeader(
  cells: string[],
  all: readonly Column[],
  left: number,
  locale: Locale,
): PastedHeader | null {
  const known = cells.filter((cell) => all.some((column) => isNameOf(column, cell)));
  if (known.length < 2 || known.length * 2 < cells.length) return null;
  const pairs = all.slice(left, left + cells.length).map((column, index) => ({ column, cell: cells[index] ?? '' }));
  const others = pairs.filter(({ column, cell }) => !isNameOf(column, cell));
  const lead = 'The row of column names was left out.';
  if (others.length === 0) return { leftOut: true, remark: lead };
  // With other words in it, the line could be data, unless a column cannot hold its cell.
  if (!pairs.some(({ column, cell }) => known.includes(cell) && typedEntry(column, cell, locale).problem)) return null;
  const went = ({ column, cell }: (typeof pairs)[number]): string =>
    `“${cell.trim().slice(0, 40)}” went into ${column.label}`;
  const misplaced = others.find(({ cell }) => known.includes(cell));
  if (misplaced) return { leftOut: false, remark: `The columns do not line up: ${went(misplaced)}.` };
  const named = others.filter(({ cell }) => cell.trim() !== '').slice(0, 3);
  return { leftOut: true, remark: named.length > 0 ? `${lead} ${named.map(went).join(', ')}.` : lead };
}
