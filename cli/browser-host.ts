import { randomBytes, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { DbeditError } from '../common/errors.ts';
import { MAX_FILE_BYTES } from '../common/limits.ts';
import { replyToJson } from '../common/transport.ts';
import type { Engine } from '../main/engine.ts';
import { pageFile } from '../main/page.ts';

function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8', connection: 'close' }).end(`${message}\n`);
}

async function readJson(request: IncomingMessage): Promise<{ name?: unknown; input?: unknown }> {
  const pieces: Buffer[] = [];
  for await (const piece of request as AsyncIterable<Buffer>) pieces.push(piece);
  return JSON.parse(Buffer.concat(pieces).toString()) ?? {};
}

/**
 * Serves the window and its API on loopback. The page's URL carries the token as a parameter, and all else sits
 * under a path named by it: a cookie would also be sent to every other program listening on this host.
 */
export async function serveWindow(
  engine: Engine,
  packageRoot: string,
  port: number,
): Promise<{ url: string; server: Server }> {
  const token = randomBytes(24).toString('hex');
  const isToken = (text: string): boolean =>
    Buffer.byteLength(text) === token.length && timingSafeEqual(Buffer.from(text), Buffer.from(token));

  const handle = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { host = '', origin } = request.headers;
    const ownPort = request.socket.localPort;
    if (host !== `127.0.0.1:${ownPort}` && host !== `localhost:${ownPort}`)
      return refuse(response, 403, 'Foreign host.');
    if (origin !== undefined && origin !== `http://${host}`) return refuse(response, 403, 'Foreign origin.');
    const url = new URL(request.url ?? '/', `http://${host}`);
    const [, first = '', ...rest] = url.pathname.split('/');
    if (!isToken(first || (url.searchParams.get('token') ?? ''))) {
      return refuse(response, 403, 'Open the full address that dbedit printed, with its token.');
    }
    const path = rest.join('/');
    if (request.method === 'POST' && path === 'api') {
      if (!(Number(request.headers['content-length']) <= MAX_FILE_BYTES))
        return refuse(response, 413, 'The request is too large.');
      const { name, input } = await readJson(request);
      const reply = replyToJson(await engine.answer(name, input));
      response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' }).end(reply);
      return;
    }
    const file = request.method === 'GET' ? await pageFile(packageRoot, path || 'index.html') : null;
    if (!file) return refuse(response, 404, 'Not found.');
    const body = path ? file.body : file.body.toString().replace('<head>', `<head><base href="/${token}/">`);
    response.writeHead(200, { ...file.headers, 'cache-control': 'no-store' }).end(body);
  };

  const server = createServer((request, response) => {
    handle(request, response).catch(() => refuse(response, 400, 'The request cannot be read.'));
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => {
      reject(
        new DbeditError('invalid', `Port ${port} cannot be used. Choose another with --port.`, {
          detail: error.message,
        }),
      );
    });
    server.listen(port, '127.0.0.1', resolve);
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`, server };
}
