import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Seen {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

type Reply = (response: ServerResponse, request: IncomingMessage) => unknown;

/** A service on loopback. It answers with the request, as JSON, unless a reply is set for the path. */
export async function startUpstream() {
  const seen: Seen[] = [];
  const replies = new Map<string, Reply>();
  const server = createServer(async (request, response) => {
    const { method = '', url = '', headers } = request;
    const record = { method, url, headers, body: '' };
    seen.push(record);
    const reply = replies.get(url.split('?')[0] ?? '');
    if (reply) return void reply(response, request);
    request.on('data', (chunk: Buffer) => {
      record.body += chunk.toString('latin1');
    });
    request.on('end', () => response.setHeader('content-type', 'application/json').end(JSON.stringify(record)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    seen,
    reply: (path: string, reply: Reply) => void replies.set(path, reply),
    reset() {
      seen.length = 0;
      replies.clear();
    },
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

export type Upstream = Awaited<ReturnType<typeof startUpstream>>;

/** Sends the path and the headers just as given, which `fetch` would not. */
export async function rawRequest(origin: string, path: string, headers: Record<string, string> = {}) {
  const [response] = (await once(request(origin, { path, headers, agent: false }).end(), 'response')) as [
    IncomingMessage,
  ];
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}
