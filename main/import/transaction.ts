/** The transaction around an import that goes straight to the database, with the new table's making. */
import { randomBytes } from 'node:crypto';
import type { ObjectName } from '../../common/catalog.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { Counts, ImportRequest } from '../../common/import/plan.ts';
import type { Database } from '../db/database.ts';
import { type Session, tableName } from '../db/driver.ts';
import type { Job } from './changes.ts';
import { createStatement } from './create-statement.ts';
import { type Written, writeRows } from './direct.ts';
import { type Lasting, Unplaced } from './writer.ts';

/** What has happened so far, for when the import stops. */
export interface Trail {
  lasting: Lasting;
  /** Set as the statement that makes it all visible is sent. */
  commit: { mark: string | null; written: Written } | null;
  /** Tables under passing names, which have to go whatever happens. */
  scraps: ObjectName[];
}

/** The rows are no longer those that the preview was made from. */
export class Outdated extends Error {}

export function holdToPreview({ expected }: ImportRequest, { inserted, updated }: Counts): void {
  if (expected && (expected.inserted !== inserted || expected.updated !== updated)) throw new Outdated();
}

export async function transact(job: Job, trail: Trail): Promise<Written> {
  try {
    return await attempt(job, trail, false);
  } catch (error) {
    if (!(error instanceof Unplaced) || !job.target || !job.plan.transactional) throw error;
    await attempt(job, trail, true);
    throw error;
  }
}

/** With `searching`, it only looks for the row that an earlier attempt could not name, and keeps nothing. */
async function attempt(job: Job, trail: Trail, searching: boolean): Promise<Written> {
  const { lookup, plan, target, links, request } = job;
  const { dialect, session, database } = lookup;
  const { importer, witness } = database.driver;
  const run = async (...statements: string[]): Promise<void> => {
    for (const statement of statements) await session.query([statement]);
  };
  const scrap = (): ObjectName => {
    const table = { schema: plan.table.schema, name: `dbedit_import_${randomBytes(6).toString('hex')}` };
    trail.scraps.push(table);
    return table;
  };
  const staged = !target && importer.rename ? scrap() : null;
  const table = staged ?? plan.table;
  const create = async (): Promise<void> => {
    const columns = links.map(({ column }) => column);
    await run(
      createStatement(dialect, table, columns, plan.key) + ((await importer.tableOptions?.(session, table)) ?? ''),
    );
  };
  let committed = false;
  try {
    if (staged) await create();
    await run(...dialect.begin, ...(searching ? dialect.settle : []));
    if (!target && !staged) {
      if (plan.replaces) await run(`DROP TABLE ${tableName(dialect, table)}`);
      await create();
    }
    const uniqueKeys = target ? job.description.uniqueKeys : [{ name: 'PRIMARY', columns: plan.key }];
    const singly = !plan.transactional || (searching && dialect.settle.length === 0);
    const written = await writeRows(job, { ...job.description, target: table, uniqueKeys }, trail.lasting, singly);
    if (searching) return written;
    if (plan.transactional) holdToPreview(request, written);
    await run(...dialect.settle).catch((error: unknown) => {
      throw error instanceof DbeditError && !hasCode(error, 'disconnected', 'locked')
        ? new Unplaced(error.failure)
        : error;
    });
    if (staged) await run('COMMIT');
    const aside: [ObjectName, ObjectName][] = staged && plan.replaces ? [[plan.table, scrap()]] : [];
    trail.commit = { mark: (await witness?.mark(session)) ?? null, written };
    await run((staged && importer.rename?.([...aside, [staged, plan.table]])) ?? 'COMMIT');
    committed = true;
    return written;
  } finally {
    if (!committed) await rollBack(session);
  }
}

async function rollBack(session: Session): Promise<void> {
  // If that fails, closing the session has the same effect.
  await session
    .query(['ROLLBACK'])
    .catch(async () => (await session.inTransaction().catch(() => true)) && session.close());
}

const TRIES = 10;

/** Resolves with what the user has to know. A large rollback keeps its table locked for a while. */
export async function dropScraps(database: Database, { scraps }: Trail): Promise<string[]> {
  if (scraps.length === 0) return [];
  const names = scraps.map((table) => tableName(database.dialect, table)).join(', ');
  for (let tries = 1; ; tries++) {
    try {
      await database.use((session) => session.query([`DROP TABLE IF EXISTS ${names}`]));
      return [];
    } catch (error) {
      if (!hasCode(error, 'locked') || tries === TRIES)
        return [`A working table may be left behind. Drop it if it is there: ${names}.`];
    }
  }
}
