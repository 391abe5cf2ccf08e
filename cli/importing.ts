import type { ObjectName } from '../common/catalog.ts';
import { counted } from '../common/counts.ts';
import { hasCode } from '../common/errors.ts';
import type { ImportPlan, ImportRequest, ImportResult, Obstacle, SampleRow } from '../common/import/plan.ts';
import { placeOfProblem, unlistedRows, whatWasWritten } from '../common/import/words.ts';
import { valueText } from '../common/values/value.ts';
import type { Database } from '../main/db/database.ts';
import { describeImport, previewImport, runImport } from '../main/import/import.ts';
import type { Installation } from '../main/installation.ts';
import { findObject } from '../main/query/find-object.ts';
import { Lookup } from '../main/resolve/lookup.ts';
import { openQuery } from '../main/resolve/open.ts';
import type { SourceTable } from '../main/sources/read/table.ts';
import { withDatabase } from './connect.ts';
import { EXIT, Exit, tell, withDetail } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { refuseUnknown } from './object.ts';
import { printJson } from './output.ts';
import { doubtText, tellReading } from './read-options.ts';
import { type SourceFlags, withSource } from './with-source.ts';

type Pairs = [string, string][];

export interface ImportFlags extends SourceFlags {
  create?: boolean;
  merge?: boolean;
  replace?: boolean;
  key?: string[];
  map?: Pairs;
  skipUnmatched?: boolean;
  skipLines?: number[];
  type?: Pairs;
  dryRun?: boolean;
  param?: Pairs;
  lang?: string;
}

const ADVICE = {
  map: 'Say where a column goes with --map SOURCE=COLUMN, or leave it out with --map SOURCE=.',
  types: 'See --type.',
  key: 'Name the key with --key.',
  replace: 'Add --replace to do that, or leave out --create to append to it.',
};

function checkUsage({ create, merge, replace, type, key, param }: ImportFlags): void {
  if (!create && (replace || type)) throw new Exit(EXIT.usage, `${replace ? '--replace' : '--type'} needs --create.`);
  if (key && !create && !merge) throw new Exit(EXIT.usage, '--key needs --merge or --create.');
  if (param && create) throw new Exit(EXIT.usage, 'A new table has no parameters.');
}

/** A new table's name has a schema only if what stands before its dot is one. */
async function findTable(lookup: Lookup, text: string, { create, param = [] }: ImportFlags): Promise<ObjectName> {
  try {
    const table = await findObject(lookup, text);
    if (param.length > 0)
      refuseUnknown(
        await openQuery(lookup, { source: { kind: 'object', ...table }, parameters: param }, { for: 'rows' }),
        param,
      );
    return table;
  } catch (error) {
    if (!hasCode(error, 'not-found')) throw error;
    if (!create) throw new Exit(EXIT.failed, `${(error as Error).message} To make a new table, add --create.`);
    const { schemas } = await lookup.catalog();
    const schema = schemas.find((name) => text.startsWith(`${name}.`));
    if (schema !== undefined) return { schema, name: text.slice(schema.length + 1) };
    if (schemas.length > 0 && text.includes('.'))
      throw new Exit(EXIT.failed, `There is no schema “${text.split('.')[0]}”.`);
    return { schema: null, name: text };
  }
}

function obstacleText({ message, settledBy, doubt }: Obstacle): string {
  if (doubt) return doubtText(doubt);
  return settledBy ? `${message} ${ADVICE[settledBy]}` : message;
}

/** A misspelled heading must not cost a column unnoticed, so leaving one out has to be asked for. */
function checkPlan({ columns, obstacles, warnings, table }: ImportPlan, { skipUnmatched }: ImportFlags): void {
  const leftOut = (why: string): string =>
    columns.flatMap(({ source, left }) => (left === why ? `“${source}”` : [])).join(', ');
  const [unmatched, readOnly] = [leftOut('unmatched'), leftOut('read-only')];
  const lines = obstacles.map(obstacleText);
  if (unmatched && !skipUnmatched && obstacles.every(({ settledBy, doubt }) => settledBy || doubt))
    lines.unshift(
      `${table.name} has no column for ${unmatched}. Use --map SOURCE=COLUMN, or --skip-unmatched to leave out what has none.`,
    );
  if (lines.length > 0) throw new Exit(EXIT.failed, [...lines, whatWasWritten(0)].join('\n'));
  if (unmatched) tell(`Left out, since ${table.name} has no such column: ${unmatched}.`);
  if (readOnly) tell(`Left out, since the database sets the values itself: ${readOnly}.`);
  for (const warning of warnings) tell(`Warning: ${warning}`);
}

function failure(result: Exclude<ImportResult, { status: 'imported' }>): Exit {
  if (result.status === 'unknown') return new Exit(EXIT.failed, `The outcome is unknown. ${result.message}`);
  if (result.status === 'conflict') return new Exit(EXIT.conflict, `${result.message}\n${whatWasWritten(0)}`);
  const lines = result.problems.map((problem) =>
    [placeOfProblem(problem), withDetail(problem)].filter(Boolean).join(': '),
  );
  const unlisted = unlistedRows(result);
  if (unlisted > 0) lines.push(`At least ${counted(unlisted, 'more row')} at fault.`);
  return new Exit(EXIT.failed, [...lines, whatWasWritten(result.written)].join('\n'));
}

function printable({ op, line, key, cells }: SampleRow): unknown {
  const shown = cells.map(({ column, old, value }) => ({
    column,
    old: old === undefined ? old : valueText(old),
    new: valueText(value),
  }));
  return { op, line, key: key.map(valueText), cells: shown };
}

async function importInto(
  database: Database,
  table: ObjectName,
  source: SourceTable,
  flags: ImportFlags,
  signal: AbortSignal,
): Promise<void> {
  const request: ImportRequest = {
    job: flags.create ? 'create' : flags.merge ? 'merge' : 'append',
    table,
    map: flags.map?.map(([from, to]) => [from, to || null]),
    types: flags.type,
    key: flags.key?.flatMap((text) => text.split(',').map((part) => part.trim())),
    skipLines: flags.skipLines,
    replace: flags.replace,
    parameters: flags.param,
    language: flags.lang,
  };
  const plan = await describeImport(database, source, request, { signal });
  const { doubts } = source.reading;
  tellReading({
    ...source.reading,
    doubts: doubts.filter((doubt) => !plan.obstacles.some((obstacle) => obstacle.doubt === doubt)),
  });
  checkPlan(plan, flags);
  if (flags.dryRun) {
    const preview = await previewImport(database, source, request, { signal });
    if (preview.status !== 'checked') throw failure(preview);
    const { inserted, updated, unchanged, sample } = preview;
    const columns = plan.columns.map(({ source: from, target, typeName }) => ({
      source: from,
      column: target,
      type: typeName,
    }));
    const key = request.job === 'append' ? [] : plan.key;
    return printJson({ inserted, updated, deleted: 0, unchanged, key, columns, sample: sample.map(printable) });
  }
  const result = await runImport(database, source, request, { signal });
  if (result.status !== 'imported') throw failure(result);
  for (const message of result.messages) tell(message);
  process.stdout.write(`${JSON.stringify({ inserted: result.inserted, updated: result.updated, deleted: 0 })}\n`);
}

export function importFile(
  installation: Installation,
  address: string,
  name: string,
  file: string,
  flags: ImportFlags,
): Promise<void> {
  checkUsage(flags);
  return withDatabase(installation, address, (database) =>
    interruptible(async (signal) => {
      const table = await database.use(
        async (session) => findTable(await Lookup.of(database, session), name, flags),
        signal,
      );
      await withSource(file, flags, signal, (source) => importInto(database, table, source, flags, signal));
    }),
  );
}
