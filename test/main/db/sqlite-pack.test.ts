import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowsOf } from '../../../common/chunk.ts';
import { realText } from '../../../common/values/decimal-text.ts';
import { BytePacker, ColumnBytes } from '../../../main/db/byte-packer.ts';
import { pack, type Stored } from '../../../main/db/sqlite/pack.ts';
import { seeded } from '../../support/seeded.ts';

function packed(cells: Stored[]) {
  const packer = new BytePacker([new ColumnBytes('text')]);
  const chunks = [...cells.map((cell) => pack(packer, [cell])), packer.flush()];
  return chunks.flatMap((chunk) => (chunk ? rowsOf(chunk).flat() : []));
}

test.each<[Stored, string]>([
  [0, '0.0'],
  [12, '12.0'],
  [0.05, '0.05'],
  [0.0001, '0.0001'],
  [0.1 + 0.2, '0.30000000000000004'],
  [-1.5, '-1.5'],
  [214748364.7, '214748364.7'],
  [214748364.8, '214748364.8'],
  [Number.POSITIVE_INFINITY, 'Inf'],
  [2147483647n, '2147483647'],
  [2147483648n, '2147483648'],
  [-9223372036854775808n, '-9223372036854775808'],
])('%s is packed as %s', (stored, text) => expect(packed([stored])).toEqual([text]));

test('any number is packed as its shortest exact text', () => {
  const short = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => Number(`${digits}e-${places}`));
  const number = fc.oneof(
    short,
    fc.double({ noNaN: true }),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.bigInt(0n, 2n ** 32n),
  );
  const textOf = (cell: number | bigint) => (typeof cell === 'number' ? realText(cell) : String(cell));
  const property = fc.property(fc.array(number, { maxLength: 200, size: 'max' }), (cells) => {
    expect(packed(cells)).toEqual(cells.map(textOf));
  });
  fc.assert(property, seeded(300));
});
