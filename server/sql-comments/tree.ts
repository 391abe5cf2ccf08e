/** YAML as plain nodes that remember where they were written, and keep a number's digits and a map's order. */
import { DbeditError } from '../../common/errors.ts';

export interface Place {
  file: string;
  line: number;
}

export interface Scalar {
  kind: 'scalar';
  at: Place;
  /** As written, so `007` is not 7. */
  text: string;
  json: string;
}

interface List {
  kind: 'list';
  at: Place;
  items: Node[];
}

export interface Mapping {
  kind: 'map';
  at: Place;
  entries: Map<string, Node>;
}

export type Node = Scalar | List | Mapping;

export function placeText({ file, line }: Place): string {
  return `${file}:${line}`;
}

export function fault(at: Place, message: string): DbeditError {
  return new DbeditError('invalid', `${placeText(at)}: ${message}`);
}

export function textNode(at: Place, text: string): Scalar {
  return { kind: 'scalar', at, text, json: JSON.stringify(text) };
}

export function mapNode(at: Place, entries: Iterable<[string, Node]> = []): Mapping {
  return { kind: 'map', at, entries: new Map(entries) };
}

export function isNull(node: Node): boolean {
  return node.kind === 'scalar' && node.json === 'null';
}

/** A key with no value counts as absent. */
export function child(node: Node | undefined, key: string): Node | undefined {
  const found = node?.kind === 'map' ? node.entries.get(key) : undefined;
  return found && !isNull(found) ? found : undefined;
}

export function textAt(node: Node | undefined, key: string): string | undefined {
  const found = child(node, key);
  if (found && found.kind !== 'scalar') throw fault(found.at, `${key} must be text.`);
  return found?.text;
}

export function itemsAt(node: Node | undefined, key: string): Node[] {
  const found = child(node, key);
  if (found && found.kind !== 'list') throw fault(found.at, `${key} must be a list, with a "- " before each item.`);
  return found?.items ?? [];
}

export function entriesAt(node: Node | undefined, key: string): [string, Node][] {
  const found = child(node, key);
  if (found && found.kind !== 'map') throw fault(found.at, `${key} must hold lines of the form "name: value".`);
  return [...(found?.entries ?? [])];
}

export function jsonOf(node: Node, indent = ''): string {
  if (node.kind === 'scalar') return node.json;
  const inner = `${indent}  `;
  const [open, close] = node.kind === 'list' ? '[]' : '{}';
  const parts =
    node.kind === 'list'
      ? node.items.map((item) => jsonOf(item, inner))
      : [...node.entries].map(([key, value]) => `${JSON.stringify(key)}: ${jsonOf(value, inner)}`);
  return parts.length === 0 ? `${open}${close}` : `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
