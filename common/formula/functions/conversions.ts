/** Between text and numbers, and between spellings of text. */
import * as library from '@formulajs/formulajs';
import { format } from 'numfmt';
import { checkNumberFormat } from '../../format/number-code.ts';
import { numberInText, type Plain, toNumber, toText } from '../coerce.ts';
import { snap } from '../doubles.ts';
import { isNum, numberText, roundTo, toDouble } from '../numbers.ts';
import { ErrorValue, type FormulaFunction, type Num, type Scalar } from '../result.ts';
import { BOOLEAN, define, NUMBER, optional, PLAIN, TEXT, WHOLE, within } from './define.ts';
import { adapt } from './library.ts';
import { COUNT, PLACE } from './text.ts';

const MISFIT = new ErrorValue('#VALUE!', 'The format does not suit the value');
const OVERFLOW = '\0';
/** Checking a code costs far more than using it, and a column uses one code for every row. */
let lastGoodCode = 'General';

function formatted(value: Plain, code: string): Scalar {
  if (code === '') return '';
  if (typeof value === 'boolean') return toText(value);
  const read = typeof value === 'string' ? (numberInText(value) ?? value) : (value ?? 0);
  try {
    const problem = code === lastGoodCode ? null : checkNumberFormat(code);
    if (problem !== null) return new ErrorValue('#VALUE!', problem.replace(/\.$/, ''));
    lastGoodCode = code;
    const shown = isNum(read) ? snap(toDouble(read)) : read;
    const text = format(code, shown, { leap1900: false, nbsp: false, overflow: OVERFLOW });
    return text === OVERFLOW ? MISFIT : text;
  } catch {
    return MISFIT;
  }
}

function fixed(number: Num, digits: number, bare: boolean): string {
  const text = numberText(roundTo(number, digits));
  if (text.includes('E')) return text;
  const [whole = '', fraction = ''] = text.split('.');
  const grouped = bare ? whole : whole.replace(/\B(?=(?:\d{3})+$)/g, ',');
  return digits > 0 ? `${grouped}.${fraction.padEnd(digits, '0')}` : grouped;
}

function numberValue(text: string, point: string, group: string): Scalar {
  const [whole = '', ...fraction] = text.replace(/\s/g, '').split(point.charAt(0) || '.');
  return toNumber([whole.replaceAll(group.charAt(0), ''), ...fraction].join('.') || '0');
}

function firstCode(text: string): Scalar {
  return text.codePointAt(0) ?? new ErrorValue('#VALUE!', 'The text is empty');
}

function character(code: number): Scalar {
  const half = code >= 0xd800 && code <= 0xdfff;
  return half ? new ErrorValue('#N/A', `${code} is half of a character`) : String.fromCodePoint(code);
}

const WIDTH = optional(within(1, 10, '#NUM!'), undefined);

export const CONVERSIONS: FormulaFunction[] = [
  define('TEXT(value, format)', 'A number or date in a format, such as "0.00"', 'text', [PLAIN, TEXT], formatted),
  define(
    'FIXED(number, [digits], [no_commas])',
    'A number as text, with fixed decimal places',
    'text',
    [NUMBER, optional(within(-127, 127), 2), optional(BOOLEAN, false)],
    fixed,
  ),
  define('VALUE(text)', 'The number or ISO date that text spells', 'number', [PLAIN], (value) =>
    toNumber(typeof value === 'boolean' ? toText(value) : value),
  ),
  define(
    'NUMBERVALUE(text, [point], [group])',
    'Reads a number that has other separators',
    'number',
    [TEXT, optional(TEXT, '.'), optional(TEXT, ',')],
    numberValue,
  ),
  define('CHAR(code)', 'The Latin-1 character of a code', 'text', [within(1, 255)], character),
  define('UNICHAR(code)', 'The Unicode character of a code', 'text', [within(1, 0x10ffff)], character),
  define('CODE(text)', 'The code of the first character', 'number', [TEXT], firstCode),
  define('UNICODE(text)', 'The code of the first character', 'number', [TEXT], firstCode),
  define('T(value)', 'Text as it is, and anything else as empty text', 'text', [PLAIN], (value) =>
    typeof value === 'string' ? value : '',
  ),
  adapt('LOWER(text)', 'Text in lower case', 'text', [TEXT], library.LOWER),
  adapt('UPPER(text)', 'Text in upper case', 'text', [TEXT], library.UPPER),
  adapt('CLEAN(text)', 'Removes control characters', 'text', [TEXT], library.CLEAN),
  adapt('EXACT(text, other)', 'Whether two texts are the same, minding case', 'boolean', [TEXT, TEXT], library.EXACT),
  adapt(
    'REPLACE(text, start, count, new)',
    'Replaces characters by place',
    'text',
    [TEXT, PLACE, COUNT, TEXT],
    library.REPLACE,
  ),
  adapt('ROMAN(number)', 'A number in Roman numerals', 'text', [within(0, 3999)], library.ROMAN),
  adapt('ARABIC(text)', 'The number that Roman numerals spell', 'number', [TEXT], (text) =>
    library.ARABIC(text.trim().toUpperCase()),
  ),
  adapt('DEC2BIN(number, [width])', 'A number in binary', 'text', [WHOLE, WIDTH], library.DEC2BIN),
  adapt('BIN2DEC(text)', 'Reads a binary number', 'number', [TEXT], library.BIN2DEC),
  adapt('DEC2HEX(number, [width])', 'A number in hexadecimal', 'text', [WHOLE, WIDTH], (number, width) => {
    const hex: unknown = library.DEC2HEX(number, width);
    return typeof hex === 'string' ? hex.toUpperCase() : hex;
  }),
  adapt('HEX2DEC(text)', 'Reads a hexadecimal number', 'number', [TEXT], library.HEX2DEC),
];
