import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { COINBASE, PLAIN_MAPPING, socketMappingSchema } from '../../../common/quotes/socket-mapping.ts';
import { MAX_MESSAGE_BYTES, webSocketFeed } from '../../../main/feeds/websocket/feed.ts';
import { messageReader } from '../../../main/feeds/websocket/reader.ts';
import { fillTemplate } from '../../../main/feeds/websocket/template.ts';
import { eventually, probe } from '../../support/feed-probe.ts';
import { seeded } from '../../support/seeded.ts';
import { type SocketServerOptions, startSocketServer } from '../../support/socket-server.ts';

const products = { 'BTC-USD': '64000.10', 'ETH-USD': '3100.00' };

async function setUp(mapping = COINBASE.mapping, options: SocketServerOptions = { products }) {
  const server = await startSocketServer(options);
  onTestFinished(() => server.stop());
  const feed = webSocketFeed(server.url, mapping);
  return { server, feed, ...(await probe(feed)) };
}

describe('a WebSocket feed', () => {
  it.each([COINBASE.mapping, PLAIN_MAPPING])('subscribes in one message and reads tickers (%#)', async (mapping) => {
    const { server, quote, malformed } = await setUp(socketMappingSchema.parse(mapping));
    const [btc, eth] = [quote('btc-usd'), quote('ETH-USD')];
    await eventually(() => expect([btc.fields.LAST, eth.fields.LAST]).toEqual(['64000.10', '3100.00']));
    expect(server.received).toEqual(['{"type":"subscribe","product_ids":["BTC-USD","ETH-USD"],"channels":["ticker"]}']);
    const time = '2024-07-01T10:00:00.061769Z';
    server.tick('BTC-USD', { best_bid_size: '0.50', time });
    await eventually(() => expect(btc.fields).toMatchObject({ BIDSIZE: '0.50', TIME: { value: time } }));
    expect(malformed).toEqual([]);
  });

  it.each([true, false])('refuses a bad product alone (named in the error: %s)', async (namesBadProduct) => {
    const { quote } = await setUp(COINBASE.mapping, { products, namesBadProduct });
    const seen = ['BTC-USDX', 'BTC-USD', 'NOPE', 'ETH-USD'].map(quote);
    await eventually(() =>
      expect(seen.map(({ fields, refused }) => refused ?? fields.LAST)).toEqual([
        expect.stringContaining('refused BTC-USDX'),
        '64000.10',
        expect.stringContaining('refused NOPE'),
        '3100.00',
      ]),
    );
  });

  it('shares a symbol, and unsubscribes after its last release', async () => {
    const { server, quote } = await setUp();
    const first = quote('BTC-USD');
    await eventually(() => expect(first.fields.LAST).toBe('64000.10'));
    const second = quote('Btc-Usd');
    expect(second.fields.LAST).toBe('64000.10');
    first.release();
    server.tick('BTC-USD', { price: '1' });
    await eventually(() => expect(second.fields.LAST).toBe('1'));
    expect(first.fields.LAST).toBe('64000.10');
    second.release();
    await eventually(() => expect(server.subscribed).toEqual([]));
    expect(server.received).toHaveLength(2);
  });

  it('reads flat objects with exact digits, and counts what it skips', async () => {
    const { server, quote, malformed, lost } = await setUp(PLAIN_MAPPING, {});
    const ibm = quote('IBM');
    for (const bad of ['{"symbol":', '7', '{"last":1}', '{"symbol":"IBM","last":{}}']) server.sendRaw(bad);
    server.sendRaw('[{"symbol":"ibm","price":12345678901234567890.10,"bid":1.5e-7,"ask":null,"open_interest":3}]');
    await eventually(() => expect(ibm.fields.LAST).toBe('12345678901234567890.10'));
    expect(ibm.fields).toMatchObject({ BID: '0.00000015', ASK: { value: null }, OPENINTEREST: '3' });
    expect([malformed.length, lost]).toEqual([4, []]);
  });

  it("follows a mapping of the user's own", async () => {
    const { server, quote } = await setUp({
      subscribe: { watch: '$symbol' },
      symbolCase: 'lower',
      items: 'body.ticks',
      filter: { channel: 'px' },
      symbol: 's',
      fields: { 'Bid Size': 'b.1' },
    });
    const [a] = [quote('A'), quote('B')];
    await eventually(() => expect(server.received).toEqual(['{"watch":"a"}', '{"watch":"b"}']));
    server.sendRaw('{"channel":"px","body":{"ticks":[{"s":"a","b":[1,20]},{"channel":"no","s":"a","b":[1,9]}]}}');
    await eventually(() => expect(a.fields).toEqual({ BIDSIZE: '20' }));
  });

  it('lists its fields and refuses other topics', async () => {
    const { watch } = await setUp();
    expect(watch({ kind: 'list', list: { of: 'fields', symbol: 'X' } }).list).toContain('BID SIZE');
    expect(watch({ kind: 'book', symbol: 'X' }).refused).toContain('no depth');
    expect(watch({ kind: 'list', list: { of: 'futures', symbol: 'X' } }).refused).toContain('no futures');
  });

  it('reports a loss once, and connects again when the server is back', async () => {
    const { server, feed, lost } = await setUp();
    await server.stop();
    await eventually(() => expect(lost).toHaveLength(1));
    await expect(probe(feed)).rejects.toThrow('nothing is listening');
    await server.start();
    const again = await probe(feed);
    const btc = again.quote('BTC-USD');
    await eventually(() => expect(btc.fields.LAST).toBe('64000.10'));
    await again.link.close();
    await eventually(() => expect(server.connections).toBe(0));
    expect([lost.length, again.lost]).toEqual([1, []]);
  });

  it('tells a quiet server from a dead one', async () => {
    const mapping = { ...PLAIN_MAPPING, timeoutSeconds: 0.6 };
    const [quiet, dead] = [await setUp(mapping), await setUp(mapping, { pongs: false })];
    await eventually(() => expect(dead.lost).toEqual([expect.stringContaining('has not answered')]));
    await sleep(300);
    expect(quiet.lost).toEqual([]);
  });

  it('drops a server that sends too much at once', async () => {
    const { server, lost } = await setUp();
    server.sendRaw(' '.repeat(MAX_MESSAGE_BYTES + 1));
    await eventually(() => expect(lost).toEqual([expect.stringContaining('more than 4 MB')]));
  });

  it('follows no redirect, and keeps the key in a URL out of its message', async () => {
    const { server } = await setUp();
    const front = createServer((_request, response) => response.writeHead(302, { location: server.url }).end());
    await once(front.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void front.close());
    const url = `ws://127.0.0.1:${(front.address() as AddressInfo).port}/?key=secret`;
    await expect(probe(webSocketFeed(url, PLAIN_MAPPING))).rejects.toThrow(/^(?!.*secret).*not followed/);
    expect(server.connections).toBe(1);
  });

  it('gives up when told to, and refuses other kinds of URL', async () => {
    const { server, feed } = await setUp();
    const attempt = new AbortController();
    const connecting = feed.connect({ lost() {}, malformed() {} }, attempt.signal);
    attempt.abort();
    await expect(connecting).rejects.toThrow('Cancelled');
    await expect(probe(webSocketFeed(server.url.replace('ws', 'http'), PLAIN_MAPPING))).rejects.toThrow('ws://');
  });
});

describe('WebSocket messages', () => {
  const runs = seeded(500);
  const read = messageReader(PLAIN_MAPPING);

  it('carry any symbol as a value', () => {
    const symbol = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('$symbols', '$symbol', '"],"x":["'));
    const property = fc.property(fc.array(symbol, { minLength: 1 }), (ids) => {
      expect(fillTemplate({ ids: '$symbols' }, ids).map((text) => JSON.parse(text))).toEqual([{ ids }]);
    });
    fc.assert(property, runs);
  });

  it('keep every digit, whatever text is beside it', () => {
    const digits = fc.stringMatching(/^-?[1-9]\d{0,30}(\.\d{1,30})?$/);
    const property = fc.property(fc.json(), digits, (symbol, last) => {
      const readings = read(`{"symbol":${JSON.stringify(symbol)},"last":${last}}`);
      expect(readings).toMatchObject([{ symbol, fields: { LAST: last } }]);
    });
    fc.assert(property, runs);
  });

  it('are read or skipped, whatever they hold', () => {
    const key = fc.constantFrom('type', 'symbol', 'last', 'data', 'reason', '__proto__');
    const shaped = fc.dictionary(key, fc.oneof(fc.jsonValue(), fc.constant('error'))).map((v) => JSON.stringify(v));
    const property = fc.property(fc.oneof(fc.string(), fc.json(), shaped), (text) => {
      expect(read(text).filter((one) => one.kind === 'tick' && typeof one.symbol !== 'string')).toEqual([]);
    });
    fc.assert(property, runs);
  });
});
