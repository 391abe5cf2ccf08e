import { type Input, isBytes } from '../../common/values/value.ts';

const TEXT = { length: 160, lead: 40 };
const HEX = { length: 32, lead: 8 };

function spelling(input: Input): string | undefined {
  return isBytes(input) ? input.hex : typeof input === 'string' ? input : undefined;
}

function sharedLength(a = '', b = ''): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/**
 * The part of a long value where it differs from the rivals, whose beginnings may well be the same.
 * Undefined for a value that can be shown whole.
 */
export function excerptOf(input: Input, rivals: [Input, Input]): string | undefined {
  const whole = spelling(input);
  const { length, lead } = isBytes(input) ? HEX : TEXT;
  if (whole === undefined || whole.length <= length) return undefined;
  const parting = Math.min(sharedLength(spelling(rivals[0]), spelling(rivals[1])), whole.length);
  // An even place, so that a byte keeps both its digits.
  const from = parting < length - lead ? 0 : (parting - lead) & ~1;
  const part = whole.slice(from, from + length).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '');
  return `${isBytes(input) ? '0x' : ''}${from > 0 ? '…' : ''}${part}${from + length < whole.length ? '…' : ''}`;
}
