/** A sheet's rows as a source. Its values are in the database's spelling already, except for text that came from a file. */
import { type ColumnType, isNumeric, resultColumn } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import type { SentSheet } from '../../common/import/api.ts';
import { MAX_SENT_CELLS } from '../../common/import/plan.ts';
import { checkInput } from '../../common/values/check.ts';
import { decimalPlaces, parseDecimal } from '../../common/values/decimal-text.ts';
import { fromNeutralText, truthOf } from '../../common/values/meaning.ts';
import { parseTemporal } from '../../common/values/temporal-text.ts';
import { cellReader } from '../sources/read/cell-readers.ts';
import type { SourceTable } from '../sources/read/table.ts';

const BATCH_ROWS = 2000;

/** Measured from the values, since a formula's column, or one of SQLite's, may hold anything. */
function typeOf(kind: ColumnType['kind'], cells: string[]): ColumnType {
  const type: ColumnType = { name: kind, kind, booleans: ['0', '1'], zoned: true };
  const column = resultColumn('', type);
  const most = (measure: (cell: string) => number): number =>
    cells.reduce((top, cell) => Math.max(top, measure(cell)), 0);
  if (kind === 'text' || cells.some((cell) => checkInput(column, fromNeutralText(type, cell)) !== null))
    return { name: 'text', kind: 'text', maxLength: most((cell) => cell.length) };
  if (kind === 'integer' || kind === 'decimal') {
    const scale = most((cell) => decimalPlaces(parseDecimal(cell) ?? { negative: false, digits: '', point: 0 }));
    return {
      name: kind,
      kind,
      scale,
      precision:
        scale +
        Math.max(
          1,
          most((cell) => parseDecimal(cell)?.point ?? 0),
        ),
    };
  }
  if (kind !== 'time' && kind !== 'datetime') return { name: kind, kind };
  const fractionDigits = most((cell) => parseTemporal(cell)?.time?.fraction.length ?? 0);
  return { name: kind, kind, fractionDigits, zoned: cells.some((cell) => parseTemporal(cell)?.offset) };
}

export function sheetSource({ columns, rows, lines }: SentSheet): SourceTable {
  if (rows.length * columns.length > MAX_SENT_CELLS)
    throw new DbeditError('invalid', `A sheet can be imported with ${formatCount(MAX_SENT_CELLS)} cells at most.`);
  const described = columns.map(({ name, kind }, at) => {
    const cells = rows.flatMap((row) => row[at] ?? []);
    return { name, type: typeOf(kind, cells), nullable: cells.length < rows.length };
  });
  return {
    reading: { tables: [], options: {}, columns: described, rowCount: rows.length, doubts: [], notes: [] },
    async *batches() {
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        const end = Math.min(rows.length, start + BATCH_ROWS);
        yield { rows: rows.slice(start, end), lines: lines.slice(start, end), progress: end / rows.length };
      }
    },
    readerOf(at, type = described[at]?.type) {
      const conventions = columns[at]?.conventions;
      if (conventions && type) return cellReader(type, conventions);
      if (described[at]?.type.kind === 'boolean' && type && isNumeric(type))
        return (cell) => (truthOf(cell) ? '1' : '0');
      return type?.kind === 'text' ? (cell) => cell : (cell) => (cell === '' ? null : cell);
    },
  };
}
