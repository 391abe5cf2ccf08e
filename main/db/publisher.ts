/** What a server needs of an engine to publish its routines, tables and SQL files to many users at once. */
import type { ColumnType } from '../../common/catalog.ts';
import type { SqlSyntax } from '../../common/sql/scanner.ts';

export type Cells = (string | null)[];

/** A domain has its own name, and all else from the type under it. */
export interface DataType {
  name: string;
  /** Names it in a cast, with no length to cut a value to. */
  cast: string;
  json: 'string' | 'number' | 'boolean' | 'json';
  column: ColumnType;
  /** Whether `=` tells that two values are the same. */
  equates: boolean;
  /** `record` has fields that only each value knows. `pseudo` has no text at all, or no fixed one. */
  special?: 'void' | 'record' | 'pseudo';
  element?: DataType;
  /** Between an array's elements. */
  delimiter?: string;
  fields?: DataField[];
  members?: string[];
  comment?: string;
}

export interface DataField {
  name: string;
  wireName: string;
  type: DataType;
}

/** Null lets everything through. */
export interface NameFilter {
  SchemaSimilarTo: string | null;
  SchemaNotSimilarTo: string | null;
  IncludeSchemas: string[] | null;
  ExcludeSchemas: string[] | null;
  NameSimilarTo: string | null;
  NameNotSimilarTo: string | null;
  IncludeNames: string[] | null;
  ExcludeNames: string[] | null;
}

export interface PublishedArgument extends DataField {
  mode: 'in' | 'out' | 'inout' | 'variadic' | 'table';
  /** Without one, `name` is `$1` or `column1`. */
  named: boolean;
  /** The expression of its default. */
  fallback: string | null;
}

export interface PublishedRoutine {
  schema: string;
  name: string;
  kind: 'function' | 'procedure';
  language: string;
  volatility: 'immutable' | 'stable' | 'volatile';
  /** A NULL argument makes its result NULL. */
  strict: boolean;
  comment: string;
  arguments: PublishedArgument[];
  result: DataType;
  many: boolean;
}

export interface PublishedColumn extends DataField {
  key: boolean;
  /** `numbered` takes a value only to name a row. */
  writes: 'yes' | 'no' | 'numbered';
}

export interface PublishedRelation {
  schema: string;
  name: string;
  kind: 'table' | 'view';
  comment: string;
  columns: PublishedColumn[];
  insertable: boolean;
}

export interface TableStatement {
  verb: 'select' | 'insert' | 'update' | 'delete';
  /** Their values are bound first. */
  written: DataField[];
  /** Their values are bound next. */
  matched: DataField[];
  nulls: DataField[];
  onConflict?: 'nothing' | 'update';
  /** A conflict updates only a row that already has the written values of these. */
  owners: DataField[];
  returning: boolean;
}

export interface Command {
  text: string;
  values: Cells;
}

export interface Batch {
  commands: Command[];
  /** Settings for these commands and no others. */
  context?: ReadonlyMap<string, string>;
  /** False where the commands may begin or end transactions themselves. */
  atomic: boolean;
}

export interface Receiver {
  row(cells: Cells): void;
  /** One command has ended, having changed so many rows; -1 for one that counts none. */
  complete(count: number): void;
  notice?(message: string): void;
  /** Called once, after the commit, unless the run was cancelled. */
  end(error?: Error): void;
}

export interface Run {
  /** False while it waits for a connection. */
  readonly started: boolean;
  pause(): void;
  resume(): void;
  /** Stops it on the server too. The receiver hears no more. */
  cancel(): void;
}

/** The database's refusal of a command. Any other failure is a `DbeditError`. */
export class Refusal extends Error {
  /** The SQLSTATE. */
  code = '';
  column?: string;
  /** Where in the text, from 1. */
  position?: number;
  /** The bound value that could not be read as its type, both from 0. */
  unreadable?: { command: number; value: number };
}

export interface PublisherOptions {
  poolSize: number;
  searchPath?: string;
  wireName(name: string): string;
}

export interface Publisher {
  readonly syntax: SqlSyntax;
  /** Tells this database and login from any other. */
  readonly origin: string;
  routines(filter: NameFilter): Promise<PublishedRoutine[]>;
  relations(filter: NameFilter): Promise<PublishedRelation[]>;
  type(name: string): Promise<DataType | undefined>;
  /** Runs nothing. Columns are null for a statement that returns no rows. */
  describe(text: string): Promise<{ parameters: DataType[]; columns: DataField[] | null }>;
  /** Binds the `passed` arguments in order, and leaves the others to their defaults. */
  callText(routine: PublishedRoutine, passed: PublishedArgument[], columns: DataField[] | null): string;
  tableText(relation: PublishedRelation, statement: TableStatement): string;
  /** Runs on a pooled connection, which keeps nothing of it. */
  run(batch: Batch, receiver: Receiver): Run;
  close(): Promise<void>;
}
