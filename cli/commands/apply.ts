import { isWritten } from '../../common/catalog.ts';
import type { ChangeRef, ChangeSet, Conflict, Problem } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { MAX_FILE_BYTES } from '../../common/limits.ts';
import { quoteValue, valueText } from '../../common/values/value.ts';
import { Database } from '../../main/db/database.ts';
import { labelsToKeys } from '../../main/resolve/labels.ts';
import { Lookup } from '../../main/resolve/lookup.ts';
import { resolveQuery } from '../../main/resolve/read.ts';
import type { Connection } from '../../main/services/kinds.ts';
import { operationsOf } from '../../main/services/operations.ts';
import type { Service } from '../../main/services/service.ts';
import { decodeText, readText, tooLarge } from '../../main/storage/files.ts';
import { type NamedChange, readChanges } from '../changes-file.ts';
import { EXIT, Exit, tell, withDetail } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { type ObjectOptions, refuseUnknown, serviceQuery, settledQuery, withObject } from '../object.ts';

const MOST_LINES = 20;
const STANDARD_INPUT = 'Standard input';

async function readStandardInput(): Promise<string> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    size += piece.length;
    if (size > MAX_FILE_BYTES) throw tooLarge(STANDARD_INPUT);
    pieces.push(piece);
  }
  return decodeText(Buffer.concat(pieces), STANDARD_INPUT);
}

function report(status: number, lines: string[], ending: string): Exit {
  const more = lines.length > MOST_LINES ? [`…and ${lines.length - MOST_LINES} more.`] : [];
  return new Exit(status, [...lines.slice(0, MOST_LINES), ...more, ending].join('\n'));
}

function refusal(changes: NamedChange[], problems: Problem[], written: string[] = [], unsure: string[] = []): Exit {
  const lines = problems.map((problem) => {
    const { at } = problem;
    return `${at ? `${changes[at.change]?.name}: ` : ''}${withDetail(problem)}`;
  });
  const endings = [
    written.length > 0 && `This save cannot be rolled back, so these stay written: ${written.join(', ')}.`,
    unsure.length > 0 && `These may have been written, so look before you repeat them: ${unsure.join(', ')}.`,
  ];
  return report(EXIT.failed, lines, endings.filter(Boolean).join('\n') || 'Nothing was written.');
}

function conflict(changes: NamedChange[], conflicts: Conflict[]): Exit {
  const lines = conflicts.flatMap(({ at, theirs, columns }) => {
    const change = changes[at.change];
    if (!theirs) return [`${change?.name}: conflict: the row is gone, or no longer holds these values.`];
    const [read, now] = [new Map(change?.row), new Map(theirs)];
    return columns.map(
      (name) =>
        `${change?.name}: conflict: ${name} was ${quoteValue(read.get(name) ?? null)} and is now ${quoteValue(now.get(name) ?? null)}.`,
    );
  });
  return report(EXIT.conflict, lines, 'Nothing was written. Read the rows again, and redo the changes on them.');
}

/**
 * Bytes print like the text `0x…`, and a SQLite cell may hold either. Where that is all that a conflict is about,
 * the change takes the cell as it really is. True if any change was corrected.
 */
function correctLookalikes(changes: NamedChange[], conflicts: Conflict[]): boolean {
  let corrected = false;
  for (const { at, theirs, columns } of conflicts) {
    const now = new Map(theirs);
    for (const field of changes[at.change]?.row ?? []) {
      const actual = now.get(field[0]);
      if (!actual || !columns.includes(field[0]) || valueText(actual) !== valueText(field[1])) continue;
      field[1] = actual;
      corrected = true;
    }
  }
  return corrected;
}

interface Planned {
  description: Description;
  changes: NamedChange[];
  sets: ChangeSet[];
}

async function changesFrom(path: string, description: Description): Promise<NamedChange[]> {
  return path === '-'
    ? readChanges(await readStandardInput(), STANDARD_INPUT, description)
    : readChanges(readText(path), path, description);
}

function unchangeable({ label, readOnlyReason }: Description): Exit {
  return new Exit(EXIT.failed, `${label} cannot be changed. ${readOnlyReason}`);
}

async function forDatabase(database: Database, name: string, path: string, options: ObjectOptions): Promise<Planned> {
  const { description, opened } = await withObject(database, name, options, { for: 'sheet' }, (found) => {
    refuseUnknown(found, options.param);
    return resolveQuery(found);
  });
  const changes = await changesFrom(path, description);
  if (description.readOnlyReason !== null && opened.subject.body.kind !== 'relation') throw unchangeable(description);
  const unclear = await database.use(async (session) =>
    labelsToKeys(await Lookup.of(database, session, true), description, changes),
  );
  if (unclear.length > 0) throw refusal(changes, unclear);
  const via = settledQuery(opened);
  if (description.columns.some(isWritten)) {
    // Loaded on demand: the function library would slow the start of every other command.
    const { addFormulaResults } = await import('../formula-changes.ts');
    const faults = await addFormulaResults(database, via, description, changes);
    if (faults.length > 0) throw refusal(changes, faults);
  }
  return { description, changes, sets: [{ object: opened.subject.object, changes, via }] };
}

async function forService(service: Service, name: string, path: string, options: ObjectOptions): Promise<Planned> {
  const via = await serviceQuery(service, name, options);
  const description = await service.describe(via);
  if (description.readOnlyReason !== null || !description.target) throw unchangeable(description);
  const changes = await changesFrom(path, description);
  return { description, changes, sets: [{ object: description.target, changes, via }] };
}

export async function apply(
  connection: Connection,
  name: string,
  path: string,
  options: ObjectOptions & { dryRun?: boolean },
): Promise<void> {
  const { description, changes, sets } = await (connection instanceof Database
    ? forDatabase(connection, name, path, options)
    : forService(connection, name, path, options));
  const { preview, save } = operationsOf(connection);
  for (const warning of description.warnings) tell(`Warning: ${warning}`);
  if (options.dryRun) {
    const { sql, problems, conflicts } = await interruptible(async (signal) => {
      const first = await preview(sets, signal);
      return correctLookalikes(changes, first.conflicts) ? preview(sets, signal) : first;
    });
    if (problems.length > 0) throw refusal(changes, problems);
    process.stdout.write(sql);
    if (conflicts.length > 0) throw conflict(changes, conflicts);
    return;
  }
  const result = await interruptible(async (signal) => {
    const first = await save(sets, { signal });
    const again = first.status === 'conflict' && correctLookalikes(changes, first.conflicts);
    return again ? save(sets, { signal }) : first;
  });
  if (result.status === 'unknown') throw new Exit(EXIT.failed, `The outcome is unknown. ${result.message}`);
  if (result.status === 'conflict') throw conflict(changes, result.conflicts);
  if (result.status === 'refused') {
    const names = (refs: ChangeRef[] = []): string[] => refs.flatMap(({ change }) => changes[change]?.name ?? []);
    throw refusal(changes, result.problems, names(result.written), names(result.unsure));
  }
  for (const message of result.sets[0]?.messages ?? []) tell(message);
  const { inserted, updated, deleted } = result;
  process.stdout.write(`${JSON.stringify({ inserted, updated, deleted })}\n`);
}
