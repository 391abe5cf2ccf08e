import { visit } from 'jsonc-parser';
import { LINE_BREAK } from '../../../common/lines.ts';
import type { Candidate, Page, RawTable, Row } from './found.ts';
import {
  checkDepth,
  checkLength,
  checkSize,
  checkValues,
  count,
  MAX_DOCUMENT_BYTES,
  quoted,
  Unreadable,
} from './limits.ts';
import type { Batch } from './table.ts';
import { piecesOf, textOf } from './text.ts';
import { Fields, Flattener, List, Literal, type Node } from './tree.ts';
import { treeTables } from './tree-tables.ts';

/** Numbers are taken from the text, since `JSON.parse` would round them. Comments and trailing commas may stand. */
function parseJson(text: string, firstLine: number): Node {
  const top = new List();
  const open: (Fields | List)[] = [];
  let current: Fields | List = top;
  let [key, values] = ['', 0];
  const add = (node: Node): void => {
    checkValues(++values);
    if (current instanceof List) current.push(node);
    else {
      // A repeated key keeps both its values.
      let name = key;
      if (current.has(name)) name = `${key} ${current.size + 1}`;
      current.set(name, node);
    }
  };
  const begin = (node: Fields | List, line: number): void => {
    node.line = firstLine + line;
    add(node);
    checkDepth(open.push(current));
    current = node;
  };
  const end = (): void => {
    current = open.pop() ?? top;
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin(new Fields(), line),
      onArrayBegin: (_offset, _length, line) => begin(new List(), line),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(name) {
        key = name;
      },
      onLiteralValue(value: unknown, offset, length, line) {
        checkLength(length, firstLine + line);
        add(value === null || typeof value === 'string' ? value : new Literal(text.slice(offset, offset + length)));
      },
      onError(_code, offset, _length, line) {
        const rest = text.slice(offset, offset + 60);
        const fault = rest.trim() === '' ? 'it ends too early' : `${quoted(rest)} is not expected there`;
        throw new Unreadable(`line ${count(firstLine + line)} is not valid JSON: ${fault}.`);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0] ?? null;
}

/** Whether the first line is a whole value, with more after it. */
async function isJsonLines(page: Page, encoding: string): Promise<boolean> {
  for (const length of [2 ** 16, 2 ** 23]) {
    const { text, last } = await textOf(page, encoding, length);
    const start = text.trimStart().replace(/^(?:\/\/.*\s*)+/, '');
    const end = start.search(/[\r\n]/);
    if (end > 0 && start.slice(end).trim() !== '') {
      try {
        JSON.parse(start.slice(0, end));
        return true;
      } catch {
        return false;
      }
    }
    if (last) break;
  }
  return /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(page.bytes.name);
}

function openLines(page: Page, encoding: string): RawTable {
  const flattener = new Flattener(true);
  const rowOf = (node: Node): Row => {
    if (!(node instanceof List)) return flattener.add([], node);
    return flattener.add([], new Fields(Array.from(node, (each, at) => [`Column ${at + 1}`, each])));
  };
  async function* batches(): AsyncIterable<Batch> {
    let [rest, line] = ['', 0];
    for await (const { text, progress, last } of piecesOf(page.bytes, encoding)) {
      rest += text;
      checkLength(rest.length, line + 1);
      if (!last && !/[\r\n]/.test(text)) continue;
      const texts = rest.split(last ? LINE_BREAK : /\r\n|\r(?!$)|\n/);
      rest = last ? '' : (texts.pop() ?? '');
      const batch: Batch = { rows: [], lines: [], progress };
      for (const each of texts) {
        line++;
        if (/^\s*(?:\/\/|$)/.test(each)) continue;
        batch.rows.push(rowOf(parseJson(each, line)));
        batch.lines.push(line);
      }
      yield batch;
    }
  }
  return {
    get names() {
      return flattener.settledNames();
    },
    holds: (column) => flattener.holds[column],
    batches,
  };
}

export async function jsonTables(page: Page, encoding: string): Promise<Candidate[]> {
  if (await isJsonLines(page, encoding))
    return [{ id: 'root', label: 'root', rows: 0, columns: 0, open: () => openLines(page, encoding) }];
  checkSize(page.bytes.size, MAX_DOCUMENT_BYTES, 'a JSON document');
  const { text } = await textOf(page, encoding);
  return treeTables(page, text.trim() === '' ? new List() : parseJson(text, 1), true);
}
