import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChunkBuilder, cellOf, chunkBytes, packRows, rowsOf } from '../../common/chunk.ts';
import { compactChunk, cutPieces, expandChunk } from '../../common/compact-chunk.ts';
import { SEEDED } from './support.ts';

test('rows come out as they went in', () => {
  const value = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(null, '', 'x'.repeat(253), 'y'.repeat(254), { hex: '' }, { hex: '00ff' }),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value)), (rows) => {
      expect(rowsOf(packRows(rows, 2))).toEqual(rows);
      expect(rowsOf(expandChunk(compactChunk(packRows(rows, 2))))).toEqual(rows);
    }),
    SEEDED,
  );
});

test('long text crosses in pieces that add up to it', () => {
  const long = 'aé😀'.repeat(2 ** 21 + 1);
  const compact = compactChunk(packRows([['short', long]], 2));
  const pieces = cutPieces(compact);
  expect(pieces).toHaveLength(2);
  for (const [column, text] of pieces) compact.texts[column] += text;
  expect(rowsOf(expandChunk(compact))[0]?.[1] === long).toBe(true);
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
