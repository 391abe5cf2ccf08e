import type { Bar, Book, Quote } from '../../common/quotes/quote.ts';
import { fieldKey } from '../../common/quotes/request.ts';
import type { Fields, FieldValue, Link, Sink, Topic } from './feed.ts';
import { type Known, problem, project, type Reading } from './project.ts';

export type Listener = (quote: Quote) => void;

interface Reader {
  request: Reading;
  key: string;
  listener: Listener;
  last: Quote | null;
}

/** What the topics of one feed have in common. */
export interface TopicOwner {
  readonly simulated: boolean;
  messages: number;
}

const MOST_BARS = 20_000;

function same(a: Quote, b: Quote): boolean {
  return (
    a.value === b.value &&
    a.kind === b.kind &&
    a.problem === b.problem &&
    a.stale === b.stale &&
    a.bars === b.bars &&
    a.book === b.book
  );
}

function merged(bars: Bar[], newer: Bar[]): Bar[] {
  const all = [...bars];
  for (const bar of newer) {
    const before = all.findLastIndex(({ at }) => at <= bar.at);
    if (all[before]?.at === bar.at) all[before] = bar;
    else all.splice(before + 1, 0, bar);
  }
  return all;
}

/** The latest that a feed has said about one topic, and the requests that read it. */
export class TopicState {
  readonly #topic: Topic;
  readonly #owner: TopicOwner;
  readonly #readers = new Set<Reader>();
  readonly #given = new Map<string, FieldValue>();
  readonly #known: Known = { fields: this.#given, bars: [], book: { bids: [], asks: [] }, items: [] };
  #hasData = false;
  #problem: string | null = null;
  #stale: string | null = null;
  #stop: (() => void) | null = null;

  constructor(topic: Topic, owner: TopicOwner) {
    this.#topic = topic;
    this.#owner = owner;
  }

  get isRead(): boolean {
    return this.#readers.size > 0;
  }

  read(request: Reading, listener: Listener): () => void {
    const reader: Reader = { request, key: fieldKey(request.field ?? ''), listener, last: null };
    this.#readers.add(reader);
    this.#tell(reader);
    return () => this.#readers.delete(reader);
  }

  follow(link: Link): void {
    // A link that was lost or released may still speak, and must not make anything current.
    let following = true;
    const data = (change: () => void): void => {
      if (!following) return;
      change();
      this.#received(null);
    };
    const known = this.#known;
    const sink: Sink = {
      fields: (fields, whole, staleBecause) => following && this.#fields(fields, whole, staleBecause),
      source: (fields) => {
        if (!following) return;
        known.fields = fields;
        this.#received(null);
      },
      bars: (bars, whole) =>
        data(() => {
          known.bars = (whole ? bars : merged(known.bars, bars)).slice(-MOST_BARS);
        }),
      book: ({ bids, asks }: Book) =>
        data(() => {
          known.book = { bids: [...bids], asks: [...asks] };
        }),
      list: (items) =>
        data(() => {
          known.items = items;
        }),
      refuse: (reason) => following && this.#refuse(reason),
      stale: (reason) => following && this.doubt(reason),
    };
    const stop = link.watch(this.#topic, sink);
    this.#stop = () => {
      following = false;
      stop();
    };
  }

  unfollow(): void {
    const stop = this.#stop;
    this.#stop = null;
    stop?.();
  }

  /** What is known may be out of date. Where nothing is, this is why. */
  doubt(reason: string): void {
    if (this.#hasData) this.#stale = reason;
    else this.#problem = reason;
    this.#tellAll();
  }

  #refuse(reason: string): void {
    this.#hasData = false;
    this.#given.clear();
    this.doubt(reason);
  }

  #fields(fields: Fields, whole = false, staleBecause: string | null = null): void {
    const known = this.#given;
    if (whole) known.clear();
    for (const key in fields) known.set(key, fields[key] as FieldValue);
    this.#received(staleBecause);
  }

  #received(staleBecause: string | null): void {
    this.#owner.messages++;
    this.#hasData = true;
    this.#problem = null;
    this.#stale = staleBecause;
    this.#tellAll();
  }

  #tellAll(): void {
    for (const reader of this.#readers) this.#tell(reader);
  }

  #tell(reader: Reader): void {
    let quote: Quote;
    if (this.#problem !== null) quote = problem(this.#problem);
    else if (this.#hasData) quote = project(reader.request, reader.key, this.#known);
    else return;
    if (this.#stale !== null && this.#hasData) quote.stale = this.#stale;
    if (this.#owner.simulated) quote.simulated = true;
    if (reader.last && same(reader.last, quote)) return;
    reader.last = quote;
    reader.listener(quote);
  }
}
