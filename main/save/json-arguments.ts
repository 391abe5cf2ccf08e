import { isNumeric } from '../../common/catalog.ts';
import { neutralValue } from '../../common/handlers/event.ts';
import { JSON_NUMBER } from '../../common/values/decimal-text.ts';
import { valueText } from '../../common/values/value.ts';
import type { Argument, BuiltIns } from '../resolve/scope.ts';

/** A row as a routine gets it, in the order of the query's columns. */
export type Values = [name: string, argument: Argument][];

/** Written as text, so that a number keeps all its digits. */
function jsonOf(argument: Argument): string {
  const text = valueText(neutralValue(argument));
  const counts = argument.type !== undefined && (isNumeric(argument.type) || argument.type.kind === 'boolean');
  return counts && text !== null && JSON_NUMBER.test(text) ? text : JSON.stringify(text);
}

const asArray = (values: Values): string => `[${values.map(([, argument]) => jsonOf(argument))}]`;
const asObject = (values: Values): string =>
  `{${values.map(([name, argument]) => `${JSON.stringify(name)}:${jsonOf(argument)}`)}}`;
const namesOf = (values: Values): string => JSON.stringify(values.map(([name]) => name));

export function rowJson(values: Values): BuiltIns {
  const array = (): string => asArray(values);
  return {
    json_columns: () => namesOf(values),
    json_values: array,
    json_values_f1: array,
    json_values_f2: () => asObject(values),
  };
}

function withoutEmptyColumns(rows: Values[]): Values[] {
  const filled = (rows[0] ?? []).map((_, index) => rows.some((values) => values[index]?.[1].value !== null));
  return rows.map((values) => values.filter((_, index) => filled[index]));
}

/** A whole save, by action: `insert`, `update`, `delete` or `merge`. */
export function changesJson(table: string, actions: [action: string, rows: Values[]][]): BuiltIns {
  const write = (rowText: (values: Values) => string, trim: boolean): string => {
    const parts = actions
      .filter(([, rows]) => rows.length > 0)
      .map(([action, all]) => {
        const rows = trim ? withoutEmptyColumns(all) : all;
        return `"${action}":{"columns":${namesOf(rows[0] ?? [])},"rows":[${rows.map(rowText)}]}`;
      });
    return `{"table_name":${JSON.stringify(table)},"actions":{${parts}}}`;
  };
  const arrays = (): string => write(asArray, false);
  return {
    json_changes: arrays,
    json_changes_f1: arrays,
    json_changes_f2: () => write(asObject, true),
    json_changes_f3: () => write(asObject, false),
  };
}
