import type { SimSettings } from '../../../common/quotes/feeds.ts';
import { Instrument, momentOf } from './instrument.ts';
import { seeded } from './random.ts';

interface Watched {
  instrument: Instrument;
  followers: Set<() => void>;
  /** Its place among the watched. */
  place: number;
}

const TICKS_PER_SYMBOL = 1.5;
/** After a sleep, the ticks of more than this are not made up for. */
const LONGEST_STEP_MS = 250;
const MOST_REMEMBERED = 200_000;

/** Makes the watched symbols tick, from one timer. A symbol keeps its price while nobody watches. */
export class Market {
  readonly seed: number;
  readonly startedAt = Date.now();
  readonly #settings: SimSettings;
  readonly #random: () => number;
  readonly #instruments = new Map<string, Instrument>();
  readonly #bySymbol = new Map<string, Watched>();
  readonly #watched: Watched[] = [];
  #timer: NodeJS.Timeout | undefined;
  #stopsAt: number | undefined;
  #steppedAt = 0;
  #owed = 0;
  #turn = 0;

  constructor(settings: SimSettings) {
    this.#settings = settings;
    this.seed = settings.seed ?? 1;
    this.#random = seeded(this.seed, '');
  }

  get symbols(): number {
    return this.#watched.length;
  }

  instrument(given: string): Instrument {
    const symbol = given.toUpperCase();
    const known = this.#bySymbol.get(symbol)?.instrument ?? this.#instruments.get(symbol);
    if (known) return known;
    if (this.#instruments.size >= MOST_REMEMBERED) this.#instruments.clear();
    const instrument = new Instrument(symbol, this.seed, momentOf(Date.now()));
    this.#instruments.set(symbol, instrument);
    return instrument;
  }

  follow(instrument: Instrument, follower: () => void): () => void {
    const watched = this.#bySymbol.get(instrument.symbol) ?? this.#watch(instrument);
    watched.followers.add(follower);
    return () => {
      if (!watched.followers.delete(follower) || watched.followers.size > 0) return;
      this.#bySymbol.delete(instrument.symbol);
      const moved = this.#watched.pop() as Watched;
      if (moved !== watched) this.#watched[watched.place] = Object.assign(moved, { place: watched.place });
      if (this.#watched.length === 0) clearInterval(this.#timer);
    };
  }

  #watch(instrument: Instrument): Watched {
    const watched: Watched = { instrument, followers: new Set(), place: this.#watched.length };
    this.#bySymbol.set(instrument.symbol, watched);
    if (this.#watched.push(watched) === 1) {
      this.#steppedAt = Date.now();
      this.#stopsAt ??= this.#steppedAt + 1000 * (this.#settings.stopAfterSeconds ?? Number.POSITIVE_INFINITY);
      this.#timer = setInterval(() => this.#step(), this.#settings.ticksPerSecond === undefined ? 50 : 10);
    }
    return watched;
  }

  #step(): void {
    const now = Date.now();
    if (now >= (this.#stopsAt ?? 0)) {
      clearInterval(this.#timer);
      return;
    }
    const { ticksPerSecond } = this.#settings;
    const elapsed = Math.max(0, Math.min(LONGEST_STEP_MS, now - this.#steppedAt));
    this.#owed += ((ticksPerSecond ?? TICKS_PER_SYMBOL * this.symbols) * elapsed) / 1000;
    this.#steppedAt = now;
    const moment = momentOf(now);
    for (; this.#owed >= 1; this.#owed--) {
      // A set rate is shared evenly. Otherwise chance makes it look like a market.
      this.#turn =
        (ticksPerSecond === undefined ? Math.floor(this.#random() * this.symbols) : this.#turn + 1) %
        (this.symbols || 1);
      const watched = this.#watched[this.#turn];
      if (!watched) continue;
      watched.instrument.tick(moment);
      for (const follower of watched.followers) follower();
    }
  }
}
