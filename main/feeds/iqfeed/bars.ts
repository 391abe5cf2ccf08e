import { Decimal } from 'decimal.js';
import type { Bar } from '../../../common/quotes/quote.ts';
import type { BarsWanted } from '../../../common/quotes/request.ts';
import { MAX_ROWS } from './lookup.ts';
import { DAY, epochMs, HOUR, wallTime } from './new-york.ts';
import { isNumber } from './symbols.ts';

/** Longer bars count from a Monday, so that a week is a trading week. */
const FIRST_MONDAY = 4 * DAY;

/** One of IQFeed's bars, or one trade. */
export interface Piece extends Omit<Bar, 'at'> {
  wall: number;
  /** The session's volume at its end. */
  total: string;
}

/** Whether IQFeed's own daily bars serve. They follow each market's session rather than the clock. */
export function isDaily({ seconds, start }: BarsWanted): boolean {
  return seconds % DAY === 0 && start === null;
}

/** Oldest first, and labelled by their start. */
export function historyCommand(wanted: BarsWanted, id: string): string {
  const days = Math.min(Math.max(Math.ceil(wanted.days), 1), 32_767);
  if (isDaily(wanted)) return `HDX,${wanted.symbol},${days},1,${id},`;
  // IQFeed's bars count from midnight. Those that divide the period, the start and the hour can be joined into ours.
  const interval = [wanted.seconds, wanted.start ?? 0].reduce(greatestDivisor, HOUR);
  return `HID,${wanted.symbol},${interval},${days},${MAX_ROWS},,,1,${id},,s,1`;
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

export function readPiece(row: string[], daily: boolean): Piece | null {
  const [stamp = '', high, low, open, close, total] = row;
  const volume = daily ? total : row[6];
  const wall = wallTime(stamp);
  if (wall === null || !isNumber(high) || !isNumber(low) || !isNumber(open) || !isNumber(close)) return null;
  return isNumber(total) && isNumber(volume) ? { wall, open, high, low, close, volume, total } : null;
}

/** The wall time at which the bar holding this moment starts. Bars shorter than a day start afresh each day. */
function barStart(wall: number, { seconds, start }: BarsWanted): number {
  const floor = (origin: number, step: number) => origin + Math.floor((wall - origin) / step) * step;
  return floor(seconds < DAY ? floor(start ?? 0, DAY) : FIRST_MONDAY + (start ?? 0), seconds);
}

/** The last bar with the piece added, or the new bar that it opens. Null for a piece of an earlier bar. */
export function extend(last: Bar | undefined, piece: Piece, wanted: BarsWanted): Bar | null {
  const at = epochMs(barStart(piece.wall, wanted));
  const { open, high, low, close, volume } = piece;
  if (!last || at > last.at) return { at, open, high, low, close, volume };
  if (at < last.at) return null;
  return {
    at,
    open: last.open,
    high: new Decimal(high).gt(last.high) ? high : last.high,
    low: new Decimal(low).lt(last.low) ? low : last.low,
    close,
    volume: new Decimal(last.volume).plus(volume).toFixed(),
  };
}
