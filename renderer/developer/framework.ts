import { sameObject } from '../../common/catalog.ts';
import { counted } from '../../common/counts.ts';
import type { ConfiguredCatalog } from '../../common/setup.ts';
import { closeSheets } from '../app/closing.ts';
import { reloadConfiguration, sheetsOn } from '../app/freshness.ts';
import { activate, addSheet } from '../app/sheets.ts';
import { connectionOf } from '../app/state.ts';
import { api } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { choose } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';

const ORDER = ['handlers', 'objects', 'parameters', 'translations', 'formats', 'workbooks', 'queries'];

function configSheets(connection: string): Sheet[] {
  const tables = connectionOf(connection)?.catalog?.configTables ?? [];
  return sheetsOn(connection).filter(
    ({ state: { source } }) => source.kind === 'object' && tables.some(({ object }) => sameObject(object, source)),
  );
}

export async function installFramework(connection: string): Promise<boolean> {
  const agreed = await choose({
    title: `Install the framework in ${connectionOf(connection)?.profile.name}?`,
    message:
      'This creates five empty tables and a view, in which you configure lists, menus, saving, formats and translations. Your own tables are not touched.',
    choices: [{ value: 'install', label: 'Install', tone: 'primary' }],
  });
  if (!agreed) return false;
  const { created } = await api('framework.install', { connection });
  await reloadConfiguration(connection);
  notify(created.length > 0 ? `Created ${created.join(', ')}.` : 'The framework is already installed.');
  return true;
}

export async function removeFramework(connection: string): Promise<void> {
  const tables = await api('framework.contents', { connection });
  if (tables.length === 0) return notify('The framework is not installed here.');
  const filled = tables.filter(({ rows }) => rows > 0).map(({ name, rows }) => `${counted(rows, 'row')} in ${name}`);
  const agreed = await choose({
    title: `Remove the framework from ${connectionOf(connection)?.profile.name}?`,
    message:
      filled.length > 0
        ? `This deletes ${filled.join(', ')}, for every user. It cannot be undone.`
        : 'Its tables are empty.',
    choices: [{ value: 'remove', label: 'Remove', tone: 'danger' }],
  });
  if (!agreed || !(await closeSheets(configSheets(connection)))) return;
  const { removed } = await api('framework.remove', { connection });
  await reloadConfiguration(connection);
  notify(`Removed ${removed.join(', ')}.`);
}

/** A sheet for each configuration table. Views are left out, since they are edited by their SQL. */
export async function openConfigurationTables(connection: string): Promise<void> {
  const editable = (): ConfiguredCatalog['configTables'] => {
    const { configTables = [], objects = [] } = connectionOf(connection)?.catalog ?? {};
    return configTables.filter(({ object }) =>
      objects.some((other) => sameObject(other, object) && other.type === 'table'),
    );
  };
  if (editable().length === 0 && !(await installFramework(connection))) return;
  const sheets = editable()
    .sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind))
    .map(
      ({ object }) =>
        configSheets(connection).find(
          ({ state: { source, parked } }) => !parked && source.kind === 'object' && sameObject(source, object),
        ) ?? addSheet({ connection, title: object.name, source: { kind: 'object', ...object } }),
    );
  if (sheets[0]) activate(sheets[0]);
}
