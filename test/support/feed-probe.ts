import { onTestFinished, vi } from 'vitest';
import type { Bar, Book } from '../../common/quotes/quote.ts';
import type { Feed, Fields, Topic } from '../../main/feeds/feed.ts';

/** What a feed has said about one topic so far. */
export interface Seen {
  fields: Fields;
  bars: Bar[] | null;
  book: Book | null;
  list: (string | null | undefined)[] | null;
  refused: string | null;
  stale: string | null;
  release(): void;
}

/** Connects to a feed with no hub between, until the test ends. */
export async function probe(feed: Feed) {
  const lost: string[] = [];
  const malformed: string[] = [];
  const events = { lost: (why: string) => lost.push(why), malformed: (why: string) => malformed.push(why) };
  const link = await feed.connect(events, new AbortController().signal);
  onTestFinished(() => link.close());

  function watch(topic: Topic): Seen {
    const seen: Seen = { fields: {}, bars: null, book: null, list: null, refused: null, stale: null, release() {} };
    const current = (news: Partial<Seen>) => Object.assign(seen, news, { refused: null, stale: null });
    seen.release = link.watch(topic, {
      fields: (fields, whole) => current({ fields: { ...(whole ? {} : seen.fields), ...fields } }),
      source(source) {
        current({ fields: Object.fromEntries([...source.keys()].map((key) => [key, source.get(key) ?? ''])) });
      },
      bars(bars, whole) {
        const kept = whole ? [] : (seen.bars ?? []).filter((old) => !bars.some((bar) => bar.at === old.at));
        current({ bars: [...kept, ...bars] });
      },
      book: (book) => current({ book }),
      list: (items) => current({ list: items.map(({ VALUE }) => (typeof VALUE === 'object' ? VALUE.value : VALUE)) }),
      refuse: (refused) => Object.assign(seen, { refused }),
      stale: (stale) => Object.assign(seen, { stale }),
    });
    return seen;
  }
  return { link, lost, malformed, watch, quote: (symbol: string) => watch({ kind: 'quote', symbol }) };
}

export function eventually(check: () => void): Promise<void> {
  return vi.waitFor(check, { timeout: 10_000, interval: 5 });
}
