import { expect, test } from 'vitest';
import { awaitsOperand, completionAt, formulaFault } from '../../../common/calc/complete.ts';

const WORDS = {
  columns: [
    { name: 'Unit price', label: 'Preis' },
    { name: 'sumx', label: 'sumx' },
  ],
  names: ['Surcharge'],
};

test.each([
  ['=1+su', 3, ['[@sumx]', 'Surcharge', 'SUM(']],
  ['=ROUND([@pre', 7, ['[@[Unit price]]']],
  ['=SUM([', 5, ['[Unit price]', '[sumx]']],
  ['="su', 4, []],
  ['="[a"&[@[Unit p', 6, ['[@[Unit price]]']],
  ['=TOS|su', 7, []],
])('%s', (text, from, first) => {
  const completion = completionAt(text, text.length, WORDS);
  expect([completion.from, completion.suggestions.slice(0, 3).map(({ insert }) => insert)]).toEqual([from, first]);
});

test('it names the function around the caret', () => {
  expect(completionAt('=IF(SUM(1),(2', 13, WORDS).within?.signature).toMatch(/^IF\(/);
  expect(['=', '=1+', '=SUM(', '=1', '="a+', 'a+'].map(awaitsOperand)).toEqual([true, true, true, false, false, false]);
});

test('a fault is found before the formula runs', () => {
  expect(['=[@Preis]*2', '=[@cost]', '=1+FROB()'].map((text) => formulaFault(text, WORDS))).toEqual([
    null,
    'There is no column “cost”',
    'There is no function FROB',
  ]);
});
