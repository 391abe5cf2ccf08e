import type { HandlerEvent } from '../../common/query.ts';
import { parseDecimal } from '../../common/values/decimal-text.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import type { BuiltIns } from './scope.ts';

/** The built-in parameters that speak of one cell. */
export function cellValues(
  column: string | null,
  value: Value,
  { kind, address, position }: Omit<HandlerEvent, 'row' | 'column'>,
): BuiltIns {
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
