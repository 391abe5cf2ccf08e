import fc from 'fast-check';
import { expect, it } from 'vitest';
import { eventually } from '../../support/feed-probe.ts';
import { seeded } from '../../support/seeded.ts';
import { setUp } from './iqfeed-setup.ts';

const PARTS = 'IBM MSFT @ES# A B NSDQ 0 1.5 -1 . 1e999 NaN 09:30:00.000000 2024-03-08 13/45/2024 __proto__ STATS';
const part = fc.oneof(fc.constantFrom('', ...PARTS.split(' ')), fc.string({ maxLength: 4 }));
const line = fc
  .tuple(fc.constantFrom(...'QPFSnqETMO0123456789'), fc.array(part, { maxLength: 22, size: 'max' }))
  .map(([type, parts]) => `${type},${parts.join()}\r\n`);

it('goes on reading after any lines, on every port that streams', async () => {
  const { server, quote, watch, lost, malformed } = await setUp({ depth: { '@ES#': [], MSFT: [] } });
  const ibm = quote('IBM');
  const [es] = ['@ES#', 'MSFT'].map((symbol) => watch({ kind: 'book', symbol }));
  const system = watch({ kind: 'system' });
  await eventually(() => expect([ibm.fields.LAST, system.fields.STATUS]).not.toContain(undefined));
  await eventually(() => expect(server.received.depth).toContain('WOR,MSFT'));

  const text = fc.sample(line, seeded(2000)).join('');
  for (const port of ['level1', 'depth', 'admin'] as const) server.sendRaw(port, text);
  server.tick('IBM', { Last: '7.25' });
  server.sendRaw('depth', '8,@ES#,B,99999.5,4,1,2,09:30:00.000000,2024-03-08,\r\n');
  await eventually(() => expect(ibm).toMatchObject({ fields: { LAST: '7.25' }, refused: null }));
  await eventually(() => expect(es?.book?.bids.map(({ price }) => price)).toContain('99999.5'));
  expect(lost).toEqual([]);
  expect(malformed.length).toBeGreaterThan(0);
});
