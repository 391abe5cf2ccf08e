import type { ColumnType } from '../../common/catalog.ts';

const NEVER = (): boolean => false;
/** Days that every year has. */
const DAY =
  '(?:19[7-9]\\d|20[0-2]\\d|203[0-7])-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)';
const CLOCK = '(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d';

function matches(source: string): (text: string) => boolean {
  const pattern = new RegExp(`^(?:${source})$`);
  return (text) => pattern.test(text);
}

/**
 * True for the usual values, which the type surely holds as they are spelled. `checkInput` judges all the others,
 * and takes ten times as long.
 */
export function quickCheck(type: ColumnType): (text: string) => boolean {
  const { kind, min, max, precision, scale, floatBits, fractionDigits = 6 } = type;
  switch (kind) {
    case 'integer': {
      if (min === undefined || max === undefined || max.length < 2 || !/^(?:0$|-)/.test(min)) return NEVER;
      return matches(`0|${min.length > max.length - 1 && min !== '0' ? '-?' : ''}[1-9]\\d{0,${max.length - 2}}`);
    }
    case 'decimal':
    case 'float': {
      const places = floatBits ? Math.min(scale ?? 6, 6) : (scale ?? 30);
      const whole = Math.min(precision === undefined ? 30 : precision - (scale ?? 0), floatBits ? 15 - places : 30);
      if (floatBits === 32 || max !== undefined || (min ?? '0') !== '0' || places < 0 || whole < 1) return NEVER;
      return matches(`${min ? '' : '-?'}\\d{1,${whole}}${places > 0 ? `(?:\\.\\d{1,${places}})?` : ''}`);
    }
    case 'date':
      return matches(DAY);
    case 'datetime':
      return matches(`${DAY} ${CLOCK}${fractionDigits > 0 ? `(?:\\.\\d{1,${fractionDigits}})?` : ''}`);
    case 'text': {
      if (type.trimsSpaces || type.coercesNumbers || (type.holdsAnything && type.name === '')) return NEVER;
      const longest = Math.min(
        type.maxLength ?? Number.POSITIVE_INFINITY,
        (type.maxBytes ?? Number.POSITIVE_INFINITY) / 3,
      );
      const unusual = /[\0\ud800-\udfff]/;
      return (text) => text.length <= longest && !unusual.test(text);
    }
    default:
      return NEVER;
  }
}
