/** An upstream's whole answer, as values for SQL. */
import type { OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { TextDecoder } from 'node:util';
import { WEB_LIMITS } from '../../main/web/limits.ts';
import { unpack } from '../../main/web/unpack.ts';
import type { Log } from '../log.ts';
import type { SqlType } from '../rest/endpoint.ts';
import type { Answer, Incoming, RestServices } from '../rest/feature.ts';
import { forbidsKeeping } from './headers.ts';
import { isJson } from './template.ts';
import { Deadline, failureLine, type Outgoing, send, UpstreamFailure } from './upstream.ts';

export const PARTS = ['StatusCode', 'Body', 'Headers', 'ContentType', 'Success', 'ErrorMessage'] as const;
export type Part = (typeof PARTS)[number];

export interface Result {
  status: number;
  headers: OutgoingHttpHeaders | null;
  body: Buffer | null;
  /** Why no answer came. */
  failure: string | null;
  /** What is made of it must not be cached. */
  transient: boolean;
}

export function isSuccess({ status }: Pick<Result, 'status'>): boolean {
  return status >= 200 && status < 300;
}

function failedResult(status: number, { message }: UpstreamFailure): Result {
  return { status, headers: null, body: null, failure: message, transient: true };
}

/** The limit holds before and after a compressed answer is unpacked. */
async function readResult(answer: Answer, mostBytes: number, deadline: Deadline): Promise<Result> {
  const { 'content-encoding': coding = '', ...headers } = answer.headers;
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of answer.body instanceof Readable ? answer.body : [answer.body ?? '']) {
      chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      bytes += Buffer.byteLength(chunk);
      if (bytes > mostBytes)
        throw new UpstreamFailure(`The upstream service’s answer is larger than the limit of ${mostBytes} bytes.`);
    }
    deadline.signal.throwIfAborted();
  } catch (error) {
    throw deadline.explain(error, 'The upstream service’s answer broke off.');
  }
  const limits = { ...WEB_LIMITS, bytes: mostBytes, freeBytes: mostBytes };
  const body = await unpack(Buffer.concat(chunks), String(coding), '', limits).catch(() => {
    throw new UpstreamFailure(
      `The upstream service’s answer cannot be unpacked within the limit of ${mostBytes} bytes.`,
    );
  });
  const transient = Boolean(answer.transient) || !isSuccess(answer) || forbidsKeeping(headers);
  return { status: answer.status, headers, body, failure: null, transient };
}

export interface Fetching {
  /** Names the endpoint in the log. */
  label: string;
  timeoutMs: number;
  mostBytes: number;
  /** The status that stands for no answer. */
  statusOf(failure: UpstreamFailure): number;
}

/** An upstream that gives no answer is a result too, for the function to judge. */
export async function fetchResult(
  outgoing: Outgoing,
  from: Incoming,
  services: RestServices,
  log: Log,
  { label, timeoutMs, mostBytes, statusOf }: Fetching,
): Promise<Result> {
  const deadline = new Deadline(timeoutMs, from.signal());
  try {
    return await readResult(await send(outgoing, from, services, deadline), mostBytes, deadline);
  } catch (error) {
    if (!(error instanceof UpstreamFailure)) throw error;
    log.warn(failureLine(label, outgoing, error));
    return failedResult(statusOf(error), error);
  } finally {
    deadline.end();
  }
}

function decoderFor(contentType: string): TextDecoder {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType)?.[1]);
  } catch {
    return new TextDecoder();
  }
}

function bodyValue(body: Buffer, contentType: string, type: SqlType): string | null {
  if (type.name === 'bytea') return `\\x${body.toString('hex')}`;
  // PostgreSQL's text cannot hold a NUL.
  const text = decoderFor(contentType).decode(body).replaceAll('\0', '\ufffd');
  // An error page must reach the function as a failure, and not fail the call's cast.
  return type.json === 'json' && !isJson(text) ? null : text;
}

export function partValue(result: Result, part: Part, type: SqlType): string | null {
  const { status, headers, body, failure } = result;
  const contentType = headers?.['content-type']?.toString() ?? null;
  switch (part) {
    case 'StatusCode':
      return String(status);
    case 'Body':
      return body && bodyValue(body, contentType ?? '', type);
    case 'Headers':
      return (
        headers &&
        JSON.stringify(
          Object.fromEntries(Object.entries(headers).map(([name, one]) => [name, [one].flat().join(', ')])),
        )
      );
    case 'ContentType':
      return contentType;
    case 'Success':
      return String(isSuccess(result));
    case 'ErrorMessage':
      return failure ?? (isSuccess(result) ? null : `The upstream service answered with the status ${status}.`);
  }
}
