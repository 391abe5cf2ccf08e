import type { Column, ColumnKind } from '../../../common/catalog.ts';
import type { FormatRule, Style } from '../../../common/format/format.ts';
import { styleAt } from '../../../common/format/style-at.ts';
import type { Value } from '../../../common/values/value.ts';
import { columnOf } from '../support.ts';

export function column(name: string, kind: ColumnKind): Column {
  return columnOf(kind, kind === 'boolean' ? { booleans: ['f', 't'] } : {}, { name, label: name });
}

export const COLUMNS = [
  column('qty', 'decimal'),
  column('price', 'decimal'),
  column('note', 'text'),
  column('paid', 'boolean'),
  column('due', 'date'),
];

export function paint(rules: FormatRule[], name: string, row: Record<string, Value>, index = 0): Style | null {
  const typeOf = (wanted: string) => COLUMNS.find((candidate) => candidate.name === wanted)?.type;
  return styleAt(rules, {
    column: name,
    index,
    read: (wanted) => (typeOf(wanted) ? (row[wanted] ?? null) : undefined),
    typeOf,
  });
}
