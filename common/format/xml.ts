/** Format XML as a tree of elements. It keeps all its data in attributes. */
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { MAX_FORMAT_LENGTH } from './format.ts';

export interface XmlElement {
  tag: string;
  attributes: Record<string, string>;
  children: XmlElement[];
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const ESCAPES = new Map(Object.entries(ENTITIES).map(([name, character]) => [character, `&${name};`]));
const ATTRIBUTES = ':@';
const PREFIX = '@';

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: PREFIX,
  processEntities: false,
  trimValues: false,
  ignoreDeclaration: true,
  ignorePiTags: true,
});

/** The `table` element, or why there is none. */
export function parseTable(xml: string): XmlElement | string {
  if (xml.length > MAX_FORMAT_LENGTH) return 'The table format is too large.';
  if (/<!(?:DOCTYPE|ENTITY)/i.test(xml)) return 'A table format may not have a DOCTYPE.';
  const invalid = 'The table format is not valid XML.';
  try {
    if (XMLValidator.validate(xml.trim()) !== true) return invalid;
    return parseElements(xml).find(({ tag }) => tag === 'table') ?? 'The table format has no table element.';
  } catch {
    return invalid;
  }
}

/** The top elements of XML that has been found valid. */
export function parseElements(xml: string): XmlElement[] {
  return elementsOf(parser.parse(xml));
}

function elementsOf(nodes: unknown): XmlElement[] {
  return (nodes as Record<string, unknown>[]).flatMap((node) => {
    const tag = Object.keys(node).find((key) => key !== ATTRIBUTES);
    if (tag === undefined || !Array.isArray(node[tag])) return [];
    const pairs = Object.entries(node[ATTRIBUTES] ?? {}).map(([name, value]) => [
      name.slice(PREFIX.length),
      decode(String(value)),
    ]);
    return [{ tag, attributes: Object.fromEntries(pairs), children: elementsOf(node[tag]) }];
  });
}

function decode(text: string): string {
  return text.replace(/&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g, (whole, name: string) => {
    const code = Number(`0${name.slice(1)}`);
    return ENTITIES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : whole);
  });
}

function encode(text: string): string {
  return text.replace(
    /[&<>"\p{Cc}\u2028\u2029]/gu,
    (character) => ESCAPES.get(character) ?? `&#${character.charCodeAt(0)};`,
  );
}

export function xmlOf({ tag, attributes, children }: XmlElement): string {
  const head =
    tag +
    Object.entries(attributes)
      .map(([name, value]) => ` ${name}="${encode(value)}"`)
      .join('');
  return children.length === 0 ? `<${head}/>` : `<${head}>${children.map(xmlOf).join('')}</${tag}>`;
}

export function childOf(parent: XmlElement, tag: string): XmlElement | undefined {
  return parent.children.find((child) => child.tag === tag);
}
