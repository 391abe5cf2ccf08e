import { z } from 'zod';

/** Keys and array positions joined by dots, as in `data.0.price`. The empty path is the value itself. */
const path = z.string().max(200);

/** Of several paths, the first that is there counts. */
const paths = z.union([path, z.array(path).min(1)]);

/** Holds when each path has its value, or one of its values. */
const condition = z.record(path, z.union([z.string(), z.array(z.string()).min(1)]));

/** The value `"$symbols"` becomes the list of symbols. With `"$symbol"`, each symbol gets a message of its own. */
const template = z.json();

export const socketMappingSchema = z.strictObject({
  /** Left out for a feed that sends everything unasked. */
  subscribe: template.optional(),
  unsubscribe: template.optional(),
  /** How symbols are spelled to the feed; upper case if left out. Its answers match in any case. */
  symbolCase: z.enum(['upper', 'lower', 'as-typed']).optional(),
  /** Where a message holds its quote, or its list of quotes; the message itself if left out. */
  items: paths.optional(),
  /** Only quotes that meet it are read. Here and below, a path is looked up in the quote and then in its message. */
  filter: condition.optional(),
  ignore: condition.optional(),
  symbol: paths,
  fields: z.record(z.string().min(1), paths),
  /** A quote's other plain values are fields too, under the feed's own names. */
  otherFields: z.boolean().optional(),
  error: z
    .strictObject({
      when: condition,
      text: paths,
      /** If left out, the symbol is looked for in the text. */
      symbol: paths.optional(),
      /** One bad symbol makes the feed ignore the whole subscribe message, so the others must be asked for again. */
      cancelsBatch: z.boolean().optional(),
    })
    .optional(),
  /** The link counts as dead after this long with no message and no answer to a ping; 30 if left out. */
  timeoutSeconds: z.number().min(0.1).max(3600).optional(),
});

export type SocketMapping = z.infer<typeof socketMappingSchema>;
export type Paths = z.infer<typeof paths>;
export type Condition = z.infer<typeof condition>;
export type Template = z.infer<typeof template>;

const TICKER_CHANNEL = {
  subscribe: { type: 'subscribe', product_ids: '$symbols', channels: ['ticker'] },
  unsubscribe: { type: 'unsubscribe', product_ids: '$symbols', channels: ['ticker'] },
};

/** Coinbase Exchange's ticker channel, which needs no key. Its day is the last 24 hours. */
export const COINBASE: { url: string; mapping: SocketMapping } = {
  url: 'wss://ws-feed.exchange.coinbase.com',
  mapping: {
    ...TICKER_CHANNEL,
    filter: { type: 'ticker' },
    symbol: 'product_id',
    fields: {
      LAST: 'price',
      'LAST SIZE': 'last_size',
      BID: 'best_bid',
      'BID SIZE': 'best_bid_size',
      ASK: 'best_ask',
      'ASK SIZE': 'best_ask_size',
      OPEN: 'open_24h',
      HIGH: 'high_24h',
      LOW: 'low_24h',
      VOLUME: 'volume_24h',
      'VOLUME 30D': 'volume_30d',
      SIDE: 'side',
      TIME: 'time',
    },
    error: { when: { type: 'error' }, text: ['reason', 'message'], cancelsBatch: true },
  },
};

/** For a bare URL: reads Coinbase's tickers, and flat objects such as `{"symbol": "IBM", "last": 1.5}`. */
export const PLAIN_MAPPING: SocketMapping = {
  ...TICKER_CHANNEL,
  items: ['data', ''],
  ignore: { type: ['subscriptions', 'subscribed', 'unsubscribed', 'heartbeat', 'welcome', 'ping', 'pong'] },
  symbol: ['symbol', 'product_id'],
  fields: {
    LAST: ['last', 'price'],
    'LAST SIZE': ['last_size', 'lastSize', 'size'],
    BID: ['bid', 'best_bid'],
    'BID SIZE': ['bid_size', 'bidSize', 'best_bid_size'],
    ASK: ['ask', 'best_ask'],
    'ASK SIZE': ['ask_size', 'askSize', 'best_ask_size'],
    OPEN: ['open', 'open_24h'],
    HIGH: ['high', 'high_24h'],
    LOW: ['low', 'low_24h'],
    CLOSE: 'close',
    VOLUME: ['volume', 'volume_24h'],
    TIME: ['time', 'timestamp'],
  },
  otherFields: true,
  error: { when: { type: 'error' }, text: ['reason', 'message', 'error'], symbol: 'symbol', cancelsBatch: true },
};
