import { onTestFinished } from 'vitest';
import { iqFeed } from '../../../main/feeds/iqfeed/feed.ts';
import { probe } from '../../support/feed-probe.ts';
import { type IqFeedData, startIqFeedServer } from '../../support/iqfeed-server.ts';

const quotes = {
  IBM: { Last: '151.2500', Close: '150.0000', Change: '1.25', 'Total Volume': '900', 'Company Name': 'IBM CORP' },
  MSFT: { Last: '400.10' },
};

export async function setUp(data: IqFeedData = {}, silenceMs = 30_000) {
  const server = await startIqFeedServer({ quotes, ...data });
  onTestFinished(() => server.stop());
  const feed = iqFeed(server.url, { silenceMs, retryMs: 50 });
  return { server, feed, ...(await probe(feed)) };
}
