import type { ValueList } from './lists.ts';
import type { Value } from './values/value.ts';
import type { WrittenFormula } from './workbook.ts';

export interface ObjectName {
  /** Null on an engine without schemas. */
  schema: string | null;
  name: string;
}

/** The last three exist only in a database's configuration. */
export type ObjectType = 'table' | 'view' | 'function' | 'procedure' | 'code' | 'http' | 'text';

export interface CatalogObject extends ObjectName {
  type: ObjectType;
  label: string;
  comment: string | null;
  /** The configuration keeps it out of lists. */
  hidden?: boolean;
}

export interface Catalog {
  defaultSchema: string | null;
  /** Every schema the user can see, the empty ones too. */
  schemas: string[];
  /** The schemas that are really other databases on the same server. */
  otherDatabases: string[];
  objects: CatalogObject[];
}

export type ColumnKind =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'date'
  | 'time'
  | 'datetime'
  | 'enum'
  | 'json'
  | 'bytes'
  | 'uuid'
  | 'other';

/** What a column can hold, in terms that name no engine. A limit that is left out does not apply. */
export interface ColumnType {
  /** As the database spells it, such as `numeric(12,2)`. */
  name: string;
  kind: ColumnKind;
  /** Inclusive bounds of a number. */
  min?: string;
  max?: string;
  /** Total digits, and digits after the point, that a decimal keeps. */
  precision?: number;
  scale?: number;
  /** Decimal places to show, where the database itself drops trailing zeros. */
  displayScale?: number;
  /** Set when numbers are kept in binary floating point of this width. */
  floatBits?: 32 | 64;
  /** Whole numbers of 64 bits are kept exactly, in spite of `floatBits`. */
  exactIntegers?: boolean;
  /** The database turns text that looks like a number into one: `007` becomes 7. */
  coercesNumbers?: boolean;
  /** Any cell may hold bytes, whatever its kind. */
  holdsAnything?: boolean;
  maxLength?: number;
  maxBytes?: number;
  /** Text may not hold the character U+0000. */
  rejectsNul?: boolean;
  /** The database drops spaces at the end of text. */
  trimsSpaces?: boolean;
  /** The first and last day that a date may name, in ISO form. */
  days?: [string, string];
  /** A date may end in ` BC`. */
  eras?: boolean;
  /** Digits after the seconds. */
  fractionDigits?: number;
  /** A time or timestamp that may carry an offset. */
  zoned?: boolean;
  /** A time that is a duration: it may be negative, or pass 24 hours. */
  elapsed?: boolean;
  /** Further spellings that the database takes, such as `infinity`, as a regular expression's source. */
  alsoAccepts?: string;
  members?: string[];
  /** An enum that holds any number of its members, separated by commas. */
  multiple?: boolean;
  /** How the database spells false and true. */
  booleans?: [string, string];
  /** The dialect's own note on how to read and bind the column. Opaque outside `main/db/`. */
  wire?: string;
}

export interface Column {
  name: string;
  label: string;
  type: ColumnType;
  nullable: boolean;
  /** The default's SQL, or null when there is none. */
  default: string | null;
  /** `identity`: the database numbers new rows. `computed`: it derives the value. */
  generated: 'identity' | 'computed' | null;
  canInsert: boolean;
  canUpdate: boolean;
  comment: string | null;
  /** In a query's result, the column of `Description.target` that this one saves to, if its name differs. */
  baseName?: string;
  /** In a view of one table, the table's column that this one shows. */
  origin?: string;
  list?: ValueList;
  /** What a new row holds here, so that it belongs to the sheet's filter or master row. */
  preset?: Value;
  /** An edit runs change handlers at once, which either save it or only check it. */
  onChange?: 'commit' | 'check';
  /** A new row gets its table's default, though `default` is null because a change handler cannot be passed one. */
  insertsDefault?: boolean;
  /** How the configuration wants the column to start. */
  hidden?: boolean;
  noSort?: boolean;
  /** Its cells are links, or the names of objects to open. */
  link?: boolean;
  /** Its cells are edited as code. */
  code?: boolean;
  /** The formula of all its cells. With `once`, a result stands until its own row is edited. */
  formula?: WrittenFormula & { once?: boolean };
  /** It is the user's own, and the database does not have it. */
  calculated?: true;
  /** Its text is a formula where it starts with `=`. With `stored`, a typed formula is saved as such text too. */
  converts?: 'shown' | 'stored';
  /** The type of its formulas' results, where that is not its own. */
  shows?: ColumnType;
  /** It holds the formulas that were typed into its row. */
  keepsFormulas?: true;
  /** Formulas that are typed into it are not kept. */
  dropsFormulas?: true;
}

export interface UniqueKey {
  name: string;
  columns: string[];
  /** Marks a primary key that NOT NULL does not, on an engine that lets one hold NULL. */
  primary?: boolean;
}

export interface ForeignKey {
  name: string;
  columns: string[];
  parent: ObjectName;
  parentColumns: string[];
}

export interface Check {
  name: string;
  expression: string;
  columns: string[];
}

export interface Parameter {
  name: string;
  label: string;
  type: ColumnType;
  /** Absent when none was given, so that a routine's own default applies. */
  value?: Value;
  comment?: string;
  list?: ValueList;
  /** Its list has no empty item. */
  required?: boolean;
  /** It starts a period, which `end` closes. `hide` names the ready-made periods to leave out. */
  period?: { end: string | null; hide: string[] };
  /** The objects whose parameter of this name follows this one. */
  sync?: ObjectName[];
  /** The column that it filters, on a table or view. */
  field?: string;
  /** Where a handler's input found its value. */
  from?: 'row' | 'parameter' | 'name' | 'built-in';
}

export function isNumeric(type: ColumnType): boolean {
  return type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'float';
}

export function isTemporal(type: ColumnType): boolean {
  return type.kind === 'date' || type.kind === 'time' || type.kind === 'datetime';
}

/** A stored column whose formula's result is saved with each edited row. */
export function isWritten({ formula, canUpdate, canInsert }: Column): boolean {
  return formula !== undefined && (canUpdate || canInsert);
}

export function sameObject(a: ObjectName, b: ObjectName): boolean {
  return a.name === b.name && a.schema === b.schema;
}

export function qualifiedName(object: ObjectName): string {
  return object.schema === null ? object.name : `${object.schema}.${object.name}`;
}

/** A column of a result that no table stands behind. */
export function resultColumn(name: string, type: ColumnType): Column {
  const fixed = { nullable: true, default: null, generated: null, canInsert: false, canUpdate: false, comment: null };
  return { name, label: name, type, ...fixed };
}
