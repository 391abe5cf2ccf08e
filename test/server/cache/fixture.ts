import { Redis } from 'ioredis';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import { LOGIN, routine, SIGN_IN, textOf } from '../../support/endpoints.ts';
import { type ServerOptions, startServer, type TestServer } from '../../support/server.ts';

/** Every run of an endpoint gives a new number, so an answer that repeats came from the cache. */
const RUN = `select nextval('runs')`;
const GATE = 42;

const SCHEMA = `create sequence runs; ${LOGIN}
  ${routine('plain(_a text default null, _b text default null) returns bigint', RUN, '@cached')}
  ${routine('twin(_a text default null, _b text default null) returns bigint', RUN, '@cached')}
  ${routine('keyed(_a text, _b text default null, _token text default null) returns bigint', RUN, '@cached _a')}
  ${routine('posted(_a text) returns bigint', RUN, 'HTTP POST', '@cached a')}
  ${routine('brief() returns bigint', RUN, '@cached', '@cache_expires 200ms')}
  ${routine('hourly() returns bigint', RUN, '@cached', '@cache_expires_in 1h')}
  ${routine('secret(_password text, _a text) returns bigint', RUN, '@cached')}
  ${routine('hushed(_a text) returns bigint', RUN, '@cached', '@sensitive')}
  ${routine('guarded() returns bigint', RUN, '@cached', '@authorize')}
  ${routine('by_claim(_a text, _user_name text) returns text', `select _user_name || nextval('runs')`, '@cached _a', '@user_params')}
  ${routine('by_context() returns text', `select current_setting('request.user_name', true) || nextval('runs')`, '@cached', '@user_context')}
  ${routine('many(_n int) returns table (run bigint, n int)', `select run, generate_series(1, _n) from nextval('runs') run`, '@cached')}
  ${routine('wide(_n int, _a text default null) returns text', `select nextval('runs') || repeat('x', _n)`, '@cached')}
  ${routine('wide_brief(_n int) returns text', `select repeat('x', _n)`, '@cached', '@cache_expires 200ms')}
  ${routine('failing(_a text default null) returns bigint', `select nextval('runs') / 0`, '@cached')}
  ${routine('effect() returns void', RUN, 'HTTP POST', '@cached')}
  ${routine('gated(_a text) returns bigint', `${RUN}; select pg_advisory_xact_lock_shared(${GATE}); select currval('runs')`, '@cached')}
  ${routine('cached_login() returns table (user_name text)', `select 'user' || nextval('runs')`, 'HTTP POST', '@login', '@cached')}
  ${routine('wrong_key(_a text default null) returns bigint', RUN, '@cached _z')}
  ${routine('wrong_time() returns bigint', RUN, '@cached', '@cache_expires soon')}
  create table items (id serial primary key, name text);
  comment on table items is E'HTTP\\n@cached';`;

export const REDIS = new URL(process.env.DBEDIT_TEST_REDIS || 'redis://127.0.0.1:6379');

export function configurationOf({ host, username, password }: URL): string {
  return [host, username && `user=${username}`, password && `password=${password}`].filter(Boolean).join();
}

export async function isCached(server: TestServer, ...request: Parameters<TestServer['fetch']>): Promise<boolean> {
  const first = await textOf(server, ...request);
  return first === (await textOf(server, ...request));
}

export async function createFixture() {
  const db: TestDatabase = await createDatabase('postgres');
  await db.run(SCHEMA);
  const redis = new Redis(REDIS.href);
  const servers: TestServer[] = [];
  /** Its routes begin with the database's name, by which its keys are found in a Redis that others use too. */
  const keys = async (): Promise<string[]> => redis.keys(`dbedit:cache:*/${db.name}/*`);
  return {
    db,
    redis,
    keys,
    async start(options: object, more: ServerOptions = {}): Promise<TestServer> {
      const CacheOptions = {
        Enabled: true,
        InvalidateCacheSuffix: 'invalidate',
        RedisConfiguration: configurationOf(REDIS),
        ...options,
      };
      const settings = {
        ...SIGN_IN,
        CacheOptions,
        NpgsqlRest: { UrlPathPrefix: `/${db.name}`, CrudSource: { Enabled: true } },
        ...more.settings,
      };
      const server = await startServer({ db: db.url, ...more, settings });
      servers.push(server);
      return { ...server, fetch: (path, init) => server.fetch(path.replace(/^\/api/, `/${db.name}`), init) };
    },
    runs: async (): Promise<number> => Number((await db.rows('select last_value + is_called::int from runs'))[0]?.[0]),
    /** Holds every run of `gated` until `open`. */
    shut: () => db.run(`select pg_advisory_lock(${GATE})`),
    open: () => db.run(`select pg_advisory_unlock(${GATE})`),
    async reset() {
      await db.run('select pg_advisory_unlock_all()');
      await Promise.all(servers.splice(0).map((server) => server.close()));
      for (const key of await keys()) await redis.del(key);
    },
    async drop() {
      redis.disconnect();
      await db.drop();
    },
  };
}

export type Fixture = Awaited<ReturnType<typeof createFixture>>;
