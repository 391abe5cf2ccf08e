import { fieldKey } from '../../../common/quotes/request.ts';
import type { Fields, Sink } from '../feed.ts';
import type { Context } from './port.ts';
import { SidePort } from './side-port.ts';

/** In the order of `S,STATS`. */
const KEYS = [
  ...['ServerIP', 'ServerPort', 'MaxSymbols', 'NumberOfSymbols', 'ClientsConnected', 'SecondsSinceLastUpdate'],
  ...['Reconnections', 'AttemptedReconnections', 'StartTime', 'MarketTime', 'Status', 'IQFeedVersion', 'LoginID'],
  ...['TotalKBsRecv', 'KBsPerSecRecv', 'AvgKBsPerSecRecv', 'TotalKBsSent', 'KBsPerSecSent', 'AvgKBsPerSecSent'],
].map(fieldKey);

/** These may look like numbers, and are not. */
const LABELS = new Set(['IQFEEDVERSION', 'LOGINID']);

function readStatistics(values: string[]): Fields | null {
  if (values.length < KEYS.length) return null;
  const fields: Fields = {};
  for (const [index, key] of KEYS.entries()) {
    const value = values[index];
    if (!value) fields[key] = { value: null };
    else fields[key] = LABELS.has(key) ? { value, kind: 'text' } : value;
  }
  // QuoteLink's manual spells this one without its K.
  fields.BSPERSECSENT = fields.KBSPERSECSENT ?? { value: null };
  return fields;
}

/** IQConnect's statistics, which its admin port sends every second unasked. */
export class Statistics {
  readonly #port: SidePort;
  /** With whether each has been given any. */
  readonly #sinks = new Map<Sink, boolean>();

  constructor(context: Context) {
    this.#port = new SidePort(context, 'admin', {
      ready() {},
      failed: (reason) => {
        for (const [sink, served] of this.#sinks) sink[served ? 'stale' : 'refuse'](reason);
      },
      line: ([type, subject, ...values]) => {
        if (type === 'S' && subject !== 'STATS') return;
        const fields = type === 'S' ? readStatistics(values) : null;
        if (!fields) return context.malformed('A line of statistics cannot be read.');
        for (const sink of this.#sinks.keys()) {
          this.#sinks.set(sink, true);
          sink.fields(fields, true);
        }
      },
    });
  }

  watch(sink: Sink): () => void {
    this.#sinks.set(sink, false);
    this.#port.open();
    if (this.#port.failure) sink.refuse(this.#port.failure);
    return () => {
      if (this.#sinks.delete(sink) && this.#sinks.size === 0) this.#port.close();
    };
  }

  close(): void {
    this.#sinks.clear();
    this.#port.close();
  }
}
