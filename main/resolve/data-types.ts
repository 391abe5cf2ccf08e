import type { ColumnType } from '../../common/catalog.ts';
import { DATA_TYPES } from '../config/events.ts';
import type { Rules } from '../config/rules.ts';

export const FLAG: ColumnType = { name: 'boolean', kind: 'boolean', booleans: ['0', '1'] };
export const DATE: ColumnType = { name: 'date', kind: 'date' };

const TYPES: Record<(typeof DATA_TYPES)[number], ColumnType> = {
  DataTypeBinary: { name: 'binary', kind: 'bytes' },
  DataTypeBinary16: { name: 'binary(16)', kind: 'bytes', maxBytes: 16 },
  DataTypeBit: FLAG,
  DataTypeBoolean: FLAG,
  DataTypeDate: DATE,
  DataTypeDateTime: { name: 'datetime', kind: 'datetime' },
  DataTypeDateTimeOffset: { name: 'datetimeoffset', kind: 'datetime', zoned: true },
  DataTypeDouble: { name: 'double', kind: 'float', floatBits: 64 },
  DataTypeGuid: { name: 'uuid', kind: 'uuid' },
  DataTypeInt: { name: 'integer', kind: 'integer' },
  DataTypeString: { name: 'text', kind: 'text' },
  DataTypeTime: { name: 'time', kind: 'time' },
  DataTypeTimeSpan: { name: 'timespan', kind: 'time', elapsed: true },
  BitColumn: FLAG,
};

/** The type that the configuration gives a column or parameter. One of that kind already keeps its own limits. */
export function declaredType(rules: Rules, name: string, own: ColumnType | undefined): ColumnType | undefined {
  const event = rules.column(name, ...DATA_TYPES)?.event as keyof typeof TYPES | undefined;
  const declared = event && TYPES[event];
  if (!declared || (declared.kind === own?.kind && !own.coercesNumbers)) return own;
  return { ...declared, holdsAnything: own?.holdsAnything };
}
