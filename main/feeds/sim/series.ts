import type { Bar } from '../../../common/quotes/quote.ts';
import type { BarsWanted } from '../../../common/quotes/request.ts';
import { type Instrument, money } from './instrument.ts';
import { seeded } from './random.ts';

const DAY = 86_400;
/** A day has as many bars as a New York session, though the simulated market never closes. */
const SESSION = 23_400;
const MOST_BARS = 2000;

type Candle = Record<keyof Bar, number>;

function barOf({ at, open, high, low, close, volume }: Candle): Bar {
  return { at, open: money(open), high: money(high), low: money(low), close: money(close), volume: String(volume) };
}

function barStart(at: number, { seconds, start }: BarsWanted): number {
  const origin = new Date(at).getTimezoneOffset() * 60_000 + (start ?? 0) * 1000;
  return origin + Math.floor((at - origin) / (seconds * 1000)) * seconds * 1000;
}

/** A past that ends at the present price, and the bar that each tick goes into. */
export class Series {
  readonly history: Bar[];
  readonly #instrument: Instrument;
  readonly #wanted: BarsWanted;
  #current: Candle;

  constructor(instrument: Instrument, wanted: BarsWanted, seed: number) {
    this.#instrument = instrument;
    this.#wanted = wanted;
    const { seconds, days } = wanted;
    const { level, symbol } = instrument;
    const random = seeded(seed, `${symbol} ${seconds}`);
    const count = Math.min(MOST_BARS, Math.ceil((days * (seconds < DAY ? SESSION : DAY)) / seconds));
    const swing = Math.max(2, level * 0.015 * Math.sqrt(Math.min(seconds, SESSION) / SESSION));
    const newest = barStart(Date.now(), wanted);
    const candles: Candle[] = [];
    for (let back = 0, close = instrument.last; back < count; back++) {
      const isToday = back * seconds < SESSION;
      const bounded = (price: number): number =>
        Math.round(isToday ? Math.min(instrument.high, Math.max(instrument.low, price)) : price);
      const open = bounded(close + swing * (2 * random() - 1) + (level - close) * 0.03);
      const high = bounded(Math.max(open, close) + (swing * random()) / 2);
      const low = bounded(Math.min(open, close) - (swing * random()) / 2);
      const volume = 100 * Math.ceil(Math.min(seconds, SESSION) * (1 + 4 * random()));
      candles.push({ at: newest - back * seconds * 1000, open, high, low, close, volume });
      close = open;
    }
    this.#current = candles[0] as Candle;
    this.history = candles.reverse().map(barOf);
  }

  /** The newest bar, with the latest tick in it. */
  advance(): Bar {
    const { last, size, moment } = this.#instrument;
    const at = barStart(moment.at, this.#wanted);
    if (at > this.#current.at) this.#current = { at, open: last, high: last, low: last, close: last, volume: 0 };
    const candle = this.#current;
    candle.close = last;
    candle.high = Math.max(candle.high, last);
    candle.low = Math.min(candle.low, last);
    candle.volume += size;
    return barOf(candle);
  }
}
