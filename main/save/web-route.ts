import type { ChangeSet } from '../../common/changes.ts';
import type { Lookup } from '../resolve/lookup.ts';
import { isConfigured, openQuery } from '../resolve/open.ts';
import { resolveQuery } from '../resolve/read.ts';
import { fetchedFor } from '../resolve/read-outside.ts';
import { hasHttpCommands } from '../resolve/writers.ts';
import type { RestWork } from './by-commands.ts';
import { checkLists } from './list-check.ts';
import { editedColumns, refuseCompany } from './route.ts';

/** The work of a save that goes by HTTP commands, and not to the database; null for any other. */
export async function webWorkOf(lookup: Lookup, sets: ChangeSet[]): Promise<RestWork | null> {
  for (const set of sets) {
    const query = set.via ?? { source: { kind: 'object', ...set.object } };
    // This much is known without asking the database, so other saves lose no time here.
    const mayBe = query.source.kind === 'address' || lookup.config.objects.of(set.object).some(hasHttpCommands);
    if (!mayBe || !isConfigured(query)) continue;
    const opened = await openQuery(lookup, query, { for: 'save', edited: editedColumns(set) });
    const { body, rules } = opened.subject;
    const commands = opened.writers.web;
    if (!commands || body.kind !== 'outside') continue;
    refuseCompany(sets, set);
    const { description } = await resolveQuery(opened);
    const fetched = await fetchedFor(opened, body);
    return {
      requester: lookup.database,
      description,
      commands,
      fetched,
      set,
      unsent: fetched.table.reading.columns.map(({ name }) => name).filter((name) => rules.column(name, 'DoNotSave')),
      check: (rows) =>
        checkLists(
          lookup,
          rows.flatMap((row) => [...row.set.keys()].map((column) => ({ row, column }))),
        ),
    };
  }
  return null;
}
