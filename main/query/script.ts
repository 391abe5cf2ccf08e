import type { Column, Description } from '../../common/catalog.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { splitStatements } from '../../common/sql/statements.ts';
import type { Database } from '../db/database.ts';
import { type Lineage, lineageOf, readOnlyDescription } from '../db/describe.ts';
import type { ResultColumn, RowSink, Session } from '../db/driver.ts';
import type { LoadSink } from './load.ts';

const READING = new Set(['SELECT', 'WITH', 'VALUES', 'TABLE', 'SHOW', 'EXPLAIN', 'DESCRIBE', 'DESC', 'PRAGMA']);
const DISCARD: RowSink = { columns: () => {}, chunk: () => undefined };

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
    for (const statement of readOnly ? dialect.beginReadOnly : []) await session.query([statement]);
    for (const [index, { sql }] of statements.entries()) {
      const isLast = index === statements.length - 1;
      const lineage = isLast ? await lineageOf(database, session, sql) : null;
      const columns = (result: ResultColumn[]): void => {
        described = true;
        sink.describe(describeResult(database, result, lineage));
      };
      try {
        changed += await session.stream([sql], isLast ? { columns, chunk: sink.chunk } : DISCARD);
      } catch (error) {
        if (index === 0 || !(error instanceof DbeditError) || hasCode(error, 'cancelled')) throw error;
        const message = `Statement ${index + 1} failed, after those before it had run: ${error.message}`;
        throw new DbeditError(error.failure.code, message, error.failure);
      }
    }
    if (!readOnly && (await session.inTransaction())) {
      throw new DbeditError('sql', 'The SQL left a transaction open, so it was rolled back. End it with COMMIT.');
    }
  } finally {
    session.close();
  }
  if (!described) sink.describe(describeResult(database, [], null));
  return changed;
}

function describeResult(database: Database, result: ResultColumn[], lineage: Lineage | null): Description {
  const taken = new Set<string>();
  const mapped = new Map<string, string>();
  const columns = result.map(({ name: given, type }, index): Column => {
    let name = given || '?column?';
    for (let count = 2; taken.has(name); count++) name = `${given} (${count})`;
    taken.add(name);
    const base = lineage?.columns.length === result.length ? lineage.columns[index] : undefined;
    // A bare column must read just as a save will read it, or the conflict check would compare unlike things.
    if (base && !mapped.has(base.name) && database.dialect.readsBare(base)) {
      mapped.set(base.name, name);
      return { ...base, name, label: name, baseName: base.name };
    }
    const fixed = { nullable: true, default: null, generated: null, canInsert: false, canUpdate: false, comment: null };
    return { name, label: name, type, ...fixed };
  });
  const readOnly = (reason: string): Description => ({
    ...readOnlyDescription('Query', 'query', reason),
    columns: columns.map((column) => ({ ...column, canInsert: false, canUpdate: false })),
  });
  if (!lineage) return readOnly('Only a result whose rows come from one table can be edited.');
  const { base } = lineage;
  const key = base.key.flatMap((name) => mapped.get(name) ?? []);
  if (base.key.length === 0) return readOnly(`${base.label} has no key. Open it from the tree to edit it.`);
  if (key.length < base.key.length) return readOnly(`To edit this result, also select ${base.key.join(' and ')}.`);
  return { ...base, type: 'query', columns, key, uniqueKeys: [], foreignKeys: [], checks: [] };
}
