/** The SQL that a comment stands for, line by line. */
import { arrayLiteral, type Items } from '../../main/db/literals.ts';
import { resolved } from './document.ts';
import type { Argument, Operation } from './operations.ts';
import { checkLength, literal, qualifiedName, quotedName, sqlAt } from './sql-text.ts';
import { declaredKind, propertiesOf, type SqlType, sqlTypeOf, typeText } from './sql-types.ts';
import { child, entriesAt, fault, isNull, itemsAt, jsonOf, type Mapping, type Node, placeText } from './tree.ts';

function listed(items: string[]): string[] {
  return items.map((item, index) => `    ${item}${index < items.length - 1 ? ',' : ''}`);
}

function enumMembers(schema: Node): string[] {
  const seen = new Set<string>();
  return itemsAt(schema, 'enum').flatMap((member) => {
    if (isNull(member)) return [];
    if (member.kind !== 'scalar') throw fault(member.at, "An enum's member must be text. Put it in quotes.");
    if (seen.has(member.text)) throw fault(member.at, `The enum has ${member.json} twice.`);
    seen.add(member.text);
    checkLength(member.text, member.at);
    return [literal(member.text, member.at)];
  });
}

function valueText(value: Node, type: SqlType): string {
  if (isNull(value)) return 'NULL';
  const isJson = /^jsonb?$/i.test(type.sql);
  const plain = (node: Node): string =>
    node.kind === 'scalar' && !isJson ? node.text : jsonOf(node).replace(/\n */g, '');
  const item = (node: Node): Items[number] => {
    if (node.kind === 'list' && !isJson) return node.items.map(item);
    return isNull(node) ? null : plain(node);
  };
  if (value.kind === 'list' && typeText(type).endsWith('[]'))
    return literal(arrayLiteral(value.items.map(item)), value.at);
  const isBare = /^(?:INT|SMALLINT|BIGINT|FLOAT|REAL|NUMERIC|BOOLEAN)$/i.test(typeText(type));
  if (isBare && value.kind === 'scalar' && !value.json.startsWith('"')) return value.json;
  return literal(plain(value), value.at);
}

function defaultOf(document: Mapping, { schema, required }: Argument, type: SqlType): string | undefined {
  for (const holder of [schema, resolved(document, schema)]) {
    const value = holder.kind === 'map' ? holder.entries.get('default') : undefined;
    const sql = sqlAt(holder, 'x-sql-default-value') ?? (value && valueText(value, type));
    if (sql !== undefined) return sql;
  }
  return required ? undefined : 'NULL';
}

/** Writes the comments' SQL in the order in which it will run. */
export class Statements {
  readonly #document: Mapping;
  readonly #operations: Map<Node, Operation>;
  readonly #warn: (message: string) => void;
  readonly #created = new Set<Node>();
  readonly #typeNames = new Map<string, Node>();

  constructor(document: Mapping, operations: Operation[], warn: (message: string) => void) {
    this.#document = document;
    this.#operations = new Map(operations.map((operation) => [operation.node, operation]));
    this.#warn = warn;
  }

  linesFor(fragment: Mapping): string[] {
    const schemas = new Map(entriesAt(child(fragment, 'components'), 'schemas').map(([name, node]) => [node, name]));
    const [operation, second] = entriesAt(fragment, 'paths')
      .flatMap(([, item]) => (item.kind === 'map' ? [...item.entries.values()] : []))
      .flatMap((node) => this.#operations.get(node) ?? []);
    if (second) throw fault(second.node.at, "Give this operation a comment of its own, above its function's body.");
    const types = [...schemas.keys()].flatMap((schema) => this.#type(schema, schemas));
    return operation ? [...types, ...this.#signature(operation)] : types;
  }

  /** After the types of the same comment that it uses. */
  #type(schema: Node, neighbours: Map<Node, string>): string[] {
    const written = neighbours.get(schema);
    if (written === undefined || this.#created.has(schema)) return [];
    const kind = declaredKind(this.#document, schema);
    if (!kind) {
      // It has no code, but a slip in it would otherwise pass unseen.
      if (schema.kind !== 'map' || child(schema, 'type')?.kind === 'scalar') sqlTypeOf(this.#document, schema);
      return [];
    }
    const { sql } = qualifiedName(written, schema.at);
    const twin = this.#typeNames.get(sql);
    if (twin) throw fault(schema.at, `${sql} is already a type, at ${placeText(twin.at)}.`);
    this.#typeNames.set(sql, schema);
    this.#refuseCycle(schema, schema, new Set());
    const fields = kind === 'enum' ? [] : propertiesOf(this.#document, schema);
    const before = fields.flatMap((field) => {
      const { declaration } = sqlTypeOf(this.#document, field.schema);
      return declaration ? this.#type(declaration, neighbours) : [];
    });
    const members =
      kind === 'enum'
        ? enumMembers(schema)
        : fields.map((field) => `${quotedName(field.name, field.schema.at)} ${typeText(this.#use(field.schema))}`);
    this.#created.add(schema);
    const create = `CREATE TYPE ${sql} AS ${kind === 'enum' ? 'ENUM ' : ''}(`;
    return [...before, `DROP TYPE IF EXISTS ${sql} CASCADE;`, create, ...listed(members), ');'];
  }

  #refuseCycle(root: Node, schema: Node, seen: Set<Node>): void {
    for (const field of propertiesOf(this.#document, schema)) {
      const { declaration } = sqlTypeOf(this.#document, field.schema);
      if (declaration === root)
        throw fault(field.schema.at, 'A SQL type cannot hold itself. Add "x-sql-datatype: JSONB" to this property.');
      if (!declaration || seen.has(declaration)) continue;
      this.#refuseCycle(root, declaration, seen.add(declaration));
    }
  }

  #use(schema: Node): SqlType {
    const type = sqlTypeOf(this.#document, schema);
    const { declaration } = type;
    if (declaration?.at.file === schema.at.file && !this.#created.has(declaration)) {
      const advice = `Move the comment at ${placeText(declaration.at)} above this one.`;
      this.#warn(`${placeText(schema.at)}: ${type.sql} is used before it is created. ${advice}`);
    }
    return type;
  }

  #signature({ function: { sql }, arguments: given, returns }: Operation): string[] {
    let afterDefault = false;
    const declared = given.map((argument) => {
      const type = this.#use(argument.schema);
      // PostgreSQL wants a default for every argument after one that has it.
      const value = defaultOf(this.#document, argument, type) ?? (afterDefault ? 'NULL' : undefined);
      afterDefault = value !== undefined;
      return `${quotedName(argument.name, argument.at)} ${typeText(type)}${afterDefault ? ` = ${value}` : ''}`;
    });
    const result = returns ? this.#use(returns) : { sql: 'VOID' };
    const create = `CREATE OR REPLACE FUNCTION ${sql}(`;
    return [
      `DROP FUNCTION IF EXISTS ${sql};`,
      ...(declared.length === 0 ? [`${create})`] : [create, ...listed(declared), ')']),
      `RETURNS ${result.array === 'named' ? `SETOF ${result.sql}` : typeText(result)}`,
    ];
  }
}
