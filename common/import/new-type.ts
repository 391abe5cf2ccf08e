/** The types of a new table's columns, in words that mean the same on every engine. */
import type { ColumnType } from '../catalog.ts';

export const NEW_KINDS = [
  'text',
  'integer',
  'bigint',
  'decimal',
  'float',
  'boolean',
  'date',
  'time',
  'datetime',
  'datetimetz',
  'json',
  'uuid',
  'bytes',
] as const;

export interface NewType {
  kind: (typeof NEW_KINDS)[number];
  /** The most characters of text, all the digits of a decimal, or a time's digits after the seconds. */
  size?: number;
  scale?: number;
}

const ALIASES = new Map([
  ['varchar', 'text'],
  ['int', 'integer'],
  ['numeric', 'decimal'],
  ['double', 'float'],
  ['bool', 'boolean'],
  ['timestamp', 'datetime'],
  ['timestamptz', 'datetimetz'],
]);
const SIZED = ['text', 'decimal', 'time', 'datetime', 'datetimetz'];
/** Room for the larger amounts that later files will bring. */
const USUAL_DIGITS = 18;

/** Null unless it is one of ours, so that no typed text ever reaches a CREATE TABLE. */
export function parseNewType(text: string): NewType | null {
  const [, word = '', size, scale] =
    /^([a-z]+)(?:\((\d{1,7})(?:,(\d{1,4}))?\))?$/.exec(text.toLowerCase().replace(/\s/g, '')) ?? [];
  const kind = NEW_KINDS.find((known) => known === (ALIASES.get(word) ?? word));
  if (!kind || (size !== undefined && !SIZED.includes(kind)) || (scale !== undefined && kind !== 'decimal'))
    return null;
  if (size === undefined) return { kind };
  const type = { kind, size: Number(size), scale: kind === 'decimal' ? Number(scale ?? 0) : undefined };
  const fits = kind === 'text' || kind === 'decimal' ? type.size >= Math.max(1, type.scale ?? 0) : type.size <= 6;
  return fits ? type : null;
}

export function newTypeText({ kind, size, scale }: NewType): string {
  return size === undefined ? kind : `${kind}(${size}${scale === undefined ? '' : `,${scale}`})`;
}

/** What holds all of a source column's values, on an engine that keeps so many digits of a decimal. */
export function inferNewType(type: ColumnType, exactDigits: number): NewType {
  const { kind, precision, scale = 0, fractionDigits = 0 } = type;
  switch (kind) {
    case 'integer':
    case 'decimal': {
      if (kind === 'decimal' && precision === undefined) return { kind: 'float' };
      const digits = precision ?? USUAL_DIGITS;
      if (kind === 'integer' && digits <= 18) return { kind: digits <= 9 ? 'integer' : 'bigint' };
      if (digits > exactDigits) return { kind: 'text' };
      return { kind: 'decimal', size: Math.max(USUAL_DIGITS, digits), scale };
    }
    case 'time':
    case 'datetime':
      if (fractionDigits > 6 || type.elapsed || (kind === 'time' && type.zoned)) return { kind: 'text' };
      return { kind: type.zoned ? 'datetimetz' : kind, size: fractionDigits > 0 ? 6 : undefined };
    case 'enum':
    case 'other':
      return { kind: 'text' };
    default:
      return { kind };
  }
}
