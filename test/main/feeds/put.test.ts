import { expect, onTestFinished, test } from 'vitest';
import { redisFeed } from '../../../main/feeds/put/redis.ts';
import { startRedis } from '../../../scripts/servers/redis.ts';
import { startProxy } from '../../support/proxy.ts';
import { commandHub, hubOn, quotein, watch } from '../../support/quotes.ts';

const put = (feed: string, value: string) => quotein(`TYPE=PUT|FEED=${feed}|SYMBOL=ibm|FIELD=Target|VALUE=${value}`);
const target = (feed: string) => quotein('IBM', 'TARGET', feed);

async function redisUrl(): Promise<string> {
  const server = await startRedis();
  onTestFinished(() => server.stop());
  return server.url;
}

test('PUT makes a local feed, for earlier and later readers', async () => {
  const hub = commandHub();
  const early = watch(hub, target('mine'));
  await early.fails(/not set up/);
  const cell = watch(hub, put('MINE', '1.50'));
  await cell.shows({ value: '1.50' });
  await early.shows({ value: '1.50' });
  cell.stop();
  await watch(hub, put('MINE', 'hold')).shows({ value: 'hold', kind: 'text' });
  await watch(hub, target('Mine')).shows({ value: 'hold', kind: 'text' });
  await watch(hub, put('SIM', '1')).fails(/takes no values/);
});

test('Redis carries values to other hubs, late ones too, and ends on the last', async () => {
  const url = await redisUrl();
  const desk = () => commandHub([`DESK=${url}`]);
  const [writer, reader] = [desk(), watch(desk(), target('DESK'))];
  await reader.fails(/Nothing has been published/);
  await watch(writer, put('DESK', '0')).shows({ value: '0' });
  for (let value = 1; value <= 200; value++) watch(writer, put('DESK', String(value))).stop();
  await watch(desk(), target('DESK')).shows({ value: '200' });
  await reader.shows({ value: '200' });
  const values = reader.seen.slice(1).map(({ value }) => Number(value));
  expect(values).toEqual(values.toSorted((a, b) => a - b));
});

test('a value published while Redis is away is sent on its return', async () => {
  const proxy = await startProxy({ engine: 'mysql', url: await redisUrl() });
  onTestFinished(() => proxy.close());
  const { hub } = hubOn(redisFeed('F', proxy.url));
  const reader = watch(hub, target('F'));
  await watch(hub, put('F', '1')).shows({ value: '1' });
  await reader.shows({ value: '1' });
  proxy.down();
  await reader.shows({ value: '1', stale: expect.any(String) });
  const held = watch(hub, put('F', '2'));
  await held.fails(/Not published yet/);
  proxy.up();
  await held.shows({ value: '2' });
  await reader.shows({ value: '2' });
});

test('a refused login does not repeat the password', async () => {
  const url = (await redisUrl()).replace('//', '//nobody:hunter2@');
  const quote = await watch(commandHub([`D=${url}`]), target('D')).fails(/wants another password/);
  expect(quote.problem).not.toContain('hunter2');
});
