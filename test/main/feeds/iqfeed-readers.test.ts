import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseAddress } from '../../../main/feeds/iqfeed/address.ts';
import { readPiece } from '../../../main/feeds/iqfeed/bars.ts';
import { readDepthLine } from '../../../main/feeds/iqfeed/depth-lines.ts';
import { Layout, percentChange } from '../../../main/feeds/iqfeed/level1-fields.ts';
import { lineSplitter } from '../../../main/feeds/iqfeed/lines.ts';
import { epochMs } from '../../../main/feeds/iqfeed/new-york.ts';
import { isFuture } from '../../../main/feeds/iqfeed/symbols.ts';
import { seeded } from '../../support/seeded.ts';

const runs = seeded(1000);

it('keeps the usual ports that a URL leaves out', () => {
  expect(parseAddress('iqfeed://[::1]:6000?depth=7')).toEqual({
    host: '::1',
    level1: 6000,
    lookup: 9100,
    depth: 7,
    admin: 9300,
  });
  for (const url of ['nonsense', 'ws://a', 'iqfeed://a?dept=1', 'iqfeed://a?admin=70000', 'iqfeed://me:pw@a']) {
    expect(() => parseAddress(url)).toThrow('Write it like');
  }
});

it('tells futures by their spelling', () => {
  const futures = ['@ES#', 'QCL#', 'QCLZ25', 'QCLZ25C7000'];
  expect([...futures, 'IBM', 'BRK.B', 'IBM2519H25'].filter(isFuture)).toEqual(futures);
});

it.each([
  ['2024-03-10T01:59', '2024-03-10T06:59'],
  ['2024-03-10T03:00', '2024-03-10T07:00'],
  ['2024-11-03T01:30', '2024-11-03T05:30'],
  ['2024-11-03T02:00', '2024-11-03T07:00'],
])('takes %s in New York as %s UTC', (wall, utc) => {
  expect(epochMs(Date.parse(`${wall}Z`) / 1000)).toBe(Date.parse(`${utc}Z`));
});

it('finds the same lines wherever the chunks are cut', () => {
  const property = fc.property(
    fc.array(fc.string({ minLength: 1 })),
    fc.integer({ min: 1, max: 30 }),
    (lines, size) => {
      const found: (string | null)[] = [];
      const split = lineSplitter(
        (line) => found.push(line),
        () => found.push(null),
        8,
      );
      const text = lines.map((line) => `${line}\r\n`).join('');
      for (let at = 0; at < text.length; at += size) split(text.slice(at, at + size));
      expect(found).toEqual(lines.map((line) => (line.length < 8 ? line : null)));
    },
  );
  fc.assert(property, runs);
});

it('never takes a damaged value for a number', () => {
  const layout = new Layout(['Symbol', 'Change', 'Close', 'Last Date']);
  const damage = fc.oneof(fc.string(), fc.constantFrom('', '0', '-', '.', '1.', '1e999', 'NaN', '9999-99-99'));
  const property = fc.property(fc.nat(7), damage, (place, text) => {
    const damaged = (line: string) => line.split(',').map((part, index) => (index === place ? text : part));
    const fields = layout.read(damaged('Q,IBM,1.5,150,03/08/2024'), null) ?? {};
    const piece = readPiece(damaged('2024-03-08 09:30:00,12,9,10,11,100,100,0'), false);
    const offer = readDepthLine(damaged('6,MSFT,,NSDQ,A,400.20,100,,2'))?.offer;
    const values = [fields.CHANGE, percentChange(fields), offer?.price, offer?.size, ...Object.values(piece ?? {})];
    const present = values.filter((value) => value !== undefined && typeof value !== 'object');
    expect(present.filter((value) => value === '' || !Number.isFinite(Number(value)))).toEqual([]);
  });
  fc.assert(property, runs);
});
