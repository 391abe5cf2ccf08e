import { afterAll, describe, expect, test } from 'vitest';
import { uniqueName } from '../../support/databases.ts';
import { startProxy } from '../../support/proxy.ts';
import { ask, fn, POST, plpgsql, served } from './support.ts';

const role = uniqueName();
const SOIL = `perform set_config('app.user', 'al', false), set_config('DateStyle', 'German', false), pg_advisory_lock(7), nextval('counter');
  create temp table left_over (n int); listen news; execute 'declare kept cursor with hold for select 1';
  set default_transaction_read_only = on; set role ${role};`;

const site = served(`
  create role ${role}; create sequence counter;
  create table marks (n int); create table late (n int unique deferrable initially deferred);
  ${plpgsql('soil() returns void', SOIL)}
  create procedure soil_and_fail() language plpgsql as $$ begin ${SOIL} commit; raise 'failed'; end $$;
  comment on procedure soil_and_fail is 'HTTP';
  ${plpgsql('forget() returns void', `execute 'deallocate all';`)}
  ${fn(
    'get_state() returns json',
    `select json_build_array(pg_backend_pid(), current_user, coalesce(current_setting('app.user', true), ''),
    coalesce(current_setting('request.headers', true), ''), date '2026-01-02' || '', to_regclass('left_over'), current_setting('transaction_read_only'),
    (select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()),
    (select count(*) from pg_listening_channels()), (select count(*) from pg_cursors where name = 'kept'))`,
  )}
  ${fn('get_last() returns bigint', 'select lastval()')}
  ${fn('with_context() returns int', 'select 1', 'HTTP\n@request_headers context')}
  ${fn('get_pid() returns int', 'select pg_backend_pid() from pg_sleep(0.02)')}
  ${fn('mark(_word text) returns void', 'insert into marks values (1)')}
  ${fn('get_slow() returns void', 'insert into marks values (2); select pg_sleep(60)')}
  ${fn('get_impatient() returns void', 'select pg_sleep(60)', 'HTTP\n@timeout 1s')}
  ${fn('twice() returns setof int', 'insert into late values (1), (1) returning n')}
  ${fn('get_changing() returns table(a int)', 'select 1')}
  ${fn('get_rows(_n int, _bad int default 0) returns table(n int, pad text)', `select n, repeat('é', 100 + 0 / (n - _bad)) from (select generate_series(1, _n)) s(n)`, 'HTTP', 'language sql stable')}
`);
afterAll(() => site.db.run(`drop role ${role}`));

const pooled = (size: number, url = site.db.url) => {
  const { hostname, port, username, password } = new URL(url);
  const text = `Host=${hostname};Port=${port || 5432};Database=${site.db.name};Username=${username};Password=${password};Maximum Pool Size=${size}`;
  return { db: undefined, settings: { ConnectionStrings: { Default: text } } };
};
const waits = async (name: string) =>
  (
    await site.db.rows(
      `select wait_event from pg_stat_activity where datname = current_database() and state = 'active' and application_name = 'dbedit' and query like '%${name}%'`,
    )
  ).flat();

describe('the pool', () => {
  test.each([
    ['/api/soil', /^204/],
    ['/api/soil-and-fail', /^400/],
    ['/api/with-context', /^200/],
  ])('a connection keeps nothing of %s', (path, answer) =>
    site.with(pooled(1), async (server) => {
      const before = await ask(server, '/api/get-state');
      expect(before).toMatch(/^200 .*"", "", "2026-01-02", null, "off", 0, 0, 0\]$/);
      expect(await ask(server, path, POST)).toMatch(answer);
      expect(await ask(server, '/api/get-state')).toBe(before);
      expect(await ask(server, '/api/get-last')).toMatch(/^500 .*55000/);
    }),
  );

  test('it is bounded, and the others wait their turn', () =>
    site.with(pooled(3), async (server) => {
      const answers = await Promise.all(Array.from({ length: 30 }, () => ask(server, '/api/get-pid')));
      expect(answers.filter((answer) => !answer.startsWith('200'))).toEqual([]);
      expect(new Set(answers).size).toBeLessThanOrEqual(3);
    }));

  test('a wait for a connection has the same limit, and a client that leaves cancels its query', () =>
    site.with(pooled(1), async (server) => {
      const leave = new AbortController();
      const slow = server.fetch('/api/get-slow', { signal: leave.signal }).catch(() => 'left');
      await expect.poll(() => waits('get_slow')).toEqual(['PgSleep']);
      expect(await ask(server, '/api/get-impatient')).toMatch(/^503 .*busy/);
      leave.abort();
      expect(await slow).toBe('left');
      await expect.poll(() => waits('get_slow')).toEqual([]);
      expect(await site.db.rows('select * from marks where n = 2')).toEqual([]);
      expect(await ask(server, '/api/get-pid')).toMatch(/^200/);
    }));

  test('@timeout stops the query on the server', async () => {
    expect(await site.ask('/api/get-impatient')).toMatch(/^504/);
    await expect.poll(() => waits('get_impatient')).toEqual([]);
  });

  test('it outlives the database going away, and never sends a write twice', async () => {
    const proxy = await startProxy(site.db);
    await site
      .with(pooled(2, proxy.url), async (server) => {
        proxy.down();
        await expect.poll(() => ask(server, '/api/get-pid')).toMatch(/^503 .*cannot be reached/);
        expect(await ask(server, '/api/get-pid')).not.toContain(String(proxy.port));
        proxy.up();
        expect(await ask(server, '/api/get-pid')).toMatch(/^200/);
        void proxy.cutAfter('only-once');
        expect(await ask(server, '/api/mark', { json: { word: 'only-once' } })).toMatch(/^503 .*may or may not/);
        expect(await ask(server, '/api/get-pid')).toMatch(/^200/);
        expect(await site.db.rows('select * from marks where n = 1')).toHaveLength(1);
      })
      .finally(() => proxy.close());
  });

  test('it replaces a connection that the server ended, or whose statements a function dropped', () =>
    site.with(pooled(1), async (server) => {
      const pid = (await ask(server, '/api/get-pid')).slice(4);
      await site.db.run(`select pg_terminate_backend(${pid}, 5000)`);
      await expect.poll(() => ask(server, '/api/get-pid')).toMatch(/^200/);
      await ask(server, '/api/forget', POST);
      expect(await ask(server, '/api/get-pid')).toMatch(/^200/);
    }));

  test('a function whose result has changed is prepared again', () =>
    site.with(pooled(1), async (server) => {
      expect(await ask(server, '/api/get-changing')).toBe('200 [{"a":1}]');
      await site.db.run(
        `drop function get_changing; ${fn('get_changing() returns table(b int, a bigint)', 'select 7, 2')}`,
      );
      expect(await ask(server, '/api/get-changing')).toBe('200 [{"a":2}]');
    }));

  test('a short answer waits for its commit', async () => {
    expect(await site.ask('/api/twice', POST)).toMatch(/^500 .*23505/);
  });
});

describe('a long result', () => {
  test('streams whole', async () => {
    const response = await site.fetch('/api/get-rows?n=30000');
    expect(response.headers.get('transfer-encoding')).toBe('chunked');
    const rows = (await response.json()) as { n: number; pad: string }[];
    expect(rows).toHaveLength(30_000);
    expect(rows.every(({ n, pad }, at) => n === at + 1 && pad === 'é'.repeat(100))).toBe(true);
  });

  test('a failure midway cuts the connection, and an early one is an error', async () => {
    await expect(site.fetch('/api/get-rows?n=30000&bad=20000').then((response) => response.text())).rejects.toThrow();
    expect(await site.ask('/api/get-rows?n=30000&bad=5')).toMatch(/^500 {"title"/);
  });

  test('holds the database back for a slow client, and ends when it leaves', async () => {
    const response = await site.fetch('/api/get-rows?n=2000000000');
    let stalled = 0;
    await expect
      .poll(async () => (stalled = (await waits('get_rows'))[0] === 'ClientWrite' ? stalled + 1 : 0))
      .toBe(10);
    await response.body?.cancel();
    await expect.poll(() => waits('get_rows')).toEqual([]);
  });

  test('a client that stops reading loses its connection at the timeout', () =>
    site.with({ settings: { NpgsqlRest: { CommandTimeout: '1s' } } }, async (server) => {
      const response = await server.fetch('/api/get-rows?n=2000000000');
      await expect.poll(() => waits('get_rows')).toEqual([]);
      await expect(response.text()).rejects.toThrow();
    }));
});
