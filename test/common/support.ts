import fc from 'fast-check';
import type { Column, ColumnKind, ColumnType } from '../../common/catalog.ts';
import { seeded } from '../support/seeded.ts';

export const SEEDED = seeded(300);

export function typeOf(kind: ColumnKind, limits: Partial<ColumnType> = {}): ColumnType {
  return { name: kind, kind, ...limits };
}

export function columnOf(kind: ColumnKind, limits: Partial<ColumnType> = {}, more: Partial<Column> = {}): Column {
  return {
    name: 'c',
    label: 'C',
    type: typeOf(kind, limits),
    nullable: true,
    default: null,
    generated: null,
    canInsert: true,
    canUpdate: true,
    comment: null,
    ...more,
  };
}

/** Text made of the given pieces, which finds a parser's corners sooner than random characters do. */
export function textOf(pieces: readonly string[], maxLength = 8): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((chosen) => chosen.join(''));
}
