/** Turns an Excel condition into an expression over column names, which no reordering can disturb. */
import type { Formula } from '../formula/ast.ts';
import { parseDecimal } from '../values/decimal-text.ts';
import { call, constant, numeral, OWN_CELL } from './expression.ts';
import type { Expression } from './format.ts';
import { FUNCTIONS } from './functions.ts';

export class Unsupported extends Error {}

export interface Site {
  /** The sheet column being painted, and how far it lies from the one that the formula was written for. */
  column: number;
  shift: number;
  /** The row that the formula was written for, and the table's first. */
  row: number;
  firstRow: number;
  /** The database's name for a sheet column or a field. */
  resolve(column: number | string): string | undefined;
}

/** Throws `Unsupported` with the reason. */
export function compile(formula: Formula, site: Site): Expression {
  switch (formula.kind) {
    case 'number':
      return constant(parseDecimal(formula.text) ?? refuse('a number is out of range'));
    case 'string':
      return constant(formula.text);
    case 'boolean':
      return constant(formula.value);
    case 'omitted':
      return constant(null);
    case 'cell': {
      const { column, row, fixedColumn, fixedRow } = formula.address;
      if (fixedRow || row !== site.row) return refuse('it reads another row');
      if (fixedColumn) return cellOf(column, site);
      return column + site.shift === site.column ? OWN_CELL : cellOf(column + site.shift, site);
    }
    case 'field':
      return formula.thisRow ? cellOf(formula.name, site) : refuse('it reads a whole column');
    case 'unary': {
      const operand = compile(formula.operand, site);
      return formula.op === '+' ? operand : call('*', operand, numeral(formula.op === '-' ? -1 : 0.01));
    }
    case 'binary':
      return call(formula.op, compile(formula.left, site), compile(formula.right, site));
    case 'call':
      return compileCall(formula.name, formula.args, site);
    case 'name':
      return refuse(`the name ${formula.name} is defined only in Excel`);
    case 'range':
    case 'columns':
    case 'array':
      return refuse('it reads a range');
    case 'link':
      return refuse('it reads a live link');
    case 'error':
      return refuse(`it holds ${formula.text}`);
  }
}

function compileCall(name: string, args: Formula[], site: Site): Expression {
  const [first] = args;
  if (name === 'ROW' && !first) return { kind: 'row', first: site.firstRow };
  if (name === 'ROW' && first?.kind === 'cell') {
    const { row, fixedRow } = first.address;
    return fixedRow ? numeral(row) : { kind: 'row', first: site.firstRow + row - site.row };
  }
  const definition = FUNCTIONS.get(name) ?? refuse(`${name} is not supported`);
  if (args.length < definition.least || args.length > definition.most)
    refuse(`${name} has the wrong number of arguments`);
  return call(name, ...args.map((arg) => compile(arg, site)));
}

function cellOf(column: number | string, site: Site): Expression {
  return { kind: 'cell', column: site.resolve(column) ?? refuse('it reads a column that the table lacks') };
}

export function refuse(reason: string): never {
  throw new Unsupported(reason);
}
