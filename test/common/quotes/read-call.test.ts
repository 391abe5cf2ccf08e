import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDde, readRtd } from '../../../common/quotes/read-call.ts';
import type { QuoteRequest } from '../../../common/quotes/request.ts';
import { requestKey } from '../../../common/quotes/request-key.ts';
import { quoteRequestSchema } from '../../../common/quotes/request-schema.ts';
import { seeded } from '../../support/seeded.ts';

const read = (...args: string[]) => readRtd('QuoteIn.RTD', args);
const IBM: QuoteRequest = { type: 'quote', feed: 'IQ', symbol: 'IBM', field: 'LAST' };

test.each([
  [['IBM', 'LAST', 'IQ']],
  [['SYMBOL=IBM | TYPE=QUOTES | FIELD=LAST| FEED=IQ']],
  [['SYMBOL=', 'IBM', 'QUOTES=', 'LAST', 'FEED=', 'IQ']],
  [['type=quotes|feed=IQ']],
])('%j is one request', (args) => expect(read(...args)).toEqual({ request: IBM }));

test('an incomplete request is text that another call completes', () => {
  const text = 'TYPE=QUOTES|FIELD=LAST|FEED=IQ|SYMBOL=';
  expect(readRtd('quotein.com', [text])).toEqual({ text });
  expect(read(text, 'IBM')).toEqual({ request: IBM });
  expect(read(text, 'ES=F')).toEqual({ request: { ...IBM, symbol: 'ES=F' } });
  expect(read('SYMBOL=', '', 'TYPE=QUOTES')).toEqual({ text: 'SYMBOL=|TYPE=QUOTES' });
  for (const part of [
    'SYMBOL=IBM',
    'TYPE=SERIES',
    'TYPE=LIST|WHAT=FIELDS|SYMBOL=A',
    'TYPE=PUT|FEED=A|SYMBOL=B|FIELD=C',
  ])
    expect(read(part)).toEqual({ text: part });
});

test.each([
  ['TYPE=SERIES|DAYS=2', { symbol: 'IBM', field: 'CLOSE', seconds: 60, days: 2, start: null, stream: true }],
  ['TYPE=SERIES|DAYS=1;|PERIOD=5 s|START=0.375|STREAM=0', { seconds: 5, start: 32_400, stream: false }],
  ['TYPE=DEPTH', { symbol: '@ES#', field: 'CLOSE', level: null, maker: null }],
  ['TYPE=DEPTH|MMID=|LEVEL=+2', { level: 2, maker: null }],
  ['TYPE=LIST|WHAT=SYMBOLS|CLASS=FUTURE;|SYMBOL=@ES|INDEX=COUNT', { list: { of: 'futures' }, index: null }],
  [
    'TYPE=LIST|WHAT=SYMBOLS|WANT=STRIKES|CLASS=FOPTION|SYMBOL=A|EXPIRATION=2027-03-19|INDEX=1',
    { list: { expiration: '270319' } },
  ],
  ['TYPE=LIST|WHAT=SYSTEM|FIELD=Status', { type: 'system', field: 'Status' }],
])('%s', (text, request) => expect(read(text)).toMatchObject({ request }));

test.each([
  ['TYPE=QUOTE', /TYPE cannot be “QUOTE”/],
  ['TYPE=QUOTES|SYMBLO=A', /“SYMBLO” is not a key/],
  ['TYPE=QUOTES|IBM', /“IBM” has no key/],
  ['TYPE=SERIES|DAYS=1|PERIOD=0', /PERIOD cannot/],
  ['TYPE=DEPTH|LEVEL=0', /for bids/],
  ['x'.repeat(501), /500 characters/],
])('a wrong request says why (%#)', (text, reason) =>
  expect(read(text)).toEqual({ problem: expect.stringMatching(reason) }),
);

test('links, rows and other servers', () => {
  expect(readDde('IQ', 'LAST', 'IBM')).toEqual({ request: IBM });
  expect(readRtd('gartle.rtd', ['p', 't', 'A', '12/31/2014', 'f'])).toEqual({
    request: { type: 'row', feed: 'p', table: 't', keys: ['A', '12/31/2014'], field: 'f' },
  });
  expect(readRtd('gartle.rtd', ['p', 't', 'f'])).toHaveProperty('problem');
  expect(readRtd('other.rtd', ['IBM'])).toHaveProperty('problem');
});

test('requests that mean the same have one key', () => {
  expect(requestKey({ ...IBM, field: 'Bid Size', feed: 'iq' })).toBe(requestKey({ ...IBM, field: 'BID_SIZE' }));
  expect(requestKey({ ...IBM, feed: null })).not.toBe(requestKey(IBM));
});

const term = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.constantFrom(
      ...'TYPE=QUOTES TYPE=SERIES TYPE=DEPTH TYPE=LIST TYPE=PUT QUOTES= SYMBOL= SYMBOL=A FIELD=BID FEED= FEED=F DAYS= DAYS=3 PERIOD= START= LEVEL= INDEX= INDEX=0 VALUE= WHAT=FIELDS WHAT=POSITIONS 5 -1 0.5'.split(
        ' ',
      ),
    ),
  },
  { weight: 1, arbitrary: fc.string() },
);

test('any request read is valid, and chaining is the same as one call', () => {
  fc.assert(
    fc.property(fc.array(term, { maxLength: 4 }), fc.array(term, { maxLength: 4 }), (head, tail) => {
      const whole = read('FEED=F', ...head, ...tail);
      if ('request' in whole) expect(quoteRequestSchema.parse(whole.request)).toEqual(whole.request);
      const start = read('FEED=F', ...head);
      if ('text' in start) expect(read(start.text, ...tail)).toEqual(whole);
    }),
    seeded(5000),
  );
});
