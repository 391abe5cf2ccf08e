import { type IncomingHttpHeaders, request as plainRequest } from 'node:http';
import { type RequestOptions, request as secureRequest } from 'node:https';
import { networkInterfaces } from 'node:os';
import { text } from 'node:stream/consumers';
import { onTestFinished, type TestContext } from 'vitest';
import { type ServerOptions, startServer } from '../../support/server.ts';

export interface Reply {
  status: number | undefined;
  headers: IncomingHttpHeaders;
  body: string;
}

/** Unlike `fetch`, it sends any header and any path as given. */
export function send(url: string, { body, ...options }: RequestOptions & { body?: string } = {}): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const request = (url.startsWith('https') ? secureRequest : plainRequest)(
      url,
      { agent: false, ...options },
      (reply) =>
        text(reply).then(
          (content) => resolve({ status: reply.statusCode, headers: reply.headers, body: content }),
          reject,
        ),
    );
    request.on('error', reject).end(body);
  });
}

/** A server that lasts until the end of the test. */
export async function served(options: ServerOptions) {
  const server = await startServer(options);
  onTestFinished(server.close);
  return server;
}

/** One of this machine's own addresses that is not loopback. */
export function ownAddress({ skip }: TestContext): string {
  const addresses = Object.values(networkInterfaces()).flat();
  const found = addresses.find((address) => address?.family === 'IPv4' && !address.internal);
  if (found) return found.address;
  console.warn('WARNING: this machine has no address but loopback, so a request from elsewhere is NOT tested.');
  return skip();
}
