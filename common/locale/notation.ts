import { type Column, isNumeric, isTemporal } from '../catalog.ts';
import type { DateOrder, Locale } from './locale.ts';
import { readInput } from './read-input.ts';
import { decimalSignOf, eitherOf, isAccountingZero, readNumber } from './read-number.ts';
import type { Reading } from './reading.ts';

const YEAR_LAST = /^\s*(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)/;
const DASH = /^\s*[-–—]\s*$/;
/** Outnumbered by this much, a way of writing is a slip and not a second source. */
const OVERWHELMING = 10;

type YearLast = Exclude<DateOrder, 'ymd'>;

function prevails(count: number, rival: number): boolean {
  return count > 0 && count >= rival * OVERWHELMING;
}

/** The locale with this decimal separator, and the other one for grouping. */
function withDecimal(locale: Locale, decimal: string): Locale {
  return { ...locale, decimal, group: decimal === '.' ? ',' : '.' };
}

/**
 * How a block of pasted cells writes numbers and dates. Beside `12,50`, `1.200` is twelve hundred in any locale, and
 * reading each cell by itself would convert the one and quietly misread the other.
 */
export class Notation {
  readonly #locale: Locale;
  readonly #swapped: Locale;
  /** How many of the block's unmistakable numbers have each decimal separator. */
  readonly #seen = { local: 0, foreign: 0, foreignMoney: false };
  /** Likewise for the order of day and month, by column and separator. */
  readonly #orders = new Map<string, Record<YearLast, number>>();
  readonly #remarks = new Set<string>();

  constructor(locale: Locale) {
    this.#locale = locale;
    this.#swapped = withDecimal(locale, locale.decimal === '.' ? ',' : '.');
  }

  /** What the person should know about cells that were not read as their locale would have it. */
  get remarks(): string[] {
    return [...this.#remarks];
  }

  /** Call for every cell before reading any. */
  observe(column: Column, text: string): void {
    if (isNumeric(column.type)) {
      const found = decimalSignOf(text.trim(), this.#locale);
      if (found?.sign === this.#locale.decimal) this.#seen.local++;
      if (found?.sign !== this.#swapped.decimal) return;
      this.#seen.foreign++;
      this.#seen.foreignMoney ||= found.money;
      return;
    }
    const date = this.#dateOf(column, text);
    if (!date) return;
    // The dots themselves speak for the day first: no locale writes the month first with them.
    const counts = this.#orders.get(date.kind) ?? { dmy: Number(date.dotted), mdy: 0 };
    if (date.order) counts[date.order]++;
    this.#orders.set(date.kind, counts);
  }

  read(column: Column, text: string): Reading {
    const reading = isNumeric(column.type) ? this.#readNumber(column, text) : this.#readDate(column, text);
    return reading ?? readInput(column, text, this.#locale);
  }

  #readNumber(column: Column, text: string): Reading | null {
    if (column.nullable && DASH.test(text) && !isAccountingZero(text, this.#locale)) {
      this.#remarks.add('A dash in place of a number was read as an empty cell.');
      return { value: null };
    }
    const found = this.#seen.foreign > 0 ? decimalSignOf(text.trim(), this.#locale) : null;
    // An amount with a currency, among bare numbers, comes from somewhere else than they do.
    if (found?.sign !== 'either' || (found.money && !this.#seen.foreignMoney)) return null;
    const shown = (decimal: string): string => {
      const value = readNumber(column.type, text.trim(), withDecimal(this.#locale, decimal));
      return String(value?.value).replace('.', this.#locale.decimal);
    };
    const counts = this.#seen;
    const locale = prevails(counts.foreign, counts.local) ? this.#swapped : this.#locale;
    // Among slips, `1,200` beside `12,50` may well be one more of them, where `1.200` is not.
    const isClear =
      counts.local === 0 ||
      ((locale === this.#swapped || prevails(counts.local, counts.foreign)) && !text.includes(locale.decimal));
    if (!isClear) return { value: text, problem: eitherOf(shown(this.#locale.decimal), shown(this.#swapped.decimal)) };
    if (locale !== this.#swapped) return null;
    this.#remarks.add(`These numbers were read with “${locale.decimal}” as the decimal separator.`);
    const note = `Read as ${shown(locale.decimal)}, like the numbers pasted with it`;
    return { ...readInput(column, text, locale), note };
  }

  #readDate(column: Column, text: string): Reading | null {
    const date = this.#dateOf(column, text);
    const counts = date && this.#orders.get(date.kind);
    if (!counts || counts.dmy + counts.mdy === 0) return null;
    const readAs = (dateOrder: YearLast): Reading => readInput(column, text, { ...this.#locale, dateOrder });
    const order = prevails(counts.dmy, counts.mdy) ? 'dmy' : prevails(counts.mdy, counts.dmy) ? 'mdy' : null;
    if (order === null) {
      const [one, other] = [readAs('dmy').value, readAs('mdy').value];
      return one === other ? null : { value: text, problem: eitherOf(String(one), String(other)) };
    }
    const first = order === 'dmy' ? 'day' : 'month';
    if (date.order && date.order !== order)
      return { value: text, problem: `must have the ${first} first, like the dates pasted with it` };
    if (date.order || order === this.#locale.dateOrder) return null;
    this.#remarks.add(`The dates under “${column.label}” were read ${first} first.`);
    return readAs(order);
  }

  /** `order` is set where only one makes a date. */
  #dateOf(column: Column, text: string): { kind: string; dotted: boolean; order: YearLast | null } | null {
    const [, first, separator, second, year] = (isTemporal(column.type) && YEAR_LAST.exec(text)) || [];
    if (!year || (year.length === 2 && this.#locale.dateOrder === 'ymd')) return null;
    const [dayFirst, monthFirst] = [Number(second) <= 12, Number(first) <= 12];
    const order = dayFirst === monthFirst ? null : dayFirst ? 'dmy' : 'mdy';
    return { kind: separator + column.name, dotted: separator === '.', order };
  }
}
