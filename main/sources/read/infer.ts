import type { ColumnType } from '../../../common/catalog.ts';
import type { DateOrder } from '../../../common/locale/locale.ts';
import type { Conventions, ReadOptions } from '../../../common/sources/read-options.ts';
import type { Doubt } from '../../../common/sources/reading.ts';
import { HOLDS } from './found.ts';
import { count, quoted } from './limits.ts';
import type { Example, Profile } from './profile.ts';
import { type DecimalSign, dateInOrder, numberWith, numericDate } from './spellings.ts';

export interface Scanned {
  name: string;
  profile: Profile;
  holds: number;
  eitherText?: Example;
}

export interface Inferred extends Conventions {
  type: ColumnType;
}

export interface Findings {
  given: ReadOptions;
  found: ReadOptions;
  doubts: Doubt[];
  notes: string[];
}

const ORDER_NAMES: Record<DateOrder, string> = { dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' };

const isNumbers = ({ profile, holds }: Scanned): boolean =>
  !(holds & (HOLDS.strings | HOLDS.json)) &&
  profile.numbers === profile.filled &&
  (profile.codes < profile.numbers || !!(holds & HOLDS.numbers));

const isDates = ({ profile, holds }: Scanned, given: ReadOptions): boolean =>
  profile.filled > 0 &&
  profile.dates === profile.filled &&
  !(holds & HOLDS.strings && profile.shortYear && !given.dates);

const signsOf = ({ profile }: Scanned): DecimalSign[] => (['.', ','] as const).filter((sign) => profile.digits[sign]);

/** A short year is taken to come first only where dashes suggest it, or nothing else fits. */
function ordersOf({ profile: { orders, shortYear } }: Scanned): DateOrder[] {
  return orders.length > 1 && !shortYear?.cell.includes('-') ? orders.filter((order) => order !== 'ymd') : orders;
}

/** The one choice of those columns that leave no other, if they agree. */
function agreed<T>(choices: T[][]): T | undefined {
  const sure = new Set(choices.filter((each) => each.length === 1).flat());
  return sure.size === 1 ? [...sure][0] : undefined;
}

/** What the user gave comes first, then what the column's own values prove, then what the other columns do. */
function settle<T>(fits: T[], isOpen: boolean, given: T | undefined, others: T | undefined): T | undefined {
  if (given !== undefined && (isOpen || fits.includes(given))) return given;
  if (fits.length === 1) return fits[0];
  return others !== undefined && fits.includes(others) ? others : isOpen ? undefined : fits[0];
}

function numberType({ profile }: Scanned, sign: DecimalSign | undefined): ColumnType | undefined {
  const digits = sign && profile.digits[sign];
  if (!digits) return undefined;
  const precision = digits.whole + digits.scale;
  if (profile.exponents) return { name: 'decimal', kind: 'decimal' };
  if (digits.scale === 0 && precision <= 18) return { name: 'integer', kind: 'integer', precision };
  return { name: 'decimal', kind: 'decimal', precision, scale: digits.scale };
}

function typeOf(column: Scanned, { decimal, dates }: Conventions, given: ReadOptions): ColumnType | undefined {
  const { profile, holds } = column;
  const { filled, fractionDigits, zones } = profile;
  if (filled === 0) return undefined;
  if (holds & HOLDS.json) return holds === HOLDS.json ? { name: 'json', kind: 'json' } : undefined;
  if (isNumbers(column)) return numberType(column, decimal);
  // Times with and without an offset cannot share a type: some would be given a zone, or lose theirs.
  const clock = zones === 0 || zones === filled ? { fractionDigits, ...(zones > 0 && { zoned: true }) } : undefined;
  if (isDates(column, given)) {
    if (!dates || !profile.orders.includes(dates)) return undefined;
    return profile.clocks === 0
      ? { name: 'date', kind: 'date' }
      : clock && { name: 'datetime', kind: 'datetime', ...clock };
  }
  if (holds & HOLDS.strings) return undefined;
  if (profile.times === filled) return clock && { name: 'time', kind: 'time', ...clock };
  return profile.booleans === filled ? { name: 'boolean', kind: 'boolean', booleans: ['0', '1'] } : undefined;
}

function placeOf({ line, cell }: Example, name: string): string {
  return `${quoted(cell)} in column ${quoted(name)}, line ${count(line)},`;
}

/** For a column that is nearly one of numbers or dates. */
function whyText(column: Scanned, given: ReadOptions): string[] {
  const { name, profile, holds } = column;
  if (profile.filled === 0 || holds & (HOLDS.strings | HOLDS.json)) return [];
  if (isNumbers(column) || isDates(column, given))
    return [`Column ${quoted(name)} was left as text, since no one spelling fits all its values.`];
  const [most, kind] = profile.numbers > profile.dates ? [profile.numbers, 'number'] : [profile.dates, 'date'];
  // Codes with leading zeros are text as a matter of course.
  if (
    !profile.other ||
    !profile.complete ||
    most < profile.others * 3 ||
    (/^\s*[+0]\d/.test(profile.other.cell) && kind === 'number')
  )
    return [];
  return [`${placeOf(profile.other, name)} is no ${kind}, so the column was left as text.`];
}

function decimalDoubt(columns: Scanned[]): Doubt[] {
  const [first] = columns;
  const example = first?.eitherText ?? first?.profile.eitherNumber;
  if (!first || !example) return [];
  const [point, comma] = [numberWith('.', example.cell), numberWith(',', example.cell)];
  const choices = [
    { value: '.', label: `Decimal point: ${point}` },
    { value: ',', label: `Decimal comma: ${comma}` },
  ];
  const message = `${placeOf(example, first.name)} could be ${point} or ${comma}. Such columns were left as text.`;
  return [{ option: 'decimal', message, choices, columns: columns.map(({ name }) => name) }];
}

function datesDoubt(columns: Scanned[], taken?: DateOrder): Doubt[] {
  const [first] = columns;
  const example = first?.profile.eitherDate;
  const parts = example && numericDate(example.cell);
  if (!first || !example || !parts) return [];
  const orders = ordersOf(first);
  const days = orders.map((order) => dateInOrder(order, parts)?.slice(0, 10));
  const meanwhile = taken ? 'Dates with dots were read day first.' : 'Such columns were left as text.';
  const could =
    new Set(days).size > 1 ? `could be ${[...new Set(days)].join(' or ')}` : 'could have its day or its month first';
  return [
    {
      option: 'dates',
      message: `${placeOf(example, first.name)} ${could}. ${meanwhile}`,
      choices: orders.map((order, at) => ({ value: order, label: `${ORDER_NAMES[order]}: ${days[at]}` })),
      ...(taken && { taken }),
      columns: columns.map(({ name }) => name),
    },
  ];
}

/** Each column's type, and how its numbers and dates are spelled. What nothing settles becomes a doubt. */
export function inferColumns(columns: Scanned[], { given, found, doubts, notes }: Findings): Inferred[] {
  const written = columns.filter((column) => isNumbers(column) && !(column.holds & HOLDS.numbers));
  const fileSign = agreed(written.map(signsOf));
  const fileOrder = agreed(columns.filter((column) => isDates(column, given)).map(ordersOf));
  // Programs write these, and a comma between values rules out a bare one within them.
  const expectsPoint = ['json', 'xml'].includes(found.format ?? '') || [',', 'none'].includes(found.separator ?? '');
  const open = { numbers: [] as Scanned[], dates: [] as Scanned[], dotted: [] as Scanned[] };

  const inferred = columns.map((column): Inferred => {
    const { name, profile, holds, eitherText } = column;
    const { eitherNumber, eitherDate, complete } = profile;
    const usualSign = fileSign ?? (expectsPoint && !eitherNumber?.cell.includes(',') ? '.' : undefined);
    let decimal = complete ? settle(signsOf(column), !!eitherNumber, given.decimal, usualSign) : given.decimal;
    // A workbook spells its own numbers with the given sign, so they prove nothing about those typed as text.
    if (holds & HOLDS.numbers) decimal = (found.format === 'xlsx' && given.decimal) || (eitherText ? undefined : '.');
    const orders = ordersOf(column);
    let dates = complete ? settle(orders, !!eitherDate, given.dates, fileOrder) : given.dates;
    const isEither = eitherText || (signsOf(column).length > 1 && eitherNumber);
    if (!decimal && isEither && isNumbers(column)) open.numbers.push(column);
    if (!dates && orders.length > 1 && eitherDate && isDates(column, given)) {
      const isDotted = /^\s*\d+\./.test(eitherDate.cell) && orders.includes('dmy');
      (isDotted ? open.dotted : open.dates).push(column);
      if (isDotted) dates = 'dmy';
    }
    const type = typeOf(column, { decimal, dates }, given);
    const isOpen = open.numbers.at(-1) === column || open.dates.at(-1) === column;
    if (!type && !isOpen) notes.push(...whyText(column, given));
    if (type && profile.unit) {
      const change =
        profile.unit === '%'
          ? 'percentages, read as fractions: 5% is 0.05'
          : `amounts in ${profile.unit}, read without the sign`;
      notes.push(`Column ${quoted(name)} has ${change}.`);
    }
    const parts = type && profile.shortYear && numericDate(profile.shortYear.cell);
    if (parts && dates)
      notes.push(
        `Column ${quoted(name)} has years of two digits: ${quoted(parts[0])} is ${dateInOrder(dates, parts)}.`,
      );
    return { decimal, dates, type: type ?? { name: 'text', kind: 'text', maxLength: Math.max(1, profile.longest) } };
  });

  // Where decimal commas and semicolons are written, the day comes first, so that doubt holds up no import.
  const isContinental = fileSign === ',' || found.separator === ';';
  const dotted = datesDoubt(open.dates.length > 0 ? [] : open.dotted, 'dmy');
  doubts.push(
    ...decimalDoubt(open.numbers),
    ...datesDoubt(open.dates),
    ...dotted.map((doubt) => (isContinental ? { ...doubt, columns: undefined } : doubt)),
  );
  if (open.dates.length > 0 && open.dotted.length > 0) notes.push('Dates with dots were read day first.');
  if (fileSign) found.decimal = fileSign;
  if (fileOrder) found.dates = fileOrder;
  return inferred;
}
