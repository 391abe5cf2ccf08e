import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';

type Middleware = (request: IncomingMessage & { body?: unknown }, response: ServerResponse, next: () => void) => void;
type Data = Record<string, Record<string, unknown>[]>;

/** The package has no types. */
interface JsonServerModule {
  create(): RequestListener & { use(middleware: unknown): void };
  router(data: Data): { db: { getState(): Data } };
  bodyParser: unknown;
}

export interface Listening {
  /** The origin, with no slash at its end. */
  url: string;
  close(): Promise<void>;
}

/** Serves on a free port of the loopback interface. */
export async function listen(listener: RequestListener): Promise<Listening> {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

export interface JsonServer extends Listening {
  /** What it holds now. */
  data(): Data;
  /** Such as `PUT /items/1`. */
  requests: string[];
}

/** The real json-server, on a copy of `data`. `guard` sees each request first, with its parsed body. */
export async function startJsonServer(data: Data, guard?: Middleware): Promise<JsonServer> {
  const jsonServer = createRequire(import.meta.url)('json-server') as JsonServerModule;
  const app = jsonServer.create();
  const router = jsonServer.router(structuredClone(data));
  const requests: string[] = [];
  const record: Middleware = (request, _response, next) => {
    requests.push(`${request.method} ${request.url}`);
    next();
  };
  for (const middleware of [record, jsonServer.bodyParser, ...(guard ? [guard] : []), router]) app.use(middleware);
  return { ...(await listen(app)), requests, data: () => router.db.getState() };
}
