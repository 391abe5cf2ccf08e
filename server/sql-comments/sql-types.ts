/** Which SQL type a schema stands for. */
import { referenceOf, referent, resolved } from './document.ts';
import { qualifiedName, sqlAt } from './sql-text.ts';
import { child, entriesAt, fault, isNull, itemsAt, type Mapping, type Node, textAt } from './tree.ts';

const PLAIN_TYPES = new Map([
  ['string', 'TEXT'],
  ['string date-time', 'TIMESTAMP'],
  ['string date', 'DATE'],
  ['string time', 'TIME'],
  ['string duration', 'INTERVAL'],
  ['string uuid', 'UUID'],
  ['string binary', 'BYTEA'],
  ['integer', 'INT'],
  ['integer int16', 'SMALLINT'],
  ['integer int64', 'BIGINT'],
  ['number', 'FLOAT'],
  ['number float', 'REAL'],
  ['number decimal', 'NUMERIC'],
  ['boolean', 'BOOLEAN'],
  ['object', 'JSONB'],
]);

export interface SqlType {
  /** Of an array, its elements' type. */
  sql: string;
  array?: 'inline' | 'named';
  /** The schema of the enum or composite type that it names. */
  declaration?: Node;
}

export function typeText({ sql, array }: SqlType): string {
  return array ? `${sql}[]` : sql;
}

/** Every SQL type takes NULL, so `[string, "null"]` is `string`. Several types are any JSON. */
function jsonType(schema: Node): string | undefined {
  const type = child(schema, 'type');
  if (type?.kind !== 'list') return textAt(schema, 'type') ?? (child(schema, 'items') && 'array');
  const [only, ...others] = type.items.flatMap((item) =>
    item.kind === 'scalar' && !isNull(item) && item.text !== 'null' ? [item.text] : [],
  );
  return others.length === 0 ? only : 'object';
}

export interface Property {
  name: string;
  schema: Node;
  required: boolean;
}

/** Its own, and those of its `allOf`. */
export function propertiesOf(document: Mapping, given: Node, within: Node[] = []): Property[] {
  const schema = resolved(document, given);
  if (within.includes(schema)) throw fault(given.at, 'This allOf leads back to itself.');
  const all = [
    ...itemsAt(schema, 'allOf').flatMap((part) => propertiesOf(document, part, [...within, schema])),
    ...entriesAt(schema, 'properties').map(([name, member]) => ({ name, schema: member, required: false })),
  ];
  const list = child(schema, 'required');
  const required = list?.kind === 'list' ? list.items.map((item) => item.kind === 'scalar' && item.text) : [];
  const marked = all.map((each) => ({ ...each, required: each.required || required.includes(each.name) }));
  return [...new Map(marked.map((each) => [each.name, each])).values()];
}

/** What a schema under `components` is created as. Any other is just a second name for a type that exists. */
export function declaredKind(document: Mapping, schema: Node): 'enum' | 'composite' | undefined {
  if (child(schema, 'x-sql-datatype') || referenceOf(schema)) return undefined;
  const type = jsonType(schema);
  if (child(schema, 'enum') && (type ?? 'string') === 'string') return 'enum';
  return (type ?? 'object') === 'object' && propertiesOf(document, schema).length > 0 ? 'composite' : undefined;
}

export function sqlTypeOf(document: Mapping, schema: Node, within: Node[] = []): SqlType {
  if (schema.kind !== 'map') throw fault(schema.at, 'A schema must have a type or a $ref, such as "type: string".');
  if (within.includes(schema))
    throw fault(schema.at, 'A SQL type cannot hold itself. Add "x-sql-datatype: JSONB" to this schema.');
  const inner = (node: Node): SqlType => sqlTypeOf(document, node, [...within, schema]);
  const override = sqlAt(schema, 'x-sql-datatype');
  if (override !== undefined) return { sql: override };
  const reference = referenceOf(schema);
  if (reference) {
    const { node, path } = referent(document, reference);
    const [section, group, name = '', ...deeper] = path;
    if (section === 'components' && group === 'schemas' && deeper.length === 0 && declaredKind(document, node))
      return { sql: qualifiedName(name, node.at).sql, declaration: node };
    const type = inner(node);
    return { ...type, array: type.array && 'named' };
  }
  const [only, ...others] = ['allOf', 'oneOf', 'anyOf']
    .flatMap((key) => itemsAt(schema, key))
    .filter((option) => jsonType(option) !== 'null');
  if (only && others.length === 0 && !child(schema, 'properties')) return inner(only);
  const type = jsonType(schema) ?? (child(schema, 'enum') ? 'string' : 'object');
  if (type === 'array') {
    const items = child(schema, 'items');
    const element = items ? inner(items) : { sql: 'JSONB' };
    return { ...element, sql: typeText(element), array: 'inline' };
  }
  const sql = PLAIN_TYPES.get(`${type} ${textAt(schema, 'format')}`) ?? PLAIN_TYPES.get(type);
  if (sql) return { sql };
  const known = 'string, integer, number, boolean, array or object';
  throw fault(
    (child(schema, 'type') ?? schema).at,
    `"${type}" is no type. Use ${known}, and x-sql-datatype for SQL's.`,
  );
}
