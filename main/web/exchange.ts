import { request as secureRequest } from 'node:https';
import { cancelled, DbeditError } from '../../common/errors.ts';
import { fitsHeader, HEADER_NAME } from '../../common/web/url.ts';
import { megabytes, type WebLimits } from './limits.ts';
import { http } from './node-http.ts';
import { unpack } from './unpack.ts';

/** One request as it goes on the wire. */
export interface Outgoing {
  method: string;
  url: URL;
  /** By name in lower case. */
  headers: Map<string, string>;
  body?: string;
}

export interface Incoming {
  status: number;
  headers: Record<string, string>;
  cookies: string[];
  body: Buffer;
}

/** These frame the message or choose the site, so only the client sets them. */
const OWN_HEADERS = ['host', 'content-length', 'transfer-encoding', 'connection', 'upgrade', 'expect'];

export function isReading(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}

function headersOf({ headers, body }: Outgoing): Record<string, string> {
  for (const [name, value] of headers) {
    if (!HEADER_NAME.test(name))
      throw new DbeditError('invalid', 'A header’s name may hold only letters, digits and dashes.');
    if (!fitsHeader(value))
      throw new DbeditError(
        'invalid',
        `The header ${name} holds a line break or another character that cannot be sent.`,
      );
  }
  return {
    accept: 'application/json, */*;q=0.8',
    'accept-encoding': 'gzip, deflate, br',
    'user-agent': 'dbedit',
    ...Object.fromEntries([...headers].filter(([name]) => !OWN_HEADERS.includes(name))),
    ...(body === undefined ? {} : { 'content-length': String(Buffer.byteLength(body)) }),
  };
}

function unreachable({ host }: URL, { code = '', message }: NodeJS.ErrnoException): DbeditError {
  const why = /CERT|SELF_SIGNED|UNABLE_TO/.test(code)
    ? `The certificate of ${host} is not trusted. If your organization issued it, name its authority’s file in NODE_EXTRA_CA_CERTS.`
    : /EPROTO|ERR_SSL/.test(code)
      ? `No secure connection to ${host} could be made. Check that it serves https.`
      : /ENOTFOUND|EAI_AGAIN/.test(code)
        ? `${host} was not found. Check the address and your network.`
        : code === 'ECONNREFUSED'
          ? `${host} refused the connection. Check the address, and that the server is running.`
          : `${host} could not be reached. Check the address and your network.`;
  return new DbeditError('host', why, { detail: message || code });
}

/** Null when a kept connection turned out to be closed, which says nothing about the server. */
function transfer(outgoing: Outgoing, limits: WebLimits, signal?: AbortSignal): Promise<Incoming | null> {
  const { method, url, body } = outgoing;
  const isSecure = url.protocol === 'https:';
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(cancelled());
    const request = (isSecure ? secureRequest : http.request)(url, {
      method,
      headers: headersOf(outgoing),
      maxHeaderSize: 2 ** 17,
      // A write gets a connection of its own: only then does a failure tell whether anything was sent.
      ...(isReading(method) ? {} : { agent: false }),
    });
    let isConnected = false;
    let isAnswered = false;
    let isOver = false;
    let timer: NodeJS.Timeout | undefined;
    const finish = (): void => {
      isOver = true;
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    };
    const fail = (error: DbeditError): void => {
      finish();
      reject(error);
      request.destroy();
    };
    const cancel = (): void => fail(cancelled());
    const allow = (ms: number, code: 'host' | 'disconnected', what: string): void => {
      clearTimeout(timer);
      if (!isOver) timer = setTimeout(() => fail(new DbeditError(code, `${url.host} ${what} ${ms / 1000} s.`)), ms);
    };
    const broke = (error: Error): void =>
      fail(
        new DbeditError('disconnected', `The connection to ${url.host} broke before its answer was complete.`, {
          detail: error.message,
        }),
      );
    const connected = (): void => {
      isConnected = true;
      allow(limits.silenceMs, 'disconnected', 'sent nothing for');
    };
    signal?.addEventListener('abort', cancel);
    allow(limits.connectMs, 'host', 'did not accept a connection within');
    request.on('socket', (socket) =>
      request.reusedSocket ? connected() : socket.once(isSecure ? 'secureConnect' : 'connect', connected),
    );
    request.on('error', (error) => {
      if (!request.reusedSocket || isAnswered) return isConnected ? broke(error) : fail(unreachable(url, error));
      finish();
      resolve(null);
    });
    request.on('response', (response) => {
      isAnswered = true;
      const chunks: Buffer[] = [];
      let size = 0;
      const tooLarge = (): void =>
        fail(
          new DbeditError(
            isReading(method) ? 'invalid' : 'disconnected',
            `The answer from ${url.host} is larger than the limit of ${megabytes(limits.bytes)}. Ask for less of it.`,
          ),
        );
      response.on('error', broke);
      if (method !== 'HEAD' && Number(response.headers['content-length']) > limits.bytes) return tooLarge();
      response.on('data', (chunk: Buffer) => {
        timer?.refresh();
        chunks.push(chunk);
        size += chunk.length;
        if (size > limits.bytes) tooLarge();
      });
      response.on('end', () => {
        finish();
        const { 'set-cookie': cookies = [], ...others } = response.headers;
        const headers = Object.fromEntries(Object.entries(others).map(([name, value]) => [name, String(value)]));
        resolve({ status: response.statusCode ?? 0, headers, cookies, body: Buffer.concat(chunks) });
      });
    });
    // As bytes, or Node would write the headers in the body's encoding.
    request.end(body === undefined ? undefined : Buffer.from(body));
  });
}

/** Sends one request and reads its whole answer. It follows nothing and signs nothing. */
export async function exchange(outgoing: Outgoing, limits: WebLimits, signal?: AbortSignal): Promise<Incoming> {
  let incoming: Incoming | null = null;
  while (!incoming) incoming = await transfer(outgoing, limits, signal);
  const unpacking = unpack(incoming.body, incoming.headers['content-encoding'] ?? '', outgoing.url.host, limits);
  // The status has told what became of a write, even if its body cannot be read.
  const body = await (isReading(outgoing.method) ? unpacking : unpacking.catch(() => Buffer.alloc(0)));
  return { ...incoming, body };
}

export interface WebResponse {
  status: number;
  /** After any redirects. */
  url: string;
  /** By name in lower case. */
  headers: Record<string, string>;
  body: Buffer;
}
