export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Operator = Comparison | '&' | '+' | '-' | '*' | '/' | '^';

/** Columns and rows count from 1. A fixed part is written with `$`. */
export interface Address {
  column: number;
  row: number;
  fixedColumn: boolean;
  fixedRow: boolean;
}

export type Constant =
  | { kind: 'number'; text: string }
  | { kind: 'string'; text: string }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'error'; text: string };

/** What one token holds. */
export type Operand =
  | Constant
  | { kind: 'cell'; address: Address }
  /** `[@Name]` is the field in this row, `[Name]` the whole column. */
  | { kind: 'field'; name: string; thisRow: boolean }
  /** Whole columns, as in `C:E`. `from` is never past `to`. */
  | { kind: 'columns'; from: number; to: number }
  /** A DDE link, as in `TOS|LAST!IBM`. */
  | { kind: 'link'; application: string; topic: string; item: string }
  | { kind: 'name'; name: string };

export type Formula =
  | Operand
  | { kind: 'range'; from: Address; to: Address }
  /** Its rows are of one length, and the text of a number may have a sign. */
  | { kind: 'array'; rows: Constant[][] }
  | { kind: 'unary'; op: '+' | '-' | '%'; operand: Formula }
  | { kind: 'binary'; op: Operator; left: Formula; right: Formula }
  /** The name is in upper case. */
  | { kind: 'call'; name: string; args: Formula[] }
  /** An argument that is left out, as in `IF(A1,,2)`. */
  | { kind: 'omitted' };
