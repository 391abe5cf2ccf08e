import { type Column, type ColumnType, isNumeric, isTemporal } from '../catalog.ts';
import { checkInput } from '../values/check.ts';
import { fromNeutralText, sameMeaning } from '../values/meaning.ts';
import { parseBytes } from '../values/value.ts';
import type { Locale } from './locale.ts';
import { readBoolean, readEnum } from './read-choice.ts';
import { isAccountingZero, readNumber } from './read-number.ts';
import { readTemporal } from './read-temporal.ts';
import type { Reading } from './reading.ts';

export type { Reading } from './reading.ts';

const BARE_NUMBER = /^-?\d+(?:\.\d+)?$/;
/** A Julian day, or a Unix time in seconds or finer. */
const DAY_COUNT = /^(?:2\d{6}|-?\d{9,19})(?:\.\d+)?$/;

/** A number where a date or time belongs, and none that a database would keep one as. */
export function isStrayNumber(type: ColumnType, text: string): boolean {
  return isTemporal(type) && BARE_NUMBER.test(text) && !DAY_COUNT.test(text);
}

/** Reads what a person typed or pasted. Text that cannot be read comes back as typed, with a problem. */
export function readInput(column: Column, text: string, locale: Locale): Reading {
  const { type } = column;
  if (text === '') return readEmpty(column);
  if (type.kind === 'text' || type.kind === 'json' || type.kind === 'other') return checked(column, { value: text });
  const trimmed = text.trim();
  if (type.kind === 'bytes') return checked(column, { value: parseBytes(trimmed) ?? text });
  if (type.alsoAccepts && isStrayNumber(type, trimmed)) {
    // A column may keep any number, but one such as `31.12` is typed with a date in mind.
    return readInput({ ...column, type: { ...type, alsoAccepts: undefined } }, text, locale);
  }
  // The database's own spelling stands, except for numbers: `1.234` is valid, but in German it means 1234.
  if (!isNumeric(type) && checkInput(column, text) === null) return { value: text };
  if (trimmed === '') return readEmpty(column);
  if (isNumeric(type) && isAccountingZero(text, locale)) return checked(column, { value: '0' });
  const reading = readByKind(type, trimmed, locale);
  if (reading?.problem !== undefined) return { value: text, problem: reading.problem };
  const result = reading && checked(column, reading);
  if (result && (result.problem === undefined || !sameMeaning(type, result.value, trimmed))) return result;
  // What remains may be a special spelling, such as `NaN` or MySQL's year `0000`.
  const problem = checkInput(column, trimmed);
  return problem === null ? { value: trimmed } : (result ?? { value: text, problem });
}

function readEmpty(column: Column): Reading {
  const { kind } = column.type;
  const holdsEmptyText = kind === 'text' || (kind === 'enum' && checkInput(column, '') === null);
  return checked(column, { value: holdsEmptyText && !column.nullable ? '' : null });
}

function readByKind(type: ColumnType, text: string, locale: Locale): Reading | null {
  if (type.kind === 'integer' && /^(?:0x[\da-f]{1,16}|0b[01]{1,64}|true|false)$/i.test(text)) {
    return { value: fromNeutralText(type, text.toLowerCase()) };
  }
  if (isNumeric(type)) return readNumber(type, text, locale);
  if (isTemporal(type)) return readTemporal(type, text, locale);
  if (type.kind === 'boolean') return readBoolean(type, text);
  if (type.kind === 'uuid') return { value: text.replace(/^\{(.*)\}$/, '$1') };
  return type.kind === 'enum' ? readEnum(type, text) : null;
}

function checked(column: Column, reading: Reading): Reading {
  const problem = checkInput(column, reading.value);
  return problem === null ? reading : { ...reading, problem };
}
