export type ErrorCode =
  /** The request itself is wrong: a bad URL, file or argument. */
  | 'invalid'
  | 'not-found'
  | 'password'
  /** A web server wants the user to sign in. */
  | 'sign-in'
  /** A file or a host that a configuration or a workbook names has yet to be allowed. */
  | 'unapproved'
  | 'host'
  | 'database'
  | 'file'
  | 'tls'
  | 'ssh'
  | 'ssh-password'
  | 'ssh-unknown-host'
  | 'ssh-changed-host'
  | 'disconnected'
  | 'cancelled'
  | 'denied'
  | 'locked'
  | 'unique'
  | 'foreign-key'
  | 'required'
  | 'check'
  | 'value'
  /** Any other refusal by the database. */
  | 'sql'
  /** Another window has taken over this one's sheets. */
  | 'superseded'
  | 'internal';

export interface Failure {
  code: ErrorCode;
  /** The cause and the way out, in the user's words. */
  message: string;
  /** The database's or the system's own text. */
  detail?: string;
  /** The columns at fault, where the database names them. */
  columns?: string[];
  constraint?: string;
  /** Of an SSH host key that awaits the user's approval. */
  fingerprint?: string;
  /** The origin that wants a sign-in. */
  origin?: string;
  /** The exact text that the user would have to approve. */
  approval?: string;
}

export class DbeditError extends Error {
  readonly failure: Failure;

  constructor(code: ErrorCode, message: string, more: Omit<Failure, 'code' | 'message'> = {}) {
    super(message);
    this.name = 'DbeditError';
    this.failure = { ...more, code, message };
  }
}

export function toFailure(error: unknown): Failure {
  if (error instanceof DbeditError) return error.failure;
  return { code: 'internal', message: error instanceof Error ? error.message : String(error) };
}

export function fromFailure(failure: Failure): DbeditError {
  return new DbeditError(failure.code, failure.message, failure);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): boolean {
  return error instanceof DbeditError && codes.includes(error.failure.code);
}

export function cancelled(): DbeditError {
  return new DbeditError('cancelled', 'Cancelled.');
}
