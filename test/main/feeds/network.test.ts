import { expect, onTestFinished, test } from 'vitest';
import { startIqFeedServer } from '../../support/iqfeed-server.ts';
import { commandHub, eventually, quotein, watch } from '../../support/quotes.ts';
import { startSocketServer } from '../../support/socket-server.ts';

const FEEDS = {
  IQFeed: async () => {
    const server = await startIqFeedServer({ quotes: { IBM: { Last: '1.50' } } });
    return { server, tick: () => server.tick('IBM', { Last: '2.50' }), watched: () => server.watched };
  },
  WebSocket: async () => {
    const server = await startSocketServer({ products: { IBM: '1.50' } });
    return { server, tick: () => server.tick('IBM', { price: '2.50' }), watched: () => server.subscribed };
  },
};

test.each(Object.entries(FEEDS))('%s is lost, returns and is released', async (_name, start) => {
  const { server, tick, watched } = await start();
  onTestFinished(() => server.stop());
  const cell = watch(commandHub([`F=${server.url}`]), quotein('IBM'));
  await cell.shows({ value: '1.50' });
  await server.stop();
  await cell.shows({ value: '1.50', stale: expect.any(String) });
  await server.start();
  await cell.shows({ value: '1.50' });
  tick();
  await cell.shows({ value: '2.50' });
  cell.stop();
  await eventually(() => expect(watched()).toEqual([]));
});
