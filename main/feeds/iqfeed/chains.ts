import { Decimal } from 'decimal.js';
import type { ListWanted } from '../../../common/quotes/request.ts';
import type { Fields, Sink } from '../feed.ts';
import type { Level1 } from './level1.ts';
import { textOf } from './level1-fields.ts';
import type { Sources } from './series.ts';
import { futureRoot, isNumber, isSendable } from './symbols.ts';

export type ChainWanted = Extract<ListWanted, { of: 'expirations' | 'strikes' | 'futures' }>;

/** January to December for calls, and again for puts. */
const OPTION_MONTHS = 'ABCDEFGHIJKLMNOPQRSTUVWX';
const FUTURE_MONTHS = 'FGHJKMNQUVXZ';

/** `IBM2519L152.5`: year, day, month, strike. */
const STOCK_OPTION = /^.+(\d\d)(\d\d)([A-X])(\d{1,9}(?:\.\d{1,9})?)$/;
/** `@ESZ25C600000`: contract, side, strike without its point. */
const FUTURE_OPTION = /^(.+[FGHJKMNQUVXZ]\d\d)[CP](\d{1,12})$/;
const FUTURE = /([FGHJKMNQUVXZ])(\d\d)$/;

interface Option {
  expiration: string;
  strike: Decimal;
}

export function textItems(values: string[]): Fields[] {
  return values.map((value) => ({ VALUE: { value, kind: 'text' } }));
}

export function watchChain(wanted: ChainWanted, sink: Sink, sources: Sources): () => void {
  const ends: (() => void)[] = [];
  let ended = false;

  function matching(symbols: string[], pattern: RegExp): RegExpExecArray[] {
    const matches = symbols.map((symbol) => (isSendable(symbol) ? pattern.exec(symbol) : null));
    if (matches.includes(null)) sources.malformed(`The chain of ${wanted.symbol} has symbols that cannot be read.`);
    return matches.filter((match) => match !== null);
  }

  async function answered(rows: string[][]): Promise<void> {
    // A colon parts the calls from the puts.
    const symbols = rows.flatMap((row) => row.map((text) => text.trim())).filter((text) => text && text !== ':');
    if (symbols.length === 0) return sink.refuse(`IQFeed has no such chain for ${wanted.symbol}. Check the symbol.`);
    if (wanted.of === 'futures') return sink.list(textItems(byDelivery(matching(symbols, FUTURE))));
    if (wanted.class === 'IEOPTION')
      return sink.list(itemsOf(wanted, matching(symbols, STOCK_OPTION).map(stockOption)));

    const options: Option[] = [];
    for (const contract of byContract(matching(symbols, FUTURE_OPTION))) {
      const described = await describe(contract, sources.level1, ends);
      if (ended) return;
      if (typeof described === 'string') return sink.refuse(described);
      for (const option of described) options.push(option);
    }
    sink.list(itemsOf(wanted, options));
  }

  ends.push(sources.lookup.ask({ command: (id) => command(wanted, id), answered, failed: (why) => sink.refuse(why) }));
  return () => {
    ended = true;
    for (const end of ends) end();
  };
}

function command(wanted: ChainWanted, id: string): string {
  if (wanted.of !== 'futures' && wanted.class === 'IEOPTION') {
    return `CEO,${wanted.symbol},pc,${OPTION_MONTHS},,0,,,${id},0`;
  }
  // Years go by their last digit.
  const years = Array.from({ length: 9 }, (_, ahead) => (new Date().getFullYear() + ahead) % 10).join('');
  const root = futureRoot(wanted.symbol);
  return `${wanted.of === 'futures' ? `CFU,${root}` : `CFO,${root},pc`},${FUTURE_MONTHS},${years},,${id}`;
}

function itemsOf(wanted: ChainWanted, options: Option[]): Fields[] {
  if (wanted.of !== 'strikes') return textItems([...new Set(options.map(({ expiration }) => expiration))].sort());
  const strikes = options.filter(({ expiration }) => expiration === wanted.expiration).map(({ strike }) => strike);
  return [...new Set(strikes.sort((a, b) => a.cmp(b)).map((strike) => strike.toFixed()))].map((VALUE) => ({ VALUE }));
}

function byDelivery(futures: RegExpExecArray[]): string[] {
  // The month codes are in alphabetical order.
  const when = ([, month, year]: RegExpExecArray) => `${year}${month}`;
  return futures.sort((a, b) => when(a).localeCompare(when(b))).map(({ input }) => input);
}

function stockOption([, year, day, code = '', strike = '']: RegExpExecArray): Option {
  const month = String((OPTION_MONTHS.indexOf(code) % 12) + 1).padStart(2, '0');
  return { expiration: `${year}${month}${day}`, strike: new Decimal(strike) };
}

function byContract(options: RegExpExecArray[]): Iterable<RegExpExecArray[]> {
  const contracts = new Map<string | undefined, RegExpExecArray[]>();
  for (const option of options) {
    const others = contracts.get(option[1]);
    if (others) others.push(option);
    else contracts.set(option[1], [option]);
  }
  return contracts.values();
}

/**
 * A future option's symbol tells neither the day it expires nor where its strike's point goes. The fundamentals of
 * one option of the contract tell both. Text is the reason why they could not be had.
 */
async function describe(contract: RegExpExecArray[], level1: Level1, ends: (() => void)[]): Promise<Option[] | string> {
  const [sample = '', , digits = ''] = contract.find((option) => Number(option[2]) > 0) ?? [];
  if (!sample) return [];
  let unwatch = () => {};
  const facts = await new Promise<Fields | string>((resolve) => {
    unwatch = level1.watch(sample, { update: (_changed, all) => resolve(all), refuse: resolve, stale() {} });
    ends.push(unwatch);
  });
  unwatch();
  if (typeof facts === 'string') return facts;
  const date = textOf(facts.EXPIRATIONDATE);
  const strike = textOf(facts.STRIKEPRICE);
  if (!date || !isNumber(strike) || Number(strike) <= 0) return `IQFeed gives no expiration or strike for ${sample}.`;
  const scale = Decimal.pow(10, Math.round(Math.log10(Number(strike) / Number(digits))));
  const expiration = date.slice(2).replaceAll('-', '');
  return contract.map(([, , written = '']) => ({ expiration, strike: scale.times(written) }));
}
