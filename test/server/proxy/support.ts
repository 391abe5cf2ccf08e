import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import type { TestServer } from '../../support/server.ts';
import { startUpstream, type Upstream } from '../../support/upstream.ts';

/** Gives a file of tests a database, an upstream that each test finds reset, and the server that `setUp` starts. */
export function withUpstream(setUp: (db: TestDatabase, upstream: Upstream) => Promise<TestServer>): void {
  let db: TestDatabase | undefined;
  let upstream: Upstream | undefined;
  let server: TestServer | undefined;
  beforeAll(async () => {
    [db, upstream] = await Promise.all([createDatabase('postgres'), startUpstream()]);
    server = await setUp(db, upstream);
  });
  beforeEach(() => upstream?.reset());
  afterAll(async () => {
    await server?.close();
    await upstream?.close();
    await db?.drop();
  });
}

/** Closes the server when the test ends. */
export function forThisTest(server: TestServer): TestServer {
  onTestFinished(() => server.close());
  return server;
}
