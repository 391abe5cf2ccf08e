import { type ObjectName, qualifiedName, sameObject } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { parseTarget, type Target } from '../../common/handlers/target.ts';
import type { SourceCommands } from '../../common/query.ts';
import type { SaveMode } from '../../common/setup.ts';
import { isStatement, parseObjectName } from '../config/object-names.ts';
import type { ObjectRow, Reference } from '../config/rows.ts';
import { type Callable, codeOf, inputsOf } from './callable.ts';
import type { Lookup } from './lookup.ts';
import { tolerate } from './run.ts';
import { builtInOf } from './scope.ts';
import { culpritOf, definitionOf, resolveReference, type Subject } from './subject.ts';

export interface TableWriter {
  kind: 'table';
  base: Description;
  /** `self` is the object's own table or view; `detected` comes from its definition. */
  how: 'self' | 'stated' | 'detected';
  culprit: string;
}

export interface CallWriter {
  kind: 'call';
  callable: Callable;
  culprit: string;
}

/** What takes a change to the database. */
export type Writer = TableWriter | CallWriter;

export const OPERATIONS = ['insert', 'update', 'delete'] as const;

export interface Writers {
  insert?: Writer;
  update?: Writer;
  delete?: Writer;
  /** Takes every row of the sheet, in place of the other three. */
  merge?: Writer;
  /** HTTP commands, in place of them all. */
  web?: SourceCommands;
  origin: string;
  /** Why there is none. */
  reason?: string;
}

export interface ChangeHandler {
  column: string | null;
  writer: Writer;
  target: Target;
  origin: string;
}

export const BY_NAME = 'found by its name';

export function takes(writer: Writer | undefined, builtIn: RegExp): boolean {
  return writer?.kind === 'call' && inputsOf(writer.callable).some(({ name }) => builtIn.test(builtInOf(name) ?? ''));
}

export function modeOf({ insert, update, delete: remove, merge }: Writers): SaveMode {
  const all = [insert, update, remove].filter((writer) => writer !== undefined);
  const call = all.find((writer) => writer.kind === 'call');
  if (merge) return 'merge';
  if (!call) return all.length > 0 ? 'table' : 'none';
  if (takes(call, /^json_(?:changes|values)/)) return 'json';
  if (call.callable.kind === 'code') return 'code';
  return new Set(all).size === 1 && all.length > 1 ? 'routine' : 'routines';
}

export function tableWriters(base: Description, how: TableWriter['how'], origin: string): Writers {
  const writer: TableWriter = { kind: 'table', base, how, culprit: base.name };
  return { insert: writer, update: writer, delete: writer, origin };
}

async function writerOf(lookup: Lookup, subject: Subject, reference: Reference, culprit: string): Promise<Writer> {
  const { body } = await resolveReference(lookup, reference, subject.object.schema);
  if (body.kind === 'outside')
    throw new DbeditError('invalid', 'A file or a URL can only be read, and takes no changes.');
  if (body.kind !== 'relation') return { kind: 'call', callable: body, culprit };
  const isSelf = subject.body.kind === 'relation' && sameObject(body.object, subject.object);
  return { kind: 'table', base: body.description, how: isSelf ? 'self' : 'stated', culprit };
}

/** Called for a delete, an update routine that cannot tell the operations apart would write the row instead. */
function serving(update: Writer, origin: string): Writers {
  return takes(update, /^(?:edit_action|json_changes)/)
    ? { insert: update, update, delete: update, origin }
    : { update, origin };
}

const HTTP_COMMAND = /^\s*(?:[A-Z]+\s+)?(?:https?:\/\/|\{\$?url\b)/i;

export function hasHttpCommands(entry: ObjectRow): boolean {
  return OPERATIONS.some((op) => HTTP_COMMAND.test(entry[op]));
}

function webWriters({ type }: Subject, entry: ObjectRow): Writers {
  if (type !== 'http') throw new DbeditError('invalid', 'Only an HTTP object can be saved by HTTP commands.');
  const given = OPERATIONS.filter((op) => entry[op] !== '');
  if (!given.every((op) => HTTP_COMMAND.test(entry[op])))
    throw new DbeditError('invalid', 'It mixes HTTP commands with other ways to save.');
  return { web: Object.fromEntries(given.map((op) => [op, entry[op]])), origin: entry.origin };
}

async function statedWriters(lookup: Lookup, subject: Subject, entry: ObjectRow): Promise<Writers> {
  const { origin } = entry;
  if (hasHttpCommands(entry)) return webWriters(subject, entry);
  const byText = new Map<string, Writer>();
  const writers: Writers = { origin };
  for (const op of OPERATIONS) {
    const text = entry[op];
    if (text === '') continue;
    const culprit = `${op.toUpperCase()}_${entry.list ? 'PROCEDURE' : 'OBJECT'} of ${subject.object.name} (${origin})`;
    writers[op] =
      byText.get(text.toLowerCase()) ??
      (isStatement(text)
        ? { kind: 'call', callable: codeOf(text, lookup.dialect.syntax), culprit }
        : await writerOf(lookup, subject, { ...parseObjectName(text), type: 'TABLE', code: '' }, culprit));
    byText.set(text.toLowerCase(), writers[op]);
  }
  const [first, ...others] = [...byText.values()].filter((writer) => writer.kind === 'table');
  if (
    others.some(
      ({ base }) => base !== first?.base && JSON.stringify(base.target) !== JSON.stringify(first?.base.target),
    )
  )
    throw new DbeditError('invalid', 'It names different tables for inserts, updates and deletes.');
  for (const op of OPERATIONS) if (writers[op]?.kind === 'table') writers[op] = first;
  const { insert, update, delete: remove } = writers;
  if (insert && !update && !remove) return { merge: insert, origin };
  return update && !insert && !remove ? serving(update, origin) : writers;
}

/** The routine, or SQL code, named like the object with a suffix. */
async function companion(lookup: Lookup, subject: Subject, suffix: string): Promise<CallWriter | undefined> {
  const { schema, name } = subject.object;
  for (const stem of new Set([name, name.replace(/_select$/i, '')])) {
    const wanted: ObjectName = { schema, name: `${stem}_${suffix}` };
    const listed = lookup.config.editRoutines.of(wanted).find(({ object }) => object.schema === schema);
    const found = listed && (await lookup.routine(listed.object));
    if (found) return { kind: 'call', callable: found, culprit: qualifiedName(found.object) };
    const defined = definitionOf(lookup, wanted);
    if (defined?.type === 'CODE')
      return {
        kind: 'call',
        callable: codeOf(defined.code, lookup.dialect.syntax),
        culprit: `${defined.object.name} (${defined.origin})`,
      };
  }
  return undefined;
}

async function namedWriters(lookup: Lookup, subject: Subject): Promise<Writers | null> {
  const writers: Writers = { origin: BY_NAME };
  for (const op of OPERATIONS) writers[op] = await companion(lookup, subject, op);
  const { insert, update, delete: remove } = writers;
  if (update && !insert && !remove) return serving(update, BY_NAME);
  if (insert || update || remove) return writers;
  const merge = await companion(lookup, subject, 'merge');
  return merge ? { merge, origin: BY_NAME } : null;
}

/** How the configuration says to save: by a query list, the objects table, or names. Null when it says nothing. */
export async function configuredWriters(lookup: Lookup, subject: Subject, warnings: string[]): Promise<Writers | null> {
  const barred = subject.rules.table('DoNotChange') ?? subject.rules.table('DoNotSave');
  if (barred)
    return {
      origin: barred.origin,
      reason: `The database’s configuration switches saving off here (${barred.origin}).`,
    };
  const saving = subject.entries.filter((row) => OPERATIONS.some((op) => row[op] !== ''));
  const [first] = saving;
  const unusable = (origin: string): Writers => ({
    origin,
    reason: `Its configuration for saving cannot be followed. ${warnings.at(-1)}`,
  });
  if (!first) {
    const found = await tolerate(warnings, 'Its edit routines', () => namedWriters(lookup, subject));
    return found === undefined ? unusable(BY_NAME) : found;
  }
  // A list that only passes on the objects table's row is not the place to correct it.
  const entry = saving.find((row) => row.list === null && OPERATIONS.every((op) => row[op] === first[op])) ?? first;
  const writers = await tolerate(warnings, entry.origin, () => statedWriters(lookup, subject, entry));
  if (!writers) return unusable(entry.origin);
  // A view that names itself leaves it to the database, or else to detection.
  const namesItself = OPERATIONS.every((op) => writers[op]?.kind === 'table' && writers[op].how === 'self');
  return namesItself ? null : writers;
}

/** `broken` has the columns, or null for all, whose edits would miss a handler that the developer relies on. */
export async function changeHandlers(
  lookup: Lookup,
  subject: Subject,
  warnings: string[],
): Promise<{ handlers: ChangeHandler[]; broken: (string | null)[] }> {
  const handlers: ChangeHandler[] = [];
  const broken: (string | null)[] = [];
  if (subject.rules.table('DoNotChange')) return { handlers, broken };
  const rows = subject.rules.all('Change').sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  for (const row of rows) {
    const { column, origin } = row;
    const writer = await tolerate(warnings, culpritOf(row), () =>
      writerOf(lookup, subject, row.handler, culpritOf(row)),
    );
    if (writer) handlers.push({ column, writer, target: parseTarget(row.target), origin });
    else broken.push(column);
  }
  const found = subject.rules.table('DoNotAddChangeHandler')
    ? undefined
    : await tolerate(warnings, 'Its change routine', () => companion(lookup, subject, 'change'));
  const isListed = rows.some(
    ({ handler }) =>
      handler.name.toLowerCase() === `${subject.object.name.replace(/_select$/i, '')}_change`.toLowerCase(),
  );
  if (found && !isListed) handlers.push({ column: null, writer: found, target: parseTarget(null), origin: BY_NAME });
  return { handlers, broken };
}
