import { afterAll, beforeAll, expect } from 'vitest';
import { createDatabase, type EngineName, type TestDatabase } from '../../support/databases.ts';
import { type ServerOptions, startServer, type TestServer } from '../../support/server.ts';

export type Init = Parameters<TestServer['fetch']>[1];

export const IEEE = { accept: 'application/json;IEEE754Compatible=true' };

export function basic(user: string, password: string) {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
}

/** Requests to one service. */
export class Caller {
  server!: TestServer;
  name = 'default';
  headers: Record<string, string> = {};

  get root() {
    return `${this.server.url}/odata/${this.name}/`;
  }

  as(headers: Record<string, string>, more: Partial<Caller> = {}): Caller {
    return Object.assign(new Caller(), { server: this.server, name: this.name, headers }, more);
  }

  async send(path: string, init: Init = {}) {
    const url = `/odata/${this.name}/${path.replace(this.root, '')}`;
    const response = await this.server.fetch(url, { ...init, headers: { ...this.headers, ...init.headers } });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
    return { status: response.status, headers: response.headers, text, json: isJson ? JSON.parse(text) : undefined };
  }

  async get(path: string, headers = {}) {
    const { status, json, text } = await this.send(path, { headers });
    expect(status, text).toBe(200);
    return json ?? text;
  }

  /** One property of every row, through all the pages. */
  async column(path: string, property = 'id', headers = {}) {
    const values: unknown[] = [];
    for (let next = path; next; ) {
      const page = await this.get(next, headers);
      values.push(...page.value.map((row: Record<string, unknown>) => row[property]));
      next = page['@odata.nextLink'];
    }
    return values;
  }

  patch(path: string, json: unknown, headers = {}) {
    return this.send(path, { method: 'PATCH', json, headers });
  }

  /** The status and the message of a refusal. */
  async refusal(path: string, init: Init = {}) {
    const { status, json, text } = await this.send(path, init);
    expect(json?.error?.code, text).toMatch(/^\w+$/);
    return `${status} ${json.error.message}`;
  }
}

/** One database and one server for all the tests around the call. */
export function useService(
  engine: EngineName,
  prepare: (db: TestDatabase) => Promise<unknown>,
  options: ServerOptions = {},
) {
  const f = Object.assign(new Caller(), {
    db: undefined as unknown as TestDatabase,
    stored: async (sql: string) => (await f.db.rows(sql)).map((row) => row.map((cell) => cell ?? 'NULL').join('|')),
  });
  beforeAll(async () => {
    f.db = await createDatabase(engine);
    await prepare(f.db);
    f.server = await startServer({ db: f.db.url, odata: true, ...options });
  });
  afterAll(async () => {
    await f.server?.close();
    await f.db?.drop();
  });
  return f;
}

export function spelled<T>(engine: EngineName, postgres: T, mysql: T, sqlite: T): T {
  return { postgres, mysql, sqlite }[engine];
}
