import type { ChangeSet } from '../../common/changes.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { foldName } from '../../common/names.ts';
import { describeObject } from '../db/describe.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { type Opened, openQuery } from '../resolve/open.ts';
import { resolveQuery } from '../resolve/read.ts';
import { ConfiguredRoute } from './configured-route.ts';
import { editedColumns, type Route } from './route.ts';

function plainRoute(description: Description, { changes }: ChangeSet, set: number): Route {
  const table = { description, changes, at: (change: number) => ({ set, change }) };
  return {
    problems: [],
    tables: [table],
    mirror: table,
    called: [],
    alone: false,
    writes: [foldName(description.name)],
    verify: async () => ({ conflicts: [], problems: [] }),
    calls: () => ({ handlers: [], deletes: [], writes: [] }),
    claims: () => [],
    rename: (column) => column,
    written: async (mirrored) => mirrored,
  };
}

function isPlain({ subject, writers, handlers, bar }: Opened): boolean {
  const savesItself =
    writers.update?.kind === 'table' &&
    writers.update.how === 'self' &&
    writers.insert === writers.update &&
    writers.delete === writers.update;
  return (
    savesItself &&
    !subject.handler &&
    subject.rules.rows.length === 0 &&
    handlers.length === 0 &&
    bar.parameters.every(({ value = null }) => value === null)
  );
}

/** Each object is described afresh, so that a save never relies on a table as it once was. */
export async function routeOf(lookup: Lookup, set: ChangeSet, index: number): Promise<Route> {
  const { source, parameters, context } = set.via ?? { source: { kind: 'object' as const, ...set.object } };
  // SQL that the user wrote is no more bound by the configuration than an UPDATE typed there would be.
  if (source.kind === 'sql')
    return plainRoute(await describeObject(lookup.database, lookup.session, set.object), set, index);
  const opened = await openQuery(lookup, { source, parameters, context }, { for: 'save', edited: editedColumns(set) });
  // No route would carry these changes, and the save would seem to succeed.
  if (opened.writers.web)
    throw new DbeditError('invalid', `The way to save ${set.object.name} has changed. Reload it.`);
  if (opened.own && isPlain(opened)) return plainRoute(opened.own, set, index);
  const route = new ConfiguredRoute(await resolveQuery(opened), set, index);
  await route.plan();
  return route;
}
