import type { SocketMapping } from '../../../common/quotes/socket-mapping.ts';
import type { Fields, Sink } from '../feed.ts';
import { fillTemplate } from './template.ts';

interface Entry {
  /** As the feed is told it. */
  spelling: string;
  sinks: Set<Sink>;
  /** Null until the first tick. */
  fields: Fields | null;
  refusal: string | null;
  /** How it was last asked for. */
  asked: 'not yet' | 'in a batch' | 'alone';
}

/** The symbols followed on one socket. What changes in one turn of the event loop is sent together. */
export class Subscriptions {
  readonly #mapping: SocketMapping;
  readonly #send: (message: string) => void;
  readonly #entries = new Map<string, Entry>();
  #flushing: NodeJS.Immediate | null = null;

  constructor(mapping: SocketMapping, send: (message: string) => void) {
    this.#mapping = mapping;
    this.#send = send;
  }

  add(symbol: string, sink: Sink): () => void {
    const key = symbol.toUpperCase();
    const entry = this.#entries.get(key) ?? this.#newEntry(symbol);
    this.#entries.set(key, entry);
    entry.sinks.add(sink);
    if (entry.refusal) sink.refuse(entry.refusal);
    else if (entry.fields) sink.fields({ ...entry.fields });
    this.#flushSoon();
    return () => {
      if (entry.sinks.delete(sink)) this.#flushSoon();
    };
  }

  tick(symbol: string, fields: Fields): void {
    const entry = this.#entries.get(symbol.toUpperCase());
    if (!entry) return;
    entry.fields = Object.assign(entry.fields ?? {}, fields);
    entry.refusal = null;
    for (const sink of entry.sinks) sink.fields(fields);
  }

  /** Returns false if the error concerns no symbol that is followed. */
  error(text: string, symbol: string | null): boolean {
    const named = symbol === null ? this.#namedIn(text) : this.#entries.get(symbol.toUpperCase());
    if (named?.refusal) return true;
    if (named) refuse(named, text);
    const waiting = [...this.#entries.values()].filter(
      (entry) => entry.asked !== 'not yet' && !entry.fields && !entry.refusal,
    );
    const batched = this.#mapping.error?.cancelsBatch ? waiting.filter((entry) => entry.asked === 'in a batch') : [];

    if (named) this.#ask(batched);
    else if (batched.length > 0) for (const entry of batched) this.#ask([entry]);
    // Nothing tells which of them is meant. The first tick of a good one lifts its refusal.
    else if (symbol === null) for (const entry of waiting) refuse(entry, text);
    return named !== undefined || symbol !== null || waiting.length > 0;
  }

  close(): void {
    if (this.#flushing) clearImmediate(this.#flushing);
    this.#entries.clear();
  }

  #newEntry(symbol: string): Entry {
    const spellings = { upper: symbol.toUpperCase(), lower: symbol.toLowerCase(), 'as-typed': symbol };
    const spelling = spellings[this.#mapping.symbolCase ?? 'upper'];
    return { spelling, sinks: new Set(), fields: null, refusal: null, asked: 'not yet' };
  }

  /** By whole words in the spelling sent, so that an error about BTC-USDX is not taken for one about BTC-USD. */
  #namedIn(text: string): Entry | undefined {
    for (const word of text.split(/[\s"'`,;()[\]]+/)) {
      for (const spelling of [word, word.replace(/[.:!]$/, '')]) {
        const entry = this.#entries.get(spelling.toUpperCase());
        if (entry?.spelling === spelling) return entry;
      }
    }
    return undefined;
  }

  #flushSoon(): void {
    this.#flushing ??= setImmediate(() => {
      this.#flushing = null;
      const released: string[] = [];
      const fresh: Entry[] = [];
      for (const [key, entry] of this.#entries) {
        if (entry.sinks.size > 0) {
          if (entry.asked === 'not yet') fresh.push(entry);
          continue;
        }
        this.#entries.delete(key);
        // A symbol that the feed has refused would spoil this message too.
        if (entry.asked !== 'not yet' && !entry.refusal) released.push(entry.spelling);
      }
      for (const message of fillTemplate(this.#mapping.unsubscribe, released)) this.#send(message);
      this.#ask(fresh);
    });
  }

  #ask(entries: Entry[]): void {
    const symbols = entries.map((entry) => entry.spelling);
    const messages = fillTemplate(this.#mapping.subscribe, symbols);
    for (const entry of entries) entry.asked = messages.length < entries.length ? 'in a batch' : 'alone';
    for (const message of messages) this.#send(message);
  }
}

function refuse(entry: Entry, text: string): void {
  entry.refusal = `The feed refused ${entry.spelling}: ${text}`;
  for (const sink of entry.sinks) sink.refuse(entry.refusal);
}
