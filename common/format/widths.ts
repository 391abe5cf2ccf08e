/** Excel counts widths in digits of its own font, which is narrower than ours. */
import { type Column, isTemporal } from '../catalog.ts';
import { localeOf } from '../locale/locale.ts';
import { formatValue } from './format-value.ts';

const CHARACTER = 8;
const PADDING = 17;
/** The header also holds the sort and filter marks. */
const HEADER_PADDING = 44;
const MAX_HEADER = 240;
export const MAX_WIDTH = 2100;

/** A Wednesday in September has the longest names. */
const LONG_DAY = '2000-09-27';
const LONG_TIME = '22:00:00';

export function charactersOf(pixels: number): number {
  return Math.min(255, Math.max(1, Math.round(((pixels - PADDING) / CHARACTER) * 100) / 100));
}

export function pixelsOf(characters: number, column: Column, format: string | undefined): number {
  const content = Math.max(characters, temporalLength(column, format)) * CHARACTER + PADDING;
  const header = [...column.label].reduce((sum, letter) => sum + letterWidth(letter), HEADER_PADDING);
  return Math.round(Math.min(MAX_WIDTH, Math.max(content, Math.min(MAX_HEADER, header))));
}

function letterWidth(letter: string): number {
  return letter >= '\u2e80' ? 13 : letter === letter.toLowerCase() ? 7.5 : 9.5;
}

function temporalLength({ type }: Column, format: string | undefined): number {
  if (!isTemporal(type)) return 0;
  const clock = type.kind === 'time' ? LONG_TIME : `${LONG_DAY} ${LONG_TIME}`;
  const sample = type.kind === 'date' ? LONG_DAY : clock + (type.zoned ? '+00' : '');
  const shown = format && formatValue(format, type, sample, localeOf('en-GB'));
  // Other locales may be a little longer.
  return (shown ? shown.text : sample).length + 1;
}
