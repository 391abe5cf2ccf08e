import type { Outputs } from '../../common/api.ts';
import type { Parameter } from '../../common/catalog.ts';
import type { Profile } from '../../common/connection.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Query } from '../../common/query.ts';
import { NO_SYNTAX } from '../../common/sql/scanner.ts';
import { forgetConfiguration } from '../config/configuration.ts';
import { Database } from '../db/database.ts';
import { type LoadRequest, loadRows } from '../query/load.ts';
import { changesData } from '../query/script.ts';
import type { LoadSink } from '../query/sink.ts';
import { configuredCatalog } from '../resolve/catalog.ts';
import { forgetLists } from '../resolve/lists.ts';
import { Lookup } from '../resolve/lookup.ts';
import { isConfigured, type Opened, openQuery } from '../resolve/open.ts';
import { resolveQuery } from '../resolve/read.ts';
import { previewChanges, saveChanges } from '../save/save.ts';
import type { Connection } from './kinds.ts';
import type { Service } from './service.ts';

/** What every connection can do, whether it is a database or a service. */
export interface Operations extends Pick<Service, 'preview' | 'save'> {
  server(): Promise<string>;
  catalog(language?: string, fresh?: boolean): Promise<Outputs['catalog.read']>;
  describe(query: Query, freshLists?: boolean): Promise<Description>;
  parameters(query: Query): Promise<Parameter[]>;
  /** Resolves with the number of rows that the load changed. */
  load(request: LoadRequest, sink: LoadSink, signal?: AbortSignal): Promise<number>;
  /** Whether the load may change data, so that stopping it would undo that. */
  writes(request: LoadRequest): boolean;
  /** A sorted load is quicker with a limit. */
  limitSpeedsSort: boolean;
}

function needsSql({ name }: Profile): DbeditError {
  return new DbeditError('invalid', `This needs a SQL database, and ${name} is not one.`);
}

/** For work that needs SQL. */
export function databaseOf(connection: Connection): Database {
  if (connection instanceof Database) return connection;
  throw needsSql(connection.profile);
}

export function openSheet(lookup: Lookup, query: Query): Promise<Opened> {
  if (!isConfigured(query)) throw new DbeditError('invalid', 'A SQL sheet has no configuration.');
  return openQuery(lookup, query, { for: 'sheet' });
}

function ofDatabase(database: Database): Operations {
  const { dialect } = database;
  const looking = <T>(work: (lookup: Lookup) => Promise<T>): Promise<T> =>
    database.use(async (session) => work(await Lookup.of(database, session)));
  return {
    server: () => database.use((session) => database.driver.version(session)),
    catalog: (language, fresh) => {
      if (fresh) forgetConfiguration(database);
      return looking(async (lookup) => ({ ...(await configuredCatalog(lookup, language)), syntax: dialect.syntax }));
    },
    describe: (query, freshLists) =>
      looking(async (lookup) => {
        if (freshLists) forgetLists(lookup.config, null);
        return (await resolveQuery(await openSheet(lookup, query))).description;
      }),
    parameters: (query) => looking(async (lookup) => (await openSheet(lookup, query)).bar.parameters),
    load: (request, sink, signal) => loadRows(database, request, sink, signal),
    writes: ({ source, mayWrite }) =>
      mayWrite === true &&
      (source.kind === 'handler' || (source.kind === 'sql' && changesData(source.sql, dialect.syntax))),
    limitSpeedsSort: Boolean(dialect.limitSpeedsSort),
    preview: (sets, signal) => previewChanges(database, sets, signal),
    save: (sets, options) => saveChanges(database, sets, options),
  };
}

function ofService(service: Service): Operations {
  const withoutSql = <T extends Query>(query: T): T => {
    if (query.source.kind === 'sql') throw needsSql(service.profile);
    return query;
  };
  const unconfigured = { queryLists: [], languages: [], workbooks: [], configTables: [], warnings: [] };
  return {
    server: async () => service.server,
    catalog: async (_language, fresh) => ({ ...unconfigured, ...(await service.catalog(fresh)), syntax: NO_SYNTAX }),
    describe: async (query) => service.describe(withoutSql(query)),
    parameters: async (query) => service.parameters(withoutSql(query)),
    load: async (request, sink, signal) => service.load(withoutSql(request), sink, signal).then(() => 0),
    writes: () => false,
    limitSpeedsSort: false,
    preview: (sets, signal) => service.preview(sets, signal),
    save: (sets, options) => service.save(sets, options),
  };
}

export function operationsOf(connection: Connection): Operations {
  return connection instanceof Database ? ofDatabase(connection) : ofService(connection);
}
