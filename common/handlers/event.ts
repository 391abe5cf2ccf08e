import { type ColumnType, isNumeric } from '../catalog.ts';
import { addressText } from '../formula/address.ts';
import { fieldNamed } from '../names.ts';
import type { HandlerEvent } from '../query.ts';
import { parseDecimal } from '../values/decimal-text.ts';
import { truthOf } from '../values/meaning.ts';
import { type Value, valueText } from '../values/value.ts';

type CellFacts = Omit<HandlerEvent, 'row' | 'column'>;

/** A checkbox is 1 or 0, which a number and a boolean both take. */
export function neutralValue({ value, type }: { value: Value; type?: ColumnType }): Value {
  const truth = type?.kind === 'boolean' && typeof value === 'string' ? truthOf(value) : null;
  return truth === null ? value : String(Number(truth));
}

/** What a handler learns about a cell besides its value. Its column's `index` counts from 0, and `position` from 1. */
export function cellFacts(type: ColumnType, index: number, position: number | undefined): CellFacts {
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

/** The built-in parameters that speak of one cell. */
export function cellValues(
  column: string | null,
  value: Value,
  { kind, address, position }: CellFacts,
): Record<string, Value> {
  const text = valueText(value);
  return {
    column_name: column,
    cell_value: text,
    cell_formula: text,
    cell_number_value: kind === 'number' && text !== null && parseDecimal(text) ? text : null,
    cell_datetime_value: kind === 'date' ? text : null,
    cell_address: address ?? null,
    rownum: position === undefined ? null : String(position),
  };
}

/** The built-in parameters that change with the active cell. */
export function eventValues({ row, column, ...facts }: HandlerEvent): Record<string, Value> {
  const texts = row.map(([name, value]) => [name, valueText(value)] as const);
  const array = JSON.stringify(texts.map(([, text]) => text));
  return {
    ...cellValues(column, column === null ? null : (fieldNamed(row, column) ?? null), facts),
    json_columns: JSON.stringify(row.map(([name]) => name)),
    json_values: array,
    json_values_f1: array,
    json_values_f2: JSON.stringify(Object.fromEntries(texts)),
  };
}

/** `cell_value` is also spelled `CellValue`. */
export function squeezed(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}
