import { tableName } from '../../driver.ts';
import type {
  DataField,
  PublishedArgument,
  PublishedRelation,
  PublishedRoutine,
  TableStatement,
} from '../../publisher.ts';
import { dialect } from '../dialect.ts';

const { quote } = dialect;
const listOf = (fields: DataField[]): string => fields.map(({ name }) => quote(name)).join(', ');

export function callText(routine: PublishedRoutine, passed: PublishedArgument[], columns: DataField[] | null): string {
  const isCall = routine.kind === 'procedure';
  const declared = routine.arguments.filter(({ mode }) => mode !== 'table' && (isCall || mode !== 'out'));
  const isGiven = (argument: PublishedArgument): boolean => argument.mode === 'out' || passed.includes(argument);
  // PostgreSQL finds no variadic routine by names unless that argument is among them.
  const mayName = declared.every(({ named, mode }) => named && mode !== 'variadic');
  let byName = false;
  const written = declared.slice(0, declared.findLastIndex(isGiven) + 1).flatMap((argument) => {
    const { name, mode, type, fallback } = argument;
    if (!isGiven(argument) && mayName) {
      byName = true;
      return [];
    }
    const value = passed.includes(argument) ? `$${passed.indexOf(argument) + 1}` : `(${fallback ?? 'NULL'})`;
    return [`${mode === 'variadic' ? 'VARIADIC ' : ''}${byName ? `${quote(name)} => ` : ''}${value}::${type.cast}`];
  });
  const call = `${tableName(dialect, routine)}(${written.join(', ')})`;
  if (isCall) return `CALL ${call}`;
  if (!columns) return `SELECT ${call}`;
  // By name, so that a value never appears under another column's name once the routine has changed.
  const named = routine.arguments.every((argument) => argument.named || !/out/.test(argument.mode));
  return `SELECT ${named ? listOf(columns) : '*'} FROM ${call}`;
}

function comparedAs({ type }: DataField): string {
  if (type.equates) return '';
  return type.column.kind === 'json' ? '::pg_catalog.jsonb' : '::pg_catalog.text';
}

export function tableText(relation: PublishedRelation, statement: TableStatement): string {
  const { verb, written, matched, nulls, onConflict, owners } = statement;
  const table = tableName(dialect, relation);
  const bound = (field: DataField, index: number): string => `$${index + 1}::${field.type.cast}`;
  const equals = (field: DataField, index: number): string =>
    `${quote(field.name)}${comparedAs(field)} = ${bound(field, written.length + index)}${comparedAs(field)}`;
  const tests = [...matched.map(equals), ...nulls.map(({ name }) => `${quote(name)} IS NULL`)];
  const where = tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : '';
  const returning = statement.returning ? ` RETURNING ${listOf(relation.columns)}` : '';
  if (verb === 'select') return `SELECT ${listOf(relation.columns)} FROM ${table}${where}`;
  if (verb !== 'insert' && matched.length === 0) throw new Error(`No key was given to ${verb} by.`);
  if (verb === 'delete') return `DELETE FROM ${table}${where}${returning}`;
  if (verb === 'update') {
    const assigned = written.map((field, index) => `${quote(field.name)} = ${bound(field, index)}`);
    return `UPDATE ${table} SET ${assigned.join(', ')}${where}${returning}`;
  }
  if (written.length === 0) return `INSERT INTO ${table} DEFAULT VALUES${returning}`;
  const values = `VALUES (${written.map(bound).join(', ')})`;
  if (!onConflict) return `INSERT INTO ${table} (${listOf(written)}) ${values}${returning}`;
  const key = relation.columns.filter((column) => column.key);
  const renewed = written
    .filter(({ name }) => onConflict === 'update' && !key.some((column) => column.name === name))
    .map(({ name }) => `${quote(name)} = excluded.${quote(name)}`);
  const owned = owners
    .map((field) => quote(field.name) + comparedAs(field))
    .map((column) => `${table}.${column} IS NOT DISTINCT FROM excluded.${column}`);
  const ifOwned = owned.length > 0 ? ` WHERE ${owned.join(' AND ')}` : '';
  const action = renewed.length > 0 ? `UPDATE SET ${renewed.join(', ')}${ifOwned}` : 'NOTHING';
  return `INSERT INTO ${table} (${listOf(written)}) OVERRIDING SYSTEM VALUE ${values} ON CONFLICT (${listOf(key)}) DO ${action}${returning}`;
}
