import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { Api } from '../../../common/api.ts';
import type { ChangeSet, Field, RowChange } from '../../../common/changes.ts';
import { rowsOf } from '../../../common/chunk.ts';
import type { Input, Value } from '../../../common/values/value.ts';

type Values = Record<string, Value>;

export const insert = (set: Values): RowChange => ({ op: 'insert', row: [], set: Object.entries(set) });
export const remove = (row: Values): RowChange => ({ op: 'delete', row: Object.entries(row), set: [] });
export function update(row: Values, set: Record<string, Input>): RowChange {
  return { op: 'update', row: Object.entries(row), set: Object.entries(set) };
}

/** A connection as a window uses it. */
export function clientOf(api: Api, connection: string) {
  const setsOf = (changes: Record<string, RowChange[]>): ChangeSet[] =>
    Object.entries(changes).map(([name, own]) => ({ object: { schema: null, name }, changes: own }));
  const open = async (name: string, parameters: Field[] = [], exact?: boolean) => {
    const task = randomUUID();
    const source = { kind: 'object', schema: null, name, exact } as const;
    const description = await api('rows.open', {
      task,
      connection,
      source,
      parameters,
      criteria: null,
      mayWrite: false,
    });
    return { task, description };
  };
  return {
    connection,
    open,
    async load(...query: Parameters<typeof open>) {
      const { task, description } = await open(...query);
      const rows: Values[] = [];
      for (let step = await api('rows.next', { task }); step.chunk; step = await api('rows.next', { task })) {
        for (const row of rowsOf(step.chunk))
          rows.push(Object.fromEntries(description.columns.map(({ name }, index) => [name, row[index] ?? null])));
      }
      return rows;
    },
    describe: (name: string) =>
      api('query.describe', {
        connection,
        query: { source: { kind: 'object', schema: null, name } },
        freshLists: false,
      }),
    preview: (changes: Record<string, RowChange[]>) =>
      api('save.preview', { task: randomUUID(), connection, sets: setsOf(changes) }),
    save: (changes: Record<string, RowChange[]>) =>
      api('save.run', { task: randomUUID(), connection, sets: setsOf(changes) }),
  };
}

export interface Seen {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body?: string;
}

/** A server for one test. Null cuts the connection. */
export async function serve(answer: (request: Seen) => Reply | null | Promise<Reply | null>) {
  const seen: Seen[] = [];
  const server = createServer(async (request, response) => {
    const own = {
      method: request.method ?? '',
      url: request.url ?? '',
      headers: request.headers,
      body: await text(request),
    };
    seen.push(own);
    const reply = await answer(own);
    if (reply) response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
    else response.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const batches = (): Seen[] => seen.filter(({ method }) => method === 'POST');
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen, batches };
}

/** Hands a request on to the server of `url`. */
export async function forward(url: string, { method, url: path, headers, body }: Seen): Promise<Reply> {
  const response = await fetch(new URL(url).origin + path, {
    method,
    headers: { accept: headers.accept ?? '', 'content-type': headers['content-type'] ?? '' },
    body: body || undefined,
  });
  const type = response.headers.get('content-type') ?? '';
  return { status: response.status, headers: { 'content-type': type }, body: await response.text() };
}
