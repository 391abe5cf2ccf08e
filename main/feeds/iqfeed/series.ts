import type { Bar } from '../../../common/quotes/quote.ts';
import type { BarsWanted } from '../../../common/quotes/request.ts';
import type { Fields, Sink } from '../feed.ts';
import { extend, historyCommand, isDaily, type Piece, readPiece } from './bars.ts';
import { type Level1, SERVER_AWAY } from './level1.ts';
import { textOf } from './level1-fields.ts';
import type { Lookup } from './lookup.ts';
import { DAY, HOUR, wallTime } from './new-york.ts';
import { isFuture, isNumber } from './symbols.ts';

const MAX_HELD_TRADES = 50_000;

/** From 18:00 in New York, futures trade in the next day's session. */
const EVENING = 6 * HOUR;

export interface Sources {
  level1: Level1;
  lookup: Lookup;
  malformed(why: string): void;
  /** Calls back whenever IQConnect has its servers again. Returns what ends that. */
  onReturn(listener: () => void): () => void;
}

/** History from the lookup port, carried on by level 1's trades. */
export function watchSeries(wanted: BarsWanted, sink: Sink, sources: Sources): () => void {
  const { symbol, seconds, days, start } = wanted;
  if (!Number.isSafeInteger(seconds) || seconds < 1 || !Number.isFinite(days) || !Number.isSafeInteger(start ?? 0)) {
    sink.refuse("IQFeed's bars last, and start at, a whole number of seconds. Change PERIOD or START.");
    return () => {};
  }
  const daily = isDaily(wanted);
  const sessionOf = (wall: number) => Math.floor((wall + (isFuture(symbol) ? EVENING : 0)) / DAY);
  let last: Bar | undefined;
  let loaded = false;
  /** Trades that came while history was on its way; null once it is here. */
  let held: Piece[] | null = [];
  let halted: string | null = null;
  let withdraw = () => {};

  function load(): void {
    withdraw();
    held = [];
    withdraw = sources.lookup.ask({
      command: (id) => historyCommand(wanted, id),
      failed: (reason) => (loaded ? sink.stale(reason) : sink.refuse(reason)),
      answered(rows) {
        const pieces = rows.flatMap((row) => {
          const piece = readPiece(row, daily);
          if (!piece) sources.malformed(`A bar of ${symbol} cannot be read.`);
          return piece ?? [];
        });
        const bars: Bar[] = [];
        for (const piece of [...pieces, ...(held ?? []).filter((trade) => isAfter(trade, pieces.at(-1)))]) {
          const bar = extend(bars.at(-1), piece, wanted);
          if (bar) bars[bars.length - (bar.at === bars.at(-1)?.at ? 1 : 0)] = bar;
        }
        last = bars.at(-1);
        held = null;
        loaded = true;
        sink.bars(bars, true);
        if (halted) sink.stale(halted);
        else if (wanted.stream && sources.level1.away) sink.stale(SERVER_AWAY);
      },
    });
  }

  /** The running volume tells whether history has counted a trade already. */
  function isAfter(trade: Piece, newest: Piece | undefined): boolean {
    if (!newest) return true;
    const later = daily ? trade.wall > newest.wall : sessionOf(trade.wall) > sessionOf(newest.wall);
    return later || Number(trade.total) > Number(newest.total);
  }

  function update(_changed: Fields, all: Fields, source: string): void {
    if (halted) {
      // Trades were missed meanwhile.
      halted = null;
      load();
    }
    const trade = source === 'Q' ? readTrade(all, daily) : null;
    if (!trade) return;
    if (daily) trade.wall = sessionOf(trade.wall) * DAY;
    if (held) {
      if (held.length < MAX_HELD_TRADES) held.push(trade);
      return;
    }
    const bar = extend(last, trade, wanted);
    if (!bar) return;
    last = bar;
    sink.bars([bar]);
  }

  function refuse(reason: string): void {
    halted = reason;
    if (loaded) sink.stale(reason);
  }

  load();
  const endReturn = sources.onReturn(() => {
    if (wanted.stream || !loaded) load();
  });
  const unwatch = wanted.stream
    ? sources.level1.watch(symbol, { update, refuse, stale: (why) => sink.stale(why) })
    : null;
  return () => {
    withdraw();
    endReturn();
    unwatch?.();
  };
}

/** C marks a trade that sets the last price, and E one outside regular hours, which daily bars leave out. */
function readTrade(all: Fields, daily: boolean): Piece | null {
  if (!(daily ? /C/ : /[CE]/).test(textOf(all.MESSAGECONTENTS))) return null;
  const price = textOf(all.MOSTRECENTTRADE);
  const wall = wallTime(`${textOf(all.MOSTRECENTTRADEDATE)} ${textOf(all.MOSTRECENTTRADETIME)}`);
  if (wall === null || !isNumber(price)) return null;
  const volume = textOf(all.MOSTRECENTTRADESIZE) || '0';
  return { wall, open: price, high: price, low: price, close: price, volume, total: textOf(all.TOTALVOLUME) };
}
