/** What the simulator derives from its prices and the calendar: books, chains, positions and statistics. */
import type { Book, Offer } from '../../../common/quotes/quote.ts';
import type { ListWanted } from '../../../common/quotes/request.ts';
import type { Fields, FieldValue } from '../feed.ts';
import { localIso } from '../project.ts';
import { FIELD_NAMES, type Instrument, money } from './instrument.ts';
import type { Market } from './market.ts';
import { seeded } from './random.ts';

const MAKERS = ['ARCA', 'NSDQ', 'BATS', 'EDGX', 'NYSE', 'IEXG'];
const BOOK_LEVELS = 10;
const FRIDAY = 5;
const QUARTER_CODES = 'HMUZ';

/** Quantities by symbol. */
export const HOLDINGS = Object.entries({ AAPL: 100, MSFT: 50, IBM: 200, NVDA: 300, SPY: -25 });

const text = (value: string): FieldValue => ({ value, kind: 'text' });

/** Its top is the quote's bid and ask. Each deeper level has two makers. */
export function bookOf(instrument: Instrument, seed: number): Book {
  const random = seeded(seed + instrument.ticks, instrument.symbol);
  const side = (best: number, bestSize: number, direction: number): Offer[] => {
    const first = Math.floor(random() * MAKERS.length);
    return Array.from({ length: 2 * BOOK_LEVELS - 1 }, (_, place) => ({
      price: money(best + direction * Math.ceil(place / 2)),
      size: String(place === 0 ? bestSize : 100 * Math.ceil(random() * (8 + place) + 0.01)),
      maker: MAKERS[(first + place) % MAKERS.length] ?? null,
    }));
  };
  return { bids: side(instrument.bid, instrument.bidSize, -1), asks: side(instrument.ask, instrument.askSize, 1) };
}

/** The third Fridays that are still to come, as YYMMDD. */
function expirations(count: number, quarterly: boolean): string[] {
  const today = localIso(Date.now()).slice(0, 10);
  const days: string[] = [];
  for (let month = 0; days.length < count; month++) {
    const day = new Date(Date.UTC(Number(today.slice(0, 4)), month, 15));
    day.setUTCDate(15 + ((FRIDAY - day.getUTCDay() + 7) % 7));
    const iso = day.toISOString().slice(0, 10);
    if (iso >= today && (!quarterly || month % 3 === 2)) days.push(iso.slice(2).replaceAll('-', ''));
  }
  return days;
}

function positionOf(instrument: Instrument, quantity: number, place: number, account: string): Fields {
  const { symbol, last, level } = instrument;
  const cost = Math.round(level * (0.9 + 0.03 * place)) * quantity;
  return {
    SYMBOL: symbol,
    QUANTITY: String(quantity),
    COSTBASIS: money(cost),
    LAST: money(last),
    PRICE: money(last),
    BID: money(instrument.bid),
    ASK: money(instrument.ask),
    CLOSE: money(level),
    VALUE: money(last * quantity),
    GAINLOSS: money(last * quantity - cost),
    SECURITYTYPE: 'Stock',
    SYMBOLDESCR: `${symbol} (simulated)`,
    OXSYMBOL: symbol,
    UNDERLYINGSECURITY: symbol,
    POSITIONID: String(place + 1),
    ACCOUNTID: text(account),
    ACCNTNUM: text(account),
    OPTIONMULTIPLIER: '1',
    POSITIONDELTA: String(quantity),
    QUOTEHASDATA: { value: '1', kind: 'boolean' },
    DISPLAYINTICK: { value: '0', kind: 'boolean' },
    DISPLAYDENOMINATOR: '1',
    ...Object.fromEntries(
      ['INSERTDATE', 'PUTORCALL', 'STRIKEPRICE', 'EXPMONTH', 'EXPYEAR', 'CUSIPNUMBER', 'MARKETID'].map((name) => [
        name,
        { value: null },
      ]),
    ),
  };
}

/** The items, or why there are none. */
export function listOf(list: ListWanted, market: Market): Fields[] | string {
  const plain = (values: FieldValue[]): Fields[] => values.map((value) => ({ VALUE: value }));
  switch (list.of) {
    case 'fields':
      return plain(FIELD_NAMES);
    case 'positions':
      return HOLDINGS.map(([symbol, quantity], place) =>
        positionOf(market.instrument(symbol), quantity, place, list.account ?? 'SIM-1'),
      );
    case 'futures': {
      const root = list.symbol.toUpperCase().replace(/#$/, '');
      const code = (day: string): string => `${QUARTER_CODES[Number(day.slice(2, 4)) / 3 - 1]}${day.slice(0, 2)}`;
      return plain(expirations(6, true).map((day) => text(root + code(day))));
    }
    default: {
      const days = expirations(8, list.class === 'FOPTION');
      if (list.of === 'expirations') return plain(days.map(text));
      if (!days.includes(list.expiration))
        return `${list.symbol} has no options that expire on ${list.expiration}. The next are ${days.slice(0, 3).join(', ')}.`;
      const { level } = market.instrument(list.symbol);
      const step = level < 10_000 ? 100 : level < 100_000 ? 500 : 2500;
      return plain(Array.from({ length: 21 }, (_, place) => money((Math.round(level / step) + place - 10) * step)));
    }
  }
}

export function systemOf(market: Market): Fields {
  const noTraffic = [
    'TOTALKBSRECV',
    'KBSPERSECRECV',
    'AVGKBSPERSECRECV',
    'TOTALKBSSENT',
    'KBSPERSECSENT',
    'BSPERSECSENT',
    'AVGKBSPERSECSENT',
  ];
  return {
    STATUS: 'Connected',
    SERVERIP: 'simulated',
    SERVERPORT: '0',
    MAXSYMBOLS: '100000',
    NUMBEROFSYMBOLS: String(market.symbols),
    CLIENTSCONNECTED: '1',
    SECONDSSINCELASTUPDATE: '0',
    RECONNECTIONS: '0',
    ATTEMPTEDRECONNECTIONS: '0',
    STARTTIME: { value: localIso(market.startedAt), kind: 'datetime' },
    MARKETTIME: { value: localIso(Date.now()), kind: 'datetime' },
    IQFEEDVERSION: 'simulated',
    LOGINID: 'simulated',
    ...Object.fromEntries(noTraffic.map((name) => [name, '0'])),
  };
}
