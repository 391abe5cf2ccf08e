import { type Column, resultColumn } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { SqlSyntax } from '../../common/sql/scanner.ts';
import { type Statement, splitStatements } from '../../common/sql/statements.ts';
import { forgetConfiguration } from '../config/configuration.ts';
import type { Database } from '../db/database.ts';
import { type Lineage, lineageOf, readOnlyDescription } from '../db/describe.ts';
import type { ResultColumn, RowSink, Session } from '../db/driver.ts';
import { DISCARD, distinctlyNamed } from '../db/results.ts';
import type { LoadSink } from './sink.ts';

const READING = new Set(['SELECT', 'WITH', 'VALUES', 'TABLE', 'SHOW', 'EXPLAIN', 'DESCRIBE', 'DESC', 'PRAGMA']);
const WRITING = new Set(['INSERT', 'UPDATE', 'DELETE', 'REPLACE', 'MERGE']);
/** After any other statement, a name or a value may mean something else than it will when edits are saved. */
const KEEPS_CONTEXT = new Set([...WRITING, 'BEGIN', 'START', 'COMMIT', 'END', 'ROLLBACK']);
const NOT_ONE_TABLE = 'Only a result whose rows come from one table can be edited.';

/** Whether stopping the script part-way could undo a change that it makes. */
export function changesData(script: string, syntax: SqlSyntax): boolean {
  return splitStatements(script, syntax).some(
    ({ keyword, sql }) =>
      !READING.has(keyword) || (keyword !== 'SELECT' && /\b(?:insert|update|delete|merge)\b/i.test(sql)),
  );
}

/**
 * Runs a SQL sheet's statements in order and shows the last one's rows. The session is closed afterwards,
 * so that no setting or open transaction of the user's reaches a later save.
 */
export async function runScript(
  database: Database,
  session: Session,
  script: string,
  mayWrite: boolean,
  sink: LoadSink,
): Promise<number> {
  const { dialect, profile } = database;
  const statements = splitStatements(script, dialect.syntax);
  const readOnly = !mayWrite || profile.readOnly;
  if (readOnly && !statements.every(({ keyword }) => READING.has(keyword))) {
    const reason = profile.readOnly ? 'This connection is set to read-only.' : 'Press Run to run it again.';
    throw new DbeditError('denied', `This SQL may change data. ${reason}`);
  }
  let described = false;
  let changed = 0;
  try {
    const source = await sourceOf(database, session, statements);
    const columns = (result: ResultColumn[]): void => {
      described = true;
      sink.describe(describeResult(database, result, source));
    };
    for (const [index, statement] of statements.entries()) {
      const isLast = index === statements.length - 1;
      // A transaction each, so that none can lift the guard for the next.
      for (const guard of readOnly ? dialect.beginReadOnly : []) await session.query([guard]);
      try {
        changed += await runStatement(session, statement, isLast ? { columns, chunk: sink.chunk } : DISCARD);
      } catch (error) {
        if (index === 0 || !(error instanceof DbeditError) || hasCode(error, 'cancelled')) throw error;
        // A transaction that has failed may refuse even this question.
        const open = !readOnly && (await session.inTransaction().catch(() => session.alive));
        const undone = open || (statement.keyword === 'COMMIT' && session.alive);
        const fate = undone ? 'and its transaction was rolled back' : 'after those before it had run';
        throw new DbeditError(
          error.failure.code,
          `Statement ${index + 1} failed, ${fate}: ${error.message}`,
          error.failure,
        );
      }
      if (readOnly) await session.query(['COMMIT']);
    }
    if (!readOnly && (await session.inTransaction())) {
      throw new DbeditError('sql', 'The SQL left a transaction open, so it was rolled back. End it with COMMIT.');
    }
  } finally {
    session.close();
    // It may have changed the configuration, or the routines that are found by name.
    if (!readOnly && changesData(script, dialect.syntax)) forgetConfiguration(database);
  }
  if (!described) sink.describe(describeResult(database, [], NOT_ONE_TABLE));
  return changed;
}

/** The table behind the last statement's rows, or why they cannot be edited. Asked before any transaction starts. */
async function sourceOf(database: Database, session: Session, statements: Statement[]): Promise<Lineage | string> {
  if (!statements.slice(0, -1).every(({ keyword }) => KEEPS_CONTEXT.has(keyword))) {
    return 'To edit this result, run its SELECT without the statements before it.';
  }
  return (await lineageOf(database, session, statements.at(-1)?.sql ?? '')) ?? NOT_ONE_TABLE;
}

/** Resolves with the number of rows changed. Not every engine counts those of a statement with RETURNING. */
async function runStatement(session: Session, { sql, keyword }: Statement, sink: RowSink): Promise<number> {
  let returned = 0;
  const changed = await session.stream([sql], {
    columns: sink.columns,
    chunk(chunk) {
      returned += chunk.rowCount;
      return sink.chunk(chunk);
    },
  });
  return changed || (WRITING.has(keyword) ? returned : 0);
}

function describeResult(database: Database, result: ResultColumn[], source: Lineage | string): Description {
  const lineage = typeof source === 'string' ? null : source;
  const mapped = new Map<string, string>();
  const columns = distinctlyNamed(result).map(({ name, type }, index): Column => {
    const base = lineage?.columns.length === result.length ? lineage.columns[index] : undefined;
    // A bare column must read just as a save will read it, or the conflict check would compare unlike things.
    if (base && !mapped.has(base.name) && database.dialect.readsBare(base)) {
      mapped.set(base.name, name);
      return { ...base, name, label: name, baseName: base.name };
    }
    return resultColumn(name, type);
  });
  const readOnly = (reason: string): Description => ({
    ...readOnlyDescription('Query', 'query', reason),
    columns: columns.map((column) => ({ ...column, canInsert: false, canUpdate: false })),
  });
  if (typeof source === 'string') return readOnly(source);
  const { base } = source;
  const key = base.key.flatMap((name) => mapped.get(name) ?? []);
  if (base.key.length === 0) return readOnly(`${base.label} has no key. Open it from the tree to edit it.`);
  if (key.length < base.key.length) return readOnly(`To edit this result, also select ${base.key.join(' and ')}.`);
  return { ...base, type: 'query', columns, key, uniqueKeys: [], foreignKeys: [], checks: [] };
}
