import { addLocale, type FormatDateInfo, format, formatColor, getFormatDateInfo, getLocale, type Token } from 'numfmt';
import { type ColumnType, isNumeric, isTemporal } from '../catalog.ts';
import type { Locale } from '../locale/locale.ts';
import { type DecimalText, parseDecimal } from '../values/decimal-text.ts';
import { parseElapsed, parseTemporal } from '../values/temporal-text.ts';
import { parseColor } from './color.ts';
import { longNumber, SLOT } from './long-number.ts';
import { checkNumberFormat, codeOf, has, sectionsOf } from './number-code.ts';
import { DAY_SECONDS, serialOf } from './serial.ts';

export interface Formatted {
  text: string;
  /** As configured, in `#rrggbb`; `cssOf` makes it readable. */
  color: string | null;
}

interface Plan {
  code: string;
  sections: Token[][];
  /** Null for a code that shows neither dates nor times. */
  clock: FormatDateInfo | null;
  /** The locale's name in numfmt. */
  locale: string;
}

/** What a double is sure to hold. */
const DOUBLE_DIGITS = 15;
const DOUBLE_EXPONENT = 290;
/** `General` rounds beyond this many digits. */
const GENERAL_DIGITS = 9;
/** In seconds. Keeps a serial's rounding error from showing the moment before. */
const NUDGE = 0.0002;

const plans = new Map<string, Plan | null>();

/** Null, to show the value as usual, also where the code does not suit the value and would misstate it. */
export function formatValue(code: string, type: ColumnType, value: string, locale: Locale): Formatted | null {
  try {
    const plan = planFor(code, locale);
    if (!plan) return null;
    if (plan.clock && (isTemporal(type) || type.kind === 'text' || type.kind === 'other')) {
      return formatMoment(plan, plan.clock, type, value);
    }
    const number = isNumeric(type) || type.kind === 'other' ? parseDecimal(value) : null;
    if (number) return plan.clock ? null : formatNumber(plan, number, locale);
    const hasText = plan.sections.length === 4 || has(plan.sections.flat(), 'TEXT');
    return hasText && (type.kind === 'text' || type.kind === 'enum') ? render(plan, value) : null;
  } catch {
    return null;
  }
}

function planFor(code: string, locale: Locale): Plan | null {
  const key = `${locale.tag} ${code}`;
  if (!plans.has(key)) {
    if (plans.size >= 1000) plans.clear();
    plans.set(key, /^(?:general|@)$/i.test(code) || checkNumberFormat(code) !== null ? null : prepare(code, locale));
  }
  return plans.get(key) ?? null;
}

function prepare(written: string, locale: Locale): Plan {
  const local = written.replace(/^m\/d\/yyyy(?=(?: h:mm)?(?:;@)?$)/i, () => shortDate(locale));
  const dated = has(sectionsOf(local).flat(), 'DATETIME', 'DURATION', 'AMPM');
  // In `[$€-407]` the region would also change the separators, which are the user's to choose.
  const code = dated
    ? local
    : local.replace(/\[\$([^\]-]*)-[^\]]*\]/g, (_, sign: string) => (sign ? `[$${sign}]` : ''));
  const name = `x${locale.tag.replaceAll('-', '')}`;
  const words = getLocale(locale.tag.split('-')[0]) ?? getLocale('en');
  addLocale({ ...words, decimal: locale.decimal, group: locale.group }, name);
  return { code, sections: sectionsOf(code), clock: dated ? getFormatDateInfo(code) : null, locale: name };
}

function shortDate({ tag }: Locale): string {
  return new Intl.DateTimeFormat(tag, { calendar: 'gregory', numberingSystem: 'latn', timeZone: 'UTC' })
    .formatToParts(Date.UTC(2001, 1, 3))
    .map(({ type, value }) =>
      type === 'year' || type === 'month' || type === 'day' ? type.charAt(0).repeat(value.length) : `"${value}"`,
    )
    .join('');
}

function render({ code, locale }: Plan, value: number | string): Formatted | null {
  const text = format(code, value, { locale, leap1900: false, nbsp: false, overflow: SLOT + SLOT });
  const color = parseColor(String(formatColor(code, value) ?? '')) ?? null;
  return text === SLOT + SLOT ? null : { text, color };
}

function formatNumber(plan: Plan, number: DecimalText, locale: Locale): Formatted | null {
  const { negative, digits, point } = number;
  const tokens = plan.sections.flat();
  const width = Math.max(digits.length, point, digits.length - point);
  if (has(plan.sections[0] ?? [], 'TEXT') || (has(tokens, 'GENERAL') && width > GENERAL_DIGITS)) return null;
  const inRange = Math.abs(point) <= DOUBLE_EXPONENT;
  // Cutting digits off, unlike rounding them, cannot change how an earlier digit rounds.
  const double = Number(`${negative ? '-' : ''}0.${digits.slice(0, DOUBLE_DIGITS)}0e${point}`);
  if (inRange && digits.length <= DOUBLE_DIGITS) return render(plan, double);
  if (has(tokens, 'EXP')) {
    const short = plan.sections.every((section) => codeOf(section).replace(/[^0#?]/g, '').length < DOUBLE_DIGITS);
    return inRange && short && !has(tokens, 'CONDITION') ? render(plan, double) : null;
  }
  const long = longNumber(plan.sections, number, locale);
  const shown = long && render({ ...plan, code: long.code }, 1);
  return shown && { ...shown, text: shown.text.replace(SLOT, long.digits) };
}

function formatMoment(plan: Plan, clock: FormatDateInfo, type: ColumnType, value: string): Formatted | null {
  const section = plan.sections[0] ?? [];
  const showsDate = clock.year || clock.month || clock.day;
  // Digits that are not shown are cut off: rounding 23:59:59.7 would name the next day.
  const places = Math.min(3, section.filter((token) => token.type === 'ZERO').length);
  const beyond = (fraction = ''): number => (Number(`0.${fraction.slice(0, places)}0`) + NUDGE) / DAY_SECONDS;
  if (has(section, 'DURATION')) {
    const span = type.kind === 'time' && !showsDate ? parseElapsed(value) : null;
    const shown = span && render(plan, span.seconds / DAY_SECONDS + beyond(span.fraction));
    return shown && span.negative ? { ...shown, text: `-${shown.text}` } : shown;
  }
  const moment = parseTemporal(value);
  if (!moment || moment.time?.hour === 24) return null;
  const { date, time, offset } = moment;
  if (showsDate ? !date || date.year < 1900 || date.year > 9999 : !time) return null;
  const shown = render(plan, serialOf(showsDate ? moment : { ...moment, date: null }) + beyond(time?.fraction));
  // Without its offset, the time would pass for a local one.
  return shown && offset && clock.hours ? { ...shown, text: `${shown.text} ${offset}` } : shown;
}
