import { type ColumnType, isNumeric } from '../catalog.ts';
import { addressText } from '../formula/address.ts';
import type { HandlerEvent } from '../query.ts';
import { truthOf } from '../values/meaning.ts';
import type { Value } from '../values/value.ts';

/** A checkbox is 1 or 0, which a number and a boolean both take. */
export function neutralValue({ value, type }: { value: Value; type?: ColumnType }): Value {
  const truth = type?.kind === 'boolean' && typeof value === 'string' ? truthOf(value) : null;
  return truth === null ? value : String(Number(truth));
}

/** What a handler learns about a cell besides its value. Its column's `index` counts from 0, and `position` from 1. */
export function cellFacts(
  type: ColumnType,
  index: number,
  position: number | undefined,
): Omit<HandlerEvent, 'row' | 'column'> {
  const untyped = type.holdsAnything && type.name === '';
  const isNumber = isNumeric(type) || type.kind === 'boolean' || untyped;
  return {
    kind: isNumber ? 'number' : type.kind === 'date' || type.kind === 'datetime' ? 'date' : 'other',
    address:
      position === undefined
        ? undefined
        : addressText({ column: index + 1, row: position, fixedColumn: false, fixedRow: false }),
    position,
  };
}
