import type { Bar, Book, Quote } from '../../common/quotes/quote.ts';
import type { BarsWanted, ListWanted } from '../../common/quotes/request.ts';

/** Text that is a decimal number counts as one. */
export type FieldValue = string | Pick<Quote, 'value' | 'kind'>;

/** By `fieldKey` of each field's name, or in a row by the column's exact name. */
export type Fields = Record<string, FieldValue>;

/** Fields that are worked out only when read. */
export interface FieldSource {
  get(key: string): FieldValue | undefined;
  keys(): Iterable<string>;
}

/** What a feed is asked to follow. All the requests that read the same topic share it. */
export type Topic =
  | { kind: 'quote'; symbol: string }
  | ({ kind: 'bars' } & BarsWanted)
  | { kind: 'book'; symbol: string }
  | { kind: 'list'; list: ListWanted }
  | { kind: 'system' }
  | { kind: 'row'; table: string; keys: string[] };

/** Where a feed puts what it learns about a topic. Any data makes the topic current again. */
export interface Sink {
  /** For a quote, the system and a row: the fields that changed or, with `whole`, all that there are. */
  fields(fields: Fields, whole?: boolean, staleBecause?: string): void;
  /** In place of `fields`, for a feed that holds them itself: they have changed, and can be read from here. */
  source(fields: FieldSource): void;
  /** Oldest first. With `whole` they replace all; otherwise each replaces the bar of its time, or is added. */
  bars(bars: Bar[], whole?: boolean): void;
  book(book: Book): void;
  /** A plain item has the one field `VALUE`. */
  list(items: Fields[]): void;
  /** There is no such thing, or this feed does not offer it. In the user's words. */
  refuse(reason: string): void;
  /** What was given may be out of date, though the link holds. */
  stale(reason: string): void;
}

/** One connection to a feed. When it is lost, the hub makes another and asks for every topic again. */
export interface Link {
  /** Returns what ends the subscription. */
  watch(topic: Topic, sink: Sink): () => void;
  /** Left out where the feed takes no values. */
  put?(symbol: string, field: string, value: string): Promise<void>;
  close(): void | Promise<void>;
}

export interface LinkEvents {
  /** The link is dead. Only the first call counts. */
  lost(reason: string): void;
  /** A message was skipped. */
  malformed(why: string): void;
  /** The feed is outside its hours, or with null is within them again. */
  resting?(reason: string | null): void;
}

export interface Feed {
  readonly simulated?: boolean;
  /** Rejects, in the user's words, when the feed cannot be reached. The signal gives up the attempt. */
  connect(events: LinkEvents, signal: AbortSignal): Promise<Link>;
}
