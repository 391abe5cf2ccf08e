import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChunkBuilder, cellOf, chunkBytes, packRows, rowsOf } from '../../common/chunk.ts';
import { SEEDED } from './support.ts';

test('rows come out as they went in', () => {
  const value = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(null, '', { hex: '' }, { hex: '00ff' }));
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value)), (rows) => {
      expect(rowsOf(packRows(rows, 2))).toEqual(rows);
    }),
    SEEDED,
  );
});

test('a cell can be cut short, and one past the end is NULL', () => {
  const chunk = packRows([['ab'], ['cdef']], 1);
  expect(chunk.columns.flatMap((column) => [0, 1, 2].map((row) => cellOf(column, row, 3)))).toEqual([
    'ab',
    'cde',
    null,
  ]);
  expect(chunkBytes(chunk)).toBe(14);
});

test('the builder gives a small chunk first, and loses no row', () => {
  const rows = Array.from({ length: 50_000 }, (_, row) => [String(row), null]);
  const builder = new ChunkBuilder();
  const chunks = [...rows.map((row) => builder.add(row)), builder.flush()].filter((chunk) => chunk !== null);
  expect(chunks[0]?.rowCount).toBe(100);
  expect(chunks.flatMap(rowsOf)).toEqual(rows);
  expect(builder.flush()).toBeNull();
});

test('a huge cell ends its chunk', () => {
  expect(new ChunkBuilder().add(['x'.repeat(3_000_000)])?.rowCount).toBe(1);
});
