import { expect, test } from 'vitest';
import { retryDelay } from '../../../main/feeds/channel.ts';
import type { Feed, LinkEvents, Sink } from '../../../main/feeds/feed.ts';
import { commandHub, eventually, gartle, hubOn, quotein, watch } from '../../support/quotes.ts';

function scripted() {
  const script = { up: true, links: 0, closed: 0, watching: 0, sinks: [] as Sink[], events: [] as LinkEvents[] };
  const feed: Feed = {
    async connect(events) {
      if (!script.up) throw new Error('It is down.');
      script.links++;
      script.events.push(events);
      return {
        watch(_topic, sink) {
          script.sinks.push(sink);
          script.watching++;
          return () => void script.watching--;
        },
        close: () => void script.closed++,
      };
    },
  };
  const sink = (index: number) => eventually(() => script.sinks[index] ?? expect.unreachable());
  return { script, sink, ...hubOn(feed) };
}

test('cells share a topic, hear only of their own field, and release the link', async () => {
  const { hub, script, sink } = scripted();
  const [last, bid] = [watch(hub, quotein('IBM', 'Last')), watch(hub, quotein('IBM', 'Bid Size'))];
  (await sink(0)).fields({ LAST: '1.50' });
  await bid.fails(/no field “Bid Size”. It has LAST/);
  (await sink(0)).fields({ BIDSIZE: '7' });
  await bid.shows({ value: '7' });
  expect(last.seen).toEqual([{ value: '1.50' }]);
  last.stop();
  last.stop();
  expect(script).toMatchObject({ links: 1, watching: 1, closed: 0 });
  bid.stop();
  await eventually(() => expect(script).toMatchObject({ watching: 0, closed: 1 }));
});

test('a cell is stale from the loss until its own topic has fresh data', async () => {
  const { hub, script, sink, activity } = scripted();
  const [a, b] = [watch(hub, quotein('A')), watch(hub, quotein('B'))];
  for (const index of [0, 1]) (await sink(index)).fields({ LAST: '1' });
  script.events[0]?.malformed('junk');
  script.events[0]?.lost('Cut.');
  (await sink(1)).fields({ LAST: '9' });
  expect(activity()).toMatchObject({ state: 'lost', malformed: 1, messages: 2, subscriptions: 2 });
  (await sink(2)).fields({ LAST: '1' });
  await a.shows({ value: '1' });
  await b.shows({ value: '1', stale: expect.stringContaining('Cut.') });
  expect(activity()?.state).toBe('live');
});

test('a feed that has never connected gives its reason, and is tried again', async () => {
  const { hub, script, sink } = scripted();
  script.up = false;
  const cell = watch(hub, quotein('A'));
  await cell.fails(/It is down/);
  script.up = true;
  (await sink(0)).fields({ LAST: '2' });
  await cell.shows({ value: '2' });
});

test('retries back off up to a limit, and are spread', () => {
  const timing = { lingerMs: 0, firstRetryMs: 500, longestRetryMs: 30_000 };
  expect([0, 1, 2, 5000].map((failures) => retryDelay(failures, timing, 1))).toEqual([500, 1000, 2000, 30_000]);
  expect(retryDelay(1, timing, 0)).toBe(500);
});

test('depth is grouped by price, or read by maker', async () => {
  const { hub, sink } = scripted();
  const depth = (rest: string) => watch(hub, quotein(`TYPE=DEPTH|${rest}`));
  const cells = ['FIELD=BID SIZE|LEVEL=-1', 'LEVEL=-2', 'LEVEL=1', 'FIELD=BID SIZE|MMID=b', 'LEVEL=2'].map(depth);
  const offer = (price: string, size: string, maker: string) => ({ price, size, maker });
  (await sink(0)).book({
    bids: [offer('9', '0.1', 'A'), offer('9.0', '0.2', 'B'), offer('8', '5', 'C')],
    asks: [offer('10', '1', 'A')],
  });
  expect(cells.map(({ seen }) => seen.at(-1)?.value)).toEqual(['0.3', '8', '10', '0.2', null]);
});

test('the simulator never stands in unasked', async () => {
  const hub = commandHub();
  await watch(hub, quotein('IBM')).fails(/no current one/);
  await watch(hub, quotein('IBM', 'LAST', 'IB')).fails(/IB is not set up.*Settings › Feeds/);
  await watch(hub, gartle('../connections', 't', '1', 'f')).fails(/not set up/);
  expect(hub.wanted).toEqual(['IB', '../connections']);
  expect(() => commandHub(['redis://:secret@127.0.0.1'])).toThrow(/^Write a feed as NAME=URL/);
});

test('the simulator answers every type of request, and labels it', async () => {
  const hub = commandHub(['S=sim:?rate=0']);
  const ask = async (text: string) => {
    const quote = await watch(hub, quotein(text)).first();
    expect(quote).toMatchObject({ simulated: true, value: expect.any(String) });
    return quote;
  };
  const { value: last } = await ask('TYPE=QUOTES');
  expect(last).toMatch(/^2[12]\d\.\d\d$/);
  expect(await ask('QUOTES=NET_CHANGE')).toEqual(await ask('QUOTES=CHANGE'));
  const series = await ask('TYPE=SERIES|DAYS=1|PERIOD=5');
  expect([series.value, series.bars?.length]).toEqual([last, 78]);
  expect((await ask('TYPE=SERIES|DAYS=1|PERIOD=5|INDEX=3')).value).toBe(series.bars?.at(-4)?.close);
  const depth = await ask('TYPE=DEPTH|SYMBOL=IBM');
  expect([depth.value, depth.book?.asks.length]).toEqual([(await ask('QUOTES=BID')).value, 10]);
  const chain = 'TYPE=LIST|WHAT=SYMBOLS|SYMBOL=IBM|CLASS=IEOPTION';
  const { value: day } = await ask(`${chain}|WANT=EXPIRATIONS|INDEX=0`);
  expect((await ask(`${chain}|WANT=STRIKES|EXPIRATION=${day}|INDEX=10`)).value).toBe('220.00');
  expect((await ask(`${chain}|CLASS=FUTURE|SYMBOL=@ES#|INDEX=0`)).value).toMatch(/^@ES[HMUZ]\d\d$/);
  const fields = 'TYPE=LIST|WHAT=FIELDS|SYMBOL=IBM|INDEX=';
  for (let index = Number((await ask(`${fields}COUNT`)).value); index--; )
    await ask(`QUOTES=${(await ask(fields + index)).value}`);
  expect((await ask('TYPE=LIST|WHAT=SYSTEM|FIELD=Status')).value).toBe('Connected');
  expect((await ask('TYPE=LIST|WHAT=POSITIONS|INDEX=1|FIELD=Symbol')).value).toBe('MSFT');
});

test('a seed fixes the ticks, and a series follows them', async () => {
  const prices = async (seed: number) => {
    const hub = commandHub([`S=sim:?seed=${seed}&rate=2000`]);
    const [last, series] = [watch(hub, quotein('X')), watch(hub, quotein('TYPE=SERIES|SYMBOL=X|DAYS=1'))];
    await eventually(() => expect(last.seen.length).toBeGreaterThan(30));
    expect(series.seen.at(-1)?.value).toBe(last.seen.at(-1)?.value);
    return last.seen.slice(0, 30).map(({ value }) => value);
  };
  expect(await prices(1)).toEqual(await prices(1));
  expect(await prices(2)).not.toEqual(await prices(1));
});
