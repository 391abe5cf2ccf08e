import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { MAX_LINE_LENGTH } from '../../../main/feeds/iqfeed/lines.ts';
import { eventually, probe } from '../../support/feed-probe.ts';
import { setUp } from './iqfeed-setup.ts';

describe("IQFeed's level 1", () => {
  it("gives fields by QuoteLink's names and its own, on one port", async () => {
    const { server, quote, watch, malformed } = await setUp();
    const ibm = quote('ibm');
    await eventually(() => expect(ibm.fields.LAST).toBe('151.2500'));
    expect(ibm.fields).toMatchObject({ VOLUME: '900', TOTALVOLUME: '900', PERCENTCHANGE: '0.8333' });
    expect(ibm.fields).toMatchObject({ NAME: { value: 'IBM CORP' }, BID: { value: null } });
    server.tick('IBM', { Change: '-3', 'Last Time': '09:30:01.000250', 'Last Date': '03/08/2024' });
    await eventually(() => expect(ibm.fields.PERCENTCHANGE).toBe('-2'));
    expect(ibm.fields).toMatchObject({ TIME: { kind: 'time' }, DATE: { value: '2024-03-08', kind: 'date' } });
    const { list } = watch({ kind: 'list', list: { of: 'fields', symbol: 'IBM' } });
    expect(list).toEqual(expect.arrayContaining(['VOLUME', 'Bid Size', 'NAME', 'PE', 'PERCENT CHANGE']));
    expect([server.connected, malformed]).toEqual([['level1'], []]);
  });

  it('reads the announced fields from any chunks, and skips bad lines', async () => {
    const { server, quote, malformed, lost } = await setUp({ fixedFields: ['Bid', 'Most Recent Trade'] });
    const ibm = quote('IBM');
    await eventually(() => expect(ibm.fields.NAME).toBeDefined());
    malformed.length = 0;
    const long = 'x'.repeat(MAX_LINE_LENGTH + 1);
    server.sendRaw('level1', `what\r\nQ,IBM,1\r\nQ,IBM,x,2,\r\n${long}\r\nT,20240308 09:30:00\r\nQ,IBM,1.10,2.`);
    await eventually(() => expect(malformed).toHaveLength(4));
    server.sendRaw('level1', '20,\r\n');
    await eventually(() => expect(ibm.fields).toMatchObject({ BID: '1.10', LAST: '2.20' }));
    expect([malformed.length, lost]).toEqual([4, []]);
  });

  it('shares a watch, and gives its place to a symbol past the limit', async () => {
    const { server, quote } = await setUp({ symbolLimit: 1 });
    const [first, msft, nope] = [quote('IBM'), quote('MSFT'), quote('NOPE')];
    await eventually(() => expect(nope.refused).toContain('does not know NOPE'));
    expect(msft.refused).toContain('limit');
    const second = quote('ibm');
    expect(second.fields.LAST).toBe('151.2500');
    first.release();
    second.release();
    await eventually(() => expect([msft.fields.LAST, msft.refused]).toEqual(['400.10', null]));
    expect(server.received.level1.filter((line) => line.endsWith('IBM'))).toEqual(['wIBM', 'rIBM']);
  });

  it('never sends a symbol that could alter a command, and refuses what it does not offer', async () => {
    const { server, quote, watch } = await setUp();
    for (const symbol of ['BAD,1', 'BAD\r\nwMSFT', 'BAD\n', 'BAD\0', 'BAD\u010a', ' ']) {
      const seen = [
        quote(symbol),
        watch({ kind: 'book', symbol }),
        watch({ kind: 'bars', symbol, seconds: 60, days: 1, start: null, stream: true }),
        watch({ kind: 'list', list: { of: 'futures', symbol } }),
      ];
      for (const { refused } of seen) expect(refused).toContain('no comma');
    }
    expect(watch({ kind: 'list', list: { of: 'positions', account: null } }).refused).toContain('broker');
    expect(watch({ kind: 'row', table: 't', keys: [] }).refused).toContain('no tables');
    quote('IBM');
    await eventually(() => expect(server.watched).toEqual(['IBM']));
    expect(JSON.stringify(server.received)).not.toContain('BAD');
  });

  it('is stale while IQConnect has no server', async () => {
    const { server, quote, lost } = await setUp();
    const ibm = quote('IBM');
    await eventually(() => expect(ibm.fields.LAST).toBeDefined());
    server.sendRaw('level1', 'S,SERVER DISCONNECTED\r\n');
    server.tick('IBM', { Last: '1' });
    await eventually(() => expect([ibm.fields.LAST, ibm.stale]).toEqual(['1', expect.stringContaining('servers')]));
    server.sendRaw('level1', 'S,SERVER CONNECTED\r\n');
    await eventually(() => expect(ibm.stale).toBeNull());
    expect(lost).toEqual([]);
  });

  it('reports a loss once, closes its other ports, and can connect again', async () => {
    const { server, feed, lost, watch } = await setUp();
    watch({ kind: 'system' });
    await eventually(() => expect(server.connected).toEqual(['admin', 'level1']));
    await server.stop('level1');
    await eventually(() => expect([lost.length, server.connected]).toEqual([1, []]));
    await expect(probe(feed)).rejects.toThrow('nothing is listening');
    await server.start('level1');
    const ibm = (await probe(feed)).quote('IBM');
    await eventually(() => expect(ibm.fields.LAST).toBe('151.2500'));
  });

  it('tells a quiet port from a dead one', async () => {
    const { server, lost } = await setUp({}, 600);
    await sleep(1000);
    expect(lost).toEqual([]);
    server.muted.add('level1');
    await eventually(() => expect(lost).toEqual([expect.stringContaining('has not answered')]));
  });

  it('gives up when told to, and on another protocol', async () => {
    const { server, feed } = await setUp();
    const attempt = new AbortController();
    const connecting = feed.connect({ lost() {}, malformed() {} }, attempt.signal);
    attempt.abort();
    await expect(connecting).rejects.toThrow('Cancelled');
    server.data.protocol = '6.1';
    await expect(probe(feed)).rejects.toThrow('another version');
  });
});

describe("IQFeed's depth and statistics", () => {
  const when = '09:30:00.000001,2024-03-08,';
  const level = (text: string) => `${text},3,2,${when}`;
  const depth = {
    '@ES#': ['7,@ES#,B,999.75,5', '7,@ES#,B,1000.00,6', '7,@ES#,A,1000.25,7'].map(level),
    MSFT: [`6,MSFT,,NSDQ,A,400.20,100,,2,${when}`, `6,MSFT,,ARCX,A,400.10,200,,2,${when}`],
  };

  it('keeps price levels and market makers, best first', async () => {
    const { server, watch, malformed } = await setUp({ depth });
    const book = (symbol: string) => watch({ kind: 'book', symbol });
    const [es, msft, nope] = [book('@es#'), book('MSFT'), book('NOPE')];
    await eventually(() => expect(es.book?.bids.map(({ price }) => price)).toEqual(['1000.00', '999.75']));
    await eventually(() => expect(msft.book?.asks.map(({ maker }) => maker)).toEqual(['ARCX', 'NSDQ']));
    const lines = [`9,@ES#,B,1000.0,${when}`, '8,@ES#,?', level('8,@ES#,A,1000.25,9'), `5,MSFT,,ARCX,A,${when}`];
    server.sendRaw('depth', `${lines.join('\r\n')}\r\n`);
    await eventually(() => expect(msft.book?.asks).toEqual([{ price: '400.20', size: '100', maker: 'NSDQ' }]));
    expect(es.book).toMatchObject({ bids: [{ price: '999.75' }], asks: [{ size: '9', maker: null }] });
    expect([nope.refused, malformed.length]).toEqual([expect.stringContaining('NOPE'), 1]);
    es.release();
    await eventually(() => expect(server.received.depth).toContain('RPL,@ES#'));
    expect(server.received.depth).toEqual(expect.arrayContaining(['WPL,@ES#', 'WOR,MSFT']));
    msft.release();
    nope.release();
    await eventually(() => expect(server.connected).toEqual(['level1']));
  });

  it('fails only the topics of a port that is down, and builds the book anew when it is back', async () => {
    const { server, watch, quote, lost } = await setUp({ depth });
    await server.stop('depth');
    const [es, ibm] = [watch({ kind: 'book', symbol: '@ES#' }), quote('IBM')];
    await eventually(() => expect(es.refused).toContain('depth port'));
    await server.start('depth');
    await eventually(() => expect(es.book?.bids).toHaveLength(2));
    server.sendRaw('depth', 'S,SERVER DISCONNECTED\r\n');
    await eventually(() => expect(es.stale).toContain('servers'));
    server.data.depth = { '@ES#': [level('7,@ES#,B,990,1')] };
    server.sendRaw('depth', 'S,SERVER CONNECTED\r\n');
    await eventually(() => expect([es.stale, es.book?.bids.length, es.book?.asks]).toEqual([null, 1, []]));
    await server.stop('depth');
    await eventually(() => expect(es.stale).toContain('depth port'));
    expect([ibm.fields.LAST, ibm.stale, lost]).toEqual(['151.2500', null, []]);
  });

  it('names the statistics as QuoteLink does', async () => {
    const { server, watch } = await setUp();
    const system = watch({ kind: 'system' });
    await eventually(() => expect(system.fields.STATUS).toBe('Connected'));
    expect(system.fields).toMatchObject({ MAXSYMBOLS: '500', BSPERSECSENT: '0.1', AVGKBSPERSECSENT: '0.4' });
    await server.stop('admin');
    await eventually(() => expect(system.stale).toContain('admin port'));
    await server.start('admin');
    await eventually(() => expect(system.stale).toBeNull());
    system.release();
    await eventually(() => expect(server.connected).toEqual(['level1']));
  });
});
