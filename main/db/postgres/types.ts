import type { ColumnType } from '../../../common/catalog.ts';
import { integerRange } from '../catalog-rows.ts';

export interface PgType {
  /** Of the type under any domains. */
  oid: number;
  modifier: number;
  name: string;
  /** The cast that reads text as this type without cutting it to a length. */
  cast?: string;
  members?: string[] | null;
  category?: string;
}

export const BYTEA = 17;

/** A result names its types by OID only. */
const NAMES = new Map([
  [16, 'boolean'],
  [BYTEA, 'bytea'],
  [20, 'bigint'],
  [21, 'smallint'],
  [23, 'integer'],
  [25, 'text'],
  [114, 'json'],
  [700, 'real'],
  [701, 'double precision'],
  [1042, 'character'],
  [1043, 'character varying'],
  [1082, 'date'],
  [1083, 'time without time zone'],
  [1114, 'timestamp without time zone'],
  [1184, 'timestamp with time zone'],
  [1700, 'numeric'],
  [1790, 'refcursor'],
  [2278, 'void'],
  [2950, 'uuid'],
  [3802, 'jsonb'],
]);

const NOT_A_NUMBER = 'NaN|[+-]?Infinity';

function calendar(lastYear: number): Partial<ColumnType> {
  return { days: ['0001-01-01', `${lastYear}-12-31`], eras: true, alsoAccepts: '-?infinity' };
}

/** By the fixed OIDs of the built-in types. A modifier of -1 means that no limit was declared. */
function builtIn(oid: number, modifier: number): Omit<ColumnType, 'name'> | null {
  const fractionDigits = modifier < 0 ? 6 : modifier;
  switch (oid) {
    case 16:
      return { kind: 'boolean', booleans: ['f', 't'] };
    case BYTEA:
      return { kind: 'bytes' };
    case 20:
      return integerRange(64);
    case 21:
      return integerRange(16);
    case 23:
      return integerRange(32);
    case 25:
      return { kind: 'text' };
    case 18:
      return { kind: 'text', maxBytes: 1, alsoAccepts: '\\\\[23][0-7]{2}' };
    case 19:
      return { kind: 'text', maxBytes: 63 };
    case 1042:
    case 1043:
      return { kind: 'text', maxLength: modifier < 0 ? undefined : modifier - 4 };
    case 114:
    case 3802:
      return { kind: 'json' };
    case 700:
    case 701:
      return { kind: 'float', floatBits: oid === 700 ? 32 : 64, alsoAccepts: NOT_A_NUMBER };
    case 1700:
      if (modifier < 0) return { kind: 'decimal', alsoAccepts: NOT_A_NUMBER };
      // The scale is an 11-bit signed field.
      return {
        kind: 'decimal',
        precision: (modifier - 4) >> 16,
        scale: (((modifier - 4) & 0x7ff) ^ 1024) - 1024,
        alsoAccepts: 'NaN',
      };
    case 1082:
      return { kind: 'date', ...calendar(5_874_897) };
    case 1083:
    case 1266:
      return { kind: 'time', fractionDigits, zoned: oid === 1266 };
    case 1114:
    case 1184:
      return { kind: 'datetime', fractionDigits, zoned: oid === 1184, ...calendar(294_276) };
    case 2950:
      return { kind: 'uuid' };
    default:
      return null;
  }
}

export function columnType({ oid, modifier, name, cast, members, category }: PgType): ColumnType {
  const shape = members ? { kind: 'enum' as const, members } : builtIn(oid, modifier);
  const kind = category === 'S' ? 'text' : 'other';
  return { name: name || (NAMES.get(oid) ?? ''), kind, ...shape, rejectsNul: true, wire: cast };
}
