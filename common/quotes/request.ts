/** What one `RTD` call or DDE link asks for. Field names are as written, and match in any case and spacing. */
export type QuoteRequest = {
  /** Null for the current feed. Under `gartle.rtd` it is the provider's name. */
  feed: string | null;
} & (
  | { type: 'quote'; symbol: string; field: string }
  /** Its value is the newest bar's field, or that of the bar `index` places before it. */
  | ({ type: 'series'; field: string; index: number | null } & BarsWanted)
  /** A negative level counts bids from the best, and a positive one asks. With no level or maker, the best is meant. */
  | { type: 'depth'; symbol: string; field: string; level: number | null; maker: string | null }
  /** With no index, a list's value is its length. */
  | { type: 'list'; list: ListWanted; index: number | null; field: string | null }
  | { type: 'system'; field: string }
  | { type: 'put'; symbol: string; field: string; value: string }
  | { type: 'row'; table: string; keys: string[]; field: string }
);

export interface BarsWanted {
  symbol: string;
  /** The length of a bar. */
  seconds: number;
  days: number;
  /** The second of the day that bars are aligned to. */
  start: number | null;
  /** The last bar goes on changing, and new ones follow. */
  stream: boolean;
}

type OptionClass = 'IEOPTION' | 'FOPTION';

/** Expirations are written YYMMDD. */
export type ListWanted =
  | { of: 'expirations'; symbol: string; class: OptionClass }
  | { of: 'strikes'; symbol: string; class: OptionClass; expiration: string }
  | { of: 'futures'; symbol: string }
  | { of: 'fields'; symbol: string }
  | { of: 'positions'; account: string | null };

/** A call's meaning: a request, the text of one that is not complete yet, or what is wrong with it. */
export type ReadCall = { request: QuoteRequest } | { text: string } | { problem: string };

export const REQUEST_LIMITS = {
  name: 500,
  value: 32_767,
  keys: 16,
  days: 36_500,
  seconds: 31 * 86_400,
  index: 1_000_000,
  level: 1000,
};

/** `Bid Size`, `BID_SIZE` and `bidsize` are one field. */
export function fieldKey(name: string): string {
  return name.replace(/[\s_]+/g, '').toUpperCase();
}

/** Feeds' names match in any case. */
export function feedKey(name: string): string {
  return name.trim().toUpperCase();
}
