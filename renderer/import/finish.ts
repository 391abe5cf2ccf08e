import { type ObjectName, sameObject } from '../../common/catalog.ts';
import { counted, formatCount } from '../../common/counts.ts';
import type { Counts, ImportRequest } from '../../common/import/plan.ts';
import { reloadConfiguration, sheetsOn } from '../app/freshness.ts';
import { openObject } from '../app/sheets.ts';
import { connectionOf } from '../app/state.ts';
import { notify } from '../ui/notices.tsx';

export interface Imported extends Counts {
  connection: string;
  table: ObjectName;
  job: ImportRequest['job'];
  messages: string[];
}

/** Has the tree and the sheets catch up, since triggers and lists may reach any of them, and shows the table. */
export async function afterImport({ connection, table, job, inserted, updated, messages }: Imported): Promise<void> {
  const changed = job === 'merge' ? `, and changed ${formatCount(updated)}` : '';
  const summary =
    inserted === 0 && updated > 0
      ? `Changed ${counted(updated, 'row')} in ${table.name}.`
      : `Added ${counted(inserted, 'row')} to ${table.name}${changed}.`;
  notify([summary, ...messages].join(' '));
  await reloadConfiguration(connection);
  const label = connectionOf(connection)?.catalog?.objects.find((own) => sameObject(own, table))?.label ?? table.name;
  // A sheet that was opened by its bare name is the same table.
  const source = sheetsOn(connection)
    .map(({ state }) => state.source)
    .find((own) => own.kind === 'object' && own.schema === null && own.name === table.name);
  const isDefault = table.schema === connectionOf(connection)?.catalog?.defaultSchema;
  openObject(connection, { ...table, label, ...(source && isDefault && { schema: null }) });
}
