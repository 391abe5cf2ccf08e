/** The one document that the fragments add up to. */
import { child, fault, jsonOf, type Mapping, mapNode, type Node, type Place, placeText, textNode } from './tree.ts';

export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

/** An operation or a component is written in one place, or its generated code would stand in two. */
function isIndivisible([section, , key = '', ...deeper]: string[]): boolean {
  return (
    key !== '' && deeper.length === 0 && (section === 'components' || (section === 'paths' && METHODS.includes(key)))
  );
}

function merged(first: Node, second: Node, path: string[]): Node {
  if (!isIndivisible(path)) {
    if (jsonOf(first) === jsonOf(second) && first.kind !== 'map') return first;
    if (first.kind === 'list' && second.kind === 'list') {
      const known = new Set(first.items.map((item) => jsonOf(item)));
      return { ...first, items: [...first.items, ...second.items.filter((item) => !known.has(jsonOf(item)))] };
    }
    if (first.kind === 'map' && second.kind === 'map') return mergedMaps(first, second, path);
  }
  throw fault(second.at, `${path.join(' > ')} is already given at ${placeText(first.at)}. Keep one of them.`);
}

function mergedMaps(first: Mapping, second: Mapping, path: string[]): Mapping {
  const result = mapNode(first.at, first.entries);
  for (const [key, value] of second.entries) {
    const earlier = result.entries.get(key);
    result.entries.set(key, earlier ? merged(earlier, value, [...path, key]) : value);
  }
  return result;
}

/** YAML reads `1.10` as a number, where OpenAPI wants text. */
function makeText(node: Node | undefined): void {
  if (node?.kind === 'scalar' && node.json !== 'null') node.json = JSON.stringify(node.text);
}

export function referent(document: Mapping, reference: Node): { node: Node; path: string[] } {
  const text = reference.kind === 'scalar' && reference.json !== 'null' ? reference.text : '';
  if (!text.startsWith('#/'))
    throw fault(reference.at, "$ref must point into these files, and stand in quotes: '#/components/schemas/NAME'.");
  const path = percentDecoded(text.slice(2))
    .split('/')
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const step = (node: Node | undefined, key: string): Node | undefined =>
    node?.kind === 'list' ? node.items[Number(key)] : child(node, key);
  const node = path.reduce(step, document);
  if (!node) throw fault(reference.at, `$ref ${text} is not defined. Check the name, or add the file that defines it.`);
  return { node, path };
}

export function percentDecoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** What a node stands for, at the end of its references. */
export function resolved(document: Mapping, node: Node): Node {
  const seen = new Set<Node>();
  let current = node;
  for (let link = referenceOf(current); link; link = referenceOf(current)) {
    if (seen.has(link)) throw fault(link.at, 'This $ref leads back to itself.');
    seen.add(link);
    current = referent(document, link).node;
  }
  return current;
}

export function referenceOf(node: Node): Node | undefined {
  return node.kind === 'map' ? node.entries.get('$ref') : undefined;
}

const DATA_KEYS = /^(?:example|default|enum|const|value|x-.*)$/;
const NAMING_KEYS = /^(?:properties|schemas|responses|parameters|headers)$/;

/** The keys of a naming map are the author's own, so there `default` is not data and `$ref` no reference. */
function check(document: Mapping, node: Node, naming: boolean): void {
  if (node.kind === 'list') for (const item of node.items) check(document, item, false);
  if (node.kind !== 'map') return;
  if (!naming) {
    resolved(document, node);
    const [type, members] = [child(node, 'type'), child(node, 'enum')];
    if (type?.kind === 'scalar' && type.text === 'string') {
      for (const value of [child(node, 'default'), ...(members?.kind === 'list' ? members.items : [])]) makeText(value);
    }
  }
  for (const [key, value] of node.entries) {
    const isData = !naming && (DATA_KEYS.test(key) || (key === 'examples' && value.kind === 'list'));
    if (!isData) check(document, value, !naming && NAMING_KEYS.test(key));
  }
}

export function mergeFragments(fragments: Mapping[], at: Place): Mapping {
  const written = fragments.reduce((all, fragment) => mergedMaps(all, fragment, []), mapNode(at));
  const given = child(written, 'info');
  const info = mapNode(at, [
    ['title', textNode(at, 'API')],
    ['version', textNode(at, '1.0.0')],
    ...(given?.kind === 'map' ? given.entries : []),
  ]);
  const document = mapNode(at, [
    ['openapi', textNode(at, '3.1.0')],
    ['info', info],
    ['paths', mapNode(at)],
    ...[...written.entries].filter(([key]) => key !== 'info'),
  ]);
  makeText(child(info, 'version'));
  check(document, document, false);
  return document;
}
