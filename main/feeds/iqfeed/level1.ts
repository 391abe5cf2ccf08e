import { fieldKey } from '../../../common/quotes/request.ts';
import type { Fields } from '../feed.ts';
import { Layout, percentChange, UPDATE_FIELDS } from './level1-fields.ts';
import { type Context, Port } from './port.ts';
import { unknownSymbol } from './symbols.ts';

export const SERVER_AWAY = "IQConnect has lost its connection to IQFeed's servers.";

export interface Watcher {
  /** The source is P for a summary and Q for a tick. */
  update(changed: Fields, all: Fields, source: string): void;
  refuse(reason: string): void;
  stale(reason: string): void;
}

interface Watched {
  watchers: Set<Watcher>;
  all: Fields;
  /** The last summary or tick. */
  parts: string[] | null;
  refusal: string | null;
  overLimit: boolean;
}

export interface Level1Events {
  ready(): void;
  failed(reason: string): void;
  /** IQConnect has its servers again. */
  returned(): void;
}

/** Quotes. IQFeed counts a symbol once, so all who need it share one watch. */
export class Level1 {
  readonly #context: Context;
  readonly #events: Level1Events;
  readonly #port: Port;
  readonly #watched = new Map<string, Watched>();
  #updates: Layout | null = null;
  #fundamentals: Layout | null = null;
  #phase: 'greeting' | 'choosing fields' | 'ready' = 'greeting';
  #away = false;

  constructor(context: Context, events: Level1Events) {
    this.#context = context;
    this.#events = events;
    this.#port = new Port(context, 'level1', {
      failed: events.failed,
      line: (parts) => this.#read(parts),
      ready: () => {
        this.#phase = 'choosing fields';
        this.#port.send('S,SET CLIENT NAME,dbedit');
        this.#port.send('S,REQUEST FUNDAMENTAL FIELDNAMES');
        this.#port.send(`S,SELECT UPDATE FIELDS,${UPDATE_FIELDS.join(',')}`);
        // Should the choice be refused, this tells which fields come instead.
        this.#port.send('S,REQUEST CURRENT UPDATE FIELDNAMES');
      },
    });
  }

  get away(): boolean {
    return this.#away;
  }

  fieldNames(): string[] {
    const names = [...(this.#updates?.names ?? []), 'PERCENT CHANGE', ...(this.#fundamentals?.names ?? [])];
    return [...new Map(names.map((name) => [fieldKey(name), name])).values()];
  }

  watch(symbol: string, watcher: Watcher): () => void {
    const known = this.#watched.get(symbol);
    const entry: Watched = known ?? { watchers: new Set(), all: {}, parts: null, refusal: null, overLimit: false };
    this.#watched.set(symbol, entry);
    entry.watchers.add(watcher);
    if (!known) this.#port.send(`w${symbol}`);
    if (entry.refusal) watcher.refuse(entry.refusal);
    else if (Object.keys(entry.all).length > 0) watcher.update({ ...entry.all }, entry.all, 'P');
    if (this.#away && !entry.refusal) watcher.stale(SERVER_AWAY);

    return () => {
      if (!entry.watchers.delete(watcher) || entry.watchers.size > 0) return;
      this.#watched.delete(symbol);
      if (entry.overLimit) return;
      this.#port.send(`r${symbol}`);
      this.#fillFreePlace();
    };
  }

  close(): void {
    this.#watched.clear();
    this.#port.close();
  }

  #fillFreePlace(): void {
    for (const [symbol, entry] of this.#watched) {
      if (!entry.overLimit) continue;
      entry.overLimit = false;
      this.#port.send(`w${symbol}`);
      return;
    }
  }

  #read(parts: string[]): void {
    const [type = '', subject = ''] = parts;
    if (type === 'Q' || type === 'P' || type === 'F') this.#readValues(type, subject, parts);
    else if (type === 'S') this.#readSystem(subject, parts.slice(2));
    else if (type === 'n') this.#refuse(subject, unknownSymbol(subject));
    else if (type === 'E') this.#context.malformed(`IQFeed reported an error: ${subject.slice(0, 200)}`);
    // The clock, news, regional quotes and corrections are of no use here.
    else if (!/^[TNRC]$/.test(type)) this.#context.malformed('A level 1 line is of no known type.');
  }

  #readValues(type: string, symbol: string, parts: string[]): void {
    const entry = this.#watched.get(symbol);
    // Ticks go on arriving for a moment after a release.
    if (!entry) return;
    const changed = type === 'F' ? this.#fundamentals?.read(parts, null) : this.#updates?.read(parts, entry.parts);
    if (!changed) {
      this.#context.malformed(`A level 1 line for ${symbol} does not fit the announced fields.`);
      return;
    }
    if (type !== 'F') entry.parts = parts;
    Object.assign(entry.all, changed);
    if ('CHANGE' in changed || 'CLOSE' in changed) {
      changed.PERCENTCHANGE = percentChange(entry.all);
      entry.all.PERCENTCHANGE = changed.PERCENTCHANGE;
    }
    // Any data would make the old prices look current, so fundamentals wait for the summary that follows them.
    if (type === 'F') {
      entry.parts = null;
      return;
    }
    const news = type === 'P' || entry.refusal || 'SYMBOL' in changed ? { ...entry.all } : changed;
    entry.refusal = null;
    for (const watcher of entry.watchers) {
      watcher.update(news, entry.all, type);
      if (this.#away) watcher.stale(SERVER_AWAY);
    }
  }

  #readSystem(subject: string, values: string[]): void {
    if (subject === 'FUNDAMENTAL FIELDNAMES') this.#fundamentals = new Layout(values);
    else if (subject === 'CURRENT UPDATE FIELDNAMES') {
      this.#updates = new Layout(values);
      for (const entry of this.#watched.values()) entry.parts = null;
      if (this.#phase !== 'choosing fields') return;
      this.#phase = 'ready';
      this.#events.ready();
    } else if (subject === 'SYMBOL LIMIT REACHED') {
      const [symbol = ''] = values;
      const entry = this.#watched.get(symbol);
      if (entry) entry.overLimit = true;
      this.#refuse(symbol, `The IQFeed account's limit of symbols is reached. Watch fewer to get ${symbol}.`);
    } else if (subject === 'SERVER DISCONNECTED') {
      this.#away = true;
      for (const { watchers, refusal } of this.#watched.values()) {
        if (!refusal) for (const watcher of watchers) watcher.stale(SERVER_AWAY);
      }
    } else if (subject === 'SERVER CONNECTED' && this.#away) {
      this.#away = false;
      for (const [symbol, { refusal }] of this.#watched) if (!refusal) this.#port.send(`f${symbol}`);
      this.#events.returned();
    }
  }

  #refuse(symbol: string, reason: string): void {
    const entry = this.#watched.get(symbol);
    if (!entry) return;
    entry.refusal = reason;
    for (const watcher of entry.watchers) watcher.refuse(reason);
  }
}
