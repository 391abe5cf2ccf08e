import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import { arrange, NO_CRITERIA } from '../../../common/criteria/arrange.ts';
import { finish } from '../../../common/job.ts';
import { localeOf } from '../../../common/locale/locale.ts';
import type { SortKey } from '../../../common/query.ts';
import { absorbSaved } from '../../../common/sheet/change-set.ts';
import { deleteRows } from '../../../common/sheet/row-gestures.ts';
import { FIRST_ADDED_ROW } from '../../../common/sheet/row-store.ts';
import type { SheetData } from '../../../common/sheet/sheet-data.ts';
import { seeded } from '../../support/seeded.ts';
import { apply, dataOf, named, people, range, tableOf, type } from '../sheet/support.ts';
import { textOf } from '../support.ts';
import { compareNumbers, compareTimes, numbers, times } from './reference.ts';

type Cell = string | null;
type Compare = (a: string, b: string) => number;

function orderOf(data: SheetData, sort: SortKey[], tag = 'en-US') {
  return Array.from(finish(arrange(data, { ...NO_CRITERIA, sort }, localeOf(tag))) as Uint32Array);
}

function sorted(kind: ColumnKind, cells: Cell[], descending = false, tag = 'en-US') {
  const data = dataOf(
    tableOf([named('c', kind)]),
    cells.map((cell) => [cell]),
    3 + (cells.length >> 3),
  );
  return orderOf(data, [{ column: 'c', descending }], tag);
}

function nullsLast(compare: Compare, descending: boolean) {
  return (a: Cell = null, b: Cell = null) =>
    a === null || b === null ? Number(a === null) - Number(b === null) : descending ? compare(b, a) : compare(a, b);
}

function expectSorted(kind: ColumnKind, cells: Cell[], compare: Compare, descending: boolean, tag?: string) {
  const order = nullsLast(compare, descending);
  expect(sorted(kind, cells, descending, tag).join()).toBe(
    [...cells.keys()].sort((a, b) => order(cells[a], cells[b])).join(),
  );
}

const PLAIN = [...'aAáäbcChsSzZ019 -_яЯйиαΩ中文'];
const IRREGULAR = [...'ßæœeﬁfiål·\u0301\u0306\u00ad\u0001😀😁𠀀เกขカアー가각나½…', 'ch', 'aa', 'ss', 'cs'];
const words = textOf([...PLAIN, ...IRREGULAR], 4);
const KINDS = [
  { kind: 'decimal', values: numbers, compare: compareNumbers },
  { kind: 'datetime', values: times, compare: compareTimes },
  { kind: 'text', values: textOf(PLAIN, 14), compare: new Intl.Collator('en-US').compare },
  { kind: 'text', values: words, compare: new Intl.Collator('en-US').compare },
] as const;

test.each(KINDS)('$kind sorts stably and as the reference does, with NULL last', ({ kind, values, compare }) => {
  const cells = fc.array(fc.option(values), { maxLength: 150, size: 'max' });
  fc.assert(
    fc.property(cells, fc.boolean(), (column, descending) => expectSorted(kind, column, compare, descending)),
    seeded(60),
  );
});

test.each(KINDS)('$kind sorts alike with enough rows for the wide radix', ({ kind, values, compare }) => {
  const pool = fc.sample(fc.option(values, { freq: 20 }), seeded(3001));
  const cells = Array.from({ length: 30_000 }, (_, row) => pool[(row * 7919) % pool.length] ?? null);
  for (const descending of [false, true]) expectSorted(kind, cells, compare, descending);
});

test.each(['de', 'sv', 'da', 'cs', 'hu', 'tr', 'fr-CA', 'ru', 'ja', 'ko', 'zh', 'th'])(
  'text sorts as the collator of %s does',
  (tag) => {
    expectSorted('text', fc.sample(words, seeded(3000)), new Intl.Collator(tag).compare, false, tag);
  },
);

test('text that differs only far along is told apart', () => {
  const cells = [190, 199, 200, 260, 399, 450].flatMap((length) =>
    ['b', 'ß', 'A', '', 'st', 'a'].map((end) => 'x'.repeat(length) + end),
  );
  expectSorted('text', cells, new Intl.Collator('en-US').compare, false);
});

test.each<[ColumnKind, string[]]>([
  ['text', ['Strasse', 'Straße', 'Strassen', 'Strast']],
  [
    'decimal',
    ['-Infinity', `-${'9'.repeat(400)}`, '-1e-400', '0', '1e-400', '9'.repeat(400), 'Infinity', '.', 'info', 'NaN'],
  ],
  ['date', ['-infinity', '0044-03-15 BC', '0001-02-29 BC', '0001-12-31 BC', '0001-01-01', '10000-01-01', 'infinity']],
  ['datetime', ['1850-01-01 05:53:28+05:53:28', '1850-01-01 00:00:10+00', '1850-01-01 00:00:10.5Z']],
  ['time', ['-100:00:00', '-00:00:01.5', '-00:00:01', '-00:00:00.5', '00:00:00', '09:00:00.25', '100:00:00']],
])('unusual values of %s find their places', (kind, cells) => {
  expect(sorted(kind, cells.toReversed())).toEqual([...cells.keys()].reverse());
});

test('a later key breaks the ties of an earlier one', () => {
  const rows = fc.array(fc.tuple(fc.option(textOf(['a', 'B', 'ß'], 2)), fc.option(numbers)), {
    maxLength: 100,
    size: 'max',
  });
  const property = fc.property(rows, fc.boolean(), fc.boolean(), (cells, first, second) => {
    const data = dataOf(tableOf([named('s', 'text'), named('n', 'decimal')]), cells);
    const [byText, byNumber] = [
      nullsLast(new Intl.Collator('en-US').compare, first),
      nullsLast(compareNumbers, second),
    ];
    expect(
      orderOf(data, [
        { column: 's', descending: first },
        { column: 'n', descending: second },
      ]),
    ).toEqual(
      [...cells.keys()].sort((a, b) => byText(cells[a]?.[0], cells[b]?.[0]) || byNumber(cells[a]?.[1], cells[b]?.[1])),
    );
  });
  fc.assert(property, seeded(40));
});

test('edited cells and saved rows take part, and deleted rows do not', () => {
  const data = people();
  type(data, 4, 2, '15');
  type(data, 2, 2, '30');
  apply(data, deleteRows([range(3, 0)]));
  absorbSaved(data, [2, 3, FIRST_ADDED_ROW], null);
  type(data, 1, 2, '-1');
  expect(orderOf(data, [{ column: 'n', descending: false }])).toEqual([1, 0, FIRST_ADDED_ROW, 2]);
});
