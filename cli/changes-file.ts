import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Field, RowChange } from '../common/changes.ts';
import { columnsByName, type Description } from '../common/description.ts';
import { DbeditError } from '../common/errors.ts';
import { lineAt } from '../common/lines.ts';
import { fromNeutralText } from '../common/values/meaning.ts';

/** A change, and what its place in the file is called in messages. */
export interface NamedChange extends RowChange {
  name: string;
}

const PARTS = new Map<string, { op: RowChange['op']; keys: string[] }>([
  ['update', { op: 'update', keys: ['row', 'set'] }],
  ['insert', { op: 'insert', keys: ['set'] }],
  ['delete', { op: 'delete', keys: ['row'] }],
]);

/** Reads the file of `dbedit apply` from its syntax tree, since `JSON.parse` would round long numbers. */
export function readChanges(text: string, path: string, description: Description): NamedChange[] {
  const columns = columnsByName(description);
  const refuse = (offset: number, message: string): DbeditError =>
    new DbeditError('invalid', `${path}, line ${lineAt(text, offset)}: ${message}`);

  const entries = (node: Node, what: string): [string, Node][] => {
    if (node.type !== 'object') throw refuse(node.offset, `${what} must be an object in { }.`);
    const seen = new Set<string>();
    return (node.children ?? []).map(({ children: [key, value] = [], offset }) => {
      const name = String(key?.value);
      if (seen.has(name) || !value) throw refuse(offset, `“${name}” is given twice.`);
      seen.add(name);
      return [name, value];
    });
  };

  const fields = (node: Node | undefined, what: string): Field[] =>
    (node ? entries(node, what) : []).map(([name, value]) => {
      const type = columns.get(name)?.type;
      const nested = value.type === 'object' || value.type === 'array';
      if (nested && type && type.kind !== 'json')
        throw refuse(value.offset, `“${name}” must be text, a number, true, false or null.`);
      if (value.type === 'null') return [name, null];
      const given =
        value.type === 'string' ? String(value.value) : text.slice(value.offset, value.offset + value.length);
      return [name, type ? fromNeutralText(type, given) : given];
    });

  return entries(parse(text, refuse), 'The file').flatMap(([section, list]) => {
    const part = PARTS.get(section);
    if (!part) throw refuse(list.offset, `“${section}” is not known here. Use “update”, “insert” and “delete”.`);
    if (list.type === 'null') return [];
    if (list.type !== 'array') throw refuse(list.offset, `“${section}” must be a list in [ ].`);
    return (list.children ?? []).map((item, index) => {
      const name = `${section} ${index + 1}`;
      const given = new Map(entries(item, name));
      const needed = part.op === 'insert' ? [] : part.keys;
      if ([...given.keys()].some((key) => !part.keys.includes(key)) || needed.some((key) => !given.has(key))) {
        throw refuse(item.offset, `${name} must have “${part.keys.join('” and “')}”, and nothing else.`);
      }
      return { name, op: part.op, row: fields(given.get('row'), '“row”'), set: fields(given.get('set'), '“set”') };
    });
  });
}

/** Reads the object of `--row`. */
export function readRow(text: string, description: Description): Field[] {
  return readChanges(`{"delete": [{"row": ${text}}]}`, '--row', description).flatMap(({ row }) => row);
}

function parse(text: string, refuse: (offset: number, message: string) => DbeditError): Node {
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true });
  } catch {
    throw refuse(0, 'the JSON is nested too deeply.');
  }
  const [error] = errors;
  if (tree && !error) return tree;
  const cause = error
    ? printParseErrorCode(error.error)
        .replace(/(?<=.)[A-Z]/g, ' $&')
        .toLowerCase()
    : 'it is empty';
  throw refuse(error?.offset ?? 0, `this is not valid JSON (${cause}).`);
}
