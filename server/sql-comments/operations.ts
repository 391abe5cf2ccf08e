/** An operation of the document, seen as a function. */
import { METHODS, resolved } from './document.ts';
import { type QualifiedName, qualifiedName } from './sql-text.ts';
import { propertiesOf } from './sql-types.ts';
import { child, entriesAt, fault, itemsAt, type Mapping, type Node, type Place, placeText, textAt } from './tree.ts';

export interface Argument {
  name: string;
  at: Place;
  in: string;
  schema: Node;
  required: boolean;
}

export interface Operation {
  node: Node;
  path: string;
  method: string;
  function: QualifiedName;
  arguments: Argument[];
  /** Absent where the answer has no content. */
  returns?: Node;
}

export const PATH_PARAMETER = /\{([^{}]+)\}/g;

function contentSchema(holder: Node): Node | undefined {
  const types = entriesAt(holder, 'content');
  return child((types.find(([type]) => type.startsWith('application/json')) ?? types[0])?.[1], 'schema');
}

function parameterOf(document: Mapping, given: Node): Argument {
  const node = resolved(document, given);
  const [name, place] = [textAt(node, 'name'), textAt(node, 'in')];
  const schema = child(node, 'schema') ?? contentSchema(node);
  if (name === undefined || !schema || !place || !['path', 'query', 'header', 'cookie'].includes(place))
    throw fault(given.at, 'A parameter needs a name, a schema, and "in:" with path, query, header or cookie.');
  const required = place === 'path' || textAt(node, 'required')?.toLowerCase() === 'true';
  return { name, at: given.at, in: place, schema, required };
}

function argumentsOf(document: Mapping, path: string, item: Node, operation: Node): Argument[] {
  const parameters = (holder: Node): Argument[] => itemsAt(holder, 'parameters').map((p) => parameterOf(document, p));
  const own = parameters(operation);
  const shared = parameters(item).filter((one) => !own.some((other) => other.name === one.name && other.in === one.in));
  const all = [...shared, ...own].filter((each) => each.in === 'path' || each.in === 'query');
  const body = child(operation, 'requestBody');
  const schema = body && contentSchema(resolved(document, body));
  if (schema) {
    const members = propertiesOf(document, schema);
    if (members.length === 0) throw fault(schema.at, 'A request body needs properties, which become the arguments.');
    all.push(...members.map((member) => ({ ...member, at: member.schema.at, in: 'body' })));
  }
  const inPath = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => name);
  for (const [index, { name, at, in: place }] of all.entries()) {
    if (all.findIndex((other) => other.name === name) < index) throw fault(at, `Two arguments are named "${name}".`);
    if (place === 'path' && !inPath.includes(name)) throw fault(at, `The path ${path} has no {${name}}.`);
  }
  const missing = inPath.find((name) => !all.some((each) => each.in === 'path' && each.name === name));
  if (missing) throw fault(operation.at, `{${missing}} needs a parameter of that name, with "in: path".`);
  return all;
}

function operationOf(document: Mapping, path: string, item: Node, method: string, node: Node): Operation {
  const id = textAt(node, 'operationId');
  if (!id) throw fault(node.at, "An operation needs an operationId: its function's name, such as api.get_user.");
  const responses = entriesAt(node, 'responses');
  const success = responses.find(([status]) => status === '200') ?? responses.find(([status]) => status[0] === '2');
  if (!success) throw fault(node.at, "An operation needs a '200' response, which gives the function's return type.");
  return {
    node,
    path,
    method: method.toUpperCase(),
    function: qualifiedName(id, (child(node, 'operationId') ?? node).at),
    arguments: argumentsOf(document, path, item, node),
    returns: contentSchema(resolved(document, success[1])),
  };
}

export function operationsOf(document: Mapping): Operation[] {
  const operations = entriesAt(document, 'paths').flatMap(([path, item]) => {
    if (path.startsWith('x-')) return [];
    if (!path.startsWith('/') || item.kind !== 'map')
      throw fault(item.at, 'A path must start with /, and have its methods indented under it.');
    return [...item.entries].flatMap(([key, node]) => {
      if (METHODS.includes(key)) return [operationOf(document, path, item, key, node)];
      if (/^(?:summary|description|servers|parameters|x-.*)$/.test(key)) return [];
      throw fault(node.at, `"${key}" does not belong under a path. Check its indent, or use a method such as get.`);
    });
  });
  const byFunction = new Map<string, Place>();
  for (const { node, function: named } of operations) {
    const earlier = byFunction.get(named.sql);
    if (earlier) throw fault(node.at, `${named.sql} is already the operationId at ${placeText(earlier)}.`);
    byFunction.set(named.sql, node.at);
  }
  return operations;
}
