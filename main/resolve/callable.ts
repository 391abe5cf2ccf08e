import type { ColumnType } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { neutralValue } from '../../common/handlers/event.ts';
import { named } from '../../common/names.ts';
import { fillTemplate, parseTemplate, placeholdersOf, type Template } from '../../common/sql/parameters.ts';
import { identifierOf, isCode, type SqlSyntax, scanSql } from '../../common/sql/scanner.ts';
import { matchedNames } from '../../common/sql/select-parts.ts';
import { splitStatements } from '../../common/sql/statements.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import { type Dialect, type Routine, takesValue } from '../db/driver.ts';
import type { Sql } from '../db/sql.ts';
import type { OutsideBody } from '../sources/template.ts';
import type { FoundRoutine } from './lookup.ts';
import type { Argument, Scope } from './scope.ts';

export interface Code {
  kind: 'code';
  text: string;
  statements: { keyword: string; template: Template; givesRows: boolean }[];
  inputs: Input[];
}

/** Whatever runs with parameters. */
export type Callable = Code | FoundRoutine;

export interface Input {
  name: string;
  type?: ColumnType;
  fallback?: Value;
}

export interface Command {
  sql: Sql;
  /** Its rows are the result, unless an earlier command has given one. */
  shows: boolean;
}

const GIVING_ROWS = new Set([
  'SELECT',
  'WITH',
  'VALUES',
  'TABLE',
  'SHOW',
  'EXPLAIN',
  'PRAGMA',
  'CALL',
  'FETCH',
  'EXECUTE',
]);
/** These would end the transaction of a save halfway. The code runs in a transaction in any case. */
const BRACKET = /^(?:(?:BEGIN|START|COMMIT|END)(?:\s+(?:WORK|TRANSACTION|IMMEDIATE|DEFERRED|EXCLUSIVE))*)$/i;

export function codeOf(text: string, syntax: SqlSyntax): Code {
  const statements = splitStatements(text, syntax)
    .filter(({ sql }) => !BRACKET.test(sql))
    .map(({ sql, keyword }) => ({
      keyword,
      template: parseTemplate(sql, syntax),
      givesRows: GIVING_ROWS.has(keyword) || /\breturning\b/i.test(sql),
    }));
  if (statements.length === 0) throw new DbeditError('invalid', 'Its code is empty.');
  return { kind: 'code', text, statements, inputs: placeholdersOf(statements.flatMap(({ template }) => template)) };
}

/** Some configurations call a routine with fewer arguments than it has since gained. The rest are NULL. */
export function completeCall(text: string, routine: Routine, syntax: SqlSyntax): string {
  const tokens = [...scanSql(text, syntax)].filter(isCode);
  const name = routine.object.name.toLowerCase();
  const open = tokens.findIndex(
    (token, at) => token.text === '(' && at > 0 && identifierOf(tokens[at - 1] ?? token).toLowerCase() === name,
  );
  let depth = 0;
  let given = tokens[open + 1]?.text === ')' ? 0 : 1;
  for (const { kind, text: symbol, start } of open < 0 ? [] : tokens.slice(open)) {
    if (kind !== 'symbol') continue;
    if (symbol === '(' || symbol === '[') depth++;
    else if (symbol === ')' || symbol === ']') depth--;
    else if (depth === 1 && symbol === ',') given++;
    // Arguments passed by name have no places to count.
    else if (depth === 1 && symbol === '=') return text;
    if (depth > 0) continue;
    const missing = routine.arguments.slice(given).filter(({ optional }) => !optional);
    return (
      text.slice(0, start) + missing.map((_, at) => (given + at > 0 ? ', NULL' : 'NULL')).join('') + text.slice(start)
    );
  }
  return text;
}

export function inputsOf(callable: Callable | OutsideBody): Input[] {
  return callable.kind === 'routine' ? callable.routine.arguments.filter(takesValue) : callable.inputs;
}

/** The inputs by which its UPDATE and DELETE statements find their rows, as far as its SQL can be read. */
export function findersOf(callable: Callable, syntax: SqlSyntax): string[] {
  const inputs = inputsOf(callable);
  const text =
    callable.kind === 'routine'
      ? (callable.routine.body ?? '')
      : callable.statements.map(({ template }) => fillTemplate(template, ({ name }) => ` ${name} `)).join('\n;');
  return matchedNames(text, syntax).filter((name) => named(inputs, name));
}

/** Whether a count of zero proves that it changed nothing. */
export function countsRows(callable: Callable): boolean {
  return (
    callable.kind === 'code' &&
    callable.statements.every(({ keyword, givesRows }) => (keyword === 'UPDATE' || keyword === 'DELETE') && !givesRows)
  );
}

/** A query may show bytes as hex digits. Passed back as text, those would replace the bytes that they stand for. */
function refuseBareHex(name: string, { value, type }: Argument): void {
  if (type?.kind !== 'text' || typeof value !== 'string' || !/^(?:[0-9a-f]{2})+$/i.test(value)) return;
  const way = 'Have the query return the bytes themselves, or 0x before the digits.';
  throw new DbeditError('value', `${name} takes bytes, but is given text that may or may not be their hex. ${way}`);
}

/** The role in `GRANT … TO :role` is a name, where no value can stand. */
function namesRole(keyword: string, lead: string): boolean {
  return (keyword === 'GRANT' || keyword === 'REVOKE') && /\b(?:to|from)\s+$/i.test(lead);
}

export function commandsOf(dialect: Dialect, callable: Callable, scope: Scope): Command[] {
  if (callable.kind === 'routine') {
    const { routine } = callable;
    const values = routine.arguments.map((declared) => {
      const argument = takesValue(declared) ? scope.find(declared.name) : { value: null };
      const value = argument && neutralValue(argument);
      if (argument && declared.type.kind === 'bytes') refuseBareHex(declared.name, argument);
      return typeof value === 'string' ? fromNeutralText(declared.type, value) : value;
    });
    return (dialect.call?.(routine, values) ?? []).map((sql) => ({ sql, shows: true }));
  }
  const shown = callable.statements.findLastIndex(({ givesRows }) => givesRows);
  return callable.statements.map(({ template, keyword }, index) => ({
    shows: index === shown,
    sql: template.flatMap((part, at): Sql => {
      if (typeof part === 'string') return [part];
      const before = template[at - 1];
      const lead = typeof before === 'string' ? before.slice(-12) : '';
      const fallback = callable.inputs.find(({ name }) => name.toLowerCase() === part.name.toLowerCase())?.fallback;
      const argument: Argument = scope.find(part.name) ?? { value: fallback ?? null };
      if (typeof argument.value === 'string' && namesRole(keyword, lead)) return [dialect.quote(argument.value)];
      const type: ColumnType | undefined = /\b(?:limit|offset)\s*$/i.test(lead)
        ? { name: '', kind: 'integer' }
        : argument.type;
      // Touching what stands before it, a value could become part of a word, a string or a comment.
      return [/[\s(,]$/.test(lead) ? '' : ' ', ...dialect.argument(neutralValue(argument), type)];
    }),
  }));
}
