import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { JournalRecord } from '../../../common/workbook.ts';
import { JournalState, recordLines } from '../../../main/workbook/replay.ts';
import { seeded } from '../../support/seeded.ts';
import { edits, valuesOf, windowOf } from './records.ts';

const HEADER = new JournalState().bytes();
const bytesOf = (...records: JournalRecord[]) => Buffer.concat([HEADER, recordLines(records)]);
const read = (bytes: Buffer) => JournalState.read(bytes, 'journal');

function merged(...journals: Buffer[]) {
  const state = new JournalState();
  for (const bytes of journals) state.absorb(read(bytes));
  return state;
}

const step = fc.record({
  row: fc.nat(4),
  value: fc.constantFrom(null, '', 'Zoë 😀', 'two\nlines'),
  reset: fc.nat(5).map((n) => n === 0),
});

test('cut at any byte, a journal gives every whole group before the cut and nothing else', () => {
  const groups = fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), { maxLength: 4 });
  fc.assert(
    fc.property(groups, (gestures) => {
      let bytes = bytesOf(windowOf(['a']));
      let cells: (string | null)[] = [];
      const expected = new Map<number, object>([[bytes.length, { a: [] }]]);
      for (const steps of gestures) {
        steps.forEach(({ row, value, reset }, index) => {
          const record = edits('a', { [row]: value }, { reset, continues: index < steps.length - 1 });
          bytes = Buffer.concat([bytes, recordLines([record])]);
          if (reset) cells = [];
          cells[row] = value;
        });
        expected.set(bytes.length, { a: cells.filter((cell) => cell !== null) });
      }
      let last = {};
      for (let cut = 0; cut <= bytes.length; cut++) {
        last = expected.get(cut) ?? last;
        const state = read(bytes.subarray(0, cut));
        expect([valuesOf(state.workbook()), state.damagedLines]).toEqual([last, 0]);
      }
      expect(valuesOf(read(read(bytes).bytes()).workbook())).toEqual(last);
    }),
    seeded(20),
  );
});

test('compaction keeps edits that came before their sheet, however many', () => {
  const values = Array.from({ length: 2500 }, (_, row) => String(row));
  const compacted = read(bytesOf(windowOf([]), edits('a', { ...values }))).bytes();
  expect(valuesOf(read(Buffer.concat([compacted, recordLines([windowOf(['a'])])])).workbook())).toEqual({ a: values });
});

test('a closed sheet’s edits do not return when it is opened again', () => {
  const bytes = bytesOf(windowOf(['a']), edits('a', { 0: 'discarded' }), windowOf([]), windowOf(['a']));
  expect(valuesOf(read(bytes).workbook())).toEqual({ a: [] });
});

test('a second window adds only its sheets with unsaved work', () => {
  const state = merged(bytesOf(windowOf(['a', 'b'])), bytesOf(windowOf(['c', 'd']), edits('d', { 0: 'x' })));
  expect(valuesOf(state.workbook())).toEqual({ a: [], b: [], d: ['x'] });
  expect(state.workbook()?.modified).toBe(true);
});

test('different work on one sheet is kept twice, and the same work once', () => {
  const older = bytesOf(windowOf(['a']), edits('a', { 3: 'old' }));
  const both = merged(bytesOf(windowOf(['a']), edits('a', { 0: 'new' })), older);
  expect(valuesOf(both.workbook())).toEqual({ a: ['new'], 'a+': ['old'] });
  expect(merged(both.bytes(), older).workbook()).toEqual(both.workbook());
});

test('different SQL in one sheet is kept twice', () => {
  const state = merged(bytesOf(windowOf(['q'], { sql: 'SELECT 1' })), bytesOf(windowOf(['q'], { sql: 'SELECT 2' })));
  expect(state.workbook()?.workbook.sheets).toMatchObject([
    { source: { sql: 'SELECT 1' } },
    { source: { sql: 'SELECT 2' } },
  ]);
});

test('edits stay with their own database when two windows use one id', () => {
  const state = merged(bytesOf(windowOf(['a'])), bytesOf(windowOf(['b'], { file: '/b.db' }), edits('b', { 0: 'x' })));
  const { sheets = [], connections = [] } = state.workbook()?.workbook ?? {};
  expect(sheets.map((sheet) => connections.find(({ id }) => id === sheet.connection)?.file)).toEqual([
    '/a.db',
    '/b.db',
  ]);
});
