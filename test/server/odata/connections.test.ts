import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseAddress } from '../../../main/connections/address.ts';
import type { Database } from '../../../main/db/database.ts';
import { KnownHosts } from '../../../main/db/network/known-hosts.ts';
import { Pool, type PoolLimits } from '../../../server/odata/pool.ts';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import { launchWorker } from '../../support/engine.ts';
import { MYSQL_COMMIT } from '../../support/mysql-itself.ts';
import { startProxy } from '../../support/proxy.ts';
import { type ServerOptions, startServer } from '../../support/server.ts';
import { basic, Caller } from './support.ts';

async function start(options: ServerOptions, name = 'default') {
  const server = await startServer(options);
  onTestFinished(() => server.close());
  return new Caller().as({}, { server, name });
}

describe.each(['postgres', 'mysql'] as const)('connections to %s', (engine) => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase(engine);
    await db.run('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)');
  });
  afterAll(() => db.drop());

  test('outlive a restart of the database', async () => {
    const proxy = await startProxy(db);
    onTestFinished(() => proxy.close());
    const f = await start({ db: proxy.url, odata: true });
    expect(await f.column('t')).toEqual([1]);
    proxy.down();
    expect(await f.refusal('t')).toBe('503 The database cannot be reached. Try again in a moment.');
    proxy.up();
    expect(await f.column('t')).toEqual([1]);
    if (engine === 'postgres') return;
    void proxy.cutAfter(MYSQL_COMMIT);
    const requests = [{ id: '1', method: 'post', url: 't', body: { id: 2 } }];
    expect(await f.refusal('$batch', { json: { requests } })).toMatch(/^502 .*either all of it or none/);
  });

  test('do not ask for an action again that may have committed', async () => {
    const insert = 'INSERT INTO calls VALUES (1)';
    await db.run(`CREATE TABLE calls (n int);
      CREATE PROCEDURE pay() ${engine === 'postgres' ? `LANGUAGE sql AS '${insert}'` : insert}`);
    const proxy = await startProxy(db);
    onTestFinished(() => proxy.close());
    const f = await start({ db: proxy.url, odata: true });
    await f.get('$metadata');
    const requests = [{ id: '1', method: 'post', url: 'pay', body: {} }];
    for (const [path, json] of Object.entries({ pay: {}, $batch: { requests } })) {
      void proxy.cutAfter(engine === 'postgres' ? 'COMMIT\0' : MYSQL_COMMIT);
      expect(await f.refusal(path, { json })).toMatch(/^502 .* while pay ran, and it may have committed/);
    }
    expect(await db.rows('SELECT count(*) FROM calls')).toEqual([['2']]);
  });

  if (engine === 'mysql') return;

  test('are a service only when asked', async () => {
    const ConnectionStrings = { quiet: db.url, Open: { ConnectionString: db.url, OData: true } };
    const statuses = async (options: ServerOptions) => {
      const f = await start({ ...options, settings: { ConnectionStrings } });
      return Promise.all(['default', 'quiet', 'open'].map(async (name) => (await f.as({}, { name }).send('t')).status));
    };
    expect(await statuses({ db: db.url })).toEqual([404, 404, 200]);
    expect(await statuses({ db: db.url, odata: true })).toEqual([200, 404, 200]);
    expect(await statuses({ odata: true })).toEqual([404, 200, 200]);
  });

  test('stop the start when they are wrong', async () => {
    const refusal = (own: object, more = {}) =>
      expect(
        start({ settings: { ...more, ConnectionStrings: { a: { ConnectionString: db.url, OData: true, ...own } } } }),
      ).rejects;
    await refusal({ SignIn: 'nowhere' }).toThrow('/odata/a/, SignIn: “nowhere” does not exist');
    await refusal({ SignIn: 't' }).toThrow('must be a routine with two parameters');
    await refusal({ SignIn: 'x', RoleUsers: { default: { Username: 'x' } } }).toThrow(
      'RoleUsers needs the section “auth”',
    );
    await refusal({ AuthContextParams: 'a' }).toThrow('ConnectionStrings.a: AuthContextParams needs a SignIn');
    await refusal({ Auth: 'Digest' }).toThrow('ConnectionStrings.a.Auth must be one of Basic, JWT');
    await refusal({}, { Urls: 'http://0.0.0.0:0' }).toThrow(/need no sign-in:\s+\/odata\/a\//);
    await expect(start({ odata: true })).rejects.toThrow('--odata needs a database');
    const f = await start({ db: db.url, odata: true, settings: { Auth: 'Basic' } });
    expect(f.server.logged).toContain(`info: OData, with no sign-in, is at ${f.root}`);
    expect(f.server.logged.join()).toContain('/odata/default/ asks for no sign-in in spite of Auth');
  });

  test('take no password that came in the clear', async () => {
    const ConnectionString = Object.assign(new URL(db.url), { username: 'user', password: 'pass' }).href;
    const ForwardedHeaders = { Enabled: true, KnownProxies: ['127.0.0.1'] };
    const f = await start({ settings: { ForwardedHeaders, ConnectionStrings: { default: ConnectionString } } });
    const plain = await f.send('t', { headers: { 'x-forwarded-proto': 'http' } });
    expect([plain.status, plain.headers.get('www-authenticate')]).toEqual([403, null]);
    expect(plain.json.error.message).toMatch(/^Passwords are taken only over HTTPS/);
    expect((await f.send('t', { headers: { 'x-forwarded-proto': 'https' } })).status).toBe(401);
  });

  test('are bounded, keep nothing of another user, and stop a slow request', async () => {
    await db.run(`
      CREATE FUNCTION door(a text, b text, OUT message text) LANGUAGE sql AS 'SELECT NULL';
      CREATE FUNCTION swap(v text) RETURNS text LANGUAGE plpgsql
        AS $$ DECLARE old text := current_setting('app.v', true); BEGIN PERFORM set_config('app.v', v, false); RETURN old; END $$;
      CREATE FUNCTION nap(seconds float8) RETURNS int LANGUAGE sql AS 'SELECT pg_backend_pid() FROM pg_sleep(seconds)'`);
    const ODataDB = { Auth: 'JWT', AccessTokenExpirationInMinutes: 1, MaxConnections: 3, MaxConnectionsPerUser: 2 };
    const { username: Username, password } = new URL(db.url);
    const login = { Username, Password: decodeURIComponent(password) };
    const ConnectionString = Object.assign(new URL(db.url), { username: 'user', password: 'pass' }).href;
    const own = { ConnectionString, SignIn: 'door', RoleUsers: { auth: login, default: login } };
    const f = await start({ settings: { ODataDB, ConnectionStrings: { default: own } } });
    expect((await f.as(basic('ann', 'x')).send('$token', { method: 'POST' })).json.expires_in).toBe(60);
    const swap = async (user: string) => (await f.as(basic(user, 'x')).send('swap', { json: { v: user } })).json.value;
    expect([await swap('ann'), await swap('bob'), await swap('bob')]).toEqual([null, null, 'bob']);
    const pids = await Promise.all(
      Array.from({ length: 8 }, async () => (await f.as(basic('cy', 'x')).get('nap(seconds=0.05)')).value),
    );
    expect(new Set(pids).size).toBeLessThanOrEqual(2);
    await Promise.all([...'abcdef'].map(swap));
    const open = `SELECT count(*) FROM pg_stat_activity WHERE datname = '${db.name}' AND application_name = 'dbedit'`;
    await expect.poll(async () => Number((await db.rows(open))[0]?.[0])).toBeLessThanOrEqual(3);
    const hasty = await start({ db: db.url, odata: true, settings: { ODataDB: { RequestTimeout: '300ms' } } });
    expect(await hasty.refusal('nap(seconds=50)')).toBe('504 The request ran out of time, and was stopped.');
  });

  test('close when idle or old, and make a request wait only so long', async () => {
    const owner = { service: 's', ...parseAddress(db.url, '.') };
    const poolWith = (limits: Partial<PoolLimits>) => {
      const host = { launchWorker, knownHosts: new KnownHosts('', []) };
      const pool = new Pool(host, { total: 1, perOwner: 1, idleMs: 60_000, lifeMs: 60_000, waitMs: 10, ...limits });
      onTestFinished(() => pool.close());
      return pool;
    };
    const itself = async (database: Database) => database;
    const idle = await poolWith({ idleMs: 10 }).use(owner, itself);
    await expect.poll(() => idle.use(async () => 'open').catch(() => 'closed')).toBe('closed');
    const [brief, lasting] = [poolWith({ lifeMs: 0 }), poolWith({})];
    const opened = async (pool: Pool) => new Set([await pool.use(owner, itself), await pool.use(owner, itself)]).size;
    expect([await opened(brief), await opened(lasting)]).toEqual([2, 1]);
    await expect(lasting.use(owner, () => lasting.use({ ...owner, person: 1 }, itself))).rejects.toMatchObject({
      status: 503,
    });
  });
});
