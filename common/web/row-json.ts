import { type ColumnType, isNumeric } from '../catalog.ts';
import { DbeditError } from '../errors.ts';
import { isBytes, quoteValue, type Value } from '../values/value.ts';

export interface RestColumn {
  name: string;
  type: ColumnType;
  /** The members that lead to it in a record. Without it, they are the parts of its name between dots. */
  path?: string[];
}

/** An object's members, each as JSON text or as an object again. */
export type Members = Map<string, string | Members>;

export function badValue(name: string, problem: string): DbeditError {
  return new DbeditError('value', `${name} ${problem}.`, { columns: [name] });
}

/** The value as a web service spells it. */
export function plainText(value: Exclude<Value, null>, type?: ColumnType): string {
  if (isBytes(value)) return `0x${value.hex}`;
  if (type?.kind === 'boolean' && /^(1|t|true|0|f|false)$/i.test(value)) return String(/^[1t]/i.test(value));
  if (type?.kind === 'datetime')
    return value.replace(/^(\d{4}-\d\d-\d\d) (?=\d)/, '$1T').replace(/(:[\d.]+[+-]\d\d)$/, '$1:00');
  return value;
}

export function jsonText(name: string, value: Value, type?: ColumnType): string {
  if (value === null) return 'null';
  const text = plainText(value, type);
  if (type?.kind === 'boolean') {
    if (text !== 'true' && text !== 'false') throw badValue(name, `has to be true or false, not ${quoteValue(value)}`);
    return text;
  }
  if (type && isNumeric(type)) {
    const [, sign, whole = '', fraction = '', exponent = ''] =
      /^([+-]?)(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i.exec(text) ?? [];
    if (whole + fraction === '') throw badValue(name, `has to be a number, not ${quoteValue(value)}`);
    return (sign === '-' ? '-' : '') + (whole.replace(/^0+/, '') || '0') + (fraction && `.${fraction}`) + exponent;
  }
  if (type?.kind !== 'json') return JSON.stringify(text);
  try {
    JSON.parse(text);
    return text;
  } catch {
    throw badValue(name, 'is not valid JSON');
  }
}

export function pathOf({ name, path }: RestColumn): string[] {
  const parts = name.split('.');
  // Annotations such as @odata.etag, and words such as "No.", have dots of their own.
  return path ?? (name.includes('@') || parts.some((part) => part === '' || part !== part.trim()) ? [name] : parts);
}

/** Sets a nested member. A NULL makes way where one record has an object and another a plain value. */
export function setMember(members: Members, column: RestColumn, json: string, path = pathOf(column)): void {
  const [first = '', ...rest] = path;
  const present = members.get(first);
  const clashes =
    rest.length > 0 ? typeof present === 'string' && present !== 'null' : present instanceof Map && present.size > 0;
  if (clashes && json === 'null') return;
  if (rest.length === 0) {
    members.set(first, json);
    return;
  }
  if (clashes) throw badValue(column.name, `cannot be sent while ${first} holds a value of its own`);
  const inner: Members = present instanceof Map ? present : new Map();
  members.set(first, inner);
  setMember(inner, column, json, rest);
}

/** Without the outer braces. */
export function membersText(members: Members): string {
  return Array.from(
    members,
    ([name, value]) => `${JSON.stringify(name)}:${typeof value === 'string' ? value : `{${membersText(value)}}`}`,
  ).join(',');
}

export function memberText(members: Members, column: RestColumn): string | undefined {
  let member: string | Members | undefined = members;
  for (const name of pathOf(column)) member = member instanceof Map ? member.get(name) : undefined;
  return member instanceof Map ? `{${membersText(member)}}` : member;
}

export function copyOf(members: Members): Members {
  return new Map(Array.from(members, ([name, value]) => [name, typeof value === 'string' ? value : copyOf(value)]));
}
