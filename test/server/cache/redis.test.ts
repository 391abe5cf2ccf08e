import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startRedis } from '../../../scripts/servers/redis.ts';
import { cookieOf, textOf } from '../../support/endpoints.ts';
import { startProxy } from '../../support/proxy.ts';
import type { TestServer } from '../../support/server.ts';
import { configurationOf, createFixture, type Fixture, isCached, REDIS } from './fixture.ts';

const HYBRID = { Type: 'Hybrid', HybridCacheUseRedisBackend: true };

let fixture: Fixture;

beforeAll(async () => {
  fixture = await createFixture();
});
afterEach(() => fixture.reset());
afterAll(() => fixture?.drop());

function get(server: TestServer, path: string, headers = {}): Promise<string> {
  return textOf(server, `/api/${path}`, { headers });
}

async function linkToRedis() {
  const link = await startProxy({ engine: 'postgres', url: REDIS.href });
  onTestFinished(() => link.close());
  return { ...link, RedisConfiguration: configurationOf(new URL(link.url)) };
}

describe.each([
  ['Redis', { Type: 'Redis' }],
  ['Hybrid', HYBRID],
])('two instances with the type %s', (_name, options) => {
  it('share answers and invalidations, and keep users apart', async () => {
    const [a, b] = [await fixture.start(options), await fixture.start(options)];
    const [one, two] = [await cookieOf(a, 'one'), await cookieOf(b, 'two')];
    const first = await get(a, 'plain', one);
    expect(await get(b, 'plain', one)).toBe(first);
    expect(await get(b, 'plain', two)).not.toBe(first);
    expect(await get(a, 'plain/invalidate', one)).toBe('{"invalidated":true}');
    await expect.poll(() => get(b, 'plain', one)).not.toBe(first);
    expect(await get(a, 'plain', one)).toBe(await get(b, 'plain', one));
  });

  it('run once between them for a crowd', async () => {
    const servers = [await fixture.start(options), await fixture.start(options)];
    const before = await fixture.runs();
    await fixture.shut();
    const crowd = Promise.all(servers.flatMap((server) => Array.from({ length: 10 }, () => get(server, 'gated?a=1'))));
    await expect.poll(fixture.runs).toBeGreaterThan(before);
    await Promise.all(servers.map((server) => get(server, 'hourly/invalidate')));
    await fixture.open();
    expect(new Set(await crowd).size).toBe(1);
    expect(await fixture.runs()).toBe(before + 1);
  });

  it('use the database while Redis is away, and Redis when it is back', async () => {
    const { RedisConfiguration, down, up } = await linkToRedis();
    const [cut, whole] = [await fixture.start({ ...options, RedisConfiguration }), await fixture.start(options)];
    const old = await get(cut, 'plain');
    down();
    await get(whole, 'plain/invalidate');
    await expect.poll(() => get(cut, 'plain')).not.toBe(old);
    expect(await get(cut, 'plain')).not.toBe(await get(cut, 'plain'));
    expect((await cut.fetch('/api/plain/invalidate')).status).toBe(503);
    const fresh = await get(whole, 'plain');
    up();
    await expect.poll(() => get(cut, 'plain')).toBe(fresh);
    expect(cut.logged.filter((line) => line.includes('Redis at'))).toEqual([
      expect.stringMatching(/^warn: .* cannot be reached/),
      expect.stringMatching(/^info: .* is back/),
    ]);
    await get(whole, 'plain/invalidate');
    await expect.poll(() => get(cut, 'plain')).not.toBe(fresh);
  });
});

describe('one Redis', () => {
  it('keeps applications, databases and SQL files of one name apart', async () => {
    const other = await createFixture();
    await other.db.run(`select setval('runs', 1000000)`);
    const NpgsqlRest = {
      UrlPathPrefix: `/${fixture.db.name}`,
      SqlFileSource: { Enabled: true, FilePattern: 'sql/*.sql' },
    };
    const start = (db: string, ApplicationName: string, word: string): Promise<TestServer> =>
      fixture.start(
        { Type: 'Redis' },
        {
          db,
          settings: { ApplicationName, NpgsqlRest },
          files: { 'sql/word.sql': `-- HTTP GET\n-- @cached\nselect '${word}'` },
        },
      );
    try {
      const first = await start(fixture.db.url, 'a', 'one');
      const answer = await get(first, 'plain');
      expect(await get(await start(fixture.db.url, 'b', 'one'), 'plain')).not.toBe(answer);
      expect(await get(await start(other.db.url, 'a', 'one'), 'plain')).toBe('1000001');
      expect(await get(first, 'word')).toContain('one');
      expect(await get(await start(fixture.db.url, 'a', 'two'), 'word')).toContain('two');
    } finally {
      await fixture.reset();
      await other.drop();
    }
  });

  it('holds readable keys with no secret in them, and their expiry', async () => {
    const server = await fixture.start({ Type: 'Redis' });
    const user = await cookieOf(server, 'private-name');
    for (const path of ['secret?password=private-word&a=open', 'hushed?a=private', 'by-claim?a=1', 'hourly'])
      await get(server, path, user);
    const keys = await fixture.keys();
    const fields = await Promise.all(keys.map((key) => fixture.redis.hkeys(key)));
    expect(keys).toHaveLength(4);
    expect(keys.join()).toContain('"open"');
    expect([keys, fields].join()).not.toContain('private');
    const lives = await Promise.all(keys.map((key) => fixture.redis.ttl(key)));
    expect(lives.map((seconds) => Math.ceil(seconds / 3600) + 0).sort()).toEqual([0, 0, 0, 1]);
  });

  it('takes a damaged entry for a miss', async () => {
    const server = await fixture.start({ Type: 'Redis' });
    const first = await get(server, 'plain');
    const [key = ''] = await fixture.keys();
    await fixture.redis.hset(key, (await fixture.redis.hkeys(key))[0] ?? '', 'rubbish');
    expect(await get(server, 'plain')).not.toBe(first);
    expect(await get(server, 'plain')).toBe(await get(server, 'plain'));
  });

  it('is spared by Hybrid until HybridCacheLocalCacheExpiration', async () => {
    const lasting = await fixture.start(HYBRID);
    const brief = await fixture.start({ ...HYBRID, HybridCacheLocalCacheExpiration: '100ms' });
    const first = await get(lasting, 'plain');
    expect(await get(brief, 'plain')).toBe(first);
    await fixture.redis.del(await fixture.keys());
    await expect.poll(() => get(brief, 'plain')).not.toBe(first);
    expect(await get(lasting, 'plain')).toBe(first);
  });

  it('does not keep one instance waiting while others take turns at what cannot be kept', async () => {
    const server = await fixture.start({ Type: 'Redis' });
    const first = await get(server, 'plain');
    const [key = ''] = await fixture.keys();
    const [asker = ''] = await fixture.redis.hkeys(key);
    const leases = key.replace('dbedit:cache:', 'dbedit:lease:');
    let turn = 0;
    const takeLease = () => fixture.redis.hset(leases, asker, `other-${turn++} ${Number.MAX_SAFE_INTEGER}`);
    await Promise.all([takeLease(), fixture.redis.del(key)]);
    const turns = setInterval(takeLease, 5);
    onTestFinished(async () => {
      clearInterval(turns);
      await fixture.redis.del(leases);
    });
    expect(await get(server, 'plain')).not.toBe(first);
  });

  it('passes the work on when the instance that had it is cut off', async () => {
    const { RedisConfiguration, down } = await linkToRedis();
    const cut = await fixture.start({ Type: 'Redis', RedisConfiguration });
    const whole = await fixture.start({ Type: 'Redis' });
    const before = await fixture.runs();
    await fixture.shut();
    const first = get(cut, 'gated?a=1');
    await expect.poll(fixture.runs).toBe(before + 1);
    down();
    await fixture.open();
    expect(await get(whole, 'gated?a=1')).not.toBe(await first);
  });
});

describe('RedisConfiguration', () => {
  it('starts without Redis, unless abortConnect is set', async () => {
    const { RedisConfiguration, down, up } = await linkToRedis();
    down();
    await expect(
      fixture.start({ Type: 'Redis', RedisConfiguration: `${RedisConfiguration},abortConnect=true,connectRetry=2` }),
    ).rejects.toThrow(/cannot be reached.*CacheOptions.RedisConfiguration/);
    const server = await fixture.start({ ...HYBRID, RedisConfiguration: `${RedisConfiguration},abortConnect=false` });
    expect(await get(server, 'plain')).not.toBe(await get(server, 'plain'));
    up();
    await expect.poll(() => isCached(server, '/api/plain')).toBe(true);
  });

  it('signs in, picks a database, hashes long keys, and outlasts a Redis that hangs', async () => {
    const own = await startRedis();
    const admin = new Redis(own.url, { db: 3 });
    onTestFinished(() => {
      admin.disconnect();
      return own.stop();
    });
    await admin.call('ACL', 'SETUSER', 'app', 'on', '>right=word', '~dbedit:*', '&dbedit:*', '+@all');
    const start = (rest: string): Promise<TestServer> =>
      fixture.start({
        Type: 'Redis',
        RedisConfiguration: `127.0.0.1:${own.port}, User=app, ${rest}`,
        UseHashedCacheKeys: true,
        HashKeyThreshold: 10,
      });
    const refusal = await start('password=wrong-word').catch(String);
    expect(refusal).toContain('refuses the connection (WRONGPASS');
    expect(refusal).not.toContain('wrong-word');
    await expect(start('password=right=word,defaultDatabase=99')).rejects.toThrow('out of range');

    const server = await start('password=right=word,defaultDatabase=3,name=mine,syncTimeout=1000,allowAdmin=true');
    const first = await get(server, 'plain');
    expect(await admin.keys('*')).toEqual([expect.stringMatching(/^dbedit:cache:[\da-f]{64}$/)]);
    expect(await admin.client('LIST')).toContain('name=mine');
    expect(server.logged).toContainEqual(expect.stringContaining('does not read: allowAdmin'));
    await admin.call('CLIENT', 'PAUSE', '60000', 'WRITE');
    expect(await get(server, 'plain')).not.toBe(first);
    await admin.call('CLIENT', 'UNPAUSE');
    await expect.poll(() => get(server, 'plain')).toBe(first);
  });
});
