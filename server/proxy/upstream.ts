/** Sends one request, to another server or to an endpoint of this one. It follows no redirect. */
import { setMaxListeners } from 'node:events';
import { type IncomingHttpHeaders, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { Readable } from 'node:stream';
import { decoded } from '../../common/web/url.ts';
import { basicHeader } from '../../main/web/address.ts';
import { Problem } from '../problem.ts';
import type { Answer, Incoming, RestServices } from '../rest/feature.ts';

const MOST_DEPTH = 8;
const VIA = '1.1 dbedit';

export interface Outgoing {
  /** Null for an endpoint of this server. */
  origin: URL | null;
  method: string;
  /** The path and the query. */
  url: string;
  /** By name in lower case. */
  headers: IncomingHttpHeaders;
  body: Buffer | Readable | null;
  offered?: Incoming['offered'];
}

/** No answer came, or none that can be used. The client may read the message, so it names no host. */
export class UpstreamFailure extends Error {
  readonly isTimeout: boolean;
  /** For the log. */
  readonly reason: string;

  constructor(message: string, reason = message, isTimeout = false) {
    super(message);
    this.reason = reason;
    this.isTimeout = isTimeout;
  }
}

/** Ends the work when time is up, or when the client has gone. */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #timer: NodeJS.Timeout;
  readonly #client: AbortSignal;
  readonly #leave = (): void => this.#controller.abort(new Problem(499, 'Client Closed Request'));

  constructor(ms: number, client: AbortSignal) {
    const late = (): void => {
      const message = `The upstream service timed out after ${ms / 1000} s.`;
      this.#controller.abort(new UpstreamFailure(message, `timed out after ${ms / 1000} s`, true));
    };
    this.#timer = setTimeout(late, ms);
    this.#client = client;
    // One client may have many requests under way.
    setMaxListeners(0, client);
    if (client.aborted) this.#leave();
    else client.addEventListener('abort', this.#leave);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Starts the time again, since a stream has moved. */
  extend(): void {
    this.#timer.refresh();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#client.removeEventListener('abort', this.#leave);
  }

  /** What an error of the network, met under this deadline, stands for. */
  explain(error: unknown, message: string): unknown {
    if (this.signal.aborted) return this.signal.reason;
    if (error instanceof Problem || error instanceof UpstreamFailure) return error;
    return new UpstreamFailure(message, (error as NodeJS.ErrnoException).code ?? message);
  }
}

function overNetwork(outgoing: Outgoing, origin: URL, deadline: Deadline): Promise<Answer> {
  const { method, url, body } = outgoing;
  const headers = { ...outgoing.headers };
  if (origin.username) headers.authorization = basicHeader(decoded(origin.username), decoded(origin.password));
  if (Buffer.isBuffer(body)) headers['content-length'] = String(body.length);
  // Node frames a body by itself only for some methods.
  else if (body && headers['content-length'] === undefined) headers['transfer-encoding'] = 'chunked';
  return new Promise((resolve, reject) => {
    const open = origin.protocol === 'https:' ? secureRequest : plainRequest;
    const request = open(origin.origin, { method, path: url, headers, signal: deadline.signal });
    let isAnswered = false;
    request.on('response', (response) => {
      isAnswered = true;
      const status = response.statusCode ?? 0;
      if (status < 200 || status > 599) {
        reject(new UpstreamFailure(`The upstream service answered with the status ${status}.`));
        request.destroy();
      } else resolve({ status, headers: response.headers, body: response });
    });
    request.on('error', (error: NodeJS.ErrnoException) => {
      // A kept connection that the other side has closed meanwhile says nothing about the server.
      const wasStale = request.reusedSocket && error.code === 'ECONNRESET' && !isAnswered;
      if (wasStale && !body && (method === 'GET' || method === 'HEAD'))
        resolve(overNetwork(outgoing, origin, deadline));
      else reject(error);
    });
    request.on('close', () => reject(new Error('closed')));
    if (!(body instanceof Readable)) return void request.end(body ?? undefined);
    body.on('error', (error) => request.destroy(error));
    body.pipe(request);
    body.on('data', () => deadline.extend());
    // The client hears the answer only once it has got rid of its upload.
    request.on('close', () => body.unpipe(request).resume());
  });
}

function withinServer(outgoing: Outgoing, from: Incoming, services: RestServices, { signal }: Deadline) {
  const { method, url, body, offered } = outgoing;
  // These say whether a password came over a private link, which an internal call does not change.
  const route = Object.entries(from.headers).filter(([name]) => /^x-forwarded-(?:for|proto)$/.test(name));
  const headers = { ...outgoing.headers, ...Object.fromEntries(route) };
  const request = { method, url, headers, body, ip: from.ip, protocol: from.protocol, depth: from.depth + 1 };
  return new Promise<Answer>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason));
    services.invoke({ ...request, offered, signal: () => signal }).then((answer) => {
      if (answer.body instanceof Readable) {
        const stream = answer.body;
        if (signal.aborted) stream.destroy();
        else signal.addEventListener('abort', () => stream.destroy());
      }
      resolve(answer);
    }, reject);
  });
}

/** Resolves when the answer's head has come. Its body is still under the deadline, which the caller ends. */
export async function send(
  outgoing: Outgoing,
  from: Incoming,
  services: RestServices,
  deadline: Deadline,
): Promise<Answer> {
  const via = from.headers.via?.split(',').filter((hop) => hop.trim() === VIA).length ?? 0;
  if (from.depth + via >= MOST_DEPTH)
    throw new Problem(508, undefined, { detail: `Endpoints may call each other ${MOST_DEPTH} deep at most.` });
  const { origin } = outgoing;
  // The count crosses the network too, in case an upstream leads back here.
  const hops = origin ? from.depth + via + 1 : via;
  const marked =
    hops === 0 ? outgoing : { ...outgoing, headers: { ...outgoing.headers, via: Array(hops).fill(VIA).join(', ') } };
  if (!origin) return withinServer(marked, from, services, deadline);
  return overNetwork(marked, origin, deadline).catch((error: unknown) => {
    throw deadline.explain(error, 'The upstream service could not be reached.');
  });
}

/** For the log: a query or a path may hold a key. */
export function failureLine(label: string, { origin }: Outgoing, { reason }: UpstreamFailure): string {
  return `${label}: the call to ${origin?.origin ?? 'another endpoint'} failed (${reason.replace(/\.$/, '')}).`;
}
