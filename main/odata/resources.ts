import { type CatalogObject, type ForeignKey, resultColumn } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { DbeditError } from '../../common/errors.ts';
import { CAPABILITIES, CORE, type Csdl, childrenOf, constantOf, type Element, memberOf, nameOf } from './csdl.ts';
import { captionsOf, type Property, propertiesOf } from './properties.ts';
import { itemTypeOf, type Typed, typeOf } from './types.ts';

export interface Argument extends Typed {
  name: string;
  label: string;
  nullable: boolean;
  optional: boolean;
}

/** An entity set, a singleton or a function import. */
export interface Resource {
  description: Description;
  properties: Map<string, Property>;
  /** Each with its name in a URL. */
  key: [name: string, property: Property][];
  /** Its rows come as a list. */
  many: boolean;
  /** Its rows are single values, with no properties. */
  scalar: boolean;
  /** A function's parameters, for each of its overloads. */
  overloads?: Argument[][];
}

const TYPES = new Map<string, CatalogObject['type']>([
  ['EntitySet', 'table'],
  ['Singleton', 'view'],
  ['FunctionImport', 'function'],
]);

function objectOf(csdl: Csdl, element: Element): CatalogObject {
  const name = nameOf(element);
  const captions = captionsOf(csdl.terms(element, `${csdl.containerName}/${name}`), name);
  return { schema: null, name, type: TYPES.get(element.tag) ?? 'view', ...captions };
}

export function objectsOf(csdl: Csdl): CatalogObject[] {
  return childrenOf(csdl.container, ...TYPES.keys())
    .map((element) => objectOf(csdl, element))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

function foreignKeysOf(csdl: Csdl, set: Element, types: Element[]): ForeignKey[] {
  const bindings = childrenOf(set, 'NavigationPropertyBinding');
  return types
    .flatMap((type) => childrenOf(type, 'NavigationProperty'))
    .flatMap((link) => {
      const pairs = childrenOf(link, 'ReferentialConstraint').map(({ attributes }) => attributes);
      const target = bindings.find(({ attributes }) => attributes.Path === nameOf(link))?.attributes.Target ?? '';
      const [first = '', second] = target.split('/');
      const name = csdl.qualified(first) === csdl.containerName ? second : target;
      if (pairs.length === 0 || !name || name.includes('/')) return [];
      return {
        name: nameOf(link),
        columns: pairs.map(({ Property = '' }) => Property),
        parent: { schema: null, name },
        parentColumns: pairs.map(({ ReferencedProperty = '' }) => ReferencedProperty),
      };
    });
}

/** Rows of the type, as something that can only be read. */
function readable(csdl: Csdl, element: Element, attributes: Element['attributes'], reason: string): Resource {
  const { schema: _schema, ...object } = objectOf(csdl, element);
  const item = itemTypeOf(attributes.Type ?? '');
  const Type = item ?? attributes.Type ?? '';
  const scalar =
    element.tag === 'FunctionImport' && !/^(?:Entity|Complex)Type$/.test(csdl.declared(Type)[0]?.tag ?? '');
  const typed = typeOf(csdl, { ...attributes, Type });
  const properties = scalar
    ? [{ ...typed, path: [], column: resultColumn('value', typed.type) }]
    : propertiesOf(csdl, Type, `${csdl.containerName}/${object.name}`);
  const description: Description = {
    ...object,
    columns: properties.map(({ column }) => column),
    parameters: [],
    target: null,
    key: [],
    uniqueKeys: [],
    foreignKeys: [],
    checks: [],
    can: { insert: false, update: false, delete: false },
    readOnlyReason: reason,
    transactional: true,
    warnings: [],
  };
  const byName = new Map(properties.map((property) => [property.column.name, property]));
  return { description, properties: byName, key: [], many: item !== undefined, scalar };
}

function entitySet(csdl: Csdl, set: Element, readOnly: boolean): Resource {
  const { Name: name = '', EntityType = '' } = set.attributes;
  const resource = readable(csdl, set, { Type: `Collection(${EntityType})` }, '');
  const { description, properties } = resource;
  const types = csdl.lineage(EntityType)?.map(({ type }) => type) ?? [];
  const parts = childrenOf(types.flatMap((type) => childrenOf(type, 'Key'))[0], 'PropertyRef');
  const found = parts.flatMap((part): Resource['key'] => {
    const property = properties.get(nameOf(part));
    return property ? [[part.attributes.Alias ?? nameOf(part), property]] : [];
  });
  const key = found.length === parts.length ? found : [];
  for (const [, { column }] of key) {
    Object.assign(column, { nullable: false, canUpdate: false, generated: column.generated && 'identity' });
  }
  const terms = csdl.terms(set, `${csdl.containerName}/${name}`);
  const allows = (term: string, flag: string): boolean =>
    constantOf(memberOf(terms(`${CAPABILITIES}.${term}`), flag), 'Bool') !== 'false';
  const excepted = (term: string, list: string, column: string): boolean =>
    childrenOf(childrenOf(memberOf(terms(`${CAPABILITIES}.${term}`), list), 'Collection')[0], 'PropertyPath').some(
      ({ text }) => `${column}/`.startsWith(`${text.trim()}/`),
    );
  const can = {
    // A media entity is made by sending its file.
    insert: allows('InsertRestrictions', 'Insertable') && !types.some((type) => type.attributes.HasStream === 'true'),
    update: allows('UpdateRestrictions', 'Updatable'),
    delete: allows('DeleteRestrictions', 'Deletable'),
  };
  for (const column of description.columns) {
    column.canInsert &&= !excepted('InsertRestrictions', 'NonInsertableProperties', column.name);
    column.canUpdate &&= !excepted('UpdateRestrictions', 'NonUpdatableProperties', column.name);
  }
  const service = csdl.terms(csdl.container, csdl.containerName);
  const batching = [
    service(`${CAPABILITIES}.BatchSupported`),
    memberOf(service(`${CAPABILITIES}.BatchSupport`), 'Supported'),
  ];
  const reasons: [boolean, string][] = [
    [readOnly, 'This connection is read-only.'],
    [!can.insert && !can.update && !can.delete, 'The service does not let you change these rows.'],
    [key.length === 0, 'The service gives it no key.'],
    [batching.some((flag) => constantOf(flag, 'Bool') === 'false'), 'The service takes no $batch, which saving needs.'],
  ];
  const readOnlyReason = reasons.find(([applies]) => applies)?.[1] ?? null;
  const names = key.map(([, { column }]) => column.name);
  return {
    ...resource,
    key,
    description: {
      ...description,
      target: { schema: null, name },
      key: names,
      uniqueKeys: names.length > 0 ? [{ name: 'key', columns: names }] : [],
      foreignKeys: foreignKeysOf(csdl, set, types),
      can: readOnlyReason ? description.can : can,
      readOnlyReason,
    },
  };
}

function functionImport(csdl: Csdl, element: Element): Resource {
  const name = csdl.qualified(element.attributes.Function ?? '');
  const functions = csdl.declared(name).filter((one) => one.tag === 'Function' && one.attributes.IsBound !== 'true');
  const [result] = childrenOf(functions[0], 'ReturnType');
  if (!result) throw new DbeditError('invalid', `The service’s $metadata does not declare the function ${name}.`);
  const overloads = functions.map((one) =>
    childrenOf(one, 'Parameter').map((parameter): Argument => {
      const terms = csdl.terms(parameter, `${name}/${nameOf(parameter)}`);
      return {
        name: nameOf(parameter),
        label: captionsOf(terms, nameOf(parameter)).label,
        ...typeOf(csdl, parameter.attributes),
        nullable: parameter.attributes.Nullable !== 'false',
        optional: terms(`${CORE}.OptionalParameter`) !== undefined,
      };
    }),
  );
  return { ...readable(csdl, element, result.attributes, 'It is the result of a function.'), overloads };
}

export function resourceOf(csdl: Csdl, name: string, readOnly: boolean): Resource {
  const element = childrenOf(csdl.container, ...TYPES.keys()).find((one) => nameOf(one) === name);
  if (!element) throw new DbeditError('not-found', `The service has no “${name}”. Refresh the objects.`);
  const resource =
    element.tag === 'EntitySet'
      ? entitySet(csdl, element, readOnly)
      : element.tag === 'Singleton'
        ? readable(csdl, element, element.attributes, 'It is a singleton, which dbedit only reads.')
        : functionImport(csdl, element);
  const { columns, can } = resource.description;
  for (const column of columns) {
    column.canInsert &&= can.insert;
    column.canUpdate &&= can.update;
  }
  return resource;
}
