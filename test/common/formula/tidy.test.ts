import { expect, test } from 'vitest';
import { tidyFormula } from '../../../common/formula/tidy.ts';
import { calculate } from './support.ts';

test.each([
  ['=[@price]*1,19', '=[@price]*1.19'],
  ['=MAX(2*1,5;(0,25+1))&"1,5"', '=MAX(2*1.5;(0.25+1))&"1,5"'],
  ['=IF(x,1,2)*0,5', '=IF(x,1,2)*0.5'],
  ['=SUM({1,2;3,4};0,5', '=SUM({1,2;3,4};0.5)'],
  ['=ROUND(IF(x,1,2);0)', '=ROUND(IF(x,1,2);0)'],
  ['=1.234,5', '=1.234,5'],
])('with a decimal comma, %s is %s', (typed, tidy) => expect(tidyFormula(typed, ',')).toBe(tidy));

test.each([
  ['=ROUND(SUM([a],"("', '=ROUND(SUM([a],"("))'],
  ['=IF(x,1,', '=IF(x,1,'],
  ['=SUM(1+', '=SUM(1+'],
  ['=1,500*2', '=1,500*2'],
])('with a decimal point, %s is %s', (typed, tidy) => expect(tidyFormula(typed, '.')).toBe(tidy));

test('a comma that may be a decimal sign is refused, and never read as two numbers', () => {
  for (const text of ['MAX(0,5;1)', 'ROUND(SUM(2*0,5);2)', '0,5*2']) expect(() => calculate(text)).toThrow('“0,5”');
  expect(['MAX(0,5)', 'MAX(0, 5;1)', 'SUM({0,5;1,1},2,3)'].map((text) => calculate(text))).toEqual([5, 5, 12]);
});
