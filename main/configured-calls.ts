import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CallName } from '../common/api.ts';
import { isNumeric } from '../common/catalog.ts';
import { DbeditError } from '../common/errors.ts';
import type { ExportSheet } from '../common/export.ts';
import { valueText } from '../common/values/value.ts';
import type { Answers, Services } from './calls.ts';
import { forgetConfiguration } from './config/configuration.ts';
import { frameworkContents, installFramework, removeFramework } from './config/framework.ts';
import type { Database } from './db/database.ts';
import { reportHtml } from './export/html.ts';
import { launchCommand } from './handlers/launch.ts';
import { prepareHandler } from './handlers/prepare.ts';
import { referrersOf } from './resolve/catalog.ts';
import { ListTable } from './resolve/list-lookup.ts';
import { Lookup } from './resolve/lookup.ts';
import { resolveQuery } from './resolve/read.ts';
import { saveLayout } from './resolve/save-layout.ts';
import { openSheet } from './services/operations.ts';
import { refuseDatabase, writeAtomically } from './storage/files.ts';

type Group = 'query' | 'lists' | 'layout' | 'handlers' | 'report' | 'framework' | 'log';
type Names = Extract<CallName, `${Group}.${string}` | 'catalog.read' | 'catalog.referrers' | 'files.exists'>;

function printable(sheets: ExportSheet[]): string {
  return reportHtml(
    sheets.map(({ title, columns, rows }) => ({
      title,
      columns: columns.map(({ label, type }) => ({ label, numeric: isNumeric(type) })),
      rows: rows.map((row) => row.map((value) => valueText(value) ?? '')),
    })),
  );
}

/** The calls that have to do with a database's configuration. */
export function configuredCalls({ databases, tasks, approvals, resources, printPdf }: Services): Answers<Names> {
  const looking = async <T>(
    connection: string,
    work: (lookup: Lookup) => Promise<T>,
    signal?: AbortSignal,
    quick = false,
  ): Promise<T> => {
    const database = await databases.get(connection);
    return database.use(async (session) => work(await Lookup.of(database, session, quick)), signal);
  };
  const changing = async <T>(
    connection: string,
    change: (database: Database, resources: string) => Promise<T>,
  ): Promise<T> => {
    const database = await databases.get(connection);
    return change(database, resources).finally(() => forgetConfiguration(database));
  };
  return {
    'catalog.read': async ({ connection, language, fresh }) =>
      (await databases.operations(connection)).catalog(language, fresh),
    'catalog.referrers': ({ connection, object, language }) =>
      looking(connection, (lookup) => referrersOf(lookup, object, language)),
    'query.describe': async ({ connection, query, freshLists }) =>
      (await databases.operations(connection)).describe(query, freshLists),
    'query.parameters': async ({ connection, query }) => (await databases.operations(connection)).parameters(query),
    'lists.find': ({ task, connection, lookup: source, question }) =>
      tasks.run(task, ({ signal }) =>
        looking(connection, async (lookup) => (await ListTable.of(lookup, source)).find(question), signal, true),
      ),
    'layout.save': ({ connection, query, layout }) =>
      looking(connection, async (lookup) => saveLayout(await resolveQuery(await openSheet(lookup, query)), layout)),
    'handlers.prepare': ({ task, connection, request }) =>
      tasks.run(task, ({ signal }) =>
        looking(
          connection,
          async (lookup) => {
            const { inputs, link, command } = await prepareHandler(lookup, request);
            const text = command?.text ?? link;
            return {
              inputs,
              link,
              command: command?.text,
              approved: text !== undefined && approvals.has(lookup.database.profile, text),
            };
          },
          signal,
          request.withLists !== true,
        ),
      ),
    'handlers.approve': async ({ connection, text }) =>
      approvals.add((await databases.either(connection)).profile, text),
    'handlers.launch': ({ task, connection, request }) =>
      tasks.run(task, async ({ signal }) => {
        const { command } = await looking(connection, (lookup) => prepareHandler(lookup, request), signal);
        // Planned afresh, so that only the very text that was approved can run.
        if (!command || !approvals.has((await databases.get(connection)).profile, command.text))
          throw new DbeditError('denied', 'This command has not been approved.');
        return launchCommand(command, { cwd: command.cwd, signal });
      }),
    'handlers.saveAs': ({ task, connection, query, target, path }) =>
      tasks.run(task, async ({ signal }) => {
        refuseDatabase(path);
        // The code pages that it brings would slow every start.
        const [{ saveAs }, { parseSaveAs }] = await Promise.all([
          import('./handlers/save-as.ts'),
          import('./export/csv.ts'),
        ]);
        return saveAs(await databases.get(connection), query, { ...parseSaveAs(target), path, signal });
      }),
    'report.write': async ({ path, kind, sheets }) => {
      refuseDatabase(path);
      if (kind === 'xlsx') return writeAtomically(path, await (await import('./export/xlsx.ts')).xlsxOf(sheets));
      if (!printPdf) throw new DbeditError('invalid', 'Only the desktop app can make a PDF.');
      return writeAtomically(path, await printPdf(printable(sheets)));
    },
    'files.exists': ({ path }) => ({ path: resolve(path), exists: existsSync(path) }),
    'framework.contents': async ({ connection }) => frameworkContents(await databases.get(connection), resources),
    'framework.install': ({ connection }) => changing(connection, installFramework),
    'framework.remove': ({ connection }) => changing(connection, removeFramework),
    'log.read': async ({ connection }) => (await databases.get(connection)).log.entries,
  };
}
