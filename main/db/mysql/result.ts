import type { FieldPacket } from 'mysql2';
import type { ColumnType } from '../../../common/catalog.ts';
import type { Value } from '../../../common/values/value.ts';
import type { ResultColumn } from '../driver.ts';
import { SINGLE_PRECISION } from './dialect.ts';

export type RawRow = (string | Buffer | null)[];

export interface ResultReader {
  columns: ResultColumn[];
  /** Whether some value is neither text nor bytes as it stands. */
  converts: boolean;
  decode(row: RawRow): Value[];
}

const BINARY_CHARSET = 63;
const UTF8_CHARSET = 45;
const VAR_STRING = 253;
const BIT = 16;

/** By the protocol's type codes. These arrive as text although their character set says binary. */
const TEXT_KINDS = new Map<number, ColumnType['kind']>([
  ...[1, 2, 3, 8, 9, 13].map((code) => [code, 'integer'] as const),
  ...[0, 246].map((code) => [code, 'decimal'] as const),
  ...[4, 5].map((code) => [code, 'float'] as const),
  ...[7, 12].map((code) => [code, 'datetime'] as const),
  [6, 'text'],
  [10, 'date'],
  [11, 'time'],
  [245, 'json'],
]);

function shortestSingle(text: string): string {
  const stored = Math.fround(Number(text));
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(stored.toPrecision(digits));
    if (Math.fround(candidate) === stored) return String(candidate).replace('e+', 'e');
  }
  return text;
}

/**
 * Relabels the fields as strings before mysql2 compiles its row parser from them, so that no value becomes
 * a number or a Date. Its `typeCast` hook could do the same, at several times the cost.
 */
export function readAsText(fields: FieldPacket[]): ResultReader {
  const fixes: [number, (raw: string | Buffer) => Value][] = [];
  const columns = fields.map((field, index): ResultColumn => {
    const code = field.columnType ?? VAR_STRING;
    let kind = TEXT_KINDS.get(code);
    if (kind) {
      Object.assign(field, { characterSet: UTF8_CHARSET, encoding: 'utf8' });
      if (field.name === SINGLE_PRECISION) fixes.push([index, (raw) => shortestSingle(String(raw))]);
    } else if (field.characterSet !== BINARY_CHARSET) {
      kind = 'text';
    } else if (code === BIT) {
      kind = 'integer';
      fixes.push([index, (raw) => BigInt(`0x0${raw.toString('hex')}`).toString()]);
    } else {
      kind = 'bytes';
      fixes.push([index, (raw) => ({ hex: raw.toString('hex') })]);
    }
    Object.assign(field, { columnType: VAR_STRING, extendedFormat: undefined });
    return { name: field.name, type: { name: '', kind } };
  });
  return {
    columns,
    converts: fixes.some(([index]) => columns[index]?.type.kind !== 'bytes'),
    decode(raw) {
      const row = raw as Value[];
      for (const [index, fix] of fixes) {
        const cell = raw[index];
        if (cell !== null && cell !== undefined) row[index] = fix(cell);
      }
      return row;
    },
  };
}
