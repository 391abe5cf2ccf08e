import type { Catalog, Column, ColumnType, ObjectName } from '../../common/catalog.ts';
import type { Chunk } from '../../common/chunk.ts';
import type { Profile, Secrets } from '../../common/connection.ts';
import type { Description } from '../../common/description.ts';
import type { NewType } from '../../common/import/new-type.ts';
import type { SqlSyntax } from '../../common/sql/scanner.ts';
import type { Value } from '../../common/values/value.ts';
import type { Expressions } from './expressions.ts';
import type { Dial } from './network/dial.ts';
import type { Publisher, PublisherOptions } from './publisher.ts';
import type { Bound, Sql } from './sql.ts';

/** The two-way pipe to a child process. */
export interface ChildChannel {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
  onExit(listener: () => void): void;
  kill(): void;
}

/** Starts the process in which an embedded engine runs. Each host has its own way. */
export type WorkerLauncher = () => ChildChannel;

export interface Endpoint {
  profile: Profile;
  secrets: Secrets;
  dial: Dial;
  launchWorker: WorkerLauncher;
}

export interface ResultColumn {
  name: string;
  type: ColumnType;
}

export interface RowSink {
  columns(columns: ResultColumn[]): void;
  /** Returning a promise holds the stream back until it resolves. */
  chunk(chunk: Chunk): Promise<void> | undefined;
}

export interface WriteResult {
  /** The rows that the statement matched, changed or not. */
  count: number;
  /** What a RETURNING clause gave. */
  rows: Value[][];
  /** The number that the database gave to the row just inserted, on an engine without RETURNING. */
  insertId?: string;
}

export interface Origin {
  table: ObjectName;
  column: string;
}

/** One connection. Its methods throw `DbeditError`, and run one at a time. */
export interface Session {
  readonly alive: boolean;
  query(statement: Sql): Promise<Value[][]>;
  write(statement: Sql): Promise<WriteResult>;
  /** Resolves, once the sink has every row, with the number of rows that the statement changed. */
  stream(statement: Sql, sink: RowSink, options?: { byIndex: boolean }): Promise<number>;
  /** Runs a statement that takes its rows as a stream of bytes, on an engine that has one. Resolves with their number. */
  copy?(statement: string, rows: Buffer): Promise<number>;
  /** For each column of a SELECT, the table column that it shows unchanged. The SELECT does not run. */
  origins(select: string): Promise<(Origin | null)[]>;
  inTransaction(): Promise<boolean>;
  /** The same connection, for statements that the SQL log leaves out. */
  readonly unlogged?: Session;
  /** Stops the running statement, on the server too, and ends the connection. */
  abort(): Promise<void>;
  close(): void;
}

/** A change to many rows that sets the same columns in each. */
interface BulkUpdate {
  table: string;
  key: Column[];
  columns: Column[];
  rows: { key: Value[]; values: Value[] }[];
}

/** How an engine spells things. It builds text and touches no connection. */
export interface Dialect {
  readonly syntax: SqlSyntax;
  /** The most rows, and bound values, worth putting into one statement. */
  readonly batchRows: number;
  readonly batchValues: number;
  readonly returning: boolean;
  /** Whether a LIMIT in the millions makes a sort quicker, and not slower. */
  readonly limitSpeedsSort: boolean;
  readonly begin: string[];
  readonly beginReadOnly: string[];
  /** Stand around a routine that nobody vouches for, so that nothing it does can last. */
  readonly trial: { begin: string; end: string };
  /** Whether a routine, or a statement such as TRUNCATE, can commit the transaction that it runs in. */
  readonly routinesCommit?: boolean;
  /** Makes deferred checks and triggers run now, while their errors can still be told from a lost COMMIT. */
  readonly settle: string[];
  /** Follows a SELECT to lock its rows; empty where `begin` locks the whole database. */
  readonly lockRows: string;
  readonly emptyInsert: string;
  quote(name: string): string;
  /** A bound value written out, for the preview. */
  literal(bound: Bound): string;
  /** A value in place of a parameter of configured SQL. Without a type, the statement decides what it is. */
  argument(value: Value, type?: ColumnType): Sql;
  /** The statements that call a routine, of which the first with rows gives its result. Undefined takes the default. */
  call?(routine: Routine, values: (Value | undefined)[]): Sql[];
  /** The select-list entry that yields the column's exact text or bytes. */
  read(column: Column, reference: string): string;
  /** Whether selecting the column by its bare name yields the same. */
  readsBare(column: Column): boolean;
  asText(column: Column, reference: string): string;
  orderBy(column: Column, reference: string, descending: boolean): string;
  /** A value as it is assigned to the column. */
  assigned(column: Column, value: Value): Sql;
  /** A value as it is compared with the column, losing no digit. */
  operand(column: Column, value: Value): Sql;
  /** Equality as a key sees it, which an index can serve. The value is not NULL. */
  equals(column: Column, reference: string, value: Value): Sql;
  /** Equality to the letter, whatever the collation, for any type. The value is not NULL. */
  identical(column: Column, reference: string, value: Value): Sql;
  columnDefault(column: Column, description: Description): string;
  verb(verb: 'INSERT' | 'UPDATE', description: Description): string;
  /** Follows a statement so that its count is the rows it matched. */
  counting(description: Description): string;
  /** A WHERE clause's body that takes at most one of the table's matching rows. */
  firstMatch(table: string, condition: Sql): Sql;
  /** False for a key value that the set-based statements below cannot match. */
  batchable?(column: Column, value: Value): boolean;
  /** Selects, for each key found, its position in `keys` and then `select`, which calls the table `t`. */
  lookup(table: string, key: Column[], keys: Value[][], select: string): Sql;
  updateMany(verb: string, update: BulkUpdate): Sql;
  deleteMany(table: string, key: Column[], keys: Value[][]): Sql;
}

/** What a catalog knows about a relation; `describeRelation` derives the rest. */
export interface Relation
  extends Pick<
    Description,
    'columns' | 'uniqueKeys' | 'foreignKeys' | 'checks' | 'comment' | 'transactional' | 'wire'
  > {
  object: ObjectName;
  type: 'table' | 'view';
  /** A view's SELECT, if the user may read it. */
  definition: string | null;
  /** What the object itself can take. */
  supports: Description['can'];
  mayDelete: boolean;
}

export interface RoutineArgument {
  name: string;
  type: ColumnType;
  /** A `cursor` is supplied by the call, and never by the user. */
  mode: 'in' | 'out' | 'inout' | 'variadic' | 'cursor';
  optional: boolean;
  /** The default, where it is a constant. */
  fallback?: Value;
}

export interface Routine {
  object: ObjectName;
  type: 'function' | 'procedure';
  comment: string | null;
  /** All that a call has to pass. */
  arguments: RoutineArgument[];
  /** Its SQL, if the user may read it and its names mean there what they mean in `bodySchema`. */
  body: string | null;
  /** Where the body's bare names are found; null for the session's own path. */
  bodySchema: string | null;
  /** It is a function that gives one row. */
  single: boolean;
  /** It is declared not to change data. */
  reads: boolean;
}

export function takesValue({ mode }: RoutineArgument): boolean {
  return mode !== 'out' && mode !== 'cursor';
}

/** The objects among which a configuration may be found. */
export interface Survey {
  defaultSchema: string | null;
  /** `foreign` marks one in another database of the server, whose rows speak of that database. */
  relations: { object: ObjectName; columns: string[]; foreign?: boolean }[];
  routines: ObjectName[];
}

export interface SurveyRequest {
  /** A relation must have one of these columns, in any case. Plain words in lower case. */
  markers: string[];
  /** A routine's name must match this regular expression, in any case. */
  routines: string;
}

/** Finds out, from a new connection, what became of a transaction whose COMMIT got no answer. */
interface CommitWitness {
  mark(session: Session): Promise<string>;
  outcome(session: Session, mark: string): Promise<'committed' | 'aborted' | 'open'>;
}

/** Adds rows by the engine's quickest way, and resolves with their number. */
export type BulkLoad = (columns: Column[], rows: Value[][]) => Promise<number>;

/** What an import needs to know of an engine. */
export interface Importer {
  /** The most digits that a decimal keeps exactly. */
  readonly exactDigits: number;
  /** Null where the engine has no such type. Text of no stated size must hold `longest` characters. */
  typeOf(type: NewType, use: { key: boolean; longest: number }): ColumnType | null;
  /** Why a table or column cannot have the name, as a phrase to follow it. */
  nameFault(name: string): string | null;
  /** What follows the columns of a CREATE TABLE. */
  tableOptions?(session: Session, table: ObjectName): Promise<string>;
  /**
   * Present where creating a table commits, so that it has to be filled under another name.
   * The statement makes all the moves or none.
   */
  rename?(moves: [from: ObjectName, to: ObjectName][]): string;
  /** The views and other tables that would break if the table were dropped. */
  dependents(session: Session, table: ObjectName): Promise<string[]>;
  /** Null where the object needs INSERT statements. */
  bulkLoad?(session: Session, table: ObjectName): Promise<BulkLoad | null>;
  /** Whether a value may read back in a spelling that only the database knows to be the same. */
  respells?(type: ColumnType): boolean;
  /** Moves the column's numbering past its values, where that does not happen by itself. False if the user may not. */
  advance?(session: Session, table: ObjectName, column: Column): Promise<boolean>;
}

export interface Driver {
  readonly dialect: Dialect;
  readonly witness?: CommitWitness;
  readonly expressions: Expressions;
  readonly importer: Importer;
  /** Where connecting is dear: how long to wait for a busy session before opening another. */
  readonly patienceMs?: number;
  connect(endpoint: Endpoint): Promise<Session>;
  version(session: Session): Promise<string>;
  catalog(session: Session): Promise<Catalog>;
  /** A null schema means the default one. */
  relation(session: Session, object: ObjectName): Promise<Relation | null>;
  routine(session: Session, object: ObjectName): Promise<Routine | null>;
  /** The tables that have a foreign key to this one. */
  children(session: Session, parent: ObjectName): Promise<ObjectName[]>;
  /** Takes the same few queries however many objects there are. */
  survey(session: Session, request: SurveyRequest): Promise<Survey>;
  /** Streams a call's rows, on an engine where they may come by way of a cursor. */
  results?(session: Session, statement: Sql, sink: RowSink): Promise<number>;
  /** On an engine whose comments can make REST endpoints. */
  publish?(endpoint: Endpoint, options: PublisherOptions): Promise<Publisher>;
}

export function tableName(dialect: Dialect, object: ObjectName): string {
  return (object.schema === null ? '' : `${dialect.quote(object.schema)}.`) + dialect.quote(object.name);
}

/** Holds where the column has exactly this value, which may be NULL. */
export function holds(dialect: Dialect, column: Column, reference: string, value: Value): Sql {
  if (value !== null) return dialect.identical(column, reference, value);
  // A composite value whose fields are all NULL passes for NULL, but its text does not.
  return [`${column.type.kind === 'other' ? dialect.asText(column, reference) : reference} IS NULL`];
}
