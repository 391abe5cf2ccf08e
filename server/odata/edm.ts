/** A column's type in OData's terms. */
import type { Column, ColumnType } from '../../common/catalog.ts';
import type { Scalar } from '../../main/db/expressions.ts';
import { identified } from './names.ts';

export interface Property {
  name: string;
  /** As the source has it. */
  column: Column;
  scalar: Scalar;
  edm: string;
}

const EDM: Record<Scalar, string> = {
  text: 'Edm.String',
  integer: 'Edm.Int64',
  decimal: 'Edm.Decimal',
  float: 'Edm.Double',
  boolean: 'Edm.Boolean',
  date: 'Edm.Date',
  time: 'Edm.TimeOfDay',
  moment: 'Edm.DateTimeOffset',
  uuid: 'Edm.Guid',
  bytes: 'Edm.Binary',
};

export function typeName(scalar: Scalar): string {
  return EDM[scalar];
}

export function isNumber(scalar: Scalar | 'null'): boolean {
  return scalar === 'integer' || scalar === 'decimal' || scalar === 'float';
}

/** The database does not say what it holds, as for an expression in SQLite. */
export function isUntyped({ name, kind }: ColumnType): boolean {
  return name === '' && kind === 'text';
}

function scalarOf({ kind, zoned }: ColumnType): Scalar {
  if (kind === 'datetime') return 'moment';
  return kind === 'enum' || kind === 'json' || kind === 'other' || (kind === 'time' && zoned) ? 'text' : kind;
}

function edmOf(type: ColumnType, scalar: Scalar): string {
  if (scalar === 'float' && type.floatBits === 32) return 'Edm.Single';
  if (scalar !== 'integer' || type.max === undefined) return EDM[scalar];
  const max = BigInt(type.max);
  const bits = [16n, 32n, 64n].find((width) => max < 1n << (width - 1n));
  return bits ? `Edm.Int${bits}` : 'Edm.Decimal';
}

export function propertyOf(name: string, column: Column): Property {
  const scalar = scalarOf(column.type);
  return { name, column, scalar, edm: edmOf(column.type, scalar) };
}

export function propertiesOf(columns: Column[]): Property[] {
  return [...identified(columns, ({ name }) => name)].map(([name, column]) => propertyOf(name, column));
}

export function facetsOf({ column: { type }, scalar, edm }: Property): Record<string, string | number | undefined> {
  const { precision, scale = -1 } = type;
  if (scalar === 'text') return { MaxLength: type.maxLength || undefined };
  if (scalar === 'bytes') return { MaxLength: type.maxBytes || undefined };
  if (scalar === 'time' || scalar === 'moment') return { Precision: type.fractionDigits ?? 9 };
  if (edm !== 'Edm.Decimal') return {};
  if (scalar === 'integer') return { Precision: type.max?.length, Scale: 0 };
  return precision && scale >= 0 && scale <= precision ? { Precision: precision, Scale: scale } : { Scale: 'variable' };
}
