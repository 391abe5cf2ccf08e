export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Operator = Comparison | '&' | '+' | '-' | '*' | '/' | '^';

/** Columns and rows count from 1. A fixed part is written with `$`. */
export interface Address {
  column: number;
  row: number;
  fixedColumn: boolean;
  fixedRow: boolean;
}

export type Operand =
  | { kind: 'number'; text: string }
  | { kind: 'string'; text: string }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'error'; text: string }
  | { kind: 'cell'; address: Address }
  /** `[@Name]` is the field in this row, `[Name]` the whole column. */
  | { kind: 'field'; name: string; thisRow: boolean }
  | { kind: 'name'; name: string };

export type Formula =
  | Operand
  | { kind: 'range'; from: Address; to: Address }
  | { kind: 'unary'; op: '+' | '-' | '%'; operand: Formula }
  | { kind: 'binary'; op: Operator; left: Formula; right: Formula }
  /** The name is in upper case. */
  | { kind: 'call'; name: string; args: Formula[] }
  /** An argument that is left out, as in `IF(A1,,2)`. */
  | { kind: 'omitted' };
