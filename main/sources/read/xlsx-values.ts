import { dateOfDayNumber, dayNumberOf } from '../../../common/locale/calendar.ts';
import { parseDecimal, plainDecimal } from '../../../common/values/decimal-text.ts';
import { isoDate } from '../../../common/values/temporal-text.ts';

/** What a cell's number format makes of it. `digits` is a pattern such as `00000` or `000-0000`. */
export type Look =
  { kind: 'number' | 'text' | 'date' | 'datetime' | 'time' | 'elapsed' } | { kind: 'digits'; pattern: string };

export const NUMBER: Look = { kind: 'number' };
const DAY_MS = 86_400_000;
const LAST_DAY = 2_958_465;
const DAY_ZERO = dayNumberOf({ year: 1899, month: 12, day: 30 });
const DAYS_TO_1904 = 1462;
/** 29 February 1900, which only Excel has. */
const FALSE_LEAP_DAY = 60;

/** The formats that a workbook names by number alone, East Asian ones included. */
function builtInLook(id: number): Look {
  if (id === 22) return { kind: 'datetime' };
  if (id === 46) return { kind: 'elapsed' };
  if (id === 49) return { kind: 'text' };
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return { kind: 'time' };
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? { kind: 'date' } : NUMBER;
}

export function lookOf(id: number, code: string | undefined): Look {
  if (code === undefined || code.length > 255) return builtInLook(id);
  if (code === '@') return { kind: 'text' };
  const pattern = code.replace(/[\\"]/g, '');
  if (/^0[0 -]*0$/.test(pattern)) return { kind: 'digits', pattern };
  const bare = code.replace(/"[^"]*"|[\\_*].|General/gi, '');
  if (/\[(?:h+|m+|s+)\]/i.test(bare)) return { kind: 'elapsed' };
  const letters = bare.replace(/\[[^\]]*\]|AM\/PM|A\/P/gi, '').split(';')[0] ?? '';
  const hasTime = /[hs]/i.test(letters);
  if (/[dy]/i.test(letters) || (!hasTime && /m/i.test(letters))) return { kind: hasTime ? 'datetime' : 'date' };
  return hasTime ? { kind: 'time' } : NUMBER;
}

function clockOf(ms: number): string {
  const two = (part: number): string => String(Math.floor(part)).padStart(2, '0');
  const fraction =
    ms % 1000 === 0
      ? ''
      : `.${String(ms % 1000)
          .padStart(3, '0')
          .replace(/0+$/, '')}`;
  return `${two(ms / 3_600_000)}:${two((ms / 60_000) % 60)}:${two((ms / 1000) % 60)}${fraction}`;
}

/** A workbook keeps a date as a double, to the millisecond. Undefined where the number is no date. */
export function temporalText(stored: string, { kind }: Look, from1904: boolean): string | undefined {
  const total = Math.round(Number(stored) * DAY_MS);
  if (!(Math.abs(total) < (LAST_DAY + 1) * DAY_MS)) return undefined;
  if (kind === 'elapsed') return `${total < 0 ? '-' : ''}${clockOf(Math.abs(total))}`;
  if (total < 0) return undefined;
  const [days, ms] = [Math.floor(total / DAY_MS), total % DAY_MS];
  if (days === 0 && (kind === 'time' || !from1904)) return clockOf(ms);
  // No date lies this early, so it is a duration whose format drops the days.
  if (kind === 'time' && days < FALSE_LEAP_DAY) return clockOf(total);
  if (!from1904 && days === FALSE_LEAP_DAY) return undefined;
  const { year, month, day } = dateOfDayNumber(
    DAY_ZERO + days + (from1904 ? DAYS_TO_1904 : Number(days < FALSE_LEAP_DAY)),
  );
  return kind === 'date' && ms === 0 ? isoDate(year, month, day) : `${isoDate(year, month, day)} ${clockOf(ms)}`;
}

/** Excel writes 1.1 as `1.1000000000000001`, and 0.1 + 0.2 as `0.30000000000000004`, though it shows neither. */
export function numberText(stored: string): string {
  if (/^-?(?:0|[1-9]\d*)$/.test(stored) || (stored.length < 16 && /^-?(?:0|[1-9]\d*)\.\d*[1-9]$/.test(stored)))
    return stored;
  let number = parseDecimal(stored);
  if (!number || Math.abs(number.point) > 100) return stored;
  // More digits than a double has were written by some other program, which meant them.
  if (number.digits.length === 16 || number.digits.length === 17) {
    const shown = parseDecimal(Number(stored).toPrecision(15));
    number = (shown && shown.digits.length <= 12 ? shown : parseDecimal(String(Number(stored)))) ?? number;
  }
  return plainDecimal(number);
}

/** A whole number as its format pads it, such as the postcode `01234`. */
export function paddedText(number: string, pattern: string): string | undefined {
  if (!/^\d+$/.test(number)) return undefined;
  const places = pattern.replace(/[^0]/g, '').length;
  const digits = number.padStart(places, '0');
  let at = digits.length - places;
  return digits.slice(0, at) + pattern.replace(/0/g, () => digits.charAt(at++));
}

/** Office writes the characters that XML cannot hold as `_x000D_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
