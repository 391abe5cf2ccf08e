/** Publishes, appends or merges a source's rows: all of them, or none. */
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { ImportPlan, ImportPreview, ImportRequest, ImportResult, Refusal } from '../../common/import/plan.ts';
import { foldName } from '../../common/names.ts';
import { forgetConfiguration } from '../config/configuration.ts';
import { askOutcome } from '../db/commit-outcome.ts';
import type { Database } from '../db/database.ts';
import { forgetLists } from '../resolve/lists.ts';
import { Lookup } from '../resolve/lookup.ts';
import { previewChanges, saveChanges } from '../save/save.ts';
import type { SourceTable } from '../sources/read/table.ts';
import { Changes, type Job } from './changes.ts';
import { type Edits, gatherEdits } from './configured.ts';
import { withoutLines } from './left-out.ts';
import { planImport } from './plan.ts';
import { Refused } from './refused.ts';
import { advanceNumbers } from './target.ts';
import { dropScraps, holdToPreview, Outdated, type Trail, transact } from './transaction.ts';

export type ImportOptions = Pick<Job, 'signal' | 'onProgress'>;

const CONFLICT: Refusal = {
  status: 'conflict',
  message: 'Someone else changed these rows meanwhile. Look at what would change now, and import again.',
};
const LOOK_FIRST = 'Look at the rows before you import again, or they could be added twice.';

function refusal({ problems, lines }: Refused, written: number): Refusal {
  return { status: 'refused', problems, lines, written };
}

export function describeImport(
  database: Database,
  source: SourceTable,
  request: ImportRequest,
  { signal }: ImportOptions = {},
): Promise<ImportPlan> {
  return database.use(
    async (session) => (await planImport(await Lookup.of(database, session), source.reading, request)).plan,
    signal,
  );
}

/** Plans afresh, so that an import never relies on a table as it once was. */
function withJob<T>(
  database: Database,
  source: SourceTable,
  request: ImportRequest,
  options: ImportOptions,
  work: (job: Job) => Promise<T>,
): Promise<T> {
  return database.use(async (session) => {
    const lookup = await Lookup.of(database, session);
    const planned = await planImport(lookup, source.reading, request);
    const { obstacles } = planned.plan;
    if (obstacles.length > 0) throw new Refused(obstacles.map(({ message }) => ({ code: 'invalid', message })));
    return work({ ...planned, ...options, lookup, source: withoutLines(source, request.skipLines), request });
  }, options.signal);
}

/** Reads and checks every row. Only a configured object's edits are kept. */
async function readThrough(job: Job, changes: Changes): Promise<Edits | null> {
  if (job.target && !job.target.plain) return gatherEdits(job, job.target, changes);
  for await (const _piece of changes.pieces());
  return null;
}

/** What the import would add and change. It writes and locks nothing, so the database's own rules are not tried. */
export async function previewImport(
  database: Database,
  source: SourceTable,
  request: ImportRequest,
  options: ImportOptions = {},
): Promise<ImportPreview> {
  try {
    const { edits, preview } = await withJob(database, source, request, options, async (job) => {
      const changes = new Changes(job, false);
      const gathered = await readThrough(job, changes);
      return {
        edits: gathered,
        preview: { status: 'checked' as const, ...changes.counts, sample: await changes.sample() },
      };
    });
    if (!edits) return preview;
    const { problems, conflicts } = await previewChanges(database, edits.sets, options.signal);
    if (problems.length > 0) throw new Refused(problems.map(edits.place));
    return conflicts.length > 0 ? CONFLICT : preview;
  } catch (error) {
    if (error instanceof Refused) return refusal(error, 0);
    throw error;
  }
}

export async function runImport(
  database: Database,
  source: SourceTable,
  request: ImportRequest,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const trail: Trail = { lasting: { rows: 0, inFlight: false }, commit: null, scraps: [] };
  let messages: string[];
  let result: ImportResult;
  try {
    result = await write(database, source, request, options, trail).catch((error: unknown) =>
      judge(database, trail, error),
    );
  } finally {
    messages = await dropScraps(database, trail);
  }
  if (result.status === 'imported') result.messages.push(...messages);
  else if (result.status === 'refused') for (const message of messages) result.problems.push({ code: 'sql', message });
  else result.message = [result.message, ...messages].join(' ');
  return result;
}

async function write(
  database: Database,
  source: SourceTable,
  request: ImportRequest,
  options: ImportOptions,
  trail: Trail,
): Promise<ImportResult> {
  const { signal, onProgress } = options;
  const gathered = await withJob(database, source, request, options, async (job) => {
    const { target, plan, lookup } = job;
    const changes = new Changes({ ...job, onProgress: (fraction) => onProgress?.(fraction / 10) }, false);
    // Where nothing can be taken back, all that can be checked is checked first.
    if (target && !(target.plain && plan.transactional)) {
      const edits = await readThrough(job, changes);
      holdToPreview(request, changes.counts);
      if (edits) return { job, target, edits, counts: changes.counts };
    }
    try {
      return { status: 'imported' as const, ...(await transact(job, trail)) };
    } finally {
      forgetLists(lookup.config, [foldName(plan.table.name)]);
      if (!target || lookup.config.tables.some(({ object }) => object.name === plan.table.name))
        forgetConfiguration(database);
    }
  });
  if (!gathered.edits) return gathered;
  const { job, target, edits, counts } = gathered;
  const saved = await saveChanges(database, edits.sets, {
    signal,
    onProgress: (fraction) => onProgress?.(0.1 + 0.9 * fraction),
  });
  if (saved.status === 'unknown') return saved;
  if (saved.status === 'conflict') return CONFLICT;
  if (saved.status === 'refused') return refusal(new Refused(saved.problems.map(edits.place)), saved.written.length);
  const numbered = counts.inserted > 0 ? job.links.map(({ column }) => column) : [];
  // The rows are saved, so a failure here must not pass for the import's.
  const unmoved = await database
    .use(async (session) => advanceNumbers(await Lookup.of(database, session), target, numbered))
    .catch((error: Error) => [`The table’s numbering could not be moved past the imported keys: ${error.message}`]);
  return { status: 'imported', ...counts, messages: [...(saved.sets[0]?.messages ?? []), ...unmoved] };
}

async function judge(database: Database, { commit, lasting }: Trail, error: unknown): Promise<ImportResult> {
  if (error instanceof Outdated) return CONFLICT;
  if (error instanceof Refused) return refusal(error, lasting.rows);
  if (!(error instanceof DbeditError)) throw error;
  if (commit && hasCode(error, 'disconnected', 'cancelled')) {
    const outcome = lasting.rows > 0 ? 'committed' : await askOutcome(database, commit.mark);
    if (outcome === 'committed') return { status: 'imported', ...commit.written };
    const message = `The connection broke while the import was being committed, so the database has either all of it or none. ${LOOK_FIRST}`;
    if (outcome === 'open') return { status: 'unknown', message };
  } else if (lasting.inFlight) {
    const message = `The import stopped while writing to a table that cannot roll back, so some of its rows may be stored. ${LOOK_FIRST}`;
    return { status: 'unknown', message };
  }
  return { status: 'refused', problems: [error.failure], written: lasting.rows };
}
