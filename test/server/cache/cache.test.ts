import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { bearerOf, cookieOf, textOf } from '../../support/endpoints.ts';
import type { TestServer } from '../../support/server.ts';
import { createFixture, type Fixture, isCached } from './fixture.ts';

let fixture: Fixture;

beforeAll(async () => {
  fixture = await createFixture();
});
afterAll(() => fixture?.drop());

describe.each([
  ['Memory', {}],
  ['Redis', { Type: 'Redis' }],
  ['Hybrid', { Type: 'Hybrid' }],
  ['Hybrid on Redis', { Type: 'Hybrid', HybridCacheUseRedisBackend: true }],
])('@cached in %s', (_name, options) => {
  let server: TestServer;
  const get = (path: string, headers = {}): Promise<string> => textOf(server, `/api/${path}`, { headers });

  beforeAll(async () => {
    server = await fixture.start(options);
  });
  afterAll(() => fixture.reset());

  it('keeps an answer for each endpoint and set of values', async () => {
    const paths = [
      'plain',
      'twin',
      'plain?a=',
      'plain?b=',
      'plain?a=1&b=2',
      'plain?a=12',
      'plain?a=1%22,%222',
      'plain?a=0',
    ];
    const first = await Promise.all(paths.map((path) => get(path)));
    expect(new Set(first).size).toBe(paths.length);
    expect(await Promise.all(paths.map((path) => get(path)))).toEqual(first);
    expect(await get('plain?b=2&a=1')).toBe(first[4]);
  });

  it('keys by the parameters that it names', async () => {
    expect(await get('keyed?a=1&b=1')).toBe(await get('keyed?a=1&b=2'));
    expect(await get('keyed?a=1')).not.toBe(await get('keyed?a=2'));
    expect(await isCached(server, '/api/posted', { json: { a: 'x' } })).toBe(true);
  });

  it('repeats the status, the type and the rows of a set', async () => {
    const [first, second] = [await server.fetch('/api/many?n=3'), await server.fetch('/api/many?n=3')];
    expect([second.status, second.headers.get('content-type')]).toEqual([200, first.headers.get('content-type')]);
    const rows = await first.json();
    expect(rows).toHaveLength(3);
    expect(await second.json()).toEqual(rows);
  });

  it('lets an answer expire', async () => {
    const first = await get('brief');
    await expect.poll(() => get('brief')).not.toBe(first);
    expect(await isCached(server, '/api/hourly')).toBe(true);
  });

  it('never gives one user’s answer to another', async () => {
    const users = [{}, await cookieOf(server, 'one'), await cookieOf(server, 'two'), await bearerOf(server, 'three')];
    for (const path of ['by-claim?a=1', 'by-context', 'keyed?a=shared']) {
      const first = await Promise.all(users.map((user) => get(path, user)));
      expect(await Promise.all(users.map((user) => get(path, user)))).toEqual(first);
      expect(new Set(first.slice(1)).add(first[0] ?? '').size).toBe(users.length);
    }
    expect(await get('by-claim?a=1', users[2])).toMatch(/^two/);
    expect(await get('keyed?a=1&token=x')).not.toBe(await get('keyed?a=1&token=y'));
  });

  it('asks for sign-in before the cache, and before an invalidation', async () => {
    const user = await cookieOf(server, 'one');
    const first = await get('guarded', user);
    expect((await server.fetch('/api/guarded')).status).toBe(401);
    expect((await server.fetch('/api/guarded/invalidate')).status).toBe(401);
    expect(await get('guarded', user)).toBe(first);
  });

  it('invalidates the same values for every user, and no others', async () => {
    const user = await cookieOf(server, 'one');
    const [mine, theirs, other] = [await get('keyed?a=i'), await get('keyed?a=i', user), await get('keyed?a=j')];
    expect(await get('keyed/invalidate?a=i')).toBe('{"invalidated":true}');
    expect(await get('keyed/invalidate?a=i')).toBe('{"invalidated":false}');
    expect(await get('keyed?a=i')).not.toBe(mine);
    expect(await get('keyed?a=i', user)).not.toBe(theirs);
    expect(await get('keyed?a=j')).toBe(other);
  });

  it('runs once for a crowd', async () => {
    const before = await fixture.runs();
    await fixture.shut();
    const crowd = Promise.all(Array.from({ length: 30 }, () => get('gated?a=crowd')));
    await expect.poll(fixture.runs).toBeGreaterThan(before);
    await get('hourly/invalidate');
    await fixture.open();
    expect(new Set(await crowd).size).toBe(1);
    expect(await fixture.runs()).toBe(before + 1);
  });

  it('serves the others when the first client leaves', async () => {
    const before = await fixture.runs();
    await fixture.shut();
    const leaving = new AbortController();
    const first = server.fetch('/api/gated?a=left', { signal: leaving.signal }).catch(() => 'left');
    await expect.poll(fixture.runs).toBe(before + 1);
    const others = Promise.all([1, 2, 3].map(() => get('gated?a=left')));
    await get('hourly/invalidate');
    leaving.abort();
    expect(await first).toBe('left');
    await expect.poll(fixture.runs).toBe(before + 2);
    await fixture.open();
    expect(new Set(await others).size).toBe(1);
  });

  it('does not keep an answer that was invalidated on its way', async () => {
    const before = await fixture.runs();
    await fixture.shut();
    const early = get('gated?a=race');
    await expect.poll(fixture.runs).toBe(before + 1);
    await get('gated/invalidate?a=race');
    await fixture.open();
    expect(await early).not.toBe(await get('gated?a=race'));
  });

  it('keeps no error, no write and no sign-in', async () => {
    const before = await fixture.runs();
    for (const _ of [1, 2]) {
      expect((await server.fetch('/api/failing')).ok).toBe(false);
      await textOf(server, '/api/effect', { json: {} });
      expect((await server.fetch('/api/cached-login', { json: {} })).headers.has('set-cookie')).toBe(true);
    }
    expect(await fixture.runs()).toBe(before + 6);
    expect(server.logged).toContainEqual(expect.stringMatching(/cached_login.*not.* cached/));
  });

  it('caches a table’s select, and never its insert', async () => {
    await fixture.db.run('truncate items');
    expect(await get('items')).toBe('[]');
    for (const _ of [1, 2]) await textOf(server, '/api/items', { method: 'PUT', json: { name: 'same' } });
    expect(await get('items')).toBe('[]');
    await get('items/invalidate');
    expect(JSON.parse(await get('items'))).toHaveLength(2);
  });

  it('sends a set past MaxCacheableRows whole, and does not keep it', async () => {
    expect(await isCached(server, '/api/many?n=1000')).toBe(true);
    expect(await isCached(server, '/api/many?n=1001')).toBe(false);
    const response = await server.fetch('/api/many?n=50000');
    expect(response.headers.get('transfer-encoding')).toBe('chunked');
    expect(((await response.json()) as { n: number }[]).every(({ n }, at) => n === at + 1)).toBe(true);
  });
});

describe('CacheOptions', () => {
  afterEach(() => fixture.reset());

  it('caches nothing unless enabled, and says so', async () => {
    const server = await fixture.start({ Enabled: false });
    expect(await isCached(server, '/api/plain')).toBe(false);
    expect(server.logged).toContainEqual(expect.stringMatching(/plain.*CacheOptions.Enabled is false/));
  });

  it('reports a wrong annotation, and has no invalidation without a suffix', async () => {
    const server = await fixture.start({ InvalidateCacheSuffix: null });
    expect(server.logged).toContainEqual(expect.stringMatching(/wrong_key.*@cached names _z/));
    expect(server.logged).toContainEqual(expect.stringMatching(/wrong_time.*@cache_expires must be a time/));
    expect((await server.fetch('/api/wrong-key')).ok).toBe(false);
    expect((await server.fetch('/api/plain/invalidate')).status).toBe(404);
  });

  it('takes 0 and null for MaxCacheableRows', async () => {
    const none = await fixture.start({ MaxCacheableRows: 0 });
    expect([await isCached(none, '/api/many?n=1'), await isCached(none, '/api/plain')]).toEqual([false, true]);
    expect(await isCached(await fixture.start({ MaxCacheableRows: null }), '/api/many?n=50000')).toBe(true);
  });

  it('makes room in memory by dropping what was least recently used', async () => {
    const server = await fixture.start({ MemoryCacheMaximumBytes: 250_000, MemoryCachePruneIntervalSeconds: 1 });
    const get = (a: string): Promise<string> => textOf(server, `/api/wide?n=100000&a=${a}`).then((x) => x.slice(0, 9));
    const [a, b] = [await get('a'), await get('b')];
    await get('a');
    await get('c');
    expect(await get('a')).toBe(a);
    expect(await get('b')).not.toBe(b);
    expect(await isCached(server, '/api/wide?n=300000')).toBe(false);
    expect(await textOf(server, '/api/wide/invalidate?n=300000')).toBe('{"invalidated":false}');
  });

  it.each([
    [1, true],
    [3600, false],
  ])('frees the room of expired entries every %i seconds', async (MemoryCachePruneIntervalSeconds, isKept) => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const server = await fixture.start({ MemoryCacheMaximumBytes: 250_000, MemoryCachePruneIntervalSeconds });
    const get = (a: string): Promise<string> => textOf(server, `/api/wide?n=100000&a=${a}`).then((x) => x.slice(0, 9));
    const oldest = await get('a');
    await textOf(server, '/api/wide-brief?n=100000');
    // It was kept later, and for as long, so its end shows that the wide one has expired too.
    const witness = await textOf(server, '/api/brief');
    await expect.poll(() => textOf(server, '/api/brief')).not.toBe(witness);
    vi.advanceTimersByTime(1000);
    await get('b');
    expect((await get('a')) === oldest).toBe(isKept);
  });

  it('holds Hybrid to its longest key and payload', async () => {
    const limits = { Type: 'Hybrid', HybridCacheMaximumKeyLength: 200, HybridCacheMaximumPayloadBytes: 100 };
    const server = await fixture.start(limits);
    const long = `/api/plain?a=${'a'.repeat(200)}`;
    expect([await isCached(server, '/api/wide?n=50'), await isCached(server, '/api/wide?n=100')]).toEqual([
      true,
      false,
    ]);
    expect(await isCached(server, long)).toBe(false);
    const hashing = await fixture.start({ ...limits, UseHashedCacheKeys: true, HashKeyThreshold: 150 });
    expect(await isCached(hashing, long)).toBe(true);
    expect(await textOf(hashing, long.replace('?', '/invalidate?'))).toBe('{"invalidated":true}');
  });

  it('gives Hybrid a default expiry', async () => {
    const server = await fixture.start({ Type: 'Hybrid', HybridCacheDefaultExpiration: '100 ms' });
    const [hourly, plain] = [await textOf(server, '/api/hourly'), await textOf(server, '/api/plain')];
    await expect.poll(() => textOf(server, '/api/plain')).not.toBe(plain);
    expect(await textOf(server, '/api/hourly')).toBe(hourly);
  });

  it.each([
    [{ Type: 'Disk' }, 'Type'],
    [{ HybridCacheDefaultExpiration: 'soon' }, 'HybridCacheDefaultExpiration'],
    [{ InvalidateCacheSuffix: '../x' }, 'InvalidateCacheSuffix'],
    [{ RedisConfiguration: 'a:1,b:2' }, 'RedisConfiguration must name one server'],
    [{ RedisConfiguration: 'a,ssl=maybe' }, 'RedisConfiguration has a ssl that must be true or false'],
  ])('stops the start for %j', async (options, words) => {
    await expect(fixture.start(options)).rejects.toThrow(`CacheOptions.${words}`);
  });
});
