import { DbeditError } from '../../../common/errors.ts';
import { feedKey, fieldKey } from '../../../common/quotes/request.ts';
import type { Feed, Fields, Link } from '../feed.ts';
import type { Route } from '../route.ts';
import { Watchers } from './published.ts';

const MOST_VALUES = 100_000;

/** Keeps what is published for as long as the process runs. */
function localFeed(): Feed {
  const published = new Map<string, Fields>();
  const watchers = new Watchers();
  let count = 0;
  const show = (symbol: string): void => watchers.show(symbol, published.get(symbol));
  const link: Link = {
    watch: (topic, sink) => watchers.add(topic, sink, show),
    async put(given, field, value) {
      const [symbol, key] = [given.toUpperCase(), fieldKey(field)];
      const fields = published.get(symbol) ?? {};
      if (fields[key] === undefined) {
        if (count >= MOST_VALUES) throw new DbeditError('invalid', `A local feed holds up to ${MOST_VALUES} values.`);
        count++;
      }
      fields[key] = value;
      published.set(symbol, fields);
      show(symbol);
    },
    close() {},
  };
  return { connect: async () => link };
}

export function localRoute(name: string): Route {
  return { name, address: null, identity: `local ${feedKey(name)}`, create: localFeed };
}
