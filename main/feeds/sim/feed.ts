import type { SimSettings } from '../../../common/quotes/feeds.ts';
import type { Feed, Sink, Topic } from '../feed.ts';
import { bookOf, HOLDINGS, listOf, systemOf } from './lists.ts';
import { Market } from './market.ts';
import { Series } from './series.ts';

function watch(market: Market, topic: Topic, sink: Sink): () => void {
  switch (topic.kind) {
    case 'quote': {
      const instrument = market.instrument(topic.symbol);
      sink.source(instrument);
      return market.follow(instrument, () => sink.source(instrument));
    }
    case 'bars': {
      const instrument = market.instrument(topic.symbol);
      const series = new Series(instrument, topic, market.seed);
      sink.bars(series.history, true);
      return topic.stream ? market.follow(instrument, () => sink.bars([series.advance()])) : () => {};
    }
    case 'book': {
      const instrument = market.instrument(topic.symbol);
      const show = (): void => sink.book(bookOf(instrument, market.seed));
      show();
      return market.follow(instrument, show);
    }
    case 'list': {
      const show = (): void => {
        const items = listOf(topic.list, market);
        if (typeof items === 'string') sink.refuse(items);
        else sink.list(items);
      };
      show();
      const held = topic.list.of === 'positions' ? HOLDINGS : [];
      const stops = held.map(([symbol]) => market.follow(market.instrument(symbol), show));
      return () => {
        for (const stop of stops) stop();
      };
    }
    case 'system': {
      const show = (): void => sink.fields(systemOf(market), true);
      show();
      const timer = setInterval(show, 1000);
      return () => clearInterval(timer);
    }
    case 'row':
      sink.refuse('The simulator has no tables.');
      return () => {};
  }
}

/** Invents an answer to every request, for any symbol. */
export function simFeed(settings: SimSettings = {}): Feed {
  const market = new Market(settings);
  return {
    simulated: true,
    connect: async () => ({ watch: (topic, sink) => watch(market, topic, sink), close() {} }),
  };
}
