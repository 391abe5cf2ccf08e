import { randomUUID } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { type ColumnType, type ObjectName, type Parameter, qualifiedName } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { squeezed } from '../../common/handlers/event.ts';
import { fieldNamed } from '../../common/names.ts';
import type { Context } from '../../common/query.ts';
import type { Value } from '../../common/values/value.ts';
import { DEFAULT_LANGUAGE } from '../config/translations.ts';
import { currentUser } from '../user.ts';

/** Routines often mark their parameters with a prefix, and such a one must not be left to the client. */
export function fixedValue({ fixed }: Context, parameter: string): Value | undefined {
  if (!fixed) return undefined;
  const exact = fieldNamed(fixed, parameter);
  return exact === undefined ? fieldNamed(fixed, parameter.replace(/^(?:p|v|in|arg)?_+/i, '')) : exact;
}

export interface Argument {
  value: Value;
  type?: ColumnType;
}

const TEXT: ColumnType = { name: 'text', kind: 'text' };
const INTEGER: ColumnType = { name: 'integer', kind: 'integer' };
const TIMESTAMP: ColumnType = { name: 'timestamp', kind: 'datetime' };

const BUILT_INS = {
  workbook_name: TEXT,
  workbook_path: TEXT,
  sheet_name: TEXT,
  data_language: TEXT,
  table_name: TEXT,
  event_name: TEXT,
  column_name: TEXT,
  cell_value: TEXT,
  cell_number_value: { name: 'numeric', kind: 'decimal' },
  cell_datetime_value: TIMESTAMP,
  cell_address: TEXT,
  cell_formula: TEXT,
  changed_cell_action: TEXT,
  changed_cell_count: INTEGER,
  changed_cell_index: INTEGER,
  changed_row_count: INTEGER,
  changed_row_index: INTEGER,
  edit_action: TEXT,
  rownum: INTEGER,
  transaction_id: TEXT,
  transaction_start_time: TIMESTAMP,
  merge_date: TIMESTAMP,
  windows_user_name: TEXT,
  savetodb_version: TEXT,
  json_columns: TEXT,
  json_values: TEXT,
  json_values_f1: TEXT,
  json_values_f2: TEXT,
  json_changes: TEXT,
  json_changes_f1: TEXT,
  json_changes_f2: TEXT,
  json_changes_f3: TEXT,
} satisfies Record<string, ColumnType>;
export type BuiltIn = keyof typeof BUILT_INS;
/** A function is called only if something asks for its value. */
export type BuiltIns = Partial<Record<BuiltIn, Value | (() => Value)>>;

const BY_SPELLING = new Map(Object.keys(BUILT_INS).map((name) => [squeezed(name), name as BuiltIn]));

export function builtInOf(name: string): BuiltIn | undefined {
  return BY_SPELLING.get(squeezed(name));
}

/** The version of the conventions that this follows, which is what a database that asks wants to know. */
const CONVENTIONS = '10.0';

type Layer = [from: NonNullable<Parameter['from']>, find: (name: string) => Argument | undefined];

/** Where a parameter finds its value: in the row, the sheet's parameters, the named values, or the built-ins. */
export class Scope {
  readonly context: Context;
  readonly #layers: Layer[];
  readonly #builtIns: BuiltIns;

  private constructor(context: Context, layers: Layer[], builtIns: BuiltIns) {
    this.context = context;
    this.#layers = layers;
    this.#builtIns = builtIns;
  }

  static of(object: ObjectName, context: Context = {}): Scope {
    const { language, names = [], workbook, sheet, user } = context;
    const now = new Date();
    const stamp = (time: number): string => new Date(time).toISOString().replace('T', ' ').replace('Z', '');
    return new Scope(context, [], {
      workbook_name: workbook ? basename(workbook) : null,
      workbook_path: workbook ? dirname(workbook) : '',
      sheet_name: sheet ?? object.name,
      data_language: language || DEFAULT_LANGUAGE,
      table_name: qualifiedName(object),
      transaction_id: randomUUID(),
      transaction_start_time: stamp(now.getTime()),
      // In whole seconds, so that it equals what any column keeps of it.
      merge_date: stamp(now.getTime() - now.getTimezoneOffset() * 60_000).slice(0, 19),
      windows_user_name: () => (user ?? currentUser().name) || null,
      savetodb_version: CONVENTIONS,
    }).withFields('name', names);
  }

  /** A scope in which these values outrank all that this one has. */
  with(...layer: Layer): Scope {
    return new Scope(this.context, [layer, ...this.#layers], this.#builtIns);
  }

  withFields(from: Layer[0], fields: readonly Field[]): Scope {
    return this.with(from, (name) => {
      const value = fieldNamed(fields, name);
      return value === undefined ? undefined : { value };
    });
  }

  withBuiltIns(builtIns: BuiltIns): Scope {
    return new Scope(this.context, this.#layers, { ...this.#builtIns, ...builtIns });
  }

  find(name: string): (Argument & Pick<Parameter, 'from'>) | undefined {
    const fixed = fixedValue(this.context, name);
    if (fixed !== undefined) return { value: fixed, from: 'name' };
    for (const [from, find] of this.#layers) {
      const found = find(name);
      if (found) return { ...found, from };
    }
    const builtIn = builtInOf(name);
    if (!builtIn) return undefined;
    const value = this.#builtIns[builtIn] ?? null;
    return { value: typeof value === 'function' ? value() : value, type: BUILT_INS[builtIn], from: 'built-in' };
  }
}
