import type { ColumnType } from '../../../common/catalog.ts';
import { isInt64, survivesAsNumber } from '../../../common/values/check.ts';
import { parseDecimal, plainDecimal, realText } from '../../../common/values/decimal-text.ts';
import { integerRange } from '../catalog-rows.ts';
import type { Bound } from '../sql.ts';
import type { Parameter } from './protocol.ts';

type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

/** SQLite's rule, in its order. */
function affinityOf(declared: string, strict: boolean): Affinity {
  if (/int/.test(declared)) return 'integer';
  if (/char|clob|text/.test(declared)) return 'text';
  if (/blob|^$/.test(declared) || (strict && declared === 'any')) return 'none';
  return /real|floa|doub/.test(declared) ? 'real' : 'numeric';
}

const INFINITE = '-?Inf';
const ANY_NUMBER = '-?\\d+(?:\\.\\d+)?';

/** SQLite enforces no declared length or scale, so none is claimed; the name still says what the column is for. */
export function columnType(name: string, strict = false): ColumnType {
  const declared = name.toLowerCase();
  const affinity = affinityOf(declared, strict);
  return { name, wire: affinity, holdsAnything: !strict || declared === 'any', ...shapeOf(declared, affinity) };
}

function shapeOf(declared: string, affinity: Affinity): Omit<ColumnType, 'name'> {
  const [, base = '', scale] = /^(\w*)\s*(?:\(\s*\d+\s*,\s*(\d+)\s*\))?/.exec(declared) ?? [];
  const coercesNumbers = affinity !== 'text' && affinity !== 'none';
  if (/^(?:bool|boolean|bit)$/.test(base)) return { kind: 'boolean', booleans: ['0', '1'], alsoAccepts: '-?\\d+' };
  // Dates may also be kept as Unix times or Julian days.
  if (base === 'date') return { kind: 'date', alsoAccepts: ANY_NUMBER };
  if (base === 'time') return { kind: 'time', alsoAccepts: ANY_NUMBER };
  if (/^(?:smalldatetime|datetime|timestamp)/.test(base))
    return { kind: 'datetime', zoned: true, alsoAccepts: ANY_NUMBER };
  if (/blob|binary|^(?:image|raw|bytea)$/.test(base)) return { kind: 'bytes' };
  if (/^jsonb?$/.test(base)) return { kind: 'json' };
  if (affinity === 'integer' && !/point|interval/.test(declared)) return integerRange(64);
  if (affinity === 'real') return { kind: 'float', floatBits: 64, alsoAccepts: INFINITE };
  if (/^(?:dec|decimal|num|numeric|number|money|smallmoney|currency)$/.test(base)) {
    const displayScale = scale === undefined ? undefined : Number(scale);
    return { kind: 'decimal', floatBits: 64, exactIntegers: true, alsoAccepts: INFINITE, displayScale };
  }
  return { kind: 'text', coercesNumbers };
}

/** Numbers are bound as numbers: SQLite's own reading of decimal text can miss the nearest double. */
export function toParameter({ value, column }: Bound): Parameter {
  const affinity = column?.type.wire;
  if (typeof value !== 'string' || affinity === undefined || affinity === 'text' || value.length > 400) return value;
  if (column?.type.alsoAccepts === INFINITE && /^-?inf$/i.test(value)) return value.length > 3 ? -Infinity : Infinity;
  if (affinity === 'none') {
    const real = Number(value.replace('Inf', 'Infinity'));
    if (realText(real) === value) return real;
  }
  const number = parseDecimal(value);
  if (!number || (affinity === 'none' && !survivesAsNumber(value))) return value;
  return affinity !== 'real' && isInt64(number) ? BigInt(plainDecimal(number)) : Number(value);
}
