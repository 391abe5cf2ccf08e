import { fieldKey } from '../../../common/quotes/request.ts';
import type { FieldSource, FieldValue } from '../feed.ts';
import { localIso } from '../project.ts';
import { seeded } from './random.ts';

/** In dollars. Any other symbol gets a level from 20 to 400 that depends on its name. */
const LEVELS = new Map([
  ['AAPL', 230],
  ['MSFT', 430],
  ['IBM', 220],
  ['NVDA', 135],
  ['AMZN', 205],
  ['GOOG', 175],
  ['TSLA', 290],
  ['SPY', 590],
  ['@ES#', 5900],
  // The rest of the sample's watchlist.
  ...Object.entries({ BROS: 58, COST: 915, KDP: 29, KO: 70, MCD: 305, MDLZ: 58, MNST: 66 }),
  ...Object.entries({ PEP: 147, QSR: 69, SBUX: 86, SJM: 104, SYY: 76, UPS: 97 }),
]);

/** The share of its distance from the level that a price makes up with each tick. */
const PULL = 0.004;
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => `.${String(cents).padStart(2, '0')}`);

export function money(cents: number): string {
  return cents < 0 ? `-${money(-cents)}` : Math.floor(cents / 100) + (FRACTIONS[cents % 100] as string);
}

/** One moment, in the forms that the fields need, so that all its ticks can share them. */
export interface Moment {
  at: number;
  epoch: string;
  time: FieldValue;
}

export function momentOf(at: number): Moment {
  return { at, epoch: String(at), time: { value: localIso(at).slice(11), kind: 'time' } };
}

/** A simulated symbol. Its price after any number of ticks depends on the seed alone. Prices are in cents. */
export class Instrument implements FieldSource {
  readonly symbol: string;
  /** Yesterday's close, to which the price keeps returning. */
  readonly level: number;
  readonly open: number;
  last: number;
  high: number;
  low: number;
  size = 100;
  ticks = 0;
  moment: Moment;
  volume: number;
  #sizes = 0;
  readonly #random: () => number;

  constructor(symbol: string, seed: number, moment: Moment) {
    this.symbol = symbol;
    this.moment = moment;
    this.#random = seeded(seed, symbol);
    this.level = Math.round(100 * (LEVELS.get(symbol) ?? 20 + 380 * seeded(0, symbol)()));
    const near = (spread: number): number => Math.round(this.level * (1 + spread * (2 * this.#random() - 1)));
    this.open = near(0.004);
    this.last = near(0.004);
    this.high = Math.round(this.level * (1.005 + 0.004 * this.#random()));
    this.low = Math.round(this.level * (0.995 - 0.004 * this.#random()));
    this.volume = 100 * Math.round(5000 + 200_000 * this.#random());
  }

  /** The price always moves. */
  tick(moment: Moment): void {
    const chance = this.#random() - 0.5;
    const step = Math.round(chance * Math.max(4, this.level * 0.0008) + (this.level - this.last) * PULL);
    this.last += step || (chance < 0 ? -1 : 1);
    this.high = Math.max(this.high, this.last);
    this.low = Math.min(this.low, this.last);
    this.#sizes = Math.floor(this.#random() * 4096);
    this.size = 100 * (1 + (this.#sizes >> 8));
    this.volume += this.size;
    this.ticks++;
    this.moment = moment;
  }

  get bid(): number {
    return this.last - 1;
  }

  get ask(): number {
    return this.last + 1;
  }

  get bidSize(): number {
    return 100 * (1 + (this.#sizes & 15));
  }

  get askSize(): number {
    return 100 * (1 + ((this.#sizes >> 4) & 15));
  }

  get(key: string): FieldValue | undefined {
    return BY_KEY.get(key)?.(this);
  }

  keys(): string[] {
    return FIELD_NAMES;
  }
}

/** Writing out every field at every tick would cost several times as much as all the rest. */
const FIELDS: Record<string, (instrument: Instrument) => FieldValue> = {
  LAST: ({ last }) => money(last),
  BID: ({ bid }) => money(bid),
  ASK: ({ ask }) => money(ask),
  'LAST SIZE': ({ size }) => String(size),
  'BID SIZE': ({ bidSize }) => String(bidSize),
  'ASK SIZE': ({ askSize }) => String(askSize),
  OPEN: ({ open }) => money(open),
  HIGH: ({ high }) => money(high),
  LOW: ({ low }) => money(low),
  CLOSE: ({ level }) => money(level),
  CHANGE: ({ last, level }) => money(last - level),
  'PERCENT CHANGE': ({ last, level }) => money(Math.round((10_000 * (last - level)) / level)),
  VOLUME: ({ volume }) => String(volume),
  TIME: ({ moment }) => moment.time,
  'TICK TIME': ({ moment }) => moment.epoch,
  'TICK COUNT': ({ ticks }) => String(ticks),
  SYMBOL: ({ symbol }) => ({ value: symbol, kind: 'text' }),
  DESCRIPTION: ({ symbol }) => `${symbol} (simulated)`,
};

const BY_KEY = new Map(Object.entries(FIELDS).map(([name, read]) => [fieldKey(name), read]));

export const FIELD_NAMES = Object.keys(FIELDS);
