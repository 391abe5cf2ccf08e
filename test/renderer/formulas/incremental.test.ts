import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attachCalculator, calculatorOf } from '../../../common/calc/attached.ts';
import { Calculator } from '../../../common/calc/calculator.ts';
import { fixQuotes } from '../../../common/calc/follow.ts';
import { fitResult } from '../../../common/formula/cell-values.ts';
import { fieldNamed } from '../../../common/names.ts';
import { deleteRows, revertCells } from '../../../common/sheet/row-gestures.ts';
import { setCriteria } from '../../../renderer/sheet/criteria.ts';
import { setLayout } from '../../../renderer/sheet/layout.ts';
import { seeded } from '../../support/seeded.ts';
import { cell } from '../support.ts';
import { LAST, sheetOf } from './support.ts';

const STORED = ['qty', 'Unit price', 'amount'];
const CALCULATED = ['x', 'y', 'z'];
const NAMES = ['symbol', ...STORED, ...CALCULATED];
const small = fc.integer({ min: 0, max: 4 });
const letter = fc.constantFrom('B', 'B', 'C', 'C', 'D', 'E', 'F', 'G');
const field = fc.constantFrom(...STORED, ...STORED, ...CALCULATED);
const address = fc
  .tuple(letter, fc.constantFrom('', '$'), fc.integer({ min: 1, max: 6 }))
  .map((parts) => parts.join(''));
const operand = fc.oneof(
  small.map(String),
  field.map((name) => `[@[${name}]]`),
  field.map((name) => `SUM([${name}])`),
  field.map((name) => `SUBTOTAL(9,[${name}])`),
  address,
  fc.tuple(address, address).map(([from, to]) => `SUM(${from}:${to})`),
  fc.constantFrom(LAST, 'X|LAST!A', 'rate', 'ROW()'),
);
const formula = fc
  .oneof(
    operand,
    fc.tuple(operand, fc.constantFrom('+', '*', '/'), operand).map((parts) => parts.join('')),
    fc.tuple(operand, operand, operand).map(([a, b, c]) => `IF(${a}>2,${b},${c})`),
    fc.tuple(operand, operand).map(([a, b]) => `IFERROR(${a},${b})`),
  )
  .map((text) => `=${text}`);

type Driver = ReturnType<typeof sheetOf>;
const rowOf = (s: Driver, row: number) => row % s.sheet.state.view.height;
const step = (name: string, run: (s: Driver) => unknown) => Object.assign(run, { toString: () => name });
const typing = (column: fc.Arbitrary<string>, text: fc.Arbitrary<string>) =>
  fc
    .tuple(fc.nat(9), column, text)
    .map(([row, name, typed]) => step(`type ${row} ${name} ${typed}`, (s) => s.type(rowOf(s, row), name, typed)));
const edits = fc.oneof(
  typing(fc.constantFrom(...STORED), small.map(String)),
  typing(fc.constantFrom(...STORED), formula),
  typing(fc.constant('symbol'), fc.constantFrom('A', 'B', 'C')),
  fc.nat(9).map((row) => step(`delete ${row}`, (s) => s.sheet.edit(deleteRows(cell(rowOf(s, row), 0))))),
  fc
    .tuple(fc.nat(9), fc.constantFrom(...NAMES))
    .map(([row, name]) => step(`look ${row} ${name}`, (s) => s.data.value(s.place(rowOf(s, row), name).row, name))),
  fc
    .tuple(fc.constantFrom('A', 'B', 'C'), small)
    .map(([symbol, price]) => step(`tick ${symbol} ${price}`, (s) => s.ticker.tick(symbol, String(price)))),
  small.map((rate) =>
    step(`rate ${rate}`, (s) => {
      s.names[0] = ['rate', String(rate)];
      return s.sheet.recalculate('names');
    }),
  ),
);
const others = fc.oneof(
  fc.constantFrom(
    step('undo', (s) => s.sheet.undo()),
    step('redo', (s) => s.sheet.redo()),
    step('tend', (s) => s.tend()),
  ),
  fc.nat(9).map((row) => step(`revert ${row}`, (s) => s.sheet.edit(revertCells(cell(rowOf(s, row), 3))))),
  fc
    .tuple(fc.constantFrom(...NAMES), fc.boolean(), fc.constantFrom('', '', '1'))
    .map(([column, descending, search]) =>
      step(`sort ${column} ${descending} ${search}`, (s) =>
        setCriteria(s.sheet, { sort: [{ column, descending }], search }),
      ),
    ),
);

function started(formulas: string[]) {
  const s = sheetOf([...'ABCA'].map((symbol, row) => [symbol, String(row), String(3 - row), null]));
  for (const symbol of 'ABC') s.ticker.tick(symbol, '1');
  const calculated = CALCULATED.map((name, place) => ({
    name,
    formula: { text: formulas[place] ?? '', at: { row: 2, columns: NAMES } },
  }));
  setLayout(s.sheet, { columns: [...['symbol', ...STORED].map((name) => ({ name })), ...calculated] });
  return s;
}

/** Everything again, by a calculator that has seen nothing, and from the last cell to the first. */
function afresh<T>(s: Driver, read: () => T): T {
  const { data, ticker, names, sheet } = s;
  const [incremental, columns] = [calculatorOf(data) as Calculator, data.columns];
  const full = new Calculator(data, {
    named: (name) => fieldNamed(names, name),
    user: () => ({ name: '', domain: '' }),
    follow: (request) => ({ quote: ticker.quotes.get('symbol' in request ? request.symbol : ''), release() {} }),
  });
  attachCalculator(data, full);
  full.setExtent('whole');
  full.catchUp(sheet.state.view, sheet.state.columns);
  full.formulas.order = incremental.formulas.order;
  for (const name of NAMES.toReversed())
    for (let row = sheet.state.view.count; row-- > 0; ) data.value(s.place(row, name).row, name);
  const result = read();
  attachCalculator(data, incremental);
  expect(data.columns).toBe(columns);
  return result;
}

const RUNS = seeded(250);
const three = fc.array(formula, { minLength: 3, maxLength: 3 });

test('recalculating only what changed gives the same as calculating everything', async () => {
  const steps = fc.array(fc.tuple(fc.oneof(edits, edits, others), fc.boolean()), { minLength: 5, maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(three, steps, async (formulas, chosen) => {
      const s = started(formulas);
      const all = () => NAMES.map(s.column);
      for (const [place, [run, compares]] of chosen.entries()) {
        await run(s);
        if (compares || place === chosen.length - 1) expect(all()).toEqual(afresh(s, all));
      }
      expect(s.told.filter((message) => /undefined|not a function|stack/.test(message))).toEqual([]);
    }),
    RUNS,
  );
});

test('after any edits and ticks, a save takes from each typed formula the value that it gives', async () => {
  await fc.assert(
    fc.asyncProperty(three, fc.array(edits, { minLength: 5, maxLength: 20 }), async (formulas, chosen) => {
      const s = started(formulas);
      for (const run of chosen) await run(s);
      fixQuotes(s.data);
      const cells = [...s.data.log.rows].flatMap(([row, edit]) =>
        edit.op === 'delete' ? [] : [...edit.cells].map(([name, held]) => ({ row, name, held })),
      );
      afresh(s, () => {
        for (const { row, name, held } of cells) {
          const column = s.data.column(name) ?? expect.fail();
          const outcome = calculatorOf(s.data)?.outcome(row, column);
          if (outcome && !held.problem)
            expect(held.value).toEqual(fitResult(column, outcome.result, outcome.kind).value);
        }
      });
    }),
    RUNS,
  );
});
