import type { ObjectName } from '../../common/catalog.ts';
import type { ConfigTable } from './discover.ts';
import { type EventName, eventOf } from './events.ts';

/** What every row has: the object that it configures, with a null schema for any, and where the row is. */
export interface ConfigRow {
  object: ObjectName;
  origin: string;
}

/** Something to run or read, as a handlers row or an objects row names it. */
export interface Reference {
  schema: string | null;
  name: string;
  /** In upper case. It is only a hint, since frameworks call functions PROCEDURE. */
  type: string;
  code: string;
}

export interface HandlerRow extends ConfigRow {
  column: string | null;
  /** Undefined when `eventText` is none that is known. */
  event: EventName | undefined;
  eventText: string;
  handler: Reference;
  target: string;
  order: number | null;
  editParameters: boolean | null;
}

export interface ObjectRow extends ConfigRow {
  type: string;
  code: string;
  insert: string;
  update: string;
  delete: string;
  /** The query list that holds the row; null for an objects table. */
  list: ObjectName | null;
}

/** Before version 5, these types kept their code in the schema's column, and their type stood in for a schema. */
const CODE_TYPES = ['CODE', 'HTTP', 'TEXT', 'MACRO', 'CMD'];

export function configuredObject(table: ConfigTable, schema: string, name: string): ObjectName {
  const stated = CODE_TYPES.includes(schema) ? '' : schema.trim();
  const own = table.foreign ? table.object.schema : null;
  return { schema: table.object.schema === null ? null : stated || own, name: name.trim() };
}

function reference(
  table: ConfigTable,
  [schema = '', name = '', typeText = '', code = '']: string[],
  hasCode: boolean,
): Reference {
  const type = typeText.trim().toUpperCase().replace('BASE TABLE', 'TABLE');
  const isOld = !hasCode && CODE_TYPES.includes(type);
  return { ...configuredObject(table, isOld ? '' : schema, name), type, code: isOld ? schema : code };
}

/** Versions 1 and 2 had one column for `schema.name` or `[Name=]URL`. */
function firstReference(table: ConfigTable, text: string): Reference {
  const [, name, url] = /^(?:([^=]*)=)?\s*(https?:\/\/.*)$/is.exec(text.trim()) ?? [];
  if (url) return { schema: null, name: name?.trim() || url, type: 'HTTP', code: url };
  const dot = text.indexOf('.');
  return reference(table, [text.slice(0, Math.max(dot, 0)), text.slice(dot + 1)], true);
}

/** BIT(1) arrives as a character. */
function flagOf(text: string): boolean | null {
  return text === '' ? null : !['0', '\0', 'f', 'false'].includes(text.toLowerCase());
}

export function handlerRows(table: ConfigTable): HandlerRow[] {
  const isValues = table.kind === 'parameters';
  const [, , , , hasSchema, , hasType, hasCode] = isValues ? ['', ...table.fields] : table.fields;
  return table.rows.map(({ origin, cells }) => {
    const [schema = '', name = '', column = '', ...rest] = cells;
    const [eventText = '', ...details] = isValues ? ['ParameterValues', ...rest] : rest;
    const [, handlerName = '', , , target = '', order = '', edit = ''] = details;
    const handler =
      hasSchema || hasType ? reference(table, details, Boolean(hasCode)) : firstReference(table, handlerName);
    if (!handler.type && /^MenuSeparator/i.test(handler.name)) handler.type = 'MENUSEPARATOR';
    return {
      object: configuredObject(table, schema, name),
      origin,
      column: column.trim() === '' ? null : column,
      event: eventOf(eventText),
      eventText,
      handler,
      target,
      order: order.trim() === '' || Number.isNaN(Number(order)) ? null : Number(order),
      editParameters: flagOf(edit),
    };
  });
}

export function objectRows(table: ConfigTable): ObjectRow[] {
  return table.rows.map(({ origin, cells }) => {
    const { schema, name, type, code } = reference(table, cells, table.fields[3] !== undefined);
    const [insert = '', update = '', remove = ''] = cells.slice(4).map((cell) => cell.trim());
    const list = table.kind === 'queries' ? table.object : null;
    return { object: { schema, name }, origin, type, code, insert, update, delete: remove, list };
  });
}
