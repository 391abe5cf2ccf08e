import { afterAll, beforeAll } from 'vitest';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import { type ServerOptions, startServer, type TestServer } from '../../support/server.ts';

/** The statements that make a function and its comment. */
export function fn(head: string, body: string, comment = 'HTTP', more = 'language sql'): string {
  const signature = /^[\w."]+/.exec(head)?.[0];
  return `create function ${head} ${more} as $body$ ${body} $body$;
    comment on function ${signature} is $comment$${comment}$comment$;`;
}

export function plpgsql(head: string, body: string, comment = 'HTTP'): string {
  return fn(head, `begin ${body} end`, comment, 'language plpgsql');
}

/** One database and one server for a file of tests. */
export function served(sql: string, options: ServerOptions = {}) {
  const site = {
    db: undefined as unknown as TestDatabase,
    server: undefined as unknown as TestServer,
    fetch: (...given: Parameters<TestServer['fetch']>) => site.server.fetch(...given),
    /** The status, and the body after it. */
    ask: (...given: Parameters<TestServer['fetch']>) => ask(site.server, ...given),
    /** Another server on the same database. */
    async with<T>(other: ServerOptions, use: (server: TestServer) => Promise<T>): Promise<T> {
      const server = await startServer({ db: site.db.url, ...other });
      return use(server).finally(() => server.close());
    },
  };
  beforeAll(async () => {
    site.db = await createDatabase('postgres');
    await site.db.run(sql);
    site.server = await startServer({ db: site.db.url, ...options });
  });
  afterAll(async () => {
    await site.server?.close();
    await site.db.drop();
  });
  return site;
}

export async function ask(server: TestServer, ...given: Parameters<TestServer['fetch']>): Promise<string> {
  const response = await server.fetch(...given);
  return `${response.status} ${await response.text()}`.trim();
}

export const POST = { method: 'POST' };
