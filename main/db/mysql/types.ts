import type { ColumnType } from '../../../common/catalog.ts';
import { integerRange } from '../catalog-rows.ts';

const INTEGER_BITS = new Map([
  ['tinyint', 8],
  ['smallint', 16],
  ['mediumint', 24],
  ['int', 32],
  ['bigint', 64],
]);
const SIZE_BYTES = new Map([
  ['tiny', 255],
  ['', 65_535],
  ['medium', 16_777_215],
]);
const SPATIAL = /^(?:geometry|geom(?:etry)?collection|(?:multi)?(?:point|linestring|polygon))$/;
const ZERO_DAY = '\\d{4}-(?:00-(?:[0-2]\\d|3[01])|(?:0\\d|1[0-2])-00)';
const ANY_DAY: [string, string] = ['0000-01-01', '9999-12-31'];
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '0': '\0' };

/** From the catalog's spelling, such as `decimal(12,2) unsigned` or `enum('a','b')`. */
export function columnType(name: string, charset: string, longTimestamps = false): ColumnType {
  return { name, ...shapeOf(name, charset, longTimestamps) };
}

function shapeOf(name: string, charset: string, longTimestamps: boolean): Omit<ColumnType, 'name'> {
  const [, base = '', size, scale] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(name.toLowerCase()) ?? [];
  const unsigned = / unsigned/.test(name);
  const digits = scale === undefined ? {} : { precision: Number(size), scale: Number(scale) };
  const floor = unsigned ? { min: '0' } : {};
  const bits = INTEGER_BITS.get(base);
  // BOOLEAN is tinyint(1), which can still hold other small numbers.
  if (base === 'tinyint' && size === '1') return { kind: 'boolean', booleans: ['0', '1'], alsoAccepts: '-?\\d{1,3}' };
  if (bits) return integerRange(bits, unsigned);
  if (SPATIAL.test(base)) return { kind: 'other', wire: 'geometry' };
  const [, prefix, large] = /^(tiny|medium|long|)(blob|text)$/.exec(base) ?? [];
  if (large === 'blob') return { kind: 'bytes', maxBytes: SIZE_BYTES.get(prefix ?? '') };
  if (large)
    return { kind: 'text', [charset.startsWith('utf8') ? 'maxBytes' : 'maxLength']: SIZE_BYTES.get(prefix ?? '') };
  switch (base) {
    case 'bit':
      return {
        ...(size === '1' ? { kind: 'boolean', booleans: ['0', '1'] } : integerRange(Number(size), true)),
        wire: 'bit',
      };
    case 'decimal':
      return { kind: 'decimal', ...digits, ...floor };
    case 'float':
    case 'double':
      return { kind: 'float', floatBits: base === 'float' ? 32 : 64, ...digits, ...floor };
    case 'year':
      return { kind: 'integer', min: '1901', max: '2155', alsoAccepts: '0000' };
    case 'date':
      return { kind: 'date', days: ANY_DAY, alsoAccepts: ZERO_DAY };
    case 'datetime': {
      const fraction = size ? `(?:\\.\\d{1,${size}})?` : '';
      const alsoAccepts = `${ZERO_DAY}(?: (?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d${fraction})?`;
      return { kind: 'datetime', fractionDigits: Number(size ?? 0), days: ANY_DAY, alsoAccepts };
    }
    case 'timestamp':
      return {
        kind: 'datetime',
        fractionDigits: Number(size ?? 0),
        // West of Greenwich the range starts a day early; the server judges the hours at its ends.
        days: ['1969-12-31', longTimestamps ? '2106-02-07' : '2038-01-19'],
        alsoAccepts: '0000-00-00(?: 00:00:00(?:\\.0+)?)?',
      };
    case 'time':
      return { kind: 'time', fractionDigits: Number(size ?? 0), elapsed: true };
    case 'char':
    case 'varchar':
      return { kind: 'text', maxLength: size === undefined ? undefined : Number(size), trimsSpaces: base === 'char' };
    case 'binary':
    case 'varbinary':
      return { kind: 'bytes', maxBytes: size === undefined ? undefined : Number(size) };
    case 'enum':
    case 'set':
      return { kind: 'enum', members: membersOf(name), multiple: base === 'set' };
    case 'json':
    case 'uuid':
      return { kind: base };
    default:
      return { kind: 'other' };
  }
}

function membersOf(name: string): string[] {
  return [...name.matchAll(/'((?:[^'\\]|''|\\.)*)'/gs)].map(([, member = '']) =>
    member.replace(/''|\\(.)/gs, (_all, escaped?: string) => (escaped ? (ESCAPES[escaped] ?? escaped) : "'")),
  );
}
