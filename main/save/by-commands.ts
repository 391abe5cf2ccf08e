/** Saving a sheet by HTTP commands: the rows are read again and checked here, and `main/web/` sends them. */
import { type Column, resultColumn } from '../../common/catalog.ts';
import type { ChangeSet, Field, Preview, Problem, SaveResult } from '../../common/changes.ts';
import { columnsByName, type Description } from '../../common/description.ts';
import type { SourceCommands } from '../../common/query.ts';
import { sendingTo } from '../../common/sources/outside.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import type { RestChange } from '../../common/web/fill.ts';
import type { Fetched } from '../sources/fetch.ts';
import { parameterFields } from '../sources/saving.ts';
import { demandApproval, outsideOf, type Requester } from '../sources/trust.ts';
import { rowReader, unlimitedType } from '../sources/values.ts';
import { previewRest, type RestSave, saveRest } from '../web/rest-save.ts';
import type { SaveOptions } from './options.ts';
import { matcherFor, type Reading } from './reread.ts';
import { type Row, resolveRows } from './rows.ts';
import { AMBIGUOUS, type Findings } from './verify.ts';
import { admitNewRows } from './web-new-rows.ts';

export interface RestWork {
  requester: Requester;
  description: Description;
  commands: SourceCommands;
  /** The source as it is now. */
  fetched: Fetched;
  set: ChangeSet;
  /** The columns that the configuration keeps out of requests. */
  unsent?: string[];
  /** Further rules for the edits, once each row's `current` is known. */
  check?: (rows: Row[]) => Promise<Problem[]>;
}

/** A command that replaces a record would wipe what the sheet does not show, so those columns go along. */
function allColumns({ description, fetched }: RestWork): Column[] {
  const shown = columnsByName(description);
  const { columns } = fetched.table.reading;
  if (columns.length === 0) return description.columns;
  return columns.map((column) => shown.get(column.name) ?? resultColumn(column.name, unlimitedType(column, true)));
}

/** Fills in each row's `current`, and reports those that are no longer as they were read. */
async function findAgain(work: RestWork, columns: Column[], rows: Row[], signal?: AbortSignal): Promise<Findings> {
  const { table } = work.fetched;
  const found = new Map(rows.map((row): [Row, Reading[]] => [row, []]));
  const [seekersOf, read] = [matcherFor(rows), rowReader(table, columns)];
  const places = new Map(columns.map((column, at) => [column, at]));
  for await (const batch of rows.length > 0 ? table.batches(signal) : []) {
    for (const values of batch.rows.map(read)) {
      for (const row of seekersOf((column) => values[places.get(column) ?? -1] ?? null))
        found.get(row)?.push(new Map(columns.map((column, at) => [column, values[at] ?? null])));
    }
  }
  const findings: Findings = { conflicts: [], problems: [] };
  for (const [row, [now, twin]] of found) {
    const stale = [...row.expected]
      .filter(([column, value]) => !sameMeaning(column.type, value, now?.get(column) ?? null))
      .map(([{ name }]) => name);
    const theirs = now && work.description.columns.map((column): Field => [column.name, now.get(column) ?? null]);
    if (twin) findings.problems.push({ at: row.at, code: 'invalid', message: AMBIGUOUS });
    else if (!theirs) findings.conflicts.push({ at: row.at, theirs: null, columns: [] });
    else if (stale.length > 0) findings.conflicts.push({ at: row.at, theirs, columns: stale });
    else row.current = now;
  }
  return findings;
}

async function plan(work: RestWork, signal?: AbortSignal): Promise<Findings & { save: RestSave }> {
  const { requester, description, commands, fetched, set, unsent = [] } = work;
  const byName = columnsByName(description);
  const key = description.key.flatMap((name) => byName.get(name) ?? []);
  const table = { description, name: description.name, columns: byName, key };
  const { rows, problems } = resolveRows([
    { table, changes: set.changes, anyTwin: false, at: (change) => ({ set: 0, change }) },
  ]);
  for (const at of rows.flatMap(({ merged }) => merged))
    problems.push({ at, code: 'invalid', message: 'This row is changed twice. Put its changes together.' });
  const columns = allColumns(work);
  const sought = problems.length > 0 ? [] : rows.filter(({ op }) => op !== 'insert');
  const found = await findAgain(work, columns, sought, signal);
  problems.push(...found.problems);
  const isSound = problems.length + found.conflicts.length === 0;
  if (isSound) problems.push(...(await admitNewRows(description, fetched.table, rows, signal)));
  if (isSound && work.check) problems.push(...(await work.check(rows)));
  const fields = <T>(values: Map<Column, T>): Field<T>[] => [...values].map(([{ name }, value]) => [name, value]);
  const changes = (isSound ? rows : []).map(
    ({ op, at, set: edits, current }): RestChange => ({
      op,
      row: set.changes[at.change]?.row ?? [],
      set: fields(edits),
      current: current ? fields(current) : undefined,
    }),
  );
  const save: RestSave = {
    web: outsideOf(requester).web,
    commands,
    changes,
    pages: fetched.pages,
    selectUrl: fetched.address,
    parameters: parameterFields(description),
    columns: columns.filter((column) => key.includes(column) || !unsent.includes(column.name)),
    mayVisit: ({ origin }) => demandApproval(requester, sendingTo(origin)),
  };
  return { save, problems, conflicts: found.conflicts };
}

export async function previewByCommands(work: RestWork, signal?: AbortSignal): Promise<Preview> {
  const { save, problems, conflicts } = await plan(work, signal);
  const preview = await previewRest(save);
  return { sql: preview.sql, problems: [...problems, ...preview.problems], conflicts };
}

/** It throws only before the first request. */
export async function saveByCommands(work: RestWork, options: SaveOptions): Promise<SaveResult> {
  const { save, problems, conflicts } = await plan(work, options.signal);
  if (problems.length > 0) return { status: 'refused', problems, written: [] };
  return conflicts.length > 0 ? { status: 'conflict', conflicts } : saveRest(save, options);
}
