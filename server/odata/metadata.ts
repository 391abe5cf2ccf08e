/** The service document and `$metadata`. */
import type { Column } from '../../common/catalog.ts';
import { columnsByName } from '../../common/description.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import type { Lookup } from '../../main/resolve/lookup.ts';
import { facetsOf, isNumber, type Property } from './edm.ts';
import { TYPES, typeOf } from './entities.ts';
import { type EntitySet, entitySet, isRelation, publishedIn } from './model.ts';
import { Refusal } from './refusal.ts';
import { type Operation, operationOf } from './routines.ts';
import type { Visit } from './visit.ts';

export interface Model {
  sets: EntitySet[];
  operations: Operation[];
}

const ROUTINES = 'Routines';
const OASIS = 'https://oasis-tcs.github.io/odata-vocabularies/vocabularies';
const VOCABULARIES = [
  ['Core', 'Org.OData.Core.V1', `${OASIS}/Org.OData.Core.V1.xml`],
  ['Capabilities', 'Org.OData.Capabilities.V1', `${OASIS}/Org.OData.Capabilities.V1.xml`],
  ['Common', 'com.sap.vocabularies.Common.v1', 'https://sap.github.io/odata-vocabularies/vocabularies/Common.xml'],
];

/** One object that cannot be described, such as a broken view, leaves the others in service. */
export async function modelOf(lookup: Lookup, visit: Visit): Promise<Model> {
  const model: Model = { sets: [], operations: [] };
  for (const item of (await publishedIn(lookup, visit)).values()) {
    try {
      if (isRelation(item.object)) model.sets.push(await entitySet(lookup, visit, item));
      else model.operations.push(await operationOf(lookup, visit, item));
    } catch (error) {
      const isOwn =
        error instanceof Refusal || (error instanceof DbeditError && !hasCode(error, 'cancelled', 'disconnected'));
      if (!isOwn) throw error;
      visit.log.warn(`OData leaves out ${item.name}: ${error.message}`);
    }
  }
  return model;
}

export function serviceMembers({ sets, operations }: Model): string[] {
  const callable = operations.filter(({ kind, parameters }) => kind === 'function' && parameters.length === 0);
  const entry =
    (kind: string) =>
    ({ name }: { name: string }) => ({ name, kind, url: encodeURIComponent(name) });
  return [`"value":${JSON.stringify([...sets.map(entry('EntitySet')), ...callable.map(entry('FunctionImport'))])}`];
}

type Attributes = Record<string, string | number | boolean | undefined>;
type Child = string | false | undefined | null;

function escaped(text: string): string {
  const legal = text.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
  return legal.replace(/[&<>"\t\n\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function element(tag: string, attributes: Attributes, children: Child[] = []): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const start = `<${tag}${given.map(([name, value]) => ` ${name}="${escaped(String(value))}"`).join('')}`;
  const inner = children.filter(Boolean).join('\n').replaceAll('\n', '\n  ');
  return inner === '' ? `${start}/>` : `${start}>\n  ${inner}\n</${tag}>`;
}

function annotation(Term: string, value: Attributes = { Bool: true }): string {
  return element('Annotation', { Term, ...value });
}

function captions(name: string, { label, comment }: { label: string; comment: string | null }): Child[] {
  return [
    label !== name && annotation('Common.Label', { String: label }),
    comment && annotation('Core.Description', { String: comment }),
  ];
}

function typed(property: Property): Attributes {
  return { Type: property.edm, ...facetsOf(property) };
}

/** A default that is a plain number or text. */
function constantOf({ scalar }: Property, { default: expression }: Column): string | undefined {
  const [, text, number] = /^(?:'((?:[^'\\]|'')*)'(?:::[\w ]+)?|(-?\d+(?:\.\d+)?))$/.exec(expression ?? '') ?? [];
  if (scalar === 'text') return text?.replaceAll("''", "'");
  return isNumber(scalar) && !(scalar === 'integer' && number?.includes('.')) ? number : undefined;
}

function entityProperty(set: EntitySet, property: Property, column: Column): string {
  const { canInsert, canUpdate, generated, nullable } = column;
  const isKey = set.key.includes(property);
  const isRequired = isKey || !(nullable || property.column.nullable);
  const DefaultValue = generated ? undefined : constantOf(property, column);
  const isComputed = !canInsert && (generated !== null || (isKey && set.description.can.insert));
  const mayBeLeftOut = generated !== null || (isRequired && (nullable || (column.default !== null && !DefaultValue)));
  const attributes = {
    Name: property.name,
    ...typed(property),
    Nullable: isRequired ? false : undefined,
    DefaultValue,
  };
  return element('Property', attributes, [
    ...captions(property.name, column),
    isComputed ? annotation('Core.Computed') : mayBeLeftOut && annotation('Core.ComputedDefaultValue'),
    !isComputed && !canInsert && !canUpdate && annotation('Core.Permissions', { EnumMember: 'Core.Permission/Read' }),
    canInsert && !canUpdate && annotation('Core.Immutable'),
  ]);
}

function entityType(set: EntitySet): string {
  const { rowNumber, key, properties } = set;
  const columns = columnsByName(set.description);
  const references = (rowNumber ? [rowNumber] : key).map(({ name }) => element('PropertyRef', { Name: name }));
  return element('EntityType', { Name: typeOf(set) }, [
    element('Key', {}, references),
    ...properties.map((property) =>
      entityProperty(set, property, columns.get(property.column.name) ?? property.column),
    ),
    rowNumber &&
      element('Property', { Name: rowNumber.name, ...typed(rowNumber), Nullable: false }, [
        annotation('Core.Computed'),
      ]),
  ]);
}

function entitySetElement(set: EntitySet): string {
  const { description, properties, rowNumber } = set;
  const restriction = (term: string, flag: string, allowed: boolean, more?: Child): Child => {
    const value = element('PropertyValue', { Property: flag, Bool: allowed });
    return (
      (!allowed || more) &&
      element('Annotation', { Term: `Capabilities.${term}` }, [element('Record', {}, [value, more])])
    );
  };
  const may = (op: keyof typeof description.can): boolean => !rowNumber && description.can[op];
  const columns = columnsByName(description);
  const later = properties
    .filter(({ column: { name } }) => may('insert') && columns.get(name)?.canUpdate && !columns.get(name)?.canInsert)
    .map(({ name }) => `<PropertyPath>${name}</PropertyPath>`);
  const excepted = element('PropertyValue', { Property: 'NonInsertableProperties' }, [
    element('Collection', {}, later),
  ]);
  const isPrefixed = set.name === `${set.object.schema}_${description.label}`;
  return element('EntitySet', { Name: set.name, EntityType: `${TYPES}.${typeOf(set)}` }, [
    ...captions(set.name, { ...description, label: isPrefixed ? set.name : description.label }),
    restriction('InsertRestrictions', 'Insertable', may('insert'), later.length > 0 && excepted),
    restriction('UpdateRestrictions', 'Updatable', may('update')),
    restriction('DeleteRestrictions', 'Deletable', may('delete')),
  ]);
}

/** Open, since a procedure may give other columns for other arguments. */
function resultType(operation: Operation): string {
  const properties = operation.properties.map((property) =>
    element('Property', { Name: property.name, ...typed(property) }, captions(property.name, property.column)),
  );
  return element('ComplexType', { Name: typeOf(operation), OpenType: true }, properties);
}

function operationElement(operation: Operation): string {
  const { name, kind, parameters, properties, single } = operation;
  // Only the last parameters may be optional.
  const lastRequired = parameters.findLastIndex(({ column }) => column.default === null);
  const result = single && properties[0] ? typed(properties[0]) : { Type: `Collection(${TYPES}.${typeOf(operation)})` };
  return element(kind === 'function' ? 'Function' : 'Action', { Name: name }, [
    ...parameters.map((parameter, index) =>
      element('Parameter', { Name: parameter.name, ...typed(parameter) }, [
        ...captions(parameter.name, parameter.column),
        index > lastRequired && element('Annotation', { Term: 'Core.OptionalParameter' }, [element('Record', {})]),
      ]),
    ),
    element('ReturnType', result),
  ]);
}

function importElement({ name, kind, object, parameters }: Operation): string {
  const [target, notes] = [`${ROUTINES}.${name}`, captions(name, { label: name, comment: object.comment })];
  if (kind === 'action') return element('ActionImport', { Name: name, Action: target }, notes);
  const IncludeInServiceDocument = parameters.length === 0 || undefined;
  return element('FunctionImport', { Name: name, Function: target, IncludeInServiceDocument }, notes);
}

/** Types, routines and the container have a namespace each, so that no name of the database's can clash. */
export function csdlOf({ sets, operations }: Model): string {
  const schema = (Namespace: string, children: string[]): Child =>
    children.length > 0 && element('Schema', { xmlns: 'http://docs.oasis-open.org/odata/ns/edm', Namespace }, children);
  const references = VOCABULARIES.map(([Alias, Namespace, Uri]) =>
    element('edmx:Reference', { Uri }, [element('edmx:Include', { Namespace, Alias })]),
  );
  // The annotation also keeps the container from being empty, which CSDL forbids.
  const members = [
    annotation('Capabilities.BatchSupported'),
    ...sets.map(entitySetElement),
    ...operations.map(importElement),
  ];
  const schemas = [
    schema(TYPES, [...sets.map(entityType), ...operations.filter(({ single }) => !single).map(resultType)]),
    schema(ROUTINES, operations.map(operationElement)),
    schema('Service', [element('EntityContainer', { Name: 'Container' }, members)]),
  ];
  const attributes = { 'xmlns:edmx': 'http://docs.oasis-open.org/odata/ns/edmx', Version: '4.0' };
  const root = element('edmx:Edmx', attributes, [...references, element('edmx:DataServices', {}, schemas)]);
  return `<?xml version="1.0" encoding="utf-8"?>\n${root}\n`;
}
