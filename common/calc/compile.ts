/** Turns a formula's text into closures. */
import { counted } from '../counts.ts';
import type { Constant, Formula } from '../formula/ast.ts';
import { FUNCTIONS } from '../formula/functions/index.ts';
import { readNumber, TOO_LARGE } from '../formula/numbers.ts';
import { BINARY, UNARY } from '../formula/operators.ts';
import { parseFormula } from '../formula/parse.ts';
import { type ErrorCode, ErrorValue, Matrix, type ResultKind, type Scalar } from '../formula/result.ts';
import { readDde } from '../quotes/read-call.ts';
import { type Program, Shared, type Slot } from './graph.ts';
import { References, type Run } from './references.ts';
import type { Frame, Scope } from './scope.ts';
import { type Compiling, SHEET_FUNCTIONS } from './sheet-functions.ts';
import { heightOf, isRequest, kindOf, somePart } from './traits.ts';

type Call = Extract<Formula, { kind: 'call' }>;

/** The calls between one cell's formula and the next, in units of a formula's levels. */
const OVERHEAD = 3;

function constantOf(constant: Constant): Scalar {
  if (constant.kind === 'number') return readNumber(constant.text) ?? TOO_LARGE;
  if (constant.kind === 'error')
    return new ErrorValue(constant.text as ErrorCode, 'The formula itself holds this error');
  return constant.kind === 'string' ? constant.text : constant.value;
}

/** Why a call cannot be made, whatever its arguments hold. */
export function callFault({ name, args }: Call): ErrorValue | null {
  const known = SHEET_FUNCTIONS.get(name) ?? FUNCTIONS.get(name);
  if (!known) return new ErrorValue('#NAME?', `There is no function ${name}`);
  if (args.length >= known.least && args.length <= known.most) return null;
  const limit = args.length < known.least ? known.least : known.most;
  const bound = known.least === known.most ? '' : args.length < known.least ? 'at least ' : 'at most ';
  return new ErrorValue('#VALUE!', `${known.signature} takes ${bound}${counted(limit, 'argument')}`);
}

export function compileFormula(text: string, scope: Scope, frame: Frame): Program {
  const parsed = parseFormula(text);
  if (!parsed.ok) {
    const error = new ErrorValue('#NAME?', parsed.error);
    return { run: () => error, reads: new Set(), kind: 'any', from: frame.from, shared: [], height: OVERHEAD };
  }
  const compiler = new Compiler(scope, frame);
  const run = compiler.compile(parsed.formula);
  const { requests, references, shared } = compiler;
  frame.home.requests = Math.max(frame.home.requests, requests);
  const height = heightOf(parsed.formula) + OVERHEAD;
  return { run, reads: references.reads, kind: compiler.kindOf(parsed.formula), from: frame.from, shared, height };
}

class Compiler implements Compiling {
  readonly scope: Scope;
  readonly references: References;
  readonly home: Slot;
  readonly shared: Shared[] = [];
  requests = 0;
  readonly #frame: Frame;
  #isShared = false;

  constructor(scope: Scope, frame: Frame) {
    this.scope = scope;
    this.#frame = frame;
    this.references = new References(scope, frame);
    this.home = frame.home;
  }

  readonly kindOf = (formula: Formula): ResultKind =>
    kindOf(formula, (part) => {
      if (part.kind === 'call') return SHEET_FUNCTIONS.get(part.name)?.gives ?? 'any';
      const letter = part.kind === 'cell' ? part.address.column : part.kind === 'range' ? part.from.column : 0;
      const slot =
        part.kind === 'field'
          ? this.scope.slot(part.name)
          : this.references.lettered(part.kind === 'columns' ? part.from : letter);
      return slot ? this.scope.kindOf(slot) : 'any';
    });

  /** A part that is the same for every row is calculated once. */
  readonly compile = (formula: Formula): Run => {
    if (this.#isShared || !this.#isWorthSharing(formula)) return this.#plain(formula);
    this.#isShared = true;
    const run = this.#plain(formula);
    this.#isShared = false;
    const shared = new Shared(() => run(0));
    this.shared.push(shared);
    const { evaluator } = this.scope;
    return () => evaluator.shared(shared);
  };

  #isWorthSharing(formula: Formula): boolean {
    if (!['call', 'binary', 'unary', 'range', 'columns', 'link'].includes(formula.kind)) return false;
    if (somePart(formula, (part) => this.#differsByRow(part))) return false;
    if (this.#frame.from === 'column') return true;
    // A shared quote would stay subscribed after the last cell with this formula had gone.
    if (somePart(formula, isRequest)) return false;
    return somePart(formula, ({ kind }) => kind === 'field' || kind === 'range' || kind === 'columns');
  }

  #differsByRow(part: Formula): boolean {
    const { references } = this;
    if (part.kind === 'field') return part.thisRow;
    if (part.kind === 'cell') return references.moves(part.address);
    if (part.kind === 'range') return references.moves(part.from) || references.moves(part.to);
    // A value that is taken once is taken when its own row changes.
    const isPassing = isRequest(part) || (part.kind === 'call' && FUNCTIONS.get(part.name)?.volatile);
    if (isPassing && this.#frame.home.column.formula?.once) return true;
    return part.kind === 'call' && (part.name === 'ROW' || part.name.startsWith('RAND'));
  }

  #plain(formula: Formula): Run {
    const { references, scope } = this;
    if (isRequest(formula) && !this.#isShared) this.requests++;
    switch (formula.kind) {
      case 'omitted':
        return () => null;
      case 'array': {
        const matrix = new Matrix(formula.rows.flat().map(constantOf), formula.rows[0]?.length ?? 1);
        return () => matrix;
      }
      case 'field':
        return references.field(formula.name, formula.thisRow);
      case 'cell':
        return references.cell(formula.address);
      case 'range':
        return references.range(formula.from, formula.to);
      case 'columns':
        return references.columns(formula.from, formula.to);
      case 'name':
        return references.name(formula.name);
      case 'link': {
        const { application, topic, item } = formula;
        const key = ['|', application, topic, item].join('\0');
        return () => scope.topics.read(key, () => readDde(application, topic, item));
      }
      case 'unary': {
        const [apply, operand] = [UNARY[formula.op], this.compile(formula.operand)];
        return (row) => apply(operand(row));
      }
      case 'binary': {
        const [apply, left, right] = [BINARY[formula.op], this.compile(formula.left), this.compile(formula.right)];
        return (row) => apply(left(row), right(row));
      }
      case 'call':
        return this.#call(formula);
      default: {
        const value = constantOf(formula);
        return () => value;
      }
    }
  }

  #call(call: Call): Run {
    const [fault, known] = [callFault(call), FUNCTIONS.get(call.name)];
    const own = SHEET_FUNCTIONS.get(call.name);
    if (own && !fault) return own.compile(call.args, this);
    if (fault || !known) return () => fault;
    const args = call.args.map((arg): Run | undefined => {
      if (arg.kind === 'omitted') return undefined;
      const run = this.compile(arg);
      if (!known.takesRanges || (arg.kind !== 'cell' && arg.kind !== 'field')) return run;
      return (row) => {
        const result = run(row);
        return result instanceof Matrix || result instanceof ErrorValue ? result : new Matrix([result], 1);
      };
    });
    const run: Run =
      'run' in known
        ? (row) => known.run(args.map((arg) => arg?.(row)))
        : (row) => known.choose((place) => args[place]?.(row), args.length);
    if (!known.volatile) return run;
    const { evaluator, clock } = this.scope;
    return (row) => {
      evaluator.dependAlike(clock);
      return run(row);
    };
  }
}
