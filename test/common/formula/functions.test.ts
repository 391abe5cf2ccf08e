import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { FUNCTIONS } from '../../../common/formula/functions/index.ts';
import { isNum, readNumber, toDouble } from '../../../common/formula/numbers.ts';
import { ErrorValue, Matrix, type Scalar } from '../../../common/formula/result.ts';
import { seeded } from '../../support/seeded.ts';
import { textOf } from '../support.ts';
import { EXAMPLES } from './examples.ts';
import { answerTo, apply, calculate, show } from './support.ts';

afterEach(() => {
  vi.useRealTimers();
});

test.each(EXAMPLES)('%s is %s', (formula, answer) => expect(answerTo(formula, answer)).toBe(answer));

test('every function has an example', () => {
  const shown = new Set(EXAMPLES.map(([formula]) => formula.split('(')[0]));
  expect([...FUNCTIONS.keys()].filter((name) => !shown.has(name))).toEqual([]);
});

test('NOW and TODAY read the local clock', () => {
  vi.setSystemTime(new Date(2008, 0, 1, 18));
  expect([show(calculate('NOW()')), show(calculate('TODAY()'))]).toEqual(['39448.75', '39448']);
});

test('a choice calculates only the branch that it takes', () => {
  const asked: number[] = [];
  const definition = FUNCTIONS.get('IF');
  if (definition && 'choose' in definition) definition.choose((index) => asked.push(index) < 0, 3);
  expect(asked).toEqual([0, 2]);
});

const scalar = fc.oneof(
  fc.constantFrom<Scalar>(0, 1, -1, 2, 0.5, 1 / 3, 12, 39448, 1e9, 1e15, -1e15, 1e308, -1e308, 1e-300, true, null),
  fc.constantFrom<Scalar>(readNumber('12345678901234567.89') ?? 0, new ErrorValue('#N/A', 'None'), 'a'.repeat(32_767)),
  textOf([...'*?~<>=([\\"0#.a', '2026-01-31', 'constructor'], 3),
);
const matrix = fc
  .tuple(fc.array(scalar, { maxLength: 3 }), fc.boolean())
  .map(([cells, upright]) => new Matrix(Object.freeze(cells), upright ? 1 : cells.length || 1));
const argument = fc.oneof({ arbitrary: scalar, weight: 5 }, matrix, fc.constant(undefined));

function isSound(cell: unknown): boolean {
  if (cell instanceof ErrorValue) return cell.reason !== '';
  if (typeof cell === 'string') return cell.length <= 32_767;
  const value = cell as Scalar;
  return isNum(value) ? Number.isFinite(toDouble(value)) : value === null || typeof value === 'boolean';
}

test.each([...FUNCTIONS])('%s gives a value or an error for any arguments', (_, definition) => {
  const args = fc.array(argument, { minLength: definition.least, maxLength: Math.min(definition.most, 6) });
  fc.assert(
    fc.property(args, (given) => {
      const result = apply(definition, given);
      return (result instanceof Matrix ? result.cells : [result]).every(isSound);
    }),
    seeded(100),
  );
});

test('an index finds what reading every cell finds', () => {
  const cell = fc.constantFrom<Scalar>(1, 2, '1', 'a', 'A', 'b', '', null, true);
  fc.assert(
    fc.property(fc.array(cell, { minLength: 17, maxLength: 80, size: 'max' }), (cells) => {
      const names = { keys: new Matrix(cells, 1), places: new Matrix([...cells.keys()], 1) };
      for (const sought of ['2', '"a"', 'TRUE', '"a"']) {
        const hits = (calculate(`keys=${sought}`, names) as Matrix).cells;
        expect(calculate(`IFNA(MATCH(${sought},keys,0),0)`, names)).toBe(hits.indexOf(true) + 1);
        expect(calculate(`SUMIF(keys,${sought},places)`, names)).toBe(calculate(`SUM((keys=${sought})*places)`, names));
      }
    }),
    seeded(100),
  );
});

test('a range too long to pass as arguments is still summed and ranked', () => {
  const many = new Matrix(
    Array.from({ length: 200_001 }, (_, place) => place),
    1,
  );
  const answers = {
    SUM: '20000100000',
    MAX: '200000',
    MEDIAN: '100000',
    'VAR.P': '3333366666.66667',
    AVEDEV: '50000.24999875',
  };
  for (const [name, answer] of Object.entries(answers)) {
    expect(Number(show(calculate(`${name}(many)`, { many })))).toBeCloseTo(Number(answer), 3);
  }
});
