import { type Parameter, resultColumn } from '../../common/catalog.ts';
import { DbeditError } from '../../common/errors.ts';
import { fieldNamed } from '../../common/names.ts';
import type { Query } from '../../common/query.ts';
import { checkInput } from '../../common/values/check.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import type { Property } from './properties.ts';
import type { Argument, Resource } from './resources.ts';
import { literalOf } from './values.ts';

export function setPath({ description }: Resource): string {
  return encodeURIComponent(description.name);
}

export function entityPath(resource: Resource, values: Value[]): string {
  const parts = resource.key.map(([name, property], index) => {
    const literal = literalOf(property, values[index] ?? null);
    return values.length === 1 ? literal : `${encodeURIComponent(name)}=${literal}`;
  });
  return `${setPath(resource)}(${parts.join(',')})`;
}

function conditionOf(wanted: [Property, Value][]): string {
  const tests = wanted.map(
    ([property, value]) => `${property.path.map(encodeURIComponent).join('/')}%20eq%20${literalOf(property, value)}`,
  );
  return tests.join('%20and%20');
}

export function keyCondition({ key }: Resource, values: Value[]): string {
  return conditionOf(key.map(([, property], index) => [property, values[index] ?? null]));
}

/** The rows that meet any of the conditions. */
export function filterPath(resource: Resource, conditions: string[]): string {
  const filter = conditions.join('%20or%20');
  return setPath(resource) + (filter && `?$filter=${filter}`);
}

/** A function's parameters; or, for a sheet of the rows that another row refers to, the columns that find them. */
export function parametersOf({ overloads, properties }: Resource, { source, parameters = [] }: Query): Parameter[] {
  const isExact = source.kind === 'object' && source.exact;
  const declared =
    overloads?.flat() ?? (isExact ? parameters.flatMap(([name]) => properties.get(name)?.column ?? []) : []);
  return [...new Map(declared.map((one) => [one.name, one])).values()].map(({ name, label, type }) => {
    const given = fieldNamed(parameters, name);
    const value =
      typeof given !== 'string' || type.kind === 'text' ? given : given === '' ? null : fromNeutralText(type, given);
    return { name, label, type, value };
  });
}

function callPath(resource: Resource, overloads: Argument[][], parameters: Parameter[]): string {
  const given = new Map(parameters.flatMap(({ name, value = null }) => (value === null ? [] : [[name, value]])));
  const fits = (overload: Argument[]): boolean => overload.filter(({ name }) => given.has(name)).length === given.size;
  const chosen = overloads.toSorted((a, b) => a.length - b.length).find(fits);
  const { label: called } = resource.description;
  if (!chosen) throw new DbeditError('invalid', `${called} does not take ${[...given.keys()].join(' and ')} together.`);
  const aliases: string[] = [];
  const passed = chosen
    .filter(({ name, optional }) => given.has(name) || !optional)
    .map((argument) => {
      const { label, type, nullable } = argument;
      const value = given.get(argument.name) ?? null;
      const fault = checkInput({ ...resultColumn(label, type), nullable }, value);
      if (fault) throw new DbeditError('value', `The parameter ${label} ${fault}.`);
      const name = encodeURIComponent(argument.name);
      if (type.kind !== 'json' || value === null) return `${name}=${literalOf(argument, value)}`;
      // JSON may stand only in the query.
      aliases.push(`@${name}=${literalOf(argument, value)}`);
      return `${name}=@${name}`;
    });
  return `${setPath(resource)}(${passed.join(',')})${aliases.length > 0 ? `?${aliases.join('&')}` : ''}`;
}

/** Where the rows are, from the service's root. */
export function rowsPath(resource: Resource, parameters: Parameter[]): string {
  if (resource.overloads) return callPath(resource, resource.overloads, parameters);
  return filterPath(resource, [
    conditionOf(parameters.map(({ name, value = null }) => [resource.properties.get(name) as Property, value])),
  ]);
}
