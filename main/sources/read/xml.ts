import { SaxesParser } from 'saxes';
import type { Candidate, Page } from './found.ts';
import { checkDepth, checkLength, checkSize, checkValues, count, MAX_DOCUMENT_BYTES, Unreadable } from './limits.ts';
import { piecesOf } from './text.ts';
import { Fields, List, type Node, OWN_TEXT } from './tree.ts';
import { treeTables } from './tree-tables.ts';

/** What is known of all the elements at one path. */
interface Shape {
  inner: Map<string, Shape>;
  repeats: boolean;
  /** Some have attributes or children. */
  isRecord: boolean;
}

interface Open {
  key: string;
  shape: Shape;
  line: number;
  text: string;
  fields?: Fields;
}

const NO_DATA = /^(?:xmlns(?::|$)|xml:space$|\w+:(?:nil|schemaLocation|noNamespaceSchemaLocation)$|xsi:type$)/;
/** `<field name="id">7</field>`, as database dumps have it. */
const NAMED_BY_ATTRIBUTE = /^(?:field|column|col)$/i;

const newShape = (): Shape => ({ inner: new Map(), repeats: false, isRecord: false });

function fieldsOf(element: Open): Fields {
  element.shape.isRecord = true;
  element.fields ??= Object.assign(new Fields(), { line: element.line });
  return element.fields;
}

function listOf(node: Node, line: number): List {
  const list = Object.assign(new List(), { line });
  list.push(node);
  return list;
}

function addChild(parent: Open, { key, shape, fields, text, line }: Open): void {
  checkLength(text.length, line);
  // Text on lines of its own has been indented.
  const own = fields || /^\s*\n/.test(text) ? text.trim() : text;
  if (fields && own !== '') fields.set(OWN_TEXT, own);
  const node = fields ?? (own || null);
  const siblings = fieldsOf(parent);
  const earlier = siblings.get(key);
  if (earlier === undefined) siblings.set(key, node);
  else {
    shape.repeats = true;
    const list = earlier instanceof List ? earlier : listOf(earlier, line);
    list.push(node);
    siblings.set(key, list);
  }
}

function faultOf(error: Error, line: number): Unreadable {
  const cause = error.message.replace(/^\d+:\d+: /, '').replace(/\.$/, '');
  if (cause === 'undefined entity')
    return new Unreadable(
      `line ${count(line)} uses an entity, and entities are never fetched or expanded. Write out its text.`,
    );
  return new Unreadable(`line ${count(line)} is not valid XML: ${cause}.`);
}

/** saxes knows only the five entities of XML itself, and reads no DTD. */
async function parseXml(page: Page, encoding: string): Promise<Open> {
  const parser = new SaxesParser();
  const open: Open[] = [];
  let current: Open = { key: '', shape: newShape(), line: 1, text: '' };
  let [values, skipped, started] = [0, 0, false];
  parser.on('opentag', ({ name, attributes }) => {
    const data = Object.entries(attributes).filter(([key]) => !NO_DATA.test(key));
    const isNamed = NAMED_BY_ATTRIBUTE.test(name) && /^(?:row|record)$/i.test(current.key) && data.length === 1;
    const key = (isNamed && attributes.name && data.pop()?.[1]) || name;
    const shape = current.shape.inner.get(key) ?? newShape();
    current.shape.inner.set(key, shape);
    checkDepth(open.push(current));
    values += 1 + data.length;
    checkValues(values);
    current = { key, shape, line: parser.line + skipped, text: '' };
    for (const [attribute, value] of data) fieldsOf(current).set(`@${attribute}`, value || null);
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (text) => {
      if (!current.fields || text.trim() !== '') current.text += text;
    });
  }
  parser.on('closetag', () => {
    const child = current;
    current = open.pop() ?? current;
    addChild(current, child);
  });
  parser.on('error', (error) => {
    throw faultOf(error, parser.line + skipped);
  });
  for await (const { text } of piecesOf(page.bytes, encoding)) {
    page.check();
    // Blank lines before the declaration are against the rules, and common.
    const blank: string = started ? '' : (/^\s*/.exec(text)?.[0] ?? '');
    skipped += blank.split('\n').length - 1;
    started ||= blank.length < text.length;
    parser.write(text.slice(blank.length));
  }
  parser.close();
  return current;
}

/** An element that repeats anywhere is a list everywhere. An attribute keeps its `@` only beside a child of its name. */
function settled(node: Node, shape: Shape): Node {
  if (!(node instanceof Fields)) return node;
  const fields = Object.assign(new Fields(), { line: node.line });
  for (const [key, value] of node) {
    const inner = shape.inner.get(key);
    if (!inner) fields.set(key.startsWith('@') && !shape.inner.has(key.slice(1)) ? key.slice(1) : key, value);
    else if (!inner.repeats) fields.set(key, settled(value, inner));
    else {
      const list = value instanceof List ? value : listOf(value, node.line);
      for (const [at, each] of list.entries()) list[at] = settled(each, inner);
      fields.set(key, list);
    }
  }
  node.clear();
  return fields;
}

function hasRecords(shape: Shape): boolean {
  return (shape.repeats && shape.isRecord) || [...shape.inner.values()].some(hasRecords);
}

/** `<rows><row>…</row></rows>` is a table of one row, and has the columns that a longer one would. */
function markLoneRecord(root: Shape): void {
  let shape = root;
  for (;;) {
    const [only, other] = shape.inner.values();
    if (!only?.isRecord || other) break;
    shape = only;
  }
  if (shape !== root) shape.repeats = true;
}

export async function xmlTables(page: Page, encoding: string): Promise<Candidate[]> {
  checkSize(page.bytes.size, MAX_DOCUMENT_BYTES, 'an XML document');
  const document = await parseXml(page, encoding);
  const [root = null] = document.fields?.values() ?? [];
  const [shape = newShape()] = document.shape.inner.values();
  if (!hasRecords(shape)) markLoneRecord(shape);
  return treeTables(page, settled(root, shape) ?? new List(), false);
}
