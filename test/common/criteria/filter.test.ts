import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import { arrange, distinctValues, NO_CRITERIA } from '../../../common/criteria/arrange.ts';
import { finish } from '../../../common/job.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import type { Condition, Criteria } from '../../../common/query.ts';
import type { SheetData } from '../../../common/sheet/sheet-data.ts';
import type { Value } from '../../../common/values/value.ts';
import { dataOf, named, people, tableOf, type } from '../sheet/support.ts';
import { columnOf, SEEDED, textOf } from '../support.ts';
import { compareNumbers, compareTimes, numbers, times } from './reference.ts';

const columnData = (kind: ColumnKind, cells: Value[]) =>
  dataOf(
    tableOf([named('c', kind)]),
    cells.map((cell) => [cell]),
    7,
  );

function kept(data: SheetData, criteria: Partial<Criteria>, tag = 'en-US') {
  return Array.from(finish(arrange(data, { ...NO_CRITERIA, ...criteria }, localeOf(tag))) as Uint32Array);
}

function where(conditions: Condition[], any = false): Partial<Criteria> {
  return { filters: [{ kind: 'conditions', column: 'c', conditions, any }] };
}

function passes(cell: string | null, { op, operand }: Condition, compare: (a: string, b: string) => number): boolean {
  if (cell === null) return op === 'empty' || op === '<>' || op === 'lacks';
  const [order, text, part] = [
    cell === 'NaN' ? Number.NaN : compare(cell, operand),
    cell.toLowerCase(),
    operand.toLowerCase(),
  ];
  return {
    ...{ '=': order === 0, '<>': order !== 0, '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 },
    ...{
      contains: text.includes(part),
      lacks: !text.includes(part),
      starts: text.startsWith(part),
      ends: text.endsWith(part),
    },
    ...{ empty: cell === '', filled: cell !== '' },
  }[op];
}

const ops = fc.constantFrom('=', '<>', '<', '<=', '>', '>=', 'contains', 'lacks', 'starts', 'ends', 'empty', 'filled');

test.each([
  { kind: 'decimal', values: numbers, compare: compareNumbers },
  { kind: 'datetime', values: times, compare: compareTimes },
  {
    kind: 'text',
    values: textOf([...'aaaAbéÉя.('], 3),
    compare: new Intl.Collator('en-US', { sensitivity: 'accent' }).compare,
  },
] as const)('conditions on $kind keep the rows that the reference keeps', ({ kind, values, compare }) => {
  const condition = fc.record({ op: ops, operand: values.filter((text) => text !== '' && text !== 'NaN') });
  const cells = fc.array(fc.option(values), { maxLength: 60, size: 'max' });
  const property = fc.property(
    cells,
    fc.array(condition, { minLength: 1, maxLength: 2 }),
    fc.boolean(),
    (column, conditions, any) => {
      const expected = [...column.keys()].filter((row) =>
        conditions[any ? 'some' : 'every']((one) => passes(column[row] ?? null, one, compare)),
      );
      expect(kept(columnData(kind, column), where(conditions, any))).toEqual(expected);
    },
  );
  fc.assert(property, SEEDED);
});

test('a list of values tells NULL, empty text, case and bytes apart', () => {
  const value = fc.oneof(fc.constantFrom<Value>(null, { hex: '' }, { hex: 'ab' }), textOf([...'abA'], 3));
  const list = fc.array(value, { maxLength: 30, size: 'max' });
  const property = fc.property(list, list, fc.boolean(), (cells, values, exclude) => {
    const listed = new Set(values.map((one) => JSON.stringify(one)));
    expect(kept(columnData('text', cells), { filters: [{ kind: 'values', column: 'c', values, exclude }] })).toEqual(
      [...cells.keys()].filter((row) => listed.has(JSON.stringify(cells[row])) !== exclude),
    );
  });
  fc.assert(property, SEEDED);
});

test('a time without an offset is compared with the time that the cell shows', () => {
  const data = columnData('datetime', ['2024-02-29 23:00:00+05:30', '2024-03-01 02:00:00+05:30']);
  expect(kept(data, where([{ op: '=', operand: '2024-03-01 02:00:00' }]))).toEqual([1]);
  expect(kept(data, where([{ op: '>=', operand: '2024-03-01' }]))).toEqual([1]);
  expect(kept(data, where([{ op: '=', operand: '2024-02-29 17:30:00Z' }]))).toEqual([0]);
});

test('a search sees edits, reads the decimal sign of the locale, and does not span cells', () => {
  const data = people();
  type(data, 2, 1, 'Hanna');
  expect(kept(data, { search: 'ANN' })).toEqual([0, 2]);
  expect(kept(data, { search: '0,5' }, 'de')).toEqual([3]);
  expect(kept(data, { search: 'nB' })).toEqual([]);
});

function distinct(kind: ColumnKind, cells: Value[], needle = '') {
  return finish(distinctValues(columnData(kind, cells), named('c', kind), NO_CRITERIA, needle, localeOf('en-US')));
}

test('distinct values are counted, and ordered exactly', () => {
  const ordered = [null, '-9007199254740993', '-9007199254740992', '9', '10', '1x', 'NaN'];
  expect(distinct('decimal', [...ordered.toReversed(), '9'])).toEqual({
    values: ordered.map((value) => ({ value, count: value === '9' ? 2 : 1 })),
    more: false,
  });
});

test('a long list of distinct values is cut, and a needle reaches the rest', () => {
  const cells = Array.from({ length: 1200 }, (_, row) => `v${row}`);
  expect(distinct('text', cells)).toMatchObject({ values: { length: 1000 }, more: true });
  expect(distinct('text', cells, '1199')).toEqual({ values: [{ value: 'v1199', count: 1 }], more: false });
});

test('distinct values heed the filters of other columns only', () => {
  const filters: Criteria['filters'] = [
    { kind: 'values', column: 'name', values: ['Ann'], exclude: false },
    { kind: 'values', column: 'n', values: ['10', '20'], exclude: false },
  ];
  const { values } = finish(
    distinctValues(people(), named('name', 'text'), { ...NO_CRITERIA, filters }, '', localeOf('en-US')),
  );
  expect(values.map(({ value }) => value)).toEqual(['Ann', 'Bob']);
});

test('a search finds a number as it is shown, and a date as it is typed', () => {
  const amounts = dataOf(tableOf([columnOf('decimal', { displayScale: 2 })]), [['3200'], ['294.6'], ['1.25'], [null]]);
  expect(kept(amounts, { search: '3200.00' })).toEqual([0]);
  expect(kept(amounts, { search: '294,60' }, 'de')).toEqual([1]);
  expect(kept(amounts, where([{ op: 'ends', operand: '0' }]))).toEqual([0, 1]);
  expect(kept(amounts, where([{ op: 'ends', operand: '6' }]))).toEqual([]);
  const days = columnData('date', ['2026-01-03', '2026-03-01']);
  expect(kept(days, { search: '03.01.2026' }, 'de')).toEqual([0]);
  expect(kept(days, { search: '3/1/2026' })).toEqual([1]);
});
