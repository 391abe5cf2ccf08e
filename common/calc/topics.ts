/** The quotes that a sheet's formulas read. */
import { readNumber } from '../formula/numbers.ts';
import { ErrorValue, type Scalar } from '../formula/result.ts';
import { MOST_SUBSCRIPTIONS } from '../quotes/feeds.ts';
import type { Quote } from '../quotes/quote.ts';
import type { QuoteRequest, ReadCall } from '../quotes/request.ts';
import type { Evaluator } from './evaluator.ts';
import { LIVE, SIMULATED, Source, STALE } from './graph.ts';

const WAITING = new ErrorValue('#BUSY!', 'Waiting for the feed');
const TOO_MANY = new ErrorValue('#N/A', 'A sheet can follow 100,000 quotes. Narrow its query');

export interface Following {
  /** Undefined until the feed has answered. */
  readonly quote: Quote | undefined;
  release(): void;
}

export type FollowQuote = (request: QuoteRequest, changed: () => void) => Following;

export class Topic extends Source {
  readonly request: QuoteRequest;
  readonly following: Following;
  /** False from a tick until it is next read. Meanwhile, as for most cells out of sight, no result rests on it. */
  isRead = false;

  constructor(request: QuoteRequest, follow: FollowQuote, changed: (topic: Topic) => void) {
    super();
    this.request = request;
    this.following = follow(request, () => changed(this));
  }
}

function scalarOf({ value, kind, problem }: Quote): Scalar {
  if (problem !== undefined) return new ErrorValue('#N/A', problem.replace(/\.$/, ''));
  if (value === null) return null;
  return kind === undefined ? (readNumber(value) ?? value) : kind === 'boolean' ? value === '1' : value;
}

export class Topics {
  readonly all = new Map<string, Topic>();
  /** The key of the last value that was published to each field. */
  readonly #published = new Map<string, string>();
  readonly #follow: FollowQuote;
  readonly #evaluator: Evaluator;
  readonly #changed: (topic: Topic) => void;

  constructor(follow: FollowQuote, evaluator: Evaluator, changed: (topic: Topic) => void) {
    this.#follow = follow;
    this.#evaluator = evaluator;
    this.#changed = changed;
  }

  /** `key` stands for the call's text, so that it need not be read at every tick. */
  read(key: string, call: () => ReadCall): Scalar {
    let topic = this.all.get(key);
    if (!topic) {
      const read = call();
      if ('text' in read) return read.text;
      if ('problem' in read) return new ErrorValue('#N/A', read.problem.replace(/\.$/, ''));
      if (this.all.size >= MOST_SUBSCRIPTIONS) return TOO_MANY;
      topic = new Topic(read.request, this.#follow, this.#changed);
      this.all.set(key, topic);
      if (read.request.type === 'put') this.#supersede(key, read.request);
    }
    const { quote } = topic.following;
    topic.isRead = true;
    this.#evaluator.depend(topic);
    this.#evaluator.marks |= LIVE | (quote?.stale === undefined ? 0 : STALE) | (quote?.simulated ? SIMULATED : 0);
    return quote && !quote.waiting ? scalarOf(quote) : WAITING;
  }

  release(isOver: (topic: Topic) => boolean): void {
    for (const [key, topic] of this.all) {
      if (!isOver(topic)) continue;
      topic.following.release();
      this.all.delete(key);
    }
  }

  /** Lets go of the earlier value at once, so that going back to it publishes it again. */
  #supersede(key: string, { feed, symbol, field }: Extract<QuoteRequest, { type: 'put' }>): void {
    const place = JSON.stringify([feed, symbol, field]);
    const earlierKey = this.#published.get(place) ?? key;
    const earlier = earlierKey === key ? undefined : this.all.get(earlierKey);
    this.#published.set(place, key);
    if (earlier?.readers.size !== 0) return;
    earlier.following.release();
    this.all.delete(earlierKey);
  }
}
