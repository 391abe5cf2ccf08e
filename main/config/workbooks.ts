import { findNodeAtLocation, type ParseError, parseTree } from 'jsonc-parser';
import type { Field } from '../../common/changes.ts';
import type { ServerSheet, ServerWorkbook } from '../../common/setup.ts';
import type { ConfigTable } from './discover.ts';
import { parseObjectName } from './object-names.ts';

/** From the syntax tree, since `JSON.parse` would round a long key. */
function readSettings(json: string): { parameters: Field[]; language: string | null } | null {
  const errors: ParseError[] = [];
  const tree = parseTree(json, errors);
  if (!tree || errors.length > 0) return null;
  const given = findNodeAtLocation(tree, ['Parameters']);
  const parameters = (given?.type === 'object' ? (given.children ?? []) : []).map(
    ({ children: [key, value] = [] }): Field => {
      const text =
        value &&
        (value.type === 'string' ? String(value.value) : json.slice(value.offset, value.offset + value.length));
      return [String(key?.value), value?.type === 'null' ? null : (text ?? null)];
    },
  );
  const language: unknown = findNodeAtLocation(tree, ['WorkbookLanguage'])?.value;
  return { parameters, language: typeof language === 'string' && language !== '' ? language : null };
}

/** Each line of a definition is `Sheet=object,query list,…,{settings}`. */
export function readWorkbooks(table: ConfigTable, warnings: string[]): ServerWorkbook[] {
  return table.rows.flatMap(({ origin, cells: [name = '', definition = '', schema = ''] }) => {
    const workbook: ServerWorkbook = { name: name.replace(/\.(?:xls[xmb]?|dbsx)$/i, ''), language: null, sheets: [] };
    for (const line of definition.split(/[\r\n]+/).filter((text) => text.trim() !== '')) {
      const [, title, fields = '', json] = /^(?:([^={]*)=)?([^{]*)(\{.*)?$/.exec(line.trim()) ?? [];
      const [objectText = '', listText = ''] = fields.split(',').map((field) => field.trim());
      const settings = json ? readSettings(json) : null;
      if (objectText === '' || (json && !settings))
        warnings.push(`${origin}: the line “${line.slice(0, 60)}” cannot be read.`);
      if (objectText === '') continue;
      const object = parseObjectName(objectText);
      object.schema = table.object.schema === null ? null : (object.schema ?? (schema || null));
      const list = listText === '' || listText === '(Default)' ? null : parseObjectName(listText);
      const sheet: ServerSheet = {
        title: title?.trim() || object.name,
        object,
        list,
        parameters: settings?.parameters ?? [],
      };
      workbook.sheets.push(sheet);
      workbook.language ??= settings?.language ?? null;
    }
    return workbook.sheets.length > 0 ? [workbook] : [];
  });
}
