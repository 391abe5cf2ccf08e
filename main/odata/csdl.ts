import { SaxesParser } from 'saxes';
import { DbeditError } from '../../common/errors.ts';

export interface Element {
  /** Without its prefix. */
  tag: string;
  attributes: Partial<Record<string, string>>;
  children: Element[];
  text: string;
}

const DEEPEST = 200;

export const CORE = 'Org.OData.Core.V1';
export const CAPABILITIES = 'Org.OData.Capabilities.V1';

export function childrenOf(element: Element | undefined, ...tags: string[]): Element[] {
  return element?.children.filter(({ tag }) => tags.includes(tag)) ?? [];
}

export function nameOf(element: Element): string {
  return element.attributes.Name ?? '';
}

/** The constant of an annotation or a record's property, written as an attribute or as an element. */
export function constantOf(holder: Element | undefined, kind: 'Bool' | 'String' | 'EnumMember'): string | undefined {
  return holder?.attributes[kind] ?? childrenOf(holder, kind)[0]?.text.trim();
}

/** A tag with no value is on. One that depends on the row is left to the service. */
export function isOn(annotation: Element | undefined): boolean {
  if (!annotation) return false;
  const isBare = !annotation.attributes.Path && annotation.children.every(({ tag }) => tag === 'Annotation');
  return (constantOf(annotation, 'Bool') ?? String(isBare)) === 'true';
}

export function memberOf(annotation: Element | undefined, property: string): Element | undefined {
  const [record] = childrenOf(annotation, 'Record');
  return childrenOf(record, 'PropertyValue').find(({ attributes }) => attributes.Property === property);
}

/** Saxes knows only XML's own entities, so nothing is fetched or expanded. */
function parseXml(text: string): Element | undefined {
  const top: Element = { tag: '', attributes: {}, children: [], text: '' };
  const open = [top];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name.slice(name.indexOf(':') + 1), attributes, children: [], text: '' };
    open.at(-1)?.children.push(element);
    if (open.push(element) > DEEPEST) throw new Error(`It is nested more than ${DEEPEST} deep.`);
  });
  parser.on('text', (more) => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += more;
  });
  parser.on('closetag', () => void open.pop());
  parser.write(text).close();
  return top.children[0];
}

function add(map: Map<string, Element[]>, key: string, elements: Element[]): void {
  const known = map.get(key);
  if (known) known.push(...elements);
  else map.set(key, elements);
}

/** A service's `$metadata`, by qualified name. */
export class Csdl {
  readonly version: string;
  readonly container: Element | undefined;
  readonly containerName: string = '';
  readonly #aliases = new Map<string, string>();
  /** Only a function has several. */
  readonly #declared = new Map<string, Element[]>();
  readonly #annotations = new Map<string, Element[]>();

  constructor(text: string, source: string) {
    const unfit = (why: string, detail?: string): DbeditError =>
      new DbeditError('database', `${source} ${why}`, { detail });
    const advice = 'does not describe an OData service. Give the URL of the service’s root.';
    let root: Element | undefined;
    try {
      root = parseXml(text);
    } catch (error) {
      throw unfit(advice, (error as Error).message);
    }
    if (root?.tag !== 'Edmx') throw unfit(advice);
    this.version = root.attributes.Version ?? '';
    if (!this.version.startsWith('4.')) throw unfit('describes a service older than OData v4, which dbedit needs.');
    const schemas = childrenOf(childrenOf(root, 'DataServices')[0], 'Schema');
    const includes = childrenOf(root, 'Reference').flatMap((reference) => childrenOf(reference, 'Include'));
    for (const { attributes } of [...includes, ...schemas]) {
      if (attributes.Alias && attributes.Namespace) this.#aliases.set(attributes.Alias, attributes.Namespace);
    }
    for (const schema of schemas) {
      for (const element of schema.children) {
        const { Target = '', Qualifier } = element.attributes;
        const name = `${schema.attributes.Namespace}.${nameOf(element)}`;
        if (element.tag !== 'Annotations') add(this.#declared, name, [element]);
        else if (!Qualifier) add(this.#annotations, this.#target(Target), childrenOf(element, 'Annotation'));
        if (element.tag === 'EntityContainer') [this.container, this.containerName] = [element, name];
      }
    }
  }

  /** With the namespace in place of its alias. */
  qualified(name: string): string {
    const dot = name.lastIndexOf('.');
    const namespace = this.#aliases.get(name.slice(0, dot));
    return namespace ? namespace + name.slice(dot) : name;
  }

  declared(name: string | undefined): Element[] {
    return this.#declared.get(this.qualified(name ?? '')) ?? [];
  }

  /** A structured type and those it derives from, the most basic first. Null when one is declared elsewhere. */
  lineage(name: string): { name: string; type: Element }[] | null {
    const line: { name: string; type: Element }[] = [];
    for (let next: string | undefined = name; next !== undefined; ) {
      const [type] = this.declared(next);
      if (!type || line.some((known) => known.type === type)) return null;
      line.unshift({ name: this.qualified(next), type });
      next = type.attributes.BaseType;
    }
    return line;
  }

  /** Finds terms among the annotations aimed at the targets, in that order, and then among the element's own. */
  terms(element: Element | undefined, ...targets: string[]): Terms {
    const all = [
      ...targets.flatMap((target) => this.#annotations.get(target) ?? []),
      ...childrenOf(element, 'Annotation'),
    ];
    return (term) =>
      all.find(({ attributes: { Term = '', Qualifier } }) => !Qualifier && this.qualified(Term) === term);
  }

  /** A function's overloads count as one. */
  #target(path: string): string {
    const [first = '', ...rest] = path.replace(/\(.*\)/, '').split('/');
    return [this.qualified(first), ...rest].join('/');
  }
}

export type Terms = (term: string) => Element | undefined;
