import type { Column, ColumnType, ForeignKey, ObjectName } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { formatCount } from '../../common/counts.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { itemsFor } from '../../common/list-index.ts';
import { type ListItem, type ListLookup, MAX_LIST_ITEMS, MAX_SENT_ITEMS, type ValueList } from '../../common/lists.ts';
import { foldName, named } from '../../common/names.ts';
import type { SortKey } from '../../common/query.ts';
import { identifierOf, scanSql } from '../../common/sql/scanner.ts';
import { valueText } from '../../common/values/value.ts';
import type { Configuration } from '../config/configuration.ts';
import { parseObjectName } from '../config/object-names.ts';
import type { HandlerRow } from '../config/rows.ts';
import { Rules } from '../config/rules.ts';
import { gather, type Result } from '../db/results.ts';
import { renderSql } from '../db/sql.ts';
import type { OutsideBody } from '../sources/template.ts';
import { type Callable, commandsOf, type Input, inputsOf } from './callable.ts';
import { ListTable, listItem } from './list-lookup.ts';
import type { Lookup } from './lookup.ts';
import { fillFrom, gatherOutside } from './outside.ts';
import { runCommands } from './run.ts';
import type { Scope } from './scope.ts';
import { type RelationBody, resolveReference } from './subject.ts';

export interface LoadedList {
  list: ValueList;
  keyType?: ColumnType;
  /** The table behind it, however short it is. */
  source?: ListLookup;
  /** The parameters that decide its items. */
  uses: string[];
}

const LIST = 'list ';

/** Drops the kept lists that depend on these objects; or all of them. */
export function forgetLists({ memo }: Configuration, names: string[] | null): void {
  for (const [key, loaded] of memo) {
    if (!key.startsWith(LIST)) continue;
    if (!names || (loaded as LoadedList).list.dependsOn.some((name) => names.includes(name))) memo.delete(key);
  }
}

const LABEL_NAMES = [/^(?:name|title|label|caption)$/, /(?:name|title|label)$/, /^(?:description|code|number|email)$/];
const SECRET_NAME = /pass(?:word|wd)|secret|token|hash|salt/;
/** These say something about a row, and do not tell it from the others. */
const REMARK_NAME = /(?:^|_)(status|state|stage|type|kind|note|comment|remark|memo)s?$/;

/** The text that best tells a person which row is meant. */
function labelColumn({ target, columns, uniqueKeys, foreignKeys }: Description, key: Column): Column | undefined {
  const isKey = ({ name }: Column): boolean => uniqueKeys.some((unique) => unique.columns.join() === name);
  // In a table of statuses, the status is the name.
  const isRemark = (column: Column): boolean => {
    const word = REMARK_NAME.exec(column.name.toLowerCase())?.[1];
    return word !== undefined && !isKey(column) && !target?.name.toLowerCase().includes(word);
  };
  const rank = (column: Column): number => {
    const byName = LABEL_NAMES.findIndex((pattern) => pattern.test(column.name.toLowerCase()));
    const isUnique = isKey(column);
    if (byName === 0 || byName === 1) return byName + (isUnique ? 0 : 0.5);
    return (isUnique ? 2 : byName === 2 ? 3 : 4) + (column.nullable ? 0.5 : 0);
  };
  return columns
    .filter((column) => column !== key && column.type.kind === 'text' && !SECRET_NAME.test(column.name.toLowerCase()))
    .filter((column) => !isRemark(column) && !foreignKeys.some((foreign) => foreign.columns.includes(column.name)))
    .sort((a, b) => rank(a) - rank(b))[0];
}

async function tableList(
  lookup: Lookup,
  source: ListLookup,
  description: Description,
  order: SortKey[],
): Promise<LoadedList> {
  return lookup.remember(LIST + JSON.stringify([source, order]), async () => {
    const table = new ListTable(lookup, source, description);
    const isLong = await table.hasMoreThan(MAX_SENT_ITEMS);
    const list: ValueList = {
      items: isLong ? [] : await table.all(order),
      labelled: source.key !== source.label,
      strict: false,
      parent: source.parent,
      lookup: isLong ? source : undefined,
      dependsOn: [foldName(source.table.name)],
    };
    return { list, keyType: table.key.type, source, uses: [] };
  });
}

const ascending = (column: Column): SortKey[] => [{ column: column.name, descending: false }];

/** The list that a foreign key of one column implies. Bare numbers would tell nobody anything. */
export async function foreignKeyList(
  lookup: Lookup,
  { parent, parentColumns }: ForeignKey,
): Promise<LoadedList | undefined> {
  const found = await lookup.relation(parent);
  const key = found?.description.columns.find(({ name }) => name === parentColumns[0]);
  if (!found || !key) return undefined;
  const label = labelColumn(found.description, key) ?? (key.type.kind === 'text' ? key : undefined);
  const source = { table: found.object, key: key.name, label: label?.name ?? '', where: [] };
  return label && tableList(lookup, source, found.description, ascending(label));
}

/** A column's own values. They are read only when the list is opened. */
export function distinctList(table: ObjectName, column: Column): ValueList {
  const lookup = { table, key: column.name, label: column.name, where: [], distinct: true };
  return { items: [], labelled: false, strict: false, lookup, dependsOn: [] };
}

async function relationList(
  lookup: Lookup,
  { object, description, fields }: RelationBody,
  scope: Scope,
): Promise<LoadedList> {
  let [key, label, parent] = fields.columns.length > 0 ? fields.columns : description.columns;
  if (
    fields.columns.length === 0 &&
    description.columns.length > 2 &&
    (description.columns.length > 3 || description.type === 'table')
  ) {
    key = (description.key.length === 1 ? named(description.columns, description.key.join()) : undefined) ?? key;
    label = key && labelColumn(description, key);
    parent = undefined;
  }
  if (!key) throw new DbeditError('denied', `No column of ${object.name} can be read.`);
  const where: Field[] = [];
  for (const { column, parameter } of fields.where) {
    const value = scope.find(parameter)?.value ?? null;
    // With no value to filter by, each row of the grid may have its own.
    if (value === null) parent ??= column;
    else where.push([column.name, value]);
  }
  const source = { table: object, key: key.name, label: (label ?? key).name, parent: parent?.name, where };
  const loaded = await tableList(
    lookup,
    source,
    description,
    fields.order.length > 0 ? fields.order : ascending(label ?? key),
  );
  return { ...loaded, uses: fields.where.map(({ parameter }) => parameter) };
}

/** The words of its SQL stand for the tables that it may read. */
function mentionedIn(lookup: Lookup, callable: Callable): string[] {
  const text = callable.kind === 'code' ? callable.text : (callable.routine.body ?? '');
  const names = [...scanSql(text, lookup.dialect.syntax)].filter(({ kind }) => kind === 'word' || kind === 'name');
  return [...new Set(names.map((token) => foldName(identifierOf(token))))];
}

function resultList({ columns, rows }: Result, inputs: Input[], dependsOn: string[]): LoadedList {
  if (columns.length === 0) throw new DbeditError('invalid', 'It returns no rows to choose from.');
  if (rows.length > MAX_LIST_ITEMS)
    throw new DbeditError(
      'invalid',
      `It returns more than ${formatCount(MAX_LIST_ITEMS)} items. Use a table or view, which has no limit.`,
    );
  const label =
    columns.length > 3
      ? Math.max(
          1,
          columns.findIndex(({ type }, at) => at > 0 && type.kind === 'text'),
        )
      : 1;
  const parent = columns.length === 3 ? columns[2]?.name : undefined;
  const items = rows.map((row) => listItem(parent === undefined ? [row[0] ?? null, row[label] ?? null] : row));
  const list = { items, labelled: columns.length > 1, strict: false, parent, dependsOn };
  return { list, keyType: columns[0]?.type, uses: inputs.map(({ name }) => name) };
}

function outsideList(
  lookup: Lookup,
  body: OutsideBody,
  scope: Scope,
  dependsOn: string[],
  fresh: boolean,
): Promise<LoadedList> {
  const key = LIST + JSON.stringify([fillFrom(body, scope, true), scope.context.workbook, dependsOn]);
  const load = async (): Promise<LoadedList> =>
    resultList(await gatherOutside(lookup, body, scope, MAX_LIST_ITEMS), body.inputs, dependsOn);
  return lookup.remember(key, load, !fresh);
}

function calledList(
  lookup: Lookup,
  callable: Callable,
  scope: Scope,
  dependsOn: string[],
  fresh: boolean,
): Promise<LoadedList> {
  const commands = commandsOf(lookup.dialect, callable, scope);
  const key = LIST + JSON.stringify([commands.map(({ sql }) => renderSql(sql, lookup.dialect.literal)), dependsOn]);
  const load = async (): Promise<LoadedList> =>
    resultList(
      await gather((sink) => runCommands(lookup, commands, 'rollback', sink), MAX_LIST_ITEMS),
      inputsOf(callable),
      dependsOn,
    );
  return lookup.remember(key, load, !fresh);
}

function valuesList(text: string): LoadedList {
  const parts = text
    .trim()
    .split(/[\r\n]/.test(text.trim()) && !/[,;]/.test(text) ? /[\r\n]+/ : text.includes(';') ? ';' : ',');
  const values = parts.map((part) => part.trim()).filter((value, index) => value !== '' || index === 0);
  const items = [...new Set(values)].map((value): ListItem => [value === '' ? null : value, value]);
  return { list: { items, labelled: false, strict: false, dependsOn: [] }, uses: [] };
}

/** A range is a named value that holds a list, or `table[column]`. */
async function rangeList(lookup: Lookup, text: string, scope: Scope, home: string | null): Promise<LoadedList> {
  const range = text.trim().replace(/^=/, '');
  const given = scope.find(range);
  if (given) return valuesList(valueText(given.value) ?? '');
  const [, table, column] = /^(.+?)\[(.+)\]$/.exec(range) ?? [];
  if (!table || !column)
    throw new DbeditError('not-found', `The workbook has no named value “${range}”. Add one, or write table[column].`);
  const { body } = await resolveReference(
    lookup,
    { ...parseObjectName(table), type: 'TABLE', code: `+[${column}]` },
    home,
  );
  if (body.kind !== 'relation') throw new DbeditError('invalid', `${table} is not a table or view.`);
  return relationList(lookup, body, scope);
}

/** The list that a handlers row defines. `fresh` passes over what has been kept from earlier requests. */
export async function loadList(
  lookup: Lookup,
  row: HandlerRow,
  owner: { object: ObjectName; rules: Rules },
  scope: Scope,
  fresh = false,
): Promise<LoadedList> {
  const { type, code } = row.handler;
  const home = owner.object.schema;
  if (type === 'VALUES') return valuesList(code);
  if (type === 'RANGE') return rangeList(lookup, code || row.handler.name, scope, home);
  const { object, body } = await resolveReference(lookup, row.handler, home);
  const rules = [
    ...owner.rules.rows.filter(({ column }) => column === null || column === row.column),
    ...lookup.config.handlers.of(object),
  ];
  const stated = new Rules(rules).all('DependsOn').map(({ handler }) => foldName(handler.name));
  const detects = !rules.some(({ event }) => event === 'DoNotAddDependsOn');
  if (body.kind === 'outside') return outsideList(lookup, body, scope, stated, fresh);
  if (body.kind !== 'relation')
    return calledList(lookup, body, scope, [...stated, ...(detects ? mentionedIn(lookup, body) : [])], fresh);
  const loaded = await relationList(lookup, body, scope);
  return { ...loaded, list: { ...loaded.list, dependsOn: [...stated, ...(detects ? loaded.list.dependsOn : [])] } };
}

/** The list with each key once, for where nothing stands for its third column. */
export function withoutParent(list: ValueList): ValueList {
  const items = itemsFor(list, null).map(([key, label]): ListItem => [key, label]);
  return { ...list, items, parent: undefined, lookup: list.lookup && { ...list.lookup, parent: undefined } };
}
