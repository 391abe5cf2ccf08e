/** Turns `$filter` and `$orderby` into SQL that gives OData's answers. */
import { fromNeutralText } from '../../common/values/meaning.ts';
import { isBytes } from '../../common/values/value.ts';
import type { Dialect, Driver } from '../../main/db/driver.ts';
import type { Expressions } from '../../main/db/expressions.ts';
import { joinTerms, type Sql, sql } from '../../main/db/sql.ts';
import { isNumber, type Property, typeName } from './edm.ts';
import { applied, constant, definitionOf, NULL, type Term } from './functions.ts';
import { type Comparison, DEEPEST, type Node, type Ordering, tooDeep } from './parser.ts';
import { invalid } from './refusal.ts';
import { shapedLiteral } from './tokens.ts';
import { momentFor } from './values.ts';

const SIGNS: Record<Comparison, string> = { eq: '=', ne: '<>', gt: '>', ge: '>=', lt: '<', le: '<=' };
const MIRRORED: Record<Comparison, Comparison> = { eq: 'eq', ne: 'ne', gt: 'lt', ge: 'le', lt: 'gt', le: 'ge' };
const FALSE = '1 = 0';
/** Some functions repeat their inputs, so nesting them could double the SQL at each level. */
const MOST_PARTS = 30_000;
const MOST_CHARACTERS = 500_000;

function truth(condition: Sql, nullable = false): Term {
  return { sql: sql`(${condition})`, type: 'boolean', nullable };
}

function sizeOf(part: Sql[number]): number {
  const text = typeof part === 'string' ? part : isBytes(part.value) ? part.value.hex : part.value;
  return text?.length ?? 0;
}

export class Translator {
  readonly #dialect: Dialect;
  readonly #engine: Expressions;
  readonly #property: (name: string) => Property;
  readonly #place: string;

  /** `property` throws for a name that it does not know. `place` names the option in messages. */
  constructor({ dialect, expressions }: Driver, property: (name: string) => Property, place: string) {
    this.#dialect = dialect;
    this.#engine = expressions;
    this.#property = property;
    this.#place = place;
  }

  condition(node: Node): Sql {
    return this.#truth(node, 0, true).sql;
  }

  /** NULL comes before any value. */
  order(orderings: Ordering[]): Sql[] {
    const keys: Sql[] = [];
    for (const { node, descending } of orderings) {
      const term = this.#term(node, 0, false);
      if (term.value !== undefined) continue;
      if (term.nullable) keys.push(sql`(${term.sql} IS NULL)${descending ? '' : ' DESC'}`);
      keys.push(sql`${this.#compared(term)}${descending ? ' DESC' : ''}`);
      this.#limited(keys);
    }
    return keys;
  }

  #limited(pieces: Sql[]): void {
    const parts = pieces.reduce((sum, { length }) => sum + length, 0);
    if (parts > MOST_PARTS || pieces.flat().reduce((sum, part) => sum + sizeOf(part), 0) > MOST_CHARACTERS)
      throw invalid(`${this.#place} is too complex. Use fewer or simpler terms.`);
  }

  #truth(node: Node, depth: number, keeps: boolean): Term {
    const term = this.#term(node, depth, keeps);
    if (term.type === 'boolean' || term.type === 'null') return term;
    const advice = node.kind === 'property' ? ' After not, put a comparison in brackets.' : '';
    throw invalid(`${this.#place} has ${typeName(term.type)} where it needs a condition.${depth > 0 ? advice : ''}`);
  }

  /** `keeps` says that the term only decides which rows stay, so that NULL does as well as false. */
  #term(node: Node, depth: number, keeps: boolean): Term {
    if (depth > DEEPEST) throw tooDeep(this.#place);
    const term = this.#built(node, depth + 1, keeps);
    this.#limited([term.sql]);
    return term;
  }

  #built(node: Node, depth: number, keeps: boolean): Term {
    const value = (inner: Node): Term => this.#term(inner, depth, false);
    switch (node.kind) {
      case 'literal':
        return node.type === 'null' || node.value === null ? NULL : constant(this.#engine, node.type, node.value);
      case 'property': {
        const { column, scalar } = this.#property(node.name);
        const own = this.#engine.column(column, `t.${this.#dialect.quote(column.name)}`, scalar);
        return { sql: own, type: scalar, nullable: column.nullable, column };
      }
      case 'not': {
        const term = this.#truth(node.term, depth, false);
        return truth(sql`NOT (${term.sql})`, term.nullable);
      }
      case 'compare':
        return this.#comparison(node.operator, value(node.left), value(node.right), keeps);
      case 'call':
        return applied(this.#engine, node.name, definitionOf(node.name), node.inputs.map(value));
      default: {
        const terms: Term[] = [];
        let parts = 0;
        for (const inner of node.terms) {
          const term = this.#truth(inner, depth, keeps);
          terms.push(term);
          parts += term.sql.length;
          if (parts > MOST_PARTS) break;
        }
        const pieces = terms.map((term) => term.sql);
        const isNullable = terms.some(({ nullable }) => nullable);
        return truth(joinTerms(pieces, node.kind === 'and' ? 'AND' : 'OR'), isNullable);
      }
    }
  }

  /** Unlike in SQL, a comparison is never NULL: NULL equals itself, and is neither more nor less than a value. */
  #comparison(operator: Comparison, left: Term, right: Term, keeps: boolean): Term {
    if (left.value !== undefined && right.value === undefined)
      return this.#comparison(MIRRORED[operator], right, left, keeps);
    const orEqual = operator === 'eq' || operator === 'ge' || operator === 'le';
    if (left.type === 'null' || right.type === 'null') {
      const other = left.type === 'null' ? right : left;
      return truth(orEqual || operator === 'ne' ? sql`${other.sql} IS ${orEqual ? '' : 'NOT '}NULL` : [FALSE]);
    }
    const [a, b] = [this.#fitted(left, right), this.#fitted(right, left)];
    if (a.type !== b.type && !(isNumber(a.type) && isNumber(b.type)))
      throw invalid(`${this.#place} compares ${typeName(left.type)} with ${typeName(right.type)}.`);
    const [first, second] = this.#native(a, b) ?? [this.#compared(a), this.#compared(b)];
    const isNullable = a.nullable || b.nullable;
    if (operator === 'ne' && isNullable) return truth(sql`NOT ${this.#engine.same(first, second)}`);
    const plain = sql`${operator === 'eq' ? this.#indexed(a, b) : ''}${first} ${SIGNS[operator]} ${second}`;
    const whole =
      orEqual && a.nullable && b.nullable ? sql`${plain} OR (${a.sql} IS NULL AND ${b.sql} IS NULL)` : plain;
    return truth(keeps || !isNullable ? whole : sql`COALESCE(${whole}, ${FALSE})`);
  }

  #compared({ type, sql: own }: Term): Sql {
    return type === 'text' ? this.#engine.exact(own) : own;
  }

  /** Clients often put a date or a GUID in quotes, give a day for a moment, and send text padded as they read it. */
  #fitted(term: Term, { type: wanted, column }: Term): Term {
    if (typeof term.value === 'string' && term.type === 'text' && column && this.#engine.isPadded?.(column))
      return constant(this.#engine, 'text', term.value.replace(/(?<! ) +$/, ''));
    if (typeof term.value !== 'string' || term.type === wanted || wanted === 'text' || wanted === 'null') return term;
    const { type, value } = (term.type === 'text' && shapedLiteral(term.value)) || term;
    if (type === 'date' && wanted === 'moment') return constant(this.#engine, wanted, `${value} 00:00:00`);
    return type === wanted && value ? constant(this.#engine, wanted, value) : term;
  }

  /** A literal in the column's own type: an index then serves a moment, and 0.1 equals the short float 0.1. */
  #native({ column, type }: Term, { value }: Term): [Sql, Sql] | undefined {
    if (!column || typeof value !== 'string' || column.type.holdsAnything) return undefined;
    const size = Math.abs(Math.fround(Number(value)));
    const isShort = column.type.floatBits === 32 && size > 0 && Number.isFinite(size);
    if (type !== 'moment' && !isShort) return undefined;
    const operand = this.#dialect.operand(column, isShort ? value : momentFor(column.type, value));
    return [[`t.${this.#dialect.quote(column.name)}`], operand];
  }

  /** An index finds the rows that are equal by its collation, among which are the exact ones. Any collation has ASCII. */
  #indexed({ column }: Term, { value }: Term): Sql {
    if (!column || typeof value !== 'string' || !['text', 'uuid'].includes(column.type.kind) || /[^ -~]/.test(value))
      return [];
    // Where a column has no particular type, `0x00` may be a byte or text.
    const readings = [...new Set([value, fromNeutralText(column.type, value)])];
    const tests = readings.map((own) => this.#dialect.equals(column, `t.${this.#dialect.quote(column.name)}`, own));
    return sql`(${joinTerms(tests, 'OR')}) AND `;
  }
}
