import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import {
  checkDepth,
  checkLength,
  checkSize,
  checkTables,
  checkValues,
  MAX_WORKBOOK_BYTES,
  Unreadable,
} from './limits.ts';
import { markedEncoding, piecesOf } from './text.ts';
import { type Look, lookOf, unescaped } from './xlsx-values.ts';
import { damaged, type Zip } from './zip.ts';

export interface Listener {
  open(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface Workbook {
  zip: Zip;
  sheets: { name: string; path: string; hidden: boolean }[];
  strings: string[];
  /** By a cell's style. */
  looks: Look[];
  from1904: boolean;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Parses a part, and yields its progress after each piece. */
export async function* walk(zip: Zip, path: string, listener: Listener): AsyncIterable<number> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  let [depth, sinceTag] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    checkDepth(++depth);
    sinceTag = 0;
    listener.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close?.(localName(name));
  });
  if (listener.text) for (const event of ['text', 'cdata'] as const) parser.on(event, listener.text);
  parser.on('error', () => {
    throw damaged();
  });
  let encoding: string | undefined;
  for await (const head of zip.open(path)) {
    encoding = markedEncoding(head);
    break;
  }
  const bytes = { name: path, size: zip.sizeOf(path) ?? 0, open: () => zip.open(path) };
  for await (const { text, progress, last } of piecesOf(bytes, encoding ?? 'utf-8')) {
    sinceTag += text.length;
    checkLength(sinceTag);
    parser.write(text);
    if (last) parser.close();
    yield progress;
  }
}

/** Reads a part that is held whole, if the workbook has it. */
type ReadPart = (path: string | undefined, listener: Listener) => Promise<void>;

async function relationsOf(read: ReadPart, path: string): Promise<{ id: string; type: string; path: string }[]> {
  const folder = posix.dirname(path);
  const relations: { id: string; type: string; path: string }[] = [];
  await read(posix.join(folder, '_rels', `${posix.basename(path)}.rels`), {
    open(name, { Id = '', Type = '', Target = '' }) {
      const target = Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target);
      if (name === 'Relationship') relations.push({ id: Id, type: posix.basename(Type), path: target });
    },
  });
  return relations;
}

async function stringsOf(read: ReadPart, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  let [current, inText, inPhonetics] = ['', false, false];
  await read(path, {
    open(name) {
      if (name === 'rPh') inPhonetics = true;
      inText = name === 't' && !inPhonetics;
    },
    text(text) {
      if (inText) current += text;
    },
    close(name) {
      inText = false;
      if (name === 'rPh') inPhonetics = false;
      if (name !== 'si') return;
      checkLength(current.length);
      checkValues(strings.push(unescaped(current)));
      current = '';
    },
  });
  return strings;
}

async function looksOf(read: ReadPart, path: string | undefined): Promise<Look[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  let section = '';
  await read(path, {
    open(name, { numFmtId = '0', formatCode }) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(name)) section = name;
      if (name === 'numFmt' && section === 'numFmts') codes.set(Number(numFmtId), formatCode);
      if (name === 'xf' && section === 'cellXfs') ids.push(Number(numFmtId));
    },
  });
  const looks = new Map([...new Set(ids)].map((id) => [id, lookOf(id, codes.get(id))]));
  return ids.map((id) => looks.get(id) as Look);
}

/** Everything but the sheets' cells. */
export async function openWorkbook(zip: Zip, check: () => void): Promise<Workbook> {
  const read: ReadPart = async (path, listener) => {
    const size = path === undefined ? undefined : zip.sizeOf(path);
    if (path === undefined || size === undefined) return;
    checkSize(size, MAX_WORKBOOK_BYTES, "a workbook's text and styles");
    for await (const _ of walk(zip, path, listener)) check();
  };
  const main = (await relationsOf(read, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!/workbook[^/]*\.xml$/i.test(main) || zip.sizeOf(main) === undefined) {
    const isOther = main.endsWith('.bin') || zip.sizeOf('content.xml') !== undefined;
    throw new Unreadable(
      isOther
        ? 'it is an .xlsb or OpenDocument file. Save it as .xlsx or CSV.'
        : 'it is a ZIP archive, but no Excel workbook. Unpack it, and open the file inside.',
    );
  }
  const relations = await relationsOf(read, main);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const pathOf = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.path;
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 ||= /^(?:1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const relation = byId.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (!relation) throw damaged();
      const hidden = /hidden/i.test(attributes.state ?? '');
      const isNew = relation.type === 'worksheet' && !sheets.some(({ path }) => path === relation.path);
      if (isNew) checkTables(sheets.push({ name: unescaped(attributes.name ?? ''), path: relation.path, hidden }));
    },
  });
  const strings = await stringsOf(read, pathOf('sharedStrings') ?? 'xl/sharedStrings.xml');
  return { zip, sheets, strings, looks: await looksOf(read, pathOf('styles') ?? 'xl/styles.xml'), from1904 };
}
