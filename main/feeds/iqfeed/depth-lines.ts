import type { Offer } from '../../../common/quotes/quote.ts';
import { isNumber } from './symbols.ts';

export type Side = 'bids' | 'asks';

export interface DepthChange {
  symbol: string;
  side: Side;
  /** A price level, an order or a market maker. */
  key: string;
  /** Null where it has left the book. */
  offer: Offer | null;
}

export function sideOf(code: string | undefined): Side | null {
  if (code === 'B') return 'bids';
  return code === 'A' || code === 'S' ? 'asks' : null;
}

/** Types 3, 4 and 6 set an order or a market maker's offer, and 5 removes it. 7 and 8 set a price level, 9 removes it. */
export function readDepthLine(parts: string[]): DepthChange | null {
  const [type = '', symbol = ''] = parts;
  if (!/^[3-9]$/.test(type)) return null;
  const level = type >= '7';
  const [code, price, size] = parts.slice(level ? 2 : 4);
  const side = sideOf(code);
  // 10.5 and 10.50 are one level.
  const key = level ? isNumber(price) && String(Number(price)) : parts[2] || parts[3];
  if (!side || !key) return null;
  if (type === '5' || type === '9') return { symbol, side, key, offer: null };
  if (!isNumber(price) || !isNumber(size)) return null;
  const maker = (!level && parts[3]) || null;
  return { symbol, side, key, offer: Number(size) > 0 ? { price, size, maker } : null };
}
