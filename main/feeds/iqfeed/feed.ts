import { cancelled, DbeditError } from '../../../common/errors.ts';
import type { Feed, Link, LinkEvents, Sink, Topic } from '../feed.ts';
import { parseAddress } from './address.ts';
import { textItems, watchChain } from './chains.ts';
import { Depth } from './depth.ts';
import { Level1 } from './level1.ts';
import { Lookup } from './lookup.ts';
import type { Context, Timing } from './port.ts';
import { type Sources, watchSeries } from './series.ts';
import { Statistics } from './statistics.ts';
import { isSendable } from './symbols.ts';

const TIMING: Timing = { silenceMs: 30_000, retryMs: 5000 };

interface Services extends Sources {
  depth: Depth;
  statistics: Statistics;
}

/** IQFeed at `iqfeed://host[:level1Port][?lookup=&depth=&admin=]`. The link lives and dies with the level 1 port. */
export function iqFeed(url: string, timing = TIMING): Feed {
  return {
    async connect(events, signal) {
      if (signal.aborted) throw cancelled();
      const context = { ...timing, address: parseAddress(url), malformed: (why: string) => events.malformed(why) };
      return connect(context, events, signal);
    },
  };
}

function connect(context: Context, events: LinkEvents, signal: AbortSignal): Promise<Link> {
  return new Promise((resolve, reject) => {
    let state: 'opening' | 'open' | 'ended' = 'opening';
    const returnListeners = new Set<() => void>();
    // Ends a greeting that goes on without ever naming the fields. A silent port fails sooner, by itself.
    const deadline = setTimeout(
      () => failed('IQFeed did not name its fields. Check that the URL has the level 1 port.'),
      context.silenceMs * 2,
    );

    const services: Services = {
      level1: new Level1(context, { ready, failed, returned }),
      lookup: new Lookup(context),
      depth: new Depth(context),
      statistics: new Statistics(context),
      malformed: context.malformed,
      onReturn(listener) {
        returnListeners.add(listener);
        return () => returnListeners.delete(listener);
      },
    };
    signal.addEventListener('abort', giveUp);

    function settle(next: typeof state): void {
      state = next;
      clearTimeout(deadline);
      signal.removeEventListener('abort', giveUp);
    }
    function ready(): void {
      settle('open');
      resolve({ watch: (topic, sink) => (state === 'open' ? watch(topic, sink, services) : () => {}), close });
    }
    function returned(): void {
      for (const listener of returnListeners) listener();
    }
    function close(): void {
      settle('ended');
      for (const service of [services.level1, services.lookup, services.depth, services.statistics]) service.close();
    }
    function giveUp(): void {
      close();
      reject(cancelled());
    }
    function failed(reason: string): void {
      const wasOpen = state === 'open';
      close();
      if (wasOpen) events.lost(reason);
      else reject(new DbeditError('host', reason));
    }
  });
}

function watch(topic: Topic, sink: Sink, services: Services): () => void {
  const refuse = (reason: string) => {
    sink.refuse(reason);
    return () => {};
  };
  if (topic.kind === 'system') return services.statistics.watch(sink);
  if (topic.kind === 'row') return refuse('IQFeed has no tables. Name a database provider in this formula.');
  const subject = topic.kind === 'list' ? topic.list : topic;
  if (!('symbol' in subject)) return refuse('IQFeed has market data only. Positions need the feed of a broker.');
  if (!isSendable(subject.symbol)) {
    return refuse('An IQFeed symbol is 1 to 64 plain ASCII characters, with no comma or line break. Check the symbol.');
  }
  const symbol = subject.symbol.trim().toUpperCase();

  if ('of' in subject) {
    if (subject.of !== 'fields') return watchChain({ ...subject, symbol }, sink, services);
    sink.list(textItems(services.level1.fieldNames()));
    return () => {};
  }
  if (subject.kind === 'bars') return watchSeries({ ...subject, symbol }, sink, services);
  if (subject.kind === 'book') return services.depth.watch(symbol, sink);
  return services.level1.watch(symbol, {
    update: (changed) => sink.fields(changed),
    refuse: (reason) => sink.refuse(reason),
    stale: (reason) => sink.stale(reason),
  });
}
