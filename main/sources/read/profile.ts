import type { DateOrder } from '../../../common/locale/locale.ts';
import { parseTemporal } from '../../../common/values/temporal-text.ts';
import {
  type DecimalSign,
  dateInOrder,
  EXPONENT_NUMBER,
  evidentDate,
  numberWith,
  numericDate,
  PLAIN_DATE,
  PLAIN_DATETIME,
  timeOf,
} from './spellings.ts';

export interface Example {
  line: number;
  cell: string;
}

interface Digits {
  whole: number;
  scale: number;
}

const MAX_OTHERS = 20;
const SIGNS: DecimalSign[] = ['.', ','];
const BOOLEAN = /^\s*(?:true|false)\s*$/i;
const UUID = /^[\da-f]{8}-(?:[\da-f]{4}-){3}[\da-f]{12}$/i;
/** Leading zeros, and a telephone number's plus, would be lost in a number. */
const NO_NUMBER = /^\D*?(?<![.,])0\d|^\s*\+\d[\d ]{6,}$|\d\.\s*$/;
/** Numbers only among other numbers: alone they are part numbers, telephones and IP addresses. */
const CODE = /^\s*(?:\d+e\d+|\d{3}(?: \d{3}){2,}|\d{3}(?:\.\d{3}){3}|\(\d\)|\d+-)\s*$/i;
/** Bare digits, and versions such as `2024.1.5`. */
const NO_DATE = /^[\d\s]+$|^\d{4}\.(?:\d\.\d+|\d+\.\d)$/;
const UNIT = /[\p{L}\p{Sc}%]+/u;
/** Many currency codes are words too, as in `TOP 10`. */
const SURE_UNIT = /\p{Sc}|^(?:%|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|CZK|BRL|kr|zł|Kč|руб)$/u;
const FORMULA = /^ *[=+\-@\t\r]/;
const SIGNED_NUMBER = /^ *[+-](?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** What `csvField` puts an apostrophe before. */
export function isFormula(text: string): boolean {
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text);
}

/** `="007"` is how some programs keep Excel from dropping zeros. */
export const WRAPPED = /^="([^"]*)"$/;

/** What all the cells of a column have in common. */
export class Profile {
  cells = 0;
  /** Those that are more than spaces. */
  filled = 0;
  longest = 0;
  guarded = 0;
  wrapped = 0;
  formulas = 0;

  /** The decimal signs under which every number so far can be read. Cells that are no numbers do not count. */
  readonly digits: Partial<Record<DecimalSign, Digits>> = { '.': { whole: 0, scale: 0 }, ',': { whole: 0, scale: 0 } };
  numbers = 0;
  codes = 0;
  exponents = false;
  unit?: string;
  eitherNumber?: Example;

  orders: DateOrder[] = ['dmy', 'mdy', 'ymd'];
  dates = 0;
  clocks = 0;
  zones = 0;
  fractionDigits = 0;
  eitherDate?: Example;
  shortYear?: Example;

  times = 0;
  booleans = 0;
  uuids = 0;
  /** Cells of no kind but text. After a few, the rest are not worth a look. */
  others = 0;
  other?: Example;

  add(cell: string, line: number): void {
    this.cells++;
    if (cell.length > this.longest) this.longest = cell.length;
    const first = cell.charCodeAt(0);
    if (!(first > 32 && first < 127) && cell.trim() === '') return;
    this.filled++;
    if (first <= 64 && (first < 48 || first > 57)) this.#addSigned(cell);
    if (this.others > MAX_OTHERS) return;
    if (first <= 57 && this.#addPlainNumber(cell, line)) return;
    if (cell.length === 10 && PLAIN_DATE.test(cell)) {
      this.dates++;
    } else if (cell.length >= 19 && PLAIN_DATETIME.test(cell)) {
      this.#addDate(cell);
    } else if (cell === 'true' || cell === 'false' || BOOLEAN.test(cell)) this.booleans++;
    else if (cell.length === 36 && UUID.test(cell)) this.uuids++;
    else if (!this.#addTemporal(cell, line) && !this.#addNumber(cell, line)) {
      this.others++;
      this.other ??= { line, cell };
    }
  }

  /** Whether every cell was looked at, so that the signs and orders hold for the whole column. */
  get complete(): boolean {
    return this.others <= MAX_OTHERS;
  }

  #addSigned(cell: string): void {
    if (cell.startsWith("'")) this.guarded += Number(isFormula(cell.slice(1)));
    else if (WRAPPED.test(cell)) this.wrapped++;
    else if (this.formulas === 0 && isFormula(cell)) this.formulas++;
  }

  /** The commonest cell, without a pattern or a new string. */
  #addPlainNumber(cell: string, line: number): boolean {
    const start = cell.charCodeAt(0) === 45 ? 1 : 0;
    let point = -1;
    for (let at = start; at < cell.length; at++) {
      const code = cell.charCodeAt(at);
      if ((code === 46 || code === 44) && point < 0) point = at;
      else if (code < 48 || code > 57) return false;
    }
    const whole = (point < 0 ? cell.length : point) - start;
    const scale = point < 0 ? 0 : cell.length - point - 1;
    const isZero = cell.charCodeAt(start) === 48;
    if (whole === 0 || (isZero && whole > 1) || (point >= 0 && scale === 0)) return false;
    const isComma = point >= 0 && cell.charCodeAt(point) === 44;
    const { '.': withPoint, ',': withComma } = this.digits;
    const own = isComma ? withComma : withPoint;
    const other = isComma ? withPoint : withComma;
    if (own) widen(own, whole, scale);
    if (point < 0) {
      if (other) widen(other, whole, 0);
    } else if (scale === 3 && whole <= 3 && !isZero) {
      this.eitherNumber ??= { line, cell };
      if (other) widen(other, whole + 3, 0);
    } else if (other) this.digits[isComma ? '.' : ','] = undefined;
    this.numbers++;
    return true;
  }

  #addNumber(cell: string, line: number): boolean {
    if (NO_NUMBER.test(cell)) return false;
    // Once a sign is ruled out, it matters only for a cell that the other cannot read.
    let values = SIGNS.map((sign) => this.digits[sign] && numberWith(sign, cell));
    if (values.every((value) => value === undefined)) values = SIGNS.map((sign) => numberWith(sign, cell));
    const [point, comma] = values;
    if (point === undefined && comma === undefined) return false;
    if (point !== undefined && comma !== undefined && point !== comma && !EXPONENT_NUMBER.test(point))
      this.eitherNumber ??= { line, cell };
    const unit = UNIT.exec(cell.replace(/(?<=\d)e(?=[+-]?\d)/i, ''))?.[0];
    // Amounts in several currencies would become alike.
    if (unit !== undefined && (!SURE_UNIT.test(unit) || unit !== (this.unit ?? unit))) return false;
    this.unit ??= unit;
    for (const [at, sign] of SIGNS.entries()) {
      const [value, digits] = [values[at], this.digits[sign]];
      const [, whole = '', fraction = '', exponent] = /(\d+)(?:\.(\d+))?(e.*)?/i.exec(value ?? '') ?? [];
      if (value === undefined) this.digits[sign] = undefined;
      else if (digits) widen(digits, whole.length, fraction.length);
      if (exponent) this.exponents = true;
    }
    this.numbers++;
    if (CODE.test(cell)) this.codes++;
    return true;
  }

  #addTemporal(cell: string, line: number): boolean {
    if (this.numbers > 0 && !/\d[-/:]|\d\.\d+\.|\p{L}{3}/u.test(cell)) return false;
    const parts = numericDate(cell);
    if (parts) return this.#addNumericDate(parts, { line, cell });
    const date = NO_DATE.test(cell) ? undefined : evidentDate(cell);
    if (date !== undefined) {
      this.#addDate(date);
      return true;
    }
    const time = cell.includes(':') ? timeOf(cell) : undefined;
    if (time === undefined) return false;
    this.times++;
    this.#addClock(time, 5);
    return true;
  }

  #addNumericDate(parts: RegExpExecArray, example: Example): boolean {
    const [, first = '', mark, second = '', third = ''] = parts;
    // `1.2.10` is a version.
    if (third.length === 2 && mark === '.' && first.length + second.length < 4) return false;
    const dates = this.orders.map((order) => dateInOrder(order, parts));
    const date = dates.find((each) => each !== undefined);
    if (date === undefined) {
      // A day that is real in an order already ruled out leaves the column with none.
      if (dateInOrder('dmy', parts) ?? dateInOrder('mdy', parts)) this.orders = [];
      return false;
    }
    if (dates.includes(undefined)) this.orders = this.orders.filter((_, at) => dates[at] !== undefined);
    if (third.length === 2) this.shortYear ??= example;
    const isEither =
      third.length === 2 || (Number(first) <= 12 && Number(second) <= 12 && Number(first) !== Number(second));
    if (isEither) this.eitherDate ??= example;
    this.#addDate(date);
    return true;
  }

  #addDate(iso: string): void {
    this.dates++;
    if (iso.length <= 10 || (iso.length < 16 && !parseTemporal(iso)?.time)) return;
    this.clocks++;
    this.#addClock(iso, 16);
  }

  /** `from` is where the minutes end. */
  #addClock(iso: string, from: number): void {
    let at = iso.charCodeAt(from) === 58 ? from + 3 : from;
    if (iso.charCodeAt(at) === 46) {
      const point = at++;
      while (iso.charCodeAt(at) >= 48 && iso.charCodeAt(at) <= 57) at++;
      this.fractionDigits = Math.max(this.fractionDigits, at - point - 1);
    }
    if (at < iso.length) this.zones++;
  }
}

function widen(digits: Digits, whole: number, scale: number): void {
  if (whole > digits.whole) digits.whole = whole;
  if (scale > digits.scale) digits.scale = scale;
}
