import type { Offer } from '../../../common/quotes/quote.ts';
import type { Sink } from '../feed.ts';
import { readDepthLine, type Side, sideOf } from './depth-lines.ts';
import { SERVER_AWAY } from './level1.ts';
import type { Context } from './port.ts';
import { SidePort } from './side-port.ts';
import { isFuture, unknownSymbol } from './symbols.ts';

interface Market extends Record<Side, Map<string, Offer>> {
  sinks: Set<Sink>;
  shown: boolean;
  refusal: string | null;
}

/** Order books: price levels for futures, and market makers' offers for stocks. */
export class Depth {
  readonly #context: Context;
  readonly #port: SidePort;
  readonly #markets = new Map<string, Market>();
  readonly #changed = new Set<Market>();
  #showing: NodeJS.Immediate | undefined;
  #away = false;

  constructor(context: Context) {
    this.#context = context;
    this.#port = new SidePort(context, 'depth', {
      ready: () => this.#askAll(),
      line: (parts) => this.#read(parts),
      failed: (reason) => {
        this.#away = false;
        this.#interrupt(reason);
      },
    });
  }

  watch(symbol: string, sink: Sink): () => void {
    const known = this.#markets.get(symbol);
    const market: Market = known ?? { sinks: new Set(), bids: new Map(), asks: new Map(), shown: false, refusal: null };
    this.#markets.set(symbol, market);
    market.sinks.add(sink);
    this.#port.open();
    if (!known) this.#port.send(command('W', symbol));
    const problem = market.refusal ?? this.#port.failure ?? (this.#away ? SERVER_AWAY : null);
    if (problem) sink.refuse(problem);
    else if (market.shown) this.#showSoon(market);

    return () => {
      if (!market.sinks.delete(sink) || market.sinks.size > 0) return;
      this.#markets.delete(symbol);
      this.#port.send(command('R', symbol));
      if (this.#markets.size === 0) this.close();
    };
  }

  close(): void {
    clearImmediate(this.#showing);
    this.#showing = undefined;
    this.#away = false;
    this.#changed.clear();
    this.#markets.clear();
    this.#port.close();
  }

  /** Offers may have left unseen, so each book is built anew from the summary that a watch brings. */
  #askAll(): void {
    for (const [symbol, market] of this.#markets) {
      market.bids.clear();
      market.asks.clear();
      this.#port.send(command('W', symbol));
    }
  }

  #interrupt(reason: string): void {
    this.#changed.clear();
    for (const { sinks, shown, refusal } of this.#markets.values()) {
      if (!refusal) for (const sink of sinks) sink[shown ? 'stale' : 'refuse'](reason);
    }
  }

  #read(parts: string[]): void {
    const [type = '', subject = ''] = parts;
    const change = readDepthLine(parts);
    const market = this.#markets.get(subject);
    if (change) {
      if (!market) return;
      if (change.offer) market[change.side].set(change.key, change.offer);
      else market[change.side].delete(change.key);
      this.#showSoon(market);
    } else if (type === 'n') {
      if (!market) return;
      market.refusal = unknownSymbol(subject);
      for (const sink of market.sinks) sink.refuse(market.refusal);
    } else if (type === 'q') {
      // The symbol is good, but nothing is on offer yet.
      if (market) this.#showSoon(market);
    } else if (type === 'S') this.#readSystem(subject, parts[2] ?? '', parts[3]);
    else if (type === 'E') this.#readError(`IQFeed refused depth: ${subject.slice(0, 200)}`);
    else if (!/^[TMO0]$/.test(type)) this.#context.malformed('A depth line cannot be read.');
  }

  /** An error names no symbol, so it goes to those still waiting. The first offer for one lifts it. */
  #readError(reason: string): void {
    const waiting = [...this.#markets.values()].filter((market) => !market.shown && !market.refusal);
    if (waiting.length === 0) this.#context.malformed(reason);
    for (const { sinks } of waiting) for (const sink of sinks) sink.refuse(reason);
  }

  #readSystem(subject: string, symbol: string, sideCode: string | undefined): void {
    if (subject === 'SERVER DISCONNECTED') {
      this.#away = true;
      this.#interrupt(SERVER_AWAY);
    } else if (subject === 'SERVER CONNECTED' && this.#away) {
      this.#away = false;
      for (const watched of this.#markets.keys()) this.#port.send(command('R', watched));
      this.#askAll();
    } else if (subject === 'CLEAR DEPTH') {
      const market = this.#markets.get(symbol);
      const side = sideOf(sideCode);
      if (!market || !side) return;
      market[side].clear();
      this.#showSoon(market);
    }
  }

  /** A summary is many lines, so a book is sorted once for all that arrive together. */
  #showSoon(market: Market): void {
    if (this.#away) return;
    this.#changed.add(market);
    this.#showing ??= setImmediate(() => {
      this.#showing = undefined;
      for (const changed of this.#changed) {
        const book = { bids: sorted(changed.bids, -1), asks: sorted(changed.asks, 1) };
        changed.shown = true;
        changed.refusal = null;
        for (const sink of changed.sinks) sink.book(book);
      }
      this.#changed.clear();
    });
  }
}

/** W watches and R removes; PL is by price level and OR by order. */
function command(verb: 'W' | 'R', symbol: string): string {
  return `${verb}${isFuture(symbol) ? 'PL' : 'OR'},${symbol}`;
}

function sorted(offers: Map<string, Offer>, direction: 1 | -1): Offer[] {
  return [...offers.values()].sort((a, b) => direction * (Number(a.price) - Number(b.price)));
}
