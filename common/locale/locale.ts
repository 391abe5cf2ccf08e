export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export interface Locale {
  tag: string;
  decimal: string;
  group: string;
  dateOrder: DateOrder;
  /** False where years are usually counted otherwise, as in Thailand and Iran. */
  gregorian: boolean;
}

const FALLBACK = 'en-US';
const locales = new Map<string, Locale>();

export function localeOf(tag: string): Locale {
  const locale = locales.get(tag) ?? describe(supportedTag(tag));
  locales.set(tag, locale);
  return locale;
}

function supportedTag(tag: string): string {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag)[0] ?? FALLBACK;
  } catch {
    return FALLBACK;
  }
}

function describe(tag: string): Locale {
  const number = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(1234567.5);
  const order = dateFormat(tag, { year: 'numeric', month: 'numeric', day: 'numeric' })
    .formatToParts(0)
    .find((part) => part.type === 'year' || part.type === 'month' || part.type === 'day')?.type;
  return {
    tag,
    decimal: number.find((part) => part.type === 'decimal')?.value === ',' ? ',' : '.',
    group: number.find((part) => part.type === 'group')?.value ?? ' ',
    dateOrder: order === 'year' ? 'ymd' : order === 'month' ? 'mdy' : 'dmy',
    gregorian: ['gregory', 'iso8601'].includes(new Intl.DateTimeFormat(tag).resolvedOptions().calendar),
  };
}

export function dateFormat(tag: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(tag, { ...options, calendar: 'gregory', numberingSystem: 'latn', timeZone: 'UTC' });
}
