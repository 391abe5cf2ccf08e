import { STATUS_CODES } from 'node:http';

export const PROBLEM_TYPE = 'application/problem+json; charset=utf-8';

interface ProblemOptions {
  detail?: string;
  headers?: Record<string, string>;
}

/** A refusal that the client may read. Thrown anywhere in a request, it is answered as RFC 7807 describes. */
export class Problem extends Error {
  readonly status: number;
  readonly detail?: string;
  readonly headers: Record<string, string>;

  constructor(status: number, title = STATUS_CODES[status] ?? 'Error', { detail, headers = {} }: ProblemOptions = {}) {
    super(title);
    this.status = status;
    this.detail = detail;
    this.headers = headers;
  }

  get body(): string {
    return JSON.stringify({ title: this.message, status: this.status, detail: this.detail });
  }
}
