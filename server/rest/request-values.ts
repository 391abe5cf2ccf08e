/** Values in a query string or a JSON body, as the database's input text. */
import { arrayLiteral, type Items, rowLiteral } from '../../main/db/literals.ts';
import type { DataType } from '../../main/db/publisher.ts';
import { isObject, type Json, jsonText, textOf } from '../../main/json.ts';
import { Problem } from '../problem.ts';
import type { Conduct } from './annotations/conduct.ts';

export function badRequest(detail: string): Problem {
  return new Problem(400, undefined, { detail });
}

function holdsJson({ column }: DataType): boolean {
  return column.kind === 'json';
}

/** Text passes as it is for any type but JSON, so an array or a row may also be written as in SQL. */
export function fromJson(json: Json | undefined, type: DataType, name: string): string | null {
  if (json === null || json === undefined) return null;
  if (holdsJson(type)) return jsonText(json);
  const { element, fields } = type;
  if (element && Array.isArray(json)) {
    const items = (list: Json[]): Items =>
      list.map((item) => (Array.isArray(item) && !holdsJson(element) ? items(item) : fromJson(item, element, name)));
    return arrayLiteral(items(json), type.delimiter);
  }
  if (fields && isObject(json)) {
    const unknown = Object.keys(json).find((key) => !fields.some(({ wireName }) => wireName === key));
    if (unknown !== undefined) throw badRequest(`${name} has no field “${unknown.slice(0, 100)}”.`);
    const cellOf = (key: string): Json | undefined => (Object.hasOwn(json, key) ? json[key] : null);
    return rowLiteral(fields.map((field) => fromJson(cellOf(field.wireName), field.type, `${name}.${field.wireName}`)));
  }
  if (typeof json === 'object' && type.column.kind !== 'text') throw badRequest(`${name} is not a valid ${type.name}.`);
  if (typeof json === 'string' && /\p{Cs}/u.test(json)) throw badRequest(`${name} holds half of a surrogate pair.`);
  return textOf(json);
}

/** An array's name is repeated for each element. */
export function fromQuery(texts: string[], type: DataType, name: string, mode: Conduct['queryNull']): string | null {
  const cells = texts.map((text) =>
    (mode === 'EmptyString' && text === '') || (mode === 'NullLiteral' && text.toLowerCase() === 'null') ? null : text,
  );
  const [first = null] = cells;
  if (type.element && (cells.length > 1 || first !== null))
    return arrayLiteral(first === '' && cells.length === 1 ? [] : cells, type.delimiter);
  if (cells.length > 1) throw badRequest(`${name} is given more than once.`);
  // Only text can be empty, so for other types a form's blank field is no value.
  return first === '' && type.column.kind !== 'text' && type.column.kind !== 'bytes' ? null : first;
}
