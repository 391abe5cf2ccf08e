/** The object that rows go to, as the configuration shapes it. */
import type { Column, ObjectName } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import type { ImportRequest } from '../../common/import/plan.ts';
import { USER_EVENTS } from '../../common/setup.ts';
import { lineageOf } from '../db/describe.ts';
import { forgetLists } from '../resolve/lists.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { type Opened, openQuery } from '../resolve/open.ts';
import { resolveQuery } from '../resolve/read.ts';

export interface Target {
  description: Description;
  opened: Opened;
  /** The configuration has no say in saving, so rows can go straight to the database. */
  plain: boolean;
}

const HARMLESS: readonly (string | null | undefined)[] = [...USER_EVENTS, 'SelectionList'];

function isPlain({ own, subject, writers, handlers, broken, bar, pairing }: Opened): boolean {
  const { insert, update, merge } = writers;
  return (
    own !== null &&
    update?.kind === 'table' &&
    update.how === 'self' &&
    insert === update &&
    !merge &&
    !pairing &&
    handlers.length + broken.length === 0 &&
    subject.rules.rows.every(({ event }) => HARMLESS.includes(event)) &&
    bar.parameters.every(({ value = null }) => value === null)
  );
}

export async function openTarget(lookup: Lookup, { table, parameters, language }: ImportRequest): Promise<Target> {
  // A label must find the key that it has now.
  forgetLists(lookup.config, null);
  const query = { source: { kind: 'object' as const, ...table }, parameters, context: { language } };
  const opened = await openQuery(lookup, query, { for: 'sheet' });
  const { description } = await resolveQuery(opened);
  return { description, opened, plain: isPlain(opened) };
}

export function refuseReadOnly({ database }: Lookup): void {
  if (database.profile.readOnly) throw new DbeditError('denied', 'This connection is set to read-only.');
}

/** Moves the table's own numbering past the keys that were imported. Resolves with what the user has to know. */
export async function advanceNumbers(lookup: Lookup, { description }: Target, columns: Column[]): Promise<string[]> {
  const { database, session } = lookup;
  const { advance } = database.driver.importer;
  const anchor = description.setup?.anchor;
  if (!advance || !anchor) return [];
  const messages: string[] = [];
  for (const { name, label } of columns.filter(({ generated }) => generated === 'identity')) {
    const own = anchor.columns.find(([, shown]) => shown === name)?.[0];
    const found = await storedColumn(lookup, anchor.table, own ?? name);
    if (found && !(await advance(session, found.table, found.column)))
      messages.push(
        `You may not move the sequence of ${label} past the imported numbers. Until its owner does, new rows may clash with them.`,
      );
  }
  return messages;
}

/** The table's column behind a view's. */
async function storedColumn(
  lookup: Lookup,
  table: ObjectName,
  name: string,
): Promise<{ table: ObjectName; column: Column } | null> {
  const found = await lookup.relation(table);
  const column = found?.description.columns.find((own) => own.name === name);
  if (!found || !column) return null;
  if (found.definition === null) return { table, column };
  const base = (await lineageOf(lookup.database, lookup.session, found.definition))?.base.target;
  return base ? storedColumn(lookup, base, column.origin ?? name) : null;
}
