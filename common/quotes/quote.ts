/** `at` is the bar's start, in milliseconds since 1970. Prices are decimal text. */
export interface Bar {
  at: number;
  open: string;
  high: string;
  low: string;
  close: string;
  volume: string;
}

export interface Offer {
  price: string;
  size: string;
  /** The market maker, where the feed names one. */
  maker: string | null;
}

/** Each side has the best price first. */
export interface Book {
  bids: Offer[];
  asks: Offer[];
}

/** The present answer to one request. */
export interface Quote {
  /** The feed's exact text; null where it has none, as for a NULL in a database. */
  value: string | null;
  /** Left out for a number. Dates and times are in ISO form, and a boolean is `1` or `0`. */
  kind?: 'text' | 'date' | 'time' | 'datetime' | 'boolean';
  /** Why there is no value. The cell shows `#N/A`. */
  problem?: string;
  /** Its feed has changed, and the new one has yet to answer. It comes with a problem. */
  waiting?: true;
  /** The feed that the user has yet to allow for this connection's formulas. It comes with a problem. */
  unapproved?: string;
  /** Why the value may be out of date. */
  stale?: string;
  simulated?: true;
  /** A series that was asked for with no index, oldest first. */
  bars?: Bar[];
  /** A depth that was asked for with no level and no maker, grouped by price. */
  book?: Book;
}

/** The answers that changed since the last batch, by the caller's number for each. Text stands for a current, real number. */
export interface QuoteBatch {
  ids: number[];
  quotes: (Quote | string)[];
}
