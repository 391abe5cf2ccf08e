/** What the user has chosen in the wizard. */
import type { CatalogObject, ObjectName } from '../../common/catalog.ts';
import { FILES_PROFILE } from '../../common/connection.ts';
import { parseLines } from '../../common/import/lines.ts';
import type { ImportRequest } from '../../common/import/plan.ts';
import { app, connectionOf, currentLanguage, type OpenConnection } from '../app/state.ts';
import type { Sheet } from '../sheet/sheet.ts';

export interface Choices {
  connection: string;
  /** Null until it is chosen, or the source's columns have suggested one. */
  job: ImportRequest['job'] | null;
  /** The one to append to or merge into. */
  table: ObjectName | null;
  /** The new one. */
  fresh: ObjectName;
  /** By source column: its target, or its name in a new table. */
  map: [string, string | null][];
  names: [string, string | null][];
  types: [string, string][];
  /** The table's columns to merge by, where not its own key. */
  mergeKey: string[] | null;
  /** The source columns that make a new table's key. */
  newKey: string[];
  /** The lines to leave out, as typed. Null until some are. */
  skipped: string | null;
  /** The new table whose namesake may be dropped. */
  replacing: string | null;
}

export function databasesOpen(): OpenConnection[] {
  const { connections, host } = app();
  const isDatabase = (engine: string): boolean =>
    engine !== FILES_PROFILE.engine && !host?.engines.find(({ id }) => id === engine)?.usesUrl;
  return connections.filter(({ profile, catalog }) => catalog && isDatabase(profile.engine));
}

export function targetsIn(connection: string): CatalogObject[] {
  const { objects = [], otherDatabases = [] } = connectionOf(connection)?.catalog ?? {};
  return objects.filter(
    ({ type, schema, hidden }) =>
      type !== 'http' && type !== 'text' && !hidden && !otherDatabases.includes(schema ?? ''),
  );
}

/** `Price list 2026.xlsx` suggests `price_list_2026`. */
export function tableNameFor(title: string): string {
  const last =
    title
      .replace(/[?#].*/, '')
      .split(/[\\/]/)
      .findLast(Boolean) ?? '';
  return last
    .replace(/(?:\.\w{2,5}){1,2}$/, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_|_$/g, '')
    .slice(0, 60);
}

/** The choices that belong to one database. */
export function startIn(
  connection: string,
  name: string,
): Pick<Choices, 'connection' | 'table' | 'fresh' | 'map' | 'mergeKey'> {
  const schema = connectionOf(connection)?.catalog?.defaultSchema ?? null;
  return { connection, table: null, fresh: { schema, name }, map: [], mergeKey: null };
}

export function firstChoices(title: string, into: Sheet | null): Choices {
  const open = databasesOpen().map(({ profile }) => profile.id);
  const connection = [into?.connection, app().current].find((id) => open.includes(id ?? '')) ?? open[0] ?? '';
  const source = into?.connection === connection ? into.state.source : undefined;
  const table =
    source?.kind === 'object' && into?.state.data.description?.readOnlyReason === null
      ? { schema: source.schema, name: source.name }
      : null;
  return {
    ...startIn(connection, tableNameFor(title)),
    table,
    job: table ? null : 'create',
    names: [],
    types: [],
    newKey: [],
    skipped: null,
    replacing: null,
  };
}

export function freshId({ connection, fresh }: Choices): string {
  return JSON.stringify([connection, fresh]);
}

/**
 * Null while there is no table to ask about, or the lines are mistyped.
 * Choices about columns that the source no longer has are passed over.
 */
export function requestOf(choices: Choices, columns: string[]): ImportRequest | null {
  const { job, table, fresh, mergeKey } = choices;
  const known = <T>(pairs: [string, T][]): [string, T][] => pairs.filter(([source]) => columns.includes(source));
  const skipLines = parseLines(choices.skipped ?? '');
  if (!skipLines) return null;
  const language = currentLanguage();
  if (job !== 'create')
    return (
      table && {
        job: job ?? 'append',
        table,
        language,
        skipLines,
        map: known(choices.map),
        key: (job === 'merge' && mergeKey) || undefined,
      }
    );
  const names = new Map(choices.names);
  const key = choices.newKey
    .filter((source) => columns.includes(source) && names.get(source) !== null)
    .map((source) => names.get(source)?.trim() ?? source);
  const name = fresh.name.trim();
  const replace = choices.replacing === freshId(choices);
  return name === ''
    ? null
    : {
        job,
        table: { ...fresh, name },
        language,
        skipLines,
        map: known(choices.names),
        types: known(choices.types),
        key,
        replace,
      };
}

export function withPair<T>(pairs: [string, T][], name: string, value: T): [string, T][] {
  return [...pairs.filter(([own]) => own !== name), [name, value]];
}
