import { describe, expect, it } from 'vitest';
import type { BarsWanted, ListWanted } from '../../../common/quotes/request.ts';
import type { Topic } from '../../../main/feeds/feed.ts';
import { eventually } from '../../support/feed-probe.ts';
import { setUp } from './iqfeed-setup.ts';

function bars(wanted: Partial<BarsWanted> = {}): Topic {
  return { kind: 'bars', symbol: 'IBM', seconds: 60, days: 2, start: null, stream: false, ...wanted };
}

function trade(time: string, price: string, total: string, contents = 'C') {
  return {
    'Most Recent Trade': price,
    'Most Recent Trade Size': '10',
    'Most Recent Trade Date': '03/11/2024',
    'Most Recent Trade Time': time,
    'Total Volume': total,
    'Message Contents': contents,
  };
}

// The clocks went forward on 10 March 2024.
const lookups = {
  'HID,IBM': [
    '2024-03-08 09:30:00,12.0,9.0,10.0,11.0,100,100,0',
    '2024-03-11 09:30:00,22.0,19.0,20.0,21.0,200,200,0',
    '2024-03-11 10:00:00,25.0,20.0,21.0,24.0,250,50,0',
  ],
  'HDX,IBM': ['2024-03-08,12,9,10,11,100,0', 'junk', '2024-03-11,25,19,20,24,250,0'],
};

describe("IQFeed's history", () => {
  it("reads interval and daily bars by New York's clock", async () => {
    const { server, watch, malformed } = await setUp({ lookups });
    const [minutes, days] = [watch(bars()), watch(bars({ seconds: 86_400 }))];
    const [none, unknown] = [watch(bars({ symbol: 'MSFT' })), watch(bars({ symbol: 'NOPE' }))];
    await eventually(() => expect(unknown.refused).toContain('Invalid symbol'));
    const at = Date.parse('2024-03-08T14:30Z');
    expect(minutes.bars?.[0]).toEqual({ at, open: '10.0', high: '12.0', low: '9.0', close: '11.0', volume: '100' });
    expect(minutes.bars?.[1]?.at).toBe(Date.parse('2024-03-11T13:30Z'));
    expect(days.bars?.map((bar) => bar.at)).toEqual(['2024-03-08T05:00Z', '2024-03-11T04:00Z'].map(Date.parse));
    expect([none.bars, malformed.length, server.watched]).toEqual([[], 1, []]);
    await eventually(() => expect(server.connected).toEqual(['level1']));
  });

  it('aligns bars to their start by joining shorter ones', async () => {
    const { server, watch } = await setUp({ lookups });
    const hours = watch(bars({ seconds: 3600, start: 9.5 * 3600 }));
    await eventually(() => expect(hours.bars).toHaveLength(2));
    const at = Date.parse('2024-03-11T13:30Z');
    expect(hours.bars?.[1]).toEqual({ at, open: '20.0', high: '25.0', low: '19.0', close: '24.0', volume: '250' });
    expect(server.received.lookup[1]).toBe('HID,IBM,1800,2,200000,,,1,R1,,s,1');
    expect(watch(bars({ seconds: 0.5 })).refused).toContain('PERIOD');
  });

  it('streams trades, counting once those that come while history is on its way', async () => {
    const { server, watch, quote } = await setUp({ lookups });
    await server.stop('lookup');
    const [series, ibm] = [watch(bars({ stream: true })), quote('IBM')];
    await eventually(() => expect([series.refused, server.watched]).toEqual([expect.any(String), ['IBM']]));
    server.tick('IBM', trade('10:00:01.000000', '24.0', '250'));
    server.tick('IBM', trade('10:00:02.000000', '26.5', '260'));
    await eventually(() => expect(ibm.fields.VOLUME).toBe('260'));
    await server.start('lookup');
    await eventually(() => expect(series.bars?.[2]).toMatchObject({ high: '26.5', close: '26.5', volume: '60' }));
    server.tick('IBM', trade('10:00:02.000000', '26.5', '260', 'b'));
    server.tick('IBM', trade('10:01:00.000000', '27', '270'));
    await eventually(() => expect(series.bars?.map(({ volume }) => volume)).toEqual(['100', '200', '60', '10']));

    server.sendRaw('level1', 'S,SERVER DISCONNECTED\r\n');
    await eventually(() => expect(series.stale).toContain('servers'));
    server.sendRaw('level1', 'S,SERVER CONNECTED\r\n');
    await eventually(() => expect([series.stale, series.bars?.length]).toEqual([null, 3]));
    series.release();
    ibm.release();
    await eventually(() => expect(server.watched).toEqual([]));
  });

  it("puts a future's evening trades in the next day's bar", async () => {
    const { server, watch } = await setUp({ quotes: { '@ES#': {} }, lookups: { 'HDX,@ES#': lookups['HDX,IBM'] } });
    const days = watch(bars({ symbol: '@ES#', seconds: 86_400, stream: true }));
    await eventually(() => expect([days.bars?.length, server.watched]).toEqual([2, ['@ES#']]));
    server.tick('@ES#', trade('18:00:01.000000', '30', '10'));
    await eventually(() => expect(days.bars?.[2]).toMatchObject({ at: Date.parse('2024-03-12T04:00Z'), open: '30' }));
  });
});

describe("IQFeed's chains", () => {
  it.each<[ListWanted, string[]]>([
    [{ of: 'expirations', symbol: 'ibm', class: 'IEOPTION' }, ['251219', '260116']],
    [{ of: 'strikes', symbol: 'IBM', class: 'IEOPTION', expiration: '251219' }, ['95', '152.5']],
    [{ of: 'futures', symbol: '@ES#' }, ['@ESZ25', '@ESH26']],
    [{ of: 'expirations', symbol: '@ES#', class: 'FOPTION' }, ['251219', '260320']],
    [{ of: 'strikes', symbol: '@ESZ25', class: 'FOPTION', expiration: '251219' }, ['5997.5', '6000']],
  ])('lists %j', async (list, expected) => {
    const { server, watch, malformed } = await setUp({
      quotes: {
        '@ESZ25C600000': { 'Expiration Date': '12/19/2025', 'Strike Price': '6000.00' },
        '@ESH26C610000': { 'Expiration Date': '03/20/2026', 'Strike Price': '6100.00' },
      },
      lookups: {
        'CEO,IBM': ['IBM2616A150,IBM2519L152.5,IBM2519L95,:,IBM2519X95'],
        'CFU,@ES': ['@ESH26,@ESZ25'],
        'CFO,@ES': ['@ESZ25C600000,@ESH26C610000,:,@ESZ25P599750,@ESZ25P600000'],
      },
    });
    const seen = watch({ kind: 'list', list });
    await eventually(() => expect([seen.list, server.watched, malformed]).toEqual([expected, [], []]));
  });

  it('refuses a symbol with no chain, and says nothing after a release', async () => {
    const { watch } = await setUp();
    const chain = () => watch({ kind: 'list', list: { of: 'futures', symbol: 'IBM' } });
    const [released, kept] = [chain(), chain()];
    released.release();
    await eventually(() => expect(kept.refused).toContain('no such chain'));
    expect(released.refused).toBeNull();
  });
});
