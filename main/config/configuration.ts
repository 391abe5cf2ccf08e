import { type ObjectName, sameObject } from '../../common/catalog.ts';
import type { ConfigKind, ServerWorkbook } from '../../common/setup.ts';
import type { Database } from '../db/database.ts';
import type { Session } from '../db/driver.ts';
import { type ConfigTable, type Discovery, discover } from './discover.ts';
import { RowIndex } from './row-index.ts';
import { type ConfigRow, configuredObject, type HandlerRow, handlerRows, type ObjectRow, objectRows } from './rows.ts';
import { Translations } from './translations.ts';
import { readWorkbooks } from './workbooks.ts';

/** Marks the formats that dbedit stores, in a table that other programs share. */
export const OWN_APP = 'dbedit';

export interface FormatRow extends ConfigRow {
  xml: string;
  app: string;
}

/** All of a database's configuration tables, merged. */
export class Configuration {
  readonly defaultSchema: string | null;
  readonly tables: ConfigTable[];
  readonly handlers: RowIndex<HandlerRow>;
  /** The rows of query lists, and then those of objects tables. */
  readonly objects: RowIndex<ObjectRow>;
  readonly formats: RowIndex<FormatRow>;
  readonly editRoutines: RowIndex<ConfigRow>;
  readonly translations: Translations;
  readonly workbooks: ServerWorkbook[];
  readonly warnings: string[];
  /** What has been looked up or loaded under this configuration, which goes when it does. */
  readonly memo = new Map<string, unknown>();

  constructor({ defaultSchema, tables, editRoutines, warnings }: Discovery) {
    const of = (...kinds: ConfigKind[]): ConfigTable[] =>
      kinds.flatMap((kind) => tables.filter((table) => table.kind === kind));
    this.defaultSchema = defaultSchema;
    this.tables = tables;
    this.warnings = warnings;
    this.handlers = new RowIndex(of('handlers', 'parameters').flatMap(handlerRows));
    this.objects = new RowIndex(of('queries', 'objects').flatMap(objectRows));
    this.formats = new RowIndex(
      of('formats').flatMap((table) =>
        table.rows.map(({ origin, cells: [schema = '', name = '', xml = '', app = ''] }) => ({
          object: configuredObject(table, schema, name),
          origin,
          xml,
          app: app.trim().toLowerCase(),
        })),
      ),
    );
    this.editRoutines = new RowIndex(editRoutines.map((object) => ({ object, origin: 'its name' })));
    this.translations = new Translations(of('translations'));
    const workbooks = of('workbooks')
      .filter((table) => this.isOwn(table))
      .flatMap((table) => readWorkbooks(table, warnings));
    this.workbooks = workbooks.filter(
      ({ name }, index) => workbooks.findIndex((other) => other.name === name) === index,
    );
  }

  /** With no database chosen, all of a server's are the user's own. */
  isOwn(table: ConfigTable): boolean {
    return !table.foreign || this.defaultSchema === null;
  }

  tableOf(object: ObjectName): ConfigTable | undefined {
    return this.tables.find((table) => sameObject(table.object, object));
  }
}

const loaded = new WeakMap<Database, Promise<Configuration>>();

/** Read once for each connection. Call it outside a transaction, which an unreadable table would spoil. */
export async function configurationOf(database: Database, session: Session): Promise<Configuration> {
  // The work that began reading it may have been cancelled.
  const known = await loaded.get(database)?.catch(() => null);
  if (known) return known;
  const loading = discover(database, session).then((discovery) => new Configuration(discovery));
  loaded.set(database, loading);
  return loading;
}

export function forgetConfiguration(database: Database): void {
  loaded.delete(database);
}
