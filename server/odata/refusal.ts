import { STATUS_CODES } from 'node:http';
import { type ErrorCode, type Failure, toFailure } from '../../common/errors.ts';
import type { Log } from '../log.ts';
import { Problem } from '../problem.ts';
import type { Reply } from './message.ts';

/** A problem with a part of the request. */
export class Refusal extends Problem {
  /** The property at fault. */
  readonly target?: string;
  /** The request of a change set that is at fault. */
  contentId?: string;

  constructor(status: number, message: string, target?: string) {
    super(status, message);
    this.target = target;
  }
}

/** Nobody knows what became of a save, so no part of a batch may pass for refused. */
export class Unsettled extends Problem {
  constructor(message: string) {
    super(502, message);
  }
}

export function invalid(message: string, target?: string): Refusal {
  return new Refusal(400, message, target);
}

export function unsupported(what: string, way = ''): Refusal {
  return new Refusal(501, `This service does not support ${what}. ${way}`.trim());
}

export function notAllowed(message: string, allow: string): Problem {
  return new Problem(405, message, { headers: { allow } });
}

/** A client's text as a message quotes it. */
export function quoted(text: string): string {
  return `“${text.length > 60 ? `${text.slice(0, 60)}…` : text}”`;
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  invalid: 400,
  value: 400,
  required: 400,
  check: 400,
  sql: 400,
  denied: 403,
  unapproved: 403,
  'not-found': 404,
  unique: 409,
  'foreign-key': 409,
  locked: 423,
};

/** Where the database is and why it cannot be reached is for the operator alone. */
export function refusalOf({ code, message }: Failure, log: Log, target?: string): Refusal {
  const status = STATUSES[code];
  if (status) return new Refusal(status, message, target);
  if (code === 'cancelled') return new Refusal(504, 'The request ran out of time, and was stopped.');
  log.error(`OData: ${message}`);
  return code === 'internal'
    ? new Refusal(500, 'The server failed. Its log has the cause.')
    : new Refusal(503, 'The database cannot be reached. Try again in a moment.');
}

export function errorReply(error: unknown, log: Log): Reply {
  const problem = error instanceof Problem ? error : refusalOf(toFailure(error), log);
  const { status, headers } = problem;
  const { target, contentId } = problem instanceof Refusal ? problem : { target: undefined, contentId: undefined };
  const code = (STATUS_CODES[status] ?? 'Error').replace(/\W/g, '');
  const body = { code, message: problem.detail ?? problem.message, target, '@Org.OData.Core.V1.ContentID': contentId };
  return {
    status,
    headers: { ...headers, 'content-type': 'application/json; charset=utf-8' },
    body: JSON.stringify({ error: body }),
  };
}
