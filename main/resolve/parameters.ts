import {
  type Column,
  type ColumnType,
  isNumeric,
  isTemporal,
  type Parameter,
  resultColumn,
} from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { DbeditError } from '../../common/errors.ts';
import { parseTarget } from '../../common/handlers/target.ts';
import type { ValueList } from '../../common/lists.ts';
import { fieldNamed, named, sameName } from '../../common/names.ts';
import type { Query } from '../../common/query.ts';
import { checkInput } from '../../common/values/check.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import { quoteValue, type Value, valueText } from '../../common/values/value.ts';
import type { Rules } from '../config/rules.ts';
import { inputsOf } from './callable.ts';
import { DATE, declaredType } from './data-types.ts';
import { distinctList, type LoadedList, loadList, withoutParent } from './lists.ts';
import type { Lookup } from './lookup.ts';
import { tolerate } from './run.ts';
import { builtInOf, Scope } from './scope.ts';
import { culpritOf, type RelationBody, type Subject } from './subject.ts';
import type { Trace } from './trace.ts';

/** A parameter as its object declares it. */
interface Declared {
  name: string;
  type?: ColumnType;
  fallback?: Value;
  /** The column of a table or view that it filters, and how. */
  field?: { column: Column; bound?: 'from' | 'to' };
  /** The column whose list suits it. */
  like?: string;
  period?: Parameter['period'];
}

export interface Bar {
  declared: Declared[];
  parameters: Parameter[];
  /** Has the parameters' values. */
  scope: Scope;
}

export interface BarOptions {
  /** Further columns to filter by. */
  fields: string[];
  /** The list that a column's cells have. Absent when no lists are wanted. */
  listOf?: (column: string, scope: Scope) => Promise<LoadedList | undefined>;
  warnings: string[];
}

const UNTYPED: ColumnType = { name: '', kind: 'text' };

function periodOf(rules: Rules, name: string): Parameter['period'] {
  const words = rules.column(name, 'SelectPeriod')?.target.split(/[\s,;]+/);
  const hide = words?.filter((word) => /^Hide(?:Weeks|Years|ThisMonth)$/i.test(word));
  return (
    hide && {
      end: words?.find((word) => word !== '' && !hide.includes(word)) ?? null,
      hide: hide.map((word) => word.slice(4).toLowerCase()),
    }
  );
}

function whereFields({ description, fields }: RelationBody, rules: Rules, more: string[]): Declared[] {
  const declared = fields.where.map(
    ({ column, parameter }): Declared => ({ name: parameter, type: column.type, field: { column }, like: column.name }),
  );
  const configured = rules
    .all('WhereByDefault', 'ParameterValues', 'DefaultValue', 'SyncParameter')
    .flatMap(({ column }) => column ?? []);
  const isTaken = (name: string): boolean => named(declared, name) !== undefined;
  for (const { column: name } of rules.all('SelectPeriod')) {
    const column = name === null ? undefined : named(description.columns, name);
    if (!column || isTaken(`${column.name}_from`)) continue;
    const period = { end: `${column.name}_to`, hide: periodOf(rules, column.name)?.hide ?? [] };
    declared.push({ name: `${column.name}_from`, type: DATE, field: { column, bound: 'from' }, period });
    declared.push({ name: period.end, type: DATE, field: { column, bound: 'to' } });
  }
  for (const name of [...configured, ...more]) {
    const column = isTaken(name) ? undefined : named(description.columns, name);
    if (column) declared.push({ name: column.name, type: column.type, field: { column }, like: column.name });
  }
  return declared;
}

function declare({ body, rules }: Subject, trace: Trace, more: string[]): Declared[] {
  if (body.kind === 'relation') return whereFields(body, rules, more);
  const inputs = inputsOf(body).filter(({ name }) => !builtInOf(name));
  const ends = inputs.flatMap(({ name }) => periodOf(rules, name)?.end ?? []);
  return inputs.map(({ name, type, fallback }): Declared => {
    const stated = periodOf(rules, name);
    const period = stated && { ...stated, end: named(inputs, stated.end ?? '')?.name ?? null };
    const compared = trace.equalities.find(([, parameter]) => sameName(parameter, name))?.[0];
    const column = named(trace.base?.columns ?? [], compared ?? name);
    const isDay = period !== undefined || ends.some((end) => sameName(end, name));
    const implied = isDay ? DATE : compared !== undefined || column?.type.kind === 'boolean' ? column?.type : undefined;
    return { name, type: declaredType(rules, name, type ?? implied), fallback, like: compared ?? name, period };
  });
}

/** A label stands for its key, and a number, date or truth must be one. */
function settle({ name, type, list }: Parameter, given: Value): Value {
  if (typeof given !== 'string') return given;
  const items = list?.labelled && !list.items.some(([key]) => key === given) ? list.items : [];
  const [item, rival] = items.filter(([, label]) => label.toLowerCase() === given.toLowerCase());
  if (item && !rival) return item[0];
  if (!isNumeric(type) && !isTemporal(type) && type.kind !== 'boolean' && type.kind !== 'uuid' && type.kind !== 'enum')
    return given;
  if (given === '') return null;
  const value = fromNeutralText(type, given);
  const fault = checkInput(resultColumn(name, type), value);
  if (fault) throw new DbeditError('invalid', `The parameter ${name} ${fault}, but it is ${quoteValue(given)}.`);
  return value;
}

/** A parameter's list has an empty item, unless its row says otherwise. */
function barList(list: ValueList, target: string): Pick<Parameter, 'list' | 'required'> {
  const { notNull, keepNull } = parseTarget(target);
  const flat = withoutParent(list);
  if (keepNull) return { list: flat, required: !flat.items.some(([key]) => key === null) };
  const empty = flat.items.find(([key]) => key === null) ?? [null, ''];
  const filled = flat.items.filter(([key]) => key !== null);
  return { list: { ...flat, items: notNull ? filled : [empty, ...filled] }, required: notNull };
}

/** The parameters of a query with their values: as given, or from a named value, a DefaultValue row, or the code. */
export async function resolveBar(
  lookup: Lookup,
  subject: Subject,
  trace: Trace,
  query: Query,
  options: BarOptions,
): Promise<Bar> {
  const { rules, object, body } = subject;
  const { parameters: given = [], context = {} } = query;
  const { listOf, warnings } = options;
  const declared = declare(subject, trace, [...options.fields, ...given.map(([name]) => name)]);
  const outer = Scope.of(object, context).withFields('parameter', given);
  const parameters = declared.map(({ name, type = UNTYPED, fallback, field, period }): Parameter => {
    const stated = rules.column(name, 'DefaultValue')?.handler.code;
    const found = [
      fieldNamed(given, name),
      fieldNamed(context.names ?? [], name),
      stated === '' ? null : stated,
      fallback,
    ];
    const sync = rules.all('SyncParameter').filter(({ column }) => column !== null && sameName(column, name));
    const translated = rules.covering(name, 'DoNotTranslate')
      ? undefined
      : lookup.config.translations.find(context.language, object, field?.column.name ?? name);
    const label = translated?.label ?? field?.column.name ?? name;
    return {
      name,
      label: field?.bound ? `${label} ${field.bound}` : label,
      comment: translated?.comment ?? undefined,
      type,
      value: found.find((value) => value !== undefined),
      period,
      field: field?.column.name,
      sync:
        sync.length > 0
          ? sync.map(({ handler }) => ({ schema: handler.schema ?? object.schema, name: handler.name }))
          : undefined,
    };
  });
  // It reads the values as they stand, so a later list sees what an earlier one chose.
  const scope = outer.with('parameter', (name) => {
    const parameter = named(parameters, name);
    // An empty filter on a column such as `table_name` must not fall through to the built-in of that name.
    if (parameter?.value === undefined) return parameter?.field === undefined ? undefined : { value: null };
    const { value, type } = parameter;
    return { value, type: type === UNTYPED ? undefined : type };
  });
  for (const [index, parameter] of parameters.entries()) {
    const { name, like, field } = declared[index] as Declared;
    const row = rules.column(name, 'ParameterValues');
    // A list must not be narrowed by the very value that it offers to change.
    const others = scope.withFields('parameter', [[name, null]]);
    let loaded: LoadedList | undefined;
    if (listOf && row) loaded = await tolerate(warnings, culpritOf(row), () => loadList(lookup, row, subject, others));
    else if (listOf && like !== undefined) loaded = await listOf(like, others);
    if (loaded) Object.assign(parameter, barList({ ...loaded.list, strict: row !== undefined }, row?.target ?? ''));
    else if (listOf && field && !field.bound && body.kind === 'relation' && parameter.type.kind === 'text')
      parameter.list = distinctList(body.object, field.column);
    if (parameter.type === UNTYPED && loaded?.keyType?.name) parameter.type = loaded.keyType;
    // What a handler takes from a row is a key, even where a column's list has it as a label.
    const labels = subject.exact && !row ? undefined : parameter.list;
    if (parameter.value !== undefined) parameter.value = settle({ ...parameter, list: labels }, parameter.value);
    if (context.interactive && row && loaded && !subject.exact) chooseFrom(parameter, loaded, parameters);
  }
  return { declared, parameters, scope };
}

/** Where a person can see it, a value that its list no longer offers gives way, and a required one is filled in. */
function chooseFrom(parameter: Parameter, { uses }: LoadedList, all: Parameter[]): void {
  const { list, required, value = null } = parameter;
  if (!list || list.lookup) return;
  const isDependent = uses.some((name) => named(all, name) !== undefined);
  const isOffered = list.items.some(([key]) => valueText(key) === valueText(value));
  if (!isOffered && (isDependent || value === null)) parameter.value = required ? (list.items[0]?.[0] ?? null) : null;
}

/** The values that every row of the sheet has, by their columns' names. */
export function presetsOf({ declared, scope }: Bar, subject: Subject, trace: Trace): Field[] {
  const pairs = [...trace.equalities];
  for (const { name, field } of declared) {
    if (field && !field.bound) pairs.push([field.column.name, name]);
    // A detail query's parameter is its master's key; but `id` is the detail's own.
    else if (subject.handler && !field && !sameName(name, 'id') && !pairs.some(([, used]) => sameName(used, name)))
      pairs.push([name, name]);
  }
  return pairs.flatMap(([column, parameter]): Field[] => {
    const value = scope.find(parameter)?.value ?? null;
    return value === null ? [] : [[column, value]];
  });
}
