/** The functions that need to know their sheet, and so are compiled and not just called. */
import type { Formula } from '../formula/ast.ts';
import { resultText } from '../formula/cell-values.ts';
import { FUNCTIONS } from '../formula/functions/index.ts';
import { ErrorValue, type ResultKind } from '../formula/result.ts';
import { readRtd } from '../quotes/read-call.ts';
import { single } from './evaluator.ts';
import type { Slot } from './graph.ts';
import type { References, Run } from './references.ts';
import type { Scope } from './scope.ts';

export interface Compiling {
  scope: Scope;
  references: References;
  compile(formula: Formula): Run;
  kindOf(formula: Formula): ResultKind;
  /** The formula's own column. */
  home: Slot;
}

export interface SheetFunction {
  least: number;
  most: number;
  signature: string;
  about: string;
  gives: ResultKind;
  compile(args: Formula[], compiling: Compiling): Run;
}

const SUBTOTALS = ['AVERAGE', 'COUNT', 'COUNTA', 'MAX', 'MIN', 'PRODUCT', 'STDEV', 'STDEVP', 'SUM', 'VAR', 'VARP'];

function refusing(reason: string): Run {
  const error = new ErrorValue('#VALUE!', reason);
  return () => error;
}

function compileRtd([server, _computer, ...topics]: Formula[], { scope, compile, kindOf }: Compiling): Run {
  const parts = [server as Formula, ...topics].map((arg) => ({ run: compile(arg), kind: kindOf(arg) }));
  return (row) => {
    const texts: string[] = [];
    for (const { run, kind } of parts) {
      const value = single(run(row));
      if (value instanceof ErrorValue) return value;
      texts.push(resultText(value, kind) ?? '');
    }
    return scope.topics.read(texts.join('\0'), () => readRtd(texts[0] ?? '', texts.slice(1)));
  };
}

function compileSubtotal([which, ...ranges]: Formula[], { references, compile }: Compiling): Run {
  const code = compile(which as Formula);
  const runs = ranges.map((range) =>
    range.kind === 'field' && !range.thisRow ? references.shownField(range.name) : compile(range),
  );
  const unknown = refusing('SUBTOTAL takes 1 to 11, or 101 to 111');
  return (row) => {
    const number = single(code(row));
    const total = typeof number === 'number' && number < 200 && FUNCTIONS.get(SUBTOTALS[(number % 100) - 1] ?? '');
    return total && 'run' in total ? total.run(runs.map((run) => run(row))) : unknown(row);
  };
}

function addressIn(arg: Formula): Extract<Formula, { kind: 'cell' }>['address'] | undefined {
  return arg.kind === 'cell' ? arg.address : arg.kind === 'range' ? arg.from : undefined;
}

const ALL: SheetFunction[] = [
  {
    ...{ least: 3, most: 255, gives: 'any', compile: compileRtd },
    signature: 'RTD(server, , topic1, …)',
    about: 'A live value, such as RTD("quotein.rtd",,"IBM","LAST","SIM")',
  },
  {
    ...{ least: 2, most: 255, gives: 'number', compile: compileSubtotal },
    signature: 'SUBTOTAL(function, range, …)',
    about: 'A total of the rows in sight: 9 sums, 1 averages, 3 counts',
  },
  {
    ...{ least: 0, most: 1, gives: 'number', signature: 'ROW([cell])', about: 'A row’s number' },
    compile: ([arg], { references }) =>
      !arg || (arg.kind === 'field' && arg.thisRow) || addressIn(arg)
        ? references.rowNumber(arg && addressIn(arg))
        : refusing('ROW takes a cell'),
  },
  {
    ...{ least: 0, most: 1, gives: 'number', signature: 'COLUMN([cell])', about: 'A column’s number' },
    compile([arg], { scope, references, home }) {
      const slot = arg ? references.lettered(addressIn(arg)?.column ?? 0) : home;
      if (!slot) return refusing('COLUMN takes a cell, such as C1');
      return () => {
        scope.evaluator.dependAlike(scope.rows.order);
        return scope.letterOf(slot);
      };
    },
  },
  {
    ...{ least: 1, most: 1, gives: 'any', signature: 'KEY([@column])', about: 'The key behind a list’s label' },
    compile: ([arg], { references }) =>
      arg?.kind === 'field' && arg.thisRow
        ? references.field(arg.name, true, true)
        : refusing('KEY takes a cell of its own row, such as [@customer_id]'),
  },
  {
    ...{ least: 0, most: 0, gives: 'text', signature: 'USERNAME()', about: 'Your login name' },
    compile:
      (_args, { scope }) =>
      () =>
        scope.world.user().name,
  },
  {
    ...{ least: 0, most: 0, gives: 'text', signature: 'DOMAINUSERNAME()', about: 'Your domain or computer, and login' },
    compile:
      (_args, { scope }) =>
      () =>
        `${scope.world.user().domain}\\${scope.world.user().name}`,
  },
];

export const SHEET_FUNCTIONS: ReadonlyMap<string, SheetFunction> = new Map(
  ALL.map((entry) => [entry.signature.split('(')[0] ?? '', entry]),
);
