import type { DecimalText } from '../values/decimal-text.ts';
import type { Layout } from '../workbook.ts';

export const SIDES = ['Top', 'Right', 'Bottom', 'Left'] as const;

export interface Border {
  /** In pixels, from 1 to 3. */
  width: number;
  line: 'solid' | 'dashed' | 'dotted' | 'double';
  color?: string;
}

/** All that a format may change about a cell. Colours are `#rrggbb`, and sizes are pixels. */
export interface Style {
  color?: string;
  background?: string;
  weight?: number;
  italic?: boolean;
  underline?: boolean;
  strike?: boolean;
  align?: 'left' | 'center' | 'right';
  indent?: number;
  fontSize?: number;
  fontFamily?: string;
  /** Null takes back an earlier rule's border. */
  borderTop?: Border | null;
  borderRight?: Border | null;
  borderBottom?: Border | null;
  borderLeft?: Border | null;
}

/** Null is a blank. */
export type Scalar = DecimalText | string | boolean | null;

export type Expression =
  | { kind: 'constant'; value: Scalar }
  /** A cell of the same row; null for the one being painted. */
  | { kind: 'cell'; column: string | null }
  /** The row's number, where the top row is `first`. */
  | { kind: 'row'; first: number }
  /** An operator or a function. */
  | { kind: 'call'; name: string; args: Expression[] };

export interface FormatRule {
  /** Null always holds. */
  condition: Expression | null;
  /** Null for all. */
  columns: string[] | null;
  style: Style;
  /** Stops the later rules of the same layer. */
  stopIfTrue: boolean;
  /** Each layer covers the one before. Among `excel` rules the earlier wins, and elsewhere the later. */
  layer: 'static' | 'excel' | 'css';
}

interface NamedView {
  name: string;
  layout: Layout;
}

export interface TableFormat {
  layout: Layout | null;
  rules: FormatRule[];
  views: NamedView[];
  warnings: string[];
}

/** In characters, for XML and JSON alike. */
export const MAX_FORMAT_LENGTH = 2_000_000;
/** Every painted cell pays for every rule. */
export const MAX_RULES = 1000;
export const MAX_VIEWS = 100;
