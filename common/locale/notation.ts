import { type Column, isNumeric, isTemporal } from '../catalog.ts';
import type { DateOrder, Locale } from './locale.ts';
import { readInput } from './read-input.ts';
import { decimalSignOf, eitherOf, readNumber } from './read-number.ts';
import type { Reading } from './reading.ts';

const YEAR_LAST = /^\s*(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)/;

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
  /** Which decimal separators the block's unmistakable numbers have. */
  readonly #seen = { local: false, foreign: false, foreignMoney: false };
  /** Likewise for the order of day and month, by column and separator. */
  readonly #orders = new Map<string, DateOrder | 'mixed'>();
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
      this.#seen.local ||= found?.sign === this.#locale.decimal;
      if (found?.sign !== this.#swapped.decimal) return;
      this.#seen.foreign = true;
      this.#seen.foreignMoney ||= found.money;
      return;
    }
    const date = this.#dateOf(column, text);
    if (!date?.order) return;
    this.#orders.set(date.kind, (this.#orders.get(date.kind) ?? date.order) === date.order ? date.order : 'mixed');
  }

  read(column: Column, text: string): Reading {
    const reading = isNumeric(column.type) ? this.#readNumber(column, text) : this.#readDate(column, text);
    return reading ?? readInput(column, text, this.#locale);
  }

  #readNumber(column: Column, text: string): Reading | null {
    const found = this.#seen.foreign ? decimalSignOf(text.trim(), this.#locale) : null;
    // An amount with a currency, among bare numbers, comes from somewhere else than they do.
    if (found?.sign !== 'either' || (found.money && !this.#seen.foreignMoney)) return null;
    const shown = (decimal: string): string => {
      const value = readNumber(column.type, text.trim(), withDecimal(this.#locale, decimal));
      return String(value?.value).replace('.', this.#locale.decimal);
    };
    const foreign = shown(this.#swapped.decimal);
    if (this.#seen.local) return { value: text, problem: eitherOf(shown(this.#locale.decimal), foreign) };
    this.#remarks.add(`These numbers were read with “${this.#swapped.decimal}” as the decimal separator.`);
    return { ...readInput(column, text, this.#swapped), note: `Read as ${foreign}, like the numbers pasted with it` };
  }

  #readDate(column: Column, text: string): Reading | null {
    const date = this.#dateOf(column, text);
    const dateOrder = date && !date.order ? this.#orders.get(date.kind) : undefined;
    if (!dateOrder || dateOrder === 'mixed' || dateOrder === this.#locale.dateOrder) return null;
    this.#remarks.add(`The dates in ${column.label} were read ${dateOrder === 'dmy' ? 'day' : 'month'} first.`);
    return readInput(column, text, { ...this.#locale, dateOrder });
  }

  /** `order` is set where only one makes a date. */
  #dateOf(column: Column, text: string): { kind: string; order: DateOrder | null } | null {
    const [, first, separator, second, year] = (isTemporal(column.type) && YEAR_LAST.exec(text)) || [];
    if (!year || (year.length === 2 && this.#locale.dateOrder === 'ymd')) return null;
    const [dayFirst, monthFirst] = [Number(second) <= 12, Number(first) <= 12];
    return { kind: separator + column.name, order: dayFirst === monthFirst ? null : dayFirst ? 'dmy' : 'mdy' };
  }
}
