import type { ColumnType } from '../../../common/catalog.ts';
import type { DateOrder } from '../../../common/locale/locale.ts';
import { readBoolean, readEnum } from '../../../common/locale/read-choice.ts';
import type { Conventions } from '../../../common/sources/read-options.ts';
import { parseDecimal, plainDecimal } from '../../../common/values/decimal-text.ts';
import { parseElapsed } from '../../../common/values/temporal-text.ts';
import {
  dateInOrder,
  EXPONENT_NUMBER,
  evidentDate,
  numberWith,
  numericDate,
  PLAIN_DATE,
  PLAIN_DATETIME,
  PLAIN_NUMBER,
  timeOf,
} from './spellings.ts';
import type { CellReader } from './table.ts';

type Read = (text: string) => string | undefined;

const PLAIN_INTEGER = /^(?:0|-?[1-9]\d*)$/;
/** How databases write NULL in their dumps. In a text column it is text. */
const NULL_WORD = /^(?:null|\\N|)$/i;

function onlyOne(values: (string | undefined)[]): string | undefined {
  const possible = new Set(values.filter((value) => value !== undefined));
  return possible.size === 1 ? [...possible][0] : undefined;
}

function numberReader(type: ColumnType, { decimal }: Conventions): Read {
  return (cell) => {
    const number = decimal ? numberWith(decimal, cell) : onlyOne([numberWith('.', cell), numberWith(',', cell)]);
    if (type.kind !== 'integer') return number;
    if (number === undefined) return /^\s*true\s*$/i.test(cell) ? '1' : /^\s*false\s*$/i.test(cell) ? '0' : undefined;
    const parts = EXPONENT_NUMBER.test(number) ? parseDecimal(number) : null;
    return parts && Math.abs(parts.point) < 100 ? plainDecimal(parts) : number.replace(/\.0+$/, '');
  };
}

function dateReader(type: ColumnType, { dates }: Conventions): Read {
  return (cell) => {
    const parts = numericDate(cell);
    const orders: DateOrder[] = parts?.[2] === '-' ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy'];
    const date = !parts
      ? evidentDate(cell)
      : dates
        ? dateInOrder(dates, parts)
        : onlyOne(orders.map((order) => dateInOrder(order, parts)));
    if (type.kind === 'date') return date?.replace(/[ T]00:00(?::00(?:\.0+)?)?$/, '');
    return date?.length === 10 ? `${date} 00:00:00` : date;
  };
}

function slowReader(type: ColumnType, conventions: Conventions): Read {
  switch (type.kind) {
    case 'date':
    case 'datetime':
      return dateReader(type, conventions);
    case 'time':
      return (cell) => timeOf(cell) ?? (type.elapsed && parseElapsed(cell.trim()) ? cell.trim() : undefined);
    case 'boolean': {
      const spelled: ColumnType = { ...type, booleans: type.booleans ?? ['0', '1'] };
      return (cell) => readBoolean(spelled, cell)?.value as string | undefined;
    }
    case 'uuid':
      return (cell) => cell.trim().replace(/^\{(.*)\}$/, '$1');
    default:
      return numberReader(type, conventions);
  }
}

/** Cells that are already spelled as the database wants. */
function plainPattern({ kind }: ColumnType, { decimal }: Conventions): RegExp | undefined {
  if (kind === 'date') return PLAIN_DATE;
  if (kind === 'datetime') return PLAIN_DATETIME;
  if (kind === 'integer') return PLAIN_INTEGER;
  if (kind === 'decimal' || kind === 'float') return decimal === '.' ? PLAIN_NUMBER : PLAIN_INTEGER;
  return undefined;
}

/** For a column with a handful of spellings. Comparing with each is quicker than hashing a fresh string. */
function remembering(read: CellReader): CellReader {
  const known: { cell: string; value: ReturnType<CellReader> }[] = [];
  return (cell) => {
    for (const each of known) if (each.cell === cell) return each.value;
    const value = read(cell);
    if (known.length < 8) known.push({ cell, value });
    return value;
  };
}

/** It only respells. Whether the column can hold the value is for `checkInput` to say. */
export function cellReader(type: ColumnType, conventions: Conventions): CellReader {
  if (['text', 'json', 'bytes', 'other'].includes(type.kind)) return (cell) => cell;
  if (type.kind === 'enum')
    return (cell) => (readEnum(type, cell)?.value as string | undefined) ?? (cell.trim() === '' ? null : cell);
  const plain = plainPattern(type, conventions);
  const read = slowReader(type, conventions);
  const special = type.alsoAccepts ? new RegExp(`^(?:${type.alsoAccepts})$`, 'i') : undefined;
  const isTemporal = type.kind === 'date' || type.kind === 'datetime';
  const respell: CellReader = (cell) => {
    const trimmed = cell.trim();
    if (NULL_WORD.test(trimmed)) return null;
    const value = read(cell);
    if (value !== undefined) return value;
    // Such as `NaN`, `infinity` or a date BC. A number that is in doubt must not slip through as one of them.
    const isSpecial = trimmed.length < 100 && special?.test(trimmed) && !/^-?\d{1,3}\.\d+$/.test(trimmed);
    return isSpecial || (isTemporal && type.eras && /^\d{4}-\d\d-\d\d.* BC$/.test(trimmed)) ? trimmed : undefined;
  };
  if (type.kind === 'boolean') return remembering(respell);
  return plain ? (cell) => (plain.test(cell) ? cell : respell(cell)) : respell;
}
