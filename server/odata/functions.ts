/** The functions and arithmetic of `$filter` and `$orderby`. */
import type { Column } from '../../common/catalog.ts';
import type { Value } from '../../common/values/value.ts';
import type { DatePart, Expressions, Numeric, Scalar } from '../../main/db/expressions.ts';
import { type Sql, sql } from '../../main/db/sql.ts';
import { typeName } from './edm.ts';
import { inUtc } from './moments.ts';
import { invalid, quoted, unsupported } from './refusal.ts';

export interface Term {
  sql: Sql;
  type: Scalar | 'null';
  nullable: boolean;
  /** Of a literal. */
  value?: Value;
  /** Of a property. */
  column?: Column;
}

export const NULL: Term = { sql: ['NULL'], type: 'null', nullable: true, value: null };

export function constant(engine: Expressions, type: Scalar, value: NonNullable<Value>): Term {
  return { sql: engine.literal(value, type), type, nullable: false, value };
}

type Result = Pick<Term, 'sql' | 'type'> & Partial<Term>;

interface Definition {
  takes: Scalar[][];
  /** How many of the inputs it needs, where that is not all. */
  needs?: number;
  build(engine: Expressions, a: Term, b: Term, c: Term): Result;
}

const TEXT: Scalar[] = ['text'];
const WHOLE: Scalar[] = ['integer'];
const NUMBER: Scalar[] = ['integer', 'decimal', 'float'];
/** Beyond the end of any text, and within every engine's integer. */
const FAR = '1000000000';

function clamped(count: Sql): Sql {
  return sql`(CASE WHEN ${count} < 0 THEN 0 WHEN ${count} > ${FAR} THEN ${FAR} ELSE ${count} END)`;
}

function arithmetic(operator: Parameters<Expressions['arithmetic']>[1], least: Numeric = 'integer'): Definition {
  const divides = operator === '/' || operator === '%';
  return {
    takes: [NUMBER, NUMBER],
    build(engine, a, b) {
      const type = (['float', 'decimal'] as const).find((own) => [a.type, b.type, least].includes(own)) ?? 'integer';
      if (divides && b.value === '0') throw invalid('The expression divides by zero.');
      const mayBeZero = divides && b.value === undefined;
      const right = mayBeZero ? sql`NULLIF(${b.sql}, 0)` : b.sql;
      return { sql: engine.arithmetic(a.sql, operator, right, type), type, nullable: mayBeZero };
    },
  };
}

function rounding(way: 'round' | 'floor' | 'ceiling'): Definition {
  return {
    takes: [NUMBER],
    build: (engine, { sql, type }) => ({ sql: type === 'integer' ? sql : engine.rounded(way, sql), type }),
  };
}

function part(name: DatePart, of: Scalar): Definition {
  return { takes: [['moment', of]], build: (engine, a) => ({ sql: engine.part(name, a.sql), type: 'integer' }) };
}

function half(type: 'date' | 'time'): Definition {
  return {
    takes: [['moment', type]],
    build: (engine, a) => ({ sql: a.type === type ? a.sql : engine.half(type, a.sql), type }),
  };
}

function onText(type: Scalar, count: number, build: (engine: Expressions, a: Sql, b: Sql) => Sql): Definition {
  return { takes: Array(count).fill(TEXT), build: (engine, a, b) => ({ sql: build(engine, a.sql, b.sql), type }) };
}

function moment(text: () => string): Definition {
  return { takes: [], build: (engine) => constant(engine, 'moment', text()) };
}

const DEFINITIONS = new Map<string, Definition>(
  Object.entries({
    add: arithmetic('+'),
    sub: arithmetic('-'),
    mul: arithmetic('*'),
    div: arithmetic('/'),
    divby: arithmetic('/', 'decimal'),
    mod: arithmetic('%'),
    round: rounding('round'),
    floor: rounding('floor'),
    ceiling: rounding('ceiling'),
    contains: onText('boolean', 2, (engine, a, b) => sql`(${engine.position(a, b)} > 0)`),
    startswith: onText('boolean', 2, (engine, a, b) => sql`(${engine.position(a, b)} = 1)`),
    endswith: onText('boolean', 2, (engine, a, b) => {
      const tail = engine.substring(a, sql`(abs(${engine.length(a)} - ${engine.length(b)}) + 1)`, [FAR]);
      return sql`(${engine.exact(tail)} = ${engine.exact(b)})`;
    }),
    indexof: onText('integer', 2, (engine, a, b) => sql`(${engine.position(a, b)} - 1)`),
    length: onText('integer', 1, (engine, a) => engine.length(a)),
    tolower: onText('text', 1, (engine, a) => engine.lower(a)),
    toupper: onText('text', 1, (engine, a) => engine.upper(a)),
    trim: onText('text', 1, (engine, a) => engine.trim(a)),
    concat: onText('text', 2, (engine, a, b) => engine.concat(a, b)),
    substring: {
      takes: [TEXT, WHOLE, WHOLE],
      needs: 2,
      build: (engine, text, start, length) => ({
        sql: engine.substring(
          text.sql,
          sql`(${clamped(start.sql)} + 1)`,
          length === NULL ? [FAR] : clamped(length.sql),
        ),
        type: 'text',
      }),
    },
    year: part('year', 'date'),
    month: part('month', 'date'),
    day: part('day', 'date'),
    hour: part('hour', 'time'),
    minute: part('minute', 'time'),
    second: part('second', 'time'),
    date: half('date'),
    time: half('time'),
    now: moment(() => inUtc(new Date().toISOString()) ?? ''),
    mindatetime: moment(() => '0001-01-01 00:00:00'),
    maxdatetime: moment(() => '9999-12-31 23:59:59.999'),
  } satisfies Record<string, Definition>),
);

const STANDARD = /^(?:cast|isof|case|matchespattern|fractionalseconds|total\w+|has\w+|geo\.\w+)$/;

/** Called before the inputs are looked at, since those of `cast` are no properties. */
export function definitionOf(name: string): Definition {
  const definition = DEFINITIONS.get(name);
  if (definition) return definition;
  throw STANDARD.test(name) ? unsupported(`the function ${name}`) : invalid(`There is no function ${quoted(name)}.`);
}

export function applied(engine: Expressions, name: string, definition: Definition, inputs: Term[]): Term {
  const { takes, needs = takes.length, build } = definition;
  if (inputs.length < needs || inputs.length > takes.length)
    throw invalid(
      `${name} takes ${needs < takes.length ? `${needs} or ` : ''}${takes.length}, not ${inputs.length}, values.`,
    );
  for (const [index, { type }] of inputs.entries()) {
    const wanted = takes[index] ?? [];
    if (type !== 'null' && !wanted.includes(type))
      throw invalid(`${name} takes ${wanted.map(typeName).join(' or ')}, and is given ${typeName(type)}.`);
  }
  if (inputs.some(({ type }) => type === 'null')) return NULL;
  const [a = NULL, b = NULL, c = NULL] = inputs;
  const result = build(engine, a, b, c);
  return { ...result, nullable: result.nullable === true || inputs.some(({ nullable }) => nullable) };
}
