/** An endpoint together with the SQL behind it. */
import { DbeditError } from '../../common/errors.ts';
import type { DataField, Publisher } from '../../main/db/publisher.ts';
import type { Site } from '../site.ts';
import type { Comment } from './annotations/comment.ts';
import type { Endpoint } from './endpoint.ts';

export type Values = ReadonlyMap<string, string | null>;

export interface Input extends DataField {
  optional: boolean;
  /** The default that `@param` gives. */
  fallback?: string | null;
}

export interface Statement {
  text: string;
  /** What its `$1`, `$2`… stand for. */
  uses: Input[];
}

/** What one statement gives. */
export interface Result {
  /** Its name among several results; null for one that is left out. */
  key: string | null;
  /** Null where it gives no rows. */
  columns: DataField[] | null;
  /** Its one column stands for the row. */
  bare: boolean;
  /** `value` is a function's lone value, which is sent as text. */
  quantity: 'many' | 'first' | 'value';
}

export interface Operation {
  subject: Pick<Endpoint, 'source' | 'schema' | 'name' | 'label' | 'operation'>;
  method: string;
  path: string;
  /** Follows the path, also one that the comment gives. */
  suffix?: string;
  comment: Comment;
  updating?: Endpoint['updating'];
  inputs: Input[];
  results: Result[];
  nested: boolean;
  atomic: boolean;
  /** A NULL argument means that there is nothing to answer. */
  strict?: boolean;
  /** Stands for its statements in the log. */
  summary?: string;
  /** All of its SQL that the database does not hold. */
  sql?: string;
  statements(values: Values): Statement[];
}

/** What the sources of operations work with. */
export interface Reading {
  site: Site;
  publisher: Publisher;
  /** The annotations that features read. */
  known: ReadonlySet<string>;
}

export function invalid(message: string): DbeditError {
  return new DbeditError('invalid', message);
}

export function reportClosed({ log }: Site, label: string, error: unknown): void {
  if (!(error instanceof DbeditError)) throw error;
  log.error(`${label} is not served: ${error.message}`);
}

export function valueFor({ name, fallback = null }: Input, values: Values): string | null {
  const value = values.get(name);
  return value === undefined ? fallback : value;
}

export function hasValue({ name, fallback }: Input, values: Values): boolean {
  return values.has(name) || fallback !== undefined;
}
