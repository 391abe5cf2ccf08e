import type { Column } from '../../common/catalog.ts';
import type { TableFormat } from '../../common/format/format.ts';
import { readFormatJson } from '../../common/format/read-json.ts';
import { readFormatXml } from '../../common/format/read-xml.ts';
import { findNamed, named } from '../../common/names.ts';
import type { Fact } from '../../common/setup.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { holdsCode } from '../config/built-in-rules.ts';
import { type FormatRow, OWN_APP } from '../config/configuration.ts';
import type { HandlerRow } from '../config/rows.ts';
import { gather } from '../db/results.ts';
import { selectStatement } from '../query/select.ts';
import { commandsOf } from './callable.ts';
import { equalTo } from './list-lookup.ts';
import type { Lookup } from './lookup.ts';
import { gatherOutside } from './outside.ts';
import { runCommands, tolerate } from './run.ts';
import type { Scope } from './scope.ts';
import { culpritOf, resolveReference, type Subject } from './subject.ts';

/** What the configuration says about a sheet's looks, as far as that takes queries. */
export interface Looks {
  /** Each has a column's name, its alias, and whether it shows. */
  dynamic: Value[][];
  xml: Pick<FormatRow, 'xml' | 'origin'> | undefined;
}

const MOST_ROWS = 10_000;

async function rowsOfRule(lookup: Lookup, subject: Subject, row: HandlerRow, scope: Scope): Promise<Value[][]> {
  const { dialect } = lookup;
  const { body } = await resolveReference(lookup, row.handler, subject.object.schema);
  if (body.kind === 'outside') return (await gatherOutside(lookup, body, scope, MOST_ROWS)).rows;
  if (body.kind !== 'relation') {
    const commands = commandsOf(dialect, body, scope);
    return (await gather((sink) => runCommands(lookup, commands, 'rollback', sink), MOST_ROWS)).rows;
  }
  const { columns, order, where } = body.fields;
  const conditions = where.map(({ column, parameter }) =>
    equalTo(dialect, column, scope.find(parameter)?.value ?? null),
  );
  return lookup.session.query(
    selectStatement(dialect, body.description, null, { columns, order, conditions, limit: MOST_ROWS }),
  );
}

/** The parameters that routines for formats take. */
export function formatScope(scope: Scope, { object }: Pick<Subject, 'object'>): Scope {
  return scope.withFields('row', [
    ['schema', object.schema],
    ['name', object.name],
    ['app', OWN_APP],
  ]);
}

export async function loadLooks(lookup: Lookup, subject: Subject, scope: Scope, warnings: string[]): Promise<Looks> {
  const dynamic: Value[][] = [];
  for (const row of subject.rules.all('DynamicColumns')) {
    dynamic.push(...((await tolerate(warnings, culpritOf(row), () => rowsOfRule(lookup, subject, row, scope))) ?? []));
  }
  const loader = subject.rules.table('LoadFormat');
  const loaded =
    loader &&
    (await tolerate(warnings, culpritOf(loader), () =>
      rowsOfRule(lookup, subject, loader, formatScope(scope, subject)),
    ));
  const xml = loaded?.[0]?.find((cell) => typeof cell === 'string' && cell.trimStart().startsWith('<'));
  const stored = lookup.config.formats.of(subject.object).filter((row) => row.xml.trim() !== '');
  const chosen = stored.find(({ app }) => app === OWN_APP) ?? stored.find(({ app }) => app === '');
  return { dynamic, xml: loader && typeof xml === 'string' ? { xml, origin: loader.origin } : chosen };
}

/** Gives each column its label and the marks that the rules put on it. */
export function dressColumns(
  lookup: Lookup,
  subject: Subject,
  columns: Column[],
  looks: Looks,
  language: string | undefined,
  facts: Fact[],
): Column[] {
  const { rules, object } = subject;
  const isConfig = lookup.config.tableOf(object) !== undefined;
  return columns.map((column) => {
    const { name } = column;
    const translated = rules.covering(name, 'DoNotTranslate')
      ? undefined
      : lookup.config.translations.find(language, object, name);
    if (translated?.label)
      facts.push({ setting: 'Translation', column: name, value: translated.label, origin: translated.origin });
    const [, alias = null, visible = null] =
      findNamed(looks.dynamic, name, ([own = null]) => valueText(own) ?? '') ?? [];
    const shows = typeof visible === 'string' ? truthOf(visible) : null;
    const hidden = shows === null ? (column.hidden ?? (rules.column(name, 'HideByDefault') && true)) : !shows;
    return {
      ...column,
      label: valueText(alias) || (translated?.label ?? column.label),
      comment: translated?.comment ?? column.comment,
      hidden,
      noSort: rules.covering(name, 'DoNotSort') && true,
      link: rules.column(name, 'AddHyperlinks') && true,
      code: (isConfig && holdsCode(name)) || undefined,
    };
  });
}

const parsed = new WeakMap<object, { columns: string; format: TableFormat }>();

export function formatOf(
  { rules }: Subject,
  columns: Column[],
  { xml }: Looks,
  warnings: string[],
  facts: Fact[],
): TableFormat {
  let format: TableFormat = { layout: null, rules: [], views: [], warnings: [] };
  if (xml) {
    const shape = JSON.stringify(columns.map(({ name, type }) => [name, type.kind]));
    const known = parsed.get(xml);
    format = known?.columns === shape ? known.format : readFormatXml(xml.xml, columns);
    parsed.set(xml, { columns: shape, format });
    warnings.push(...format.warnings.map((warning) => `${xml.origin}: ${warning}`));
    facts.push({ setting: 'Layout', column: null, value: 'Excel format', origin: xml.origin });
  }
  const conditional = rules.all('Format').flatMap((row) => {
    const read = readFormatJson(
      row.handler.code,
      row.column === null ? null : (named(columns, row.column)?.name ?? row.column),
    );
    warnings.push(...read.warnings.map((warning) => `${row.origin}: ${warning}`));
    return read.rules;
  });
  return { ...format, rules: [...format.rules, ...conditional], warnings: [] };
}
