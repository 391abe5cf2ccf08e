import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { Log } from '../log.ts';
import { PROBLEM_TYPE, Problem } from '../problem.ts';

export function bodyTooLarge(limit: number): Problem {
  return new Problem(413, undefined, { detail: `The body is larger than the limit of ${limit} bytes.` });
}

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  return reply.code(problem.status).headers(problem.headers).type(PROBLEM_TYPE).send(problem.body);
}

/** What the client may know of an error. One that is our own fault goes to the log, without the query string. */
export function problemOf(error: Error & Partial<FastifyError>, request: FastifyRequest, log: Log): Problem {
  if (error instanceof Problem) return error;
  const { code, statusCode = 500, message } = error;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') return bodyTooLarge(request.routeOptions.bodyLimit);
  if (code === 'FST_ERR_BAD_URL') return new Problem(400, undefined, { detail: 'The URL has a wrong % escape.' });
  if (statusCode >= 400 && statusCode < 500)
    return new Problem(statusCode, undefined, { detail: code?.startsWith('FST_') ? message : undefined });
  if (!request.raw.socket?.destroyed) log.error(`${request.method} ${request.routeOptions.url ?? ''}: ${message}`);
  return new Problem(500);
}
