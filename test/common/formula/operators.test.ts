import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberText, readNumber } from '../../../common/formula/numbers.ts';
import { Matrix } from '../../../common/formula/result.ts';
import { seeded } from '../../support/seeded.ts';
import { answerTo, calculate, examples, show } from './support.ts';

test.each(
  examples(`
  0.1+0.2 → 0.3 | 0.3/0.1 → 3 | 1.1*1.1 → 1.21 | 1.1^3 → 1.331 | 0*-1 → 0 | 7% → 0.07 | 2^-2 → 0.25
  12345678901234567.89+0.01 → 12345678901234567.9 | 9007199254740993=9007199254740992 → FALSE
  2^64 → 18446744073709551616 | 1/3 → 0.333333333333333 | 1/3*3=1 → TRUE | 2^0.5*2^0.5-2 → 0 | 1e-7 → 0.0000001
  1e100*10 → 1E+101 | 1e308*10 → #NUM! | 1e-300*1e-300 → 0 | 9^999999999 → #NUM! | 0.1^999999999 → 0
  -2^2 → 4 | 2^3^2 → 64 | 1+2*3&4 → "74" | 1/0 → #DIV/0! | 0^0 → #NUM! | (-8)^0.5 → #NUM! | #N/A+1/0 → #N/A
  "12"+TRUE+empty → 13 | " $1,200.50"*2 → 2401 | "5%"+0 → 0.05 | ""+1 → #VALUE! | "2026-01-02"-"2026-01-01 18:00" → 0.25
  +"a" → "a" | -"a" → #VALUE! | empty&TRUE&1.50 → "TRUE1.5" | REPT("a",32767)&"b" → #VALUE!
  "a"="A" → TRUE | "é"<"F" → TRUE | 1="1" → FALSE | 9e99<"" → TRUE | "z"<FALSE → TRUE | FALSE<TRUE → TRUE
  empty=0 → TRUE | ""=empty → TRUE | empty=FALSE → TRUE | busy=1 → #BUSY!
  {1,2}*{10;20} → {10,20;20,40} | {1,2,3}+{1,2} → {2,4,#N/A} | {2}*3 → 6 | -{1,"a"} → {-1,#VALUE!}
`),
)('%s is %s', (formula, answer) => expect(answerTo(formula, answer)).toBe(answer));

test('an error says why', () => {
  expect(calculate('"ten"*2')).toMatchObject({ reason: '“ten” is not a number' });
});

test('refuses to cross a long row with a long column', () => {
  const cells = Array<number>(10_000).fill(1);
  expect(show(calculate('across*down', { across: new Matrix(cells, 10_000), down: new Matrix(cells, 1) }))).toBe(
    '#NUM!',
  );
});

test.each(['', '-', '.', '1.2.3', '1 ', '0x10', 'NaN', '1e999999'])('“%s” is not a number', (text) => {
  expect(readNumber(text)).toBeUndefined();
});

const Reference = Decimal.clone({ precision: 200, modulo: Decimal.ROUND_FLOOR });
const decimal = fc
  .tuple(
    fc.constantFrom('', '-'),
    fc.string({ unit: fc.constantFrom(...'01234567899'), minLength: 1, maxLength: 18, size: 'max' }),
    fc.nat(12),
  )
  .map(([sign, digits, places]) => new Reference(`${sign}${digits}e-${places}`));

test('arithmetic is that of decimals', () => {
  fc.assert(
    fc.property(decimal, decimal, fc.integer({ min: -3, max: 12 }), (x, y, places) => {
      const names = { x: readNumber(x.toFixed()) ?? null, y: readNumber(y.toFixed()) ?? null };
      const expected = {
        'x+y': x.plus(y),
        'x-y': x.minus(y),
        'x*y': x.times(y),
        'SIGN(x-y)+(x>y)': new Reference(x.cmp(y) + Number(x.gt(y))),
        [`ROUND(x,${places})`]: x.toNearest(`1e${-places}`, Decimal.ROUND_HALF_UP),
        [`ROUNDUP(x,${places})`]: x.toNearest(`1e${-places}`, Decimal.ROUND_UP),
        ...(!y.isZero() && { 'x*y/y': x, 'MOD(x,y)': x.mod(y), 'MROUND(ABS(x),ABS(y))': x.abs().toNearest(y.abs()) }),
      };
      for (const [formula, value] of Object.entries(expected)) {
        expect(show(calculate(formula, names)), formula).toBe(value.toFixed());
      }
    }),
    seeded(1000),
  );
});

test('a quotient is never taken for exact by chance', () => {
  fc.assert(
    fc.property(fc.nat(99_999), fc.integer({ min: 1, max: 9999 }), (x, y) => {
      expect(show(calculate('x/y*y', { x, y }))).toBe(numberText(x));
    }),
    seeded(2000),
  );
});

test.each(
  examples(`
  ("2024-03-05 17:20"-"2024-03-05 09:20")*24 → 8 | INT(("2024-03-05 17:20"-"2024-03-05 09:20")*24) → 8
  ("2024-03-05 17:20:01"-"2024-03-05 09:00")*86400 → 30001 | "2024-03-05 17:20"-"2024-03-05 09:20">=TIME(8,0,0) → TRUE
  MOD("2024-03-05 09:20",1)*1440 → 560 | "2024-03-05 09:20"-INT("2024-03-05 09:20")=TIME(9,20,0) → TRUE
  CEILING(("2024-03-06 01:10"-"2024-03-05 23:55")*24,0.25) → 1.25 | PI()-3 → 0.141592653589793`),
)('time between moments has no noise: %s is %s', (formula, answer) => expect(answerTo(formula, answer)).toBe(answer));
