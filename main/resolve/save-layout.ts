import { type ObjectName, qualifiedName } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { writeFormatXml } from '../../common/format/write-xml.ts';
import type { Layout } from '../../common/workbook.ts';
import { forgetConfiguration, OWN_APP } from '../config/configuration.ts';
import type { ConfigTable } from '../config/discover.ts';
import { tableName } from '../db/driver.ts';
import { DISCARD } from '../db/results.ts';
import { bind, joinSql, type Sql, sql } from '../db/sql.ts';
import { type Callable, commandsOf } from './callable.ts';
import type { Resolved } from './describe.ts';
import type { Lookup } from './lookup.ts';
import { formatScope } from './presentation.ts';
import { runCommands } from './run.ts';
import { resolveReference } from './subject.ts';

/** The vendor's frameworks let users store a format through this routine only. */
const FRAMEWORK_ROUTINE = 'xl_update_table_format';

async function store({ dialect, session }: Lookup, table: ConfigTable, object: ObjectName, xml: string): Promise<void> {
  const [schema, name = '', content = '', app] = table.fields.map((field) => field && dialect.quote(field));
  const target = tableName(dialect, table.object);
  const conditions: Sql[] = [sql`LOWER(${name}) = LOWER(${bind(object.name)})`];
  const fields: [string, Sql][] = [
    [name, bind(object.name)],
    [content, bind(xml)],
  ];
  if (schema && object.schema !== null) {
    conditions.push(sql`(${schema} IS NULL OR LOWER(${schema}) = LOWER(${bind(object.schema)}))`);
    fields.push([schema, bind(object.schema)]);
  }
  if (app) {
    conditions.push(sql`LOWER(${app}) = ${bind(OWN_APP)}`);
    fields.push([app, bind(OWN_APP)]);
  }
  const { count } = await session.write(
    sql`UPDATE ${target} SET ${content} = ${bind(xml)} WHERE ${joinSql(conditions, ' AND ')}`,
  );
  const values = joinSql(
    fields.map(([, value]) => value),
    ', ',
  );
  if (count === 0)
    await session.write(sql`INSERT INTO ${target} (${fields.map(([field]) => field).join(', ')}) VALUES (${values})`);
}

/** Where a layout can be stored: by the SaveFormat handler, in a formats table, or by the framework's routine. */
async function placeFor({ opened: { lookup, subject } }: Resolved): Promise<Callable | ConfigTable> {
  const saver = subject.rules.table('SaveFormat');
  const body = saver && (await resolveReference(lookup, saver.handler, subject.object.schema)).body;
  if (body?.kind === 'code' || body?.kind === 'routine') return body;
  const tables = lookup.config.tables.filter(
    (table) => table.kind === 'formats' && (!table.foreign || table.object.schema === subject.object.schema),
  );
  for (const table of tables) {
    const { can } = (await lookup.relation(table.object))?.description ?? {};
    if (can?.insert && can.update) return table;
    const routine = await lookup.routine({ schema: table.object.schema, name: FRAMEWORK_ROUTINE });
    if (routine) return routine;
  }
  const way =
    tables.length > 0
      ? 'You may not write to its formats table.'
      : 'It has no formats table. Install the framework to get one.';
  throw new DbeditError('denied', `The layout cannot be saved in this database. ${way}`);
}

/** Stores a sheet's layout for everyone who opens its object. What only Excel uses is kept as it was. */
export async function saveLayout(resolved: Resolved, layout: Layout): Promise<void> {
  const { lookup, subject, looks, bar } = resolved.opened;
  if (lookup.database.profile.readOnly) throw new DbeditError('denied', 'This connection is set to read-only.');
  const { columns } = resolved.description;
  const xml = writeFormatXml(qualifiedName(subject.object), layout, columns, looks.xml?.xml ?? null);
  const place = await placeFor(resolved);
  if ('fields' in place) {
    await store(lookup, place, subject.object, xml);
  } else {
    const names = ['excelFormatXML', 'excel_format_xml', 'format', 'xml'];
    const scope = formatScope(bar.scope, subject).withFields(
      'row',
      names.map((name) => [name, xml]),
    );
    await runCommands(lookup, commandsOf(lookup.dialect, place, scope), 'commit', DISCARD);
  }
  forgetConfiguration(lookup.database);
}
