import { DbeditError } from '../../../common/errors.ts';
import type { Doubt, Reading } from '../../../common/sources/reading.ts';
import type { Candidate } from './found.ts';
import { count, quoted } from './limits.ts';

export type Listed = Reading['tables'][number];

function sizeOf({ rows, columns }: Listed): string {
  return `${count(rows, 'row')}, ${count(columns, 'column')}`;
}

/** The tables of all pages together, and the one to read. */
export function chooseTable(pages: Candidate[][], wanted: string | undefined): { tables: Listed[]; chosen?: Listed } {
  const byId = new Map<string, Listed>();
  const major = new Set<Listed>();
  for (const { id, label, rows, columns, minor } of pages.flat()) {
    const table = byId.get(id) ?? { id, label, rows: 0, columns: 0 };
    byId.set(id, Object.assign(table, { rows: table.rows + rows, columns: Math.max(table.columns, columns) }));
    if (!minor) major.add(table);
  }
  const tables = [...byId.values()];
  if (wanted === undefined) {
    const bySize = [...(major.size > 0 ? major : tables)].sort((a, b) => b.rows * b.columns - a.rows * a.columns);
    return { tables, chosen: bySize[0] };
  }
  const loose = wanted.trim().toLowerCase();
  const chosen =
    byId.get(wanted) ??
    tables.find(({ id, label }) => id.toLowerCase() === loose || label.toLowerCase() === loose) ??
    (/^\d+$/.test(loose) ? tables[Number(loose) - 1] : undefined);
  if (chosen) return { tables, chosen };
  const known = tables.slice(0, 20).map(({ id }) => quoted(id));
  throw new DbeditError(
    'not-found',
    `The source has no table ${quoted(wanted)}. It has ${known.join(', ') || 'none'}.`,
  );
}

export function isLargest(chosen: Listed, tables: Listed[]): boolean {
  return tables.every(({ rows, columns }) => rows * columns <= chosen.rows * chosen.columns);
}

export function tableDoubt(tables: Listed[], chosen: Listed, largest: boolean): Doubt {
  return {
    option: 'table',
    message: `There are ${count(tables.length)} tables. The ${largest ? 'largest' : 'main one'}, ${quoted(chosen.label)}, was read.`,
    choices: tables.map((table) => ({ value: table.id, label: `${table.label} (${sizeOf(table)})` })),
    taken: chosen.id,
  };
}
