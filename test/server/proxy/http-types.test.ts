import type { ServerResponse } from 'node:http';
import { describe, expect, it } from 'vitest';
import type { TestDatabase } from '../../support/databases.ts';
import { bearerOf, cookieOf, LOGIN, routine, SIGN_IN, textOf } from '../../support/endpoints.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import type { Upstream } from '../../support/upstream.ts';
import { forThisTest, withUpstream } from './support.ts';

const FIELDS = 'body text, status_code int, headers json, content_type text, success boolean, error_message text';

let db: TestDatabase;
let upstream: Upstream;
let server: TestServer;

function httpType(name: string, comment: string, fields = FIELDS): string {
  return `create type ${name} as (${fields}); comment on type ${name} is $text$${comment}$text$;`;
}

/** An endpoint that shows what its request brought. */
function asking(name: string, parameters: string, comment: string, ...annotations: string[]): string {
  const signature = `${name}(_answer ${name}_call${parameters && `, ${parameters}`}) returns json`;
  return httpType(`${name}_call`, comment) + routine(signature, 'select to_json(_answer)', ...annotations);
}

function start(options: object = {}): Promise<TestServer> {
  const NpgsqlRest = {
    HttpClientOptions: { Enabled: true, ...options },
    ProxyOptions: { Enabled: true },
    SqlFileSource: { Enabled: true, FilePattern: 'sql/*.sql' },
  };
  const files = {
    'sql/hidden-file.sql': `-- HTTP GET\n-- @internal\nselect 'from a file'`,
    'sql/asking-file.sql': '-- HTTP GET\n-- @param $1 answer simple_call\nselect ($1::simple_call).status_code',
  };
  return startServer({ db: db.url, files, settings: { ...SIGN_IN, CacheOptions: { Enabled: true }, NpgsqlRest } });
}

async function another(options: object): Promise<TestServer> {
  return forThisTest(await start(options));
}

async function ask(path: string, init?: Parameters<TestServer['fetch']>[1], at = server) {
  return JSON.parse(await textOf(at, `/api/${path}`, init)) as Record<string, unknown>;
}

withUpstream(async (...made) => {
  [db, upstream] = made;
  const { url } = upstream;
  await db.run(`${LOGIN}
    ${asking('simple', '', `The weather, from next door.\nGET ${url}/simple HTTP/1.1`)}
    ${asking('placed', '_a text, _b text', `GET ${url}/p/{_a}?q={b}\nX-Key: key {_b}`)}
    ${asking('as_json', '_t text, _n numeric, _b boolean, _j json', `POST ${url}/\n\n{"in": "\\"<{_t}>", "t": {_t}, "n": {_n}, "b": {_b}, "j": {_j}, "own": "{id}"}`, 'HTTP POST')}
    ${asking('as_form', '_t text', `PUT ${url}/\nContent-Type: application/x-www-form-urlencoded\n\na={_t}&b=1`)}
    ${asking('as_xml', '_t text', `PATCH ${url}/\nContent-Type: text/xml\n\n<a b="{_t}"/>`)}
    ${asking('as_whole', '_t text', `DELETE ${url}/\nContent-Type: application/json\n\n{_t}`)}
    ${asking('hasty', '', `GET ${url}/simple\ntimeout 200ms`)}
    ${asking('patient', '', `@retry_delay 1ms, 1ms on 503\nGET ${url}/simple`)}
    ${asking('kept', '_a text', `@cache 1h\nGET ${url}/simple?a={_a}`)}
    ${asking('brief', '', `@cache 100ms\nGET ${url}/simple`)}
    ${asking('claimed', '_user_id text', `GET ${url}/users/{_user_id}`, '@user_params')}
    ${asking('any_host', '_a text', 'GET http://{_a}/')}
    ${asking('any_name', '_a text', `GET ${url}/?{_a}=1`)}
    ${asking('no_header', '', `GET ${url}/\nnot a header`)}
    ${asking('no_time', '', `@timeout soon\nGET ${url}/`)}
    ${routine('listed(_all simple_call[]) returns int', 'select 1')}
    ${httpType('second_call', `GET ${url}/second`, 'body text, note text')}
    ${routine('together(_a simple_call, _b second_call, _c simple_call) returns text', 'select concat(_a.body, _b.body, _b.note, _c.body)')}
    ${httpType('odd_call', `GET ${url}/simple`, 'a text, b text, c json, d text, e bool, f text')}
    ${routine('renamed(_r odd_call) returns text', `select concat_ws(' ', _r.a, _r.b, _r.c ->> 'x-a', _r.d, _r.e, _r.f)`)}
    ${httpType('point_of', 'Get the point, as x and y.', 'x int, y int')}
    ${routine('ordinary(_p point_of default (1, 2)) returns int', 'select _p.x')}

    ${routine(`rates(_from text default 'none', _all boolean default false) returns text`, `select _from || ' ' || _all`, '@internal')}
    ${routine('hidden() returns int', 'select 1', 'internal_only')}
    ${routine('me(_user_name text) returns text', 'select _user_name', '@internal', '@authorize', '@user_params')}
    ${routine('doubled(_n int) returns int', 'select _n * 2', 'HTTP POST', '@internal')}
    ${routine('numbers() returns setof int', 'select generate_series(1, 100000)', '@internal')}
    ${routine('exchange(_amount numeric, _from text) returns void', 'select', 'proxy GET /api/rates')}
    ${routine('to_me() returns void', 'select', '@proxy /api/me', '@cached')}
    ${routine('to_doubled(_n int) returns void', 'select', 'HTTP POST', '@proxy /api/doubled')}
    ${routine('to_numbers() returns void', 'select', '@proxy /api/numbers')}
    ${routine('to_file(_proxy_body text) returns text', 'select upper(_proxy_body)', '@proxy /api/hidden-file')}
    ${routine('round_trip() returns void', 'select', '@proxy /api/round-trip', '@cached')}
    ${asking('inside', '_a text', 'GET /api/rates?from={_a}')}
    ${asking('inside_me', '', '@cache 1h\nGET /api/me', '@cached')}
    ${asking('nowhere', '', 'GET /api/nothing')}`);
  server = await start();
  return server;
});

describe('an HTTP client type', () => {
  it('is filled with the answer to its request', async () => {
    const body = 'a "b", (c) \\ ž';
    upstream.reply('/simple', (response) =>
      response.writeHead(201, { 'content-type': 'text/plain', 'x-a': '1' }).end(body),
    );
    expect(await ask('simple')).toMatchObject({
      body,
      status_code: 201,
      headers: { 'x-a': '1' },
      content_type: 'text/plain',
      success: true,
      error_message: null,
    });
    expect(await textOf(server, '/api/asking-file')).toBe('[201]');
  });

  it('takes nothing from the client, and sends on none of its headers', async () => {
    upstream.reply('/simple', (response) => response.end('real'));
    const headers = { ...(await cookieOf(server, 'one')), 'x-a': '1' };
    for (const query of ['answer=(forged,,,,,)', 'answerBody=forged', 'body=forged'])
      expect(await (await server.fetch(`/api/simple?${query}`, { headers })).text()).not.toContain('forged');
    expect(await ask('simple', { headers })).toMatchObject({ body: 'real' });
    expect(Object.keys(upstream.seen.at(-1)?.headers ?? {}).sort()).toEqual([
      'connection',
      'host',
      'user-agent',
      'via',
    ]);
    await ask('claimed?userId=forged', { headers });
    expect(upstream.seen.at(-1)?.url).toBe('/users/id-one');
  });

  it('escapes a value for the path, the query and a header', async () => {
    await ask(`placed?a=${encodeURIComponent('x/y?z#')}&b=${encodeURIComponent('1&c={_a}')}`);
    expect(upstream.seen).toMatchObject([
      { url: '/p/x%2Fy%3Fz%23?q=1%26c%3D%7B_a%7D', headers: { 'x-key': 'key 1&c={_a}' } },
    ]);
    for (const query of ['a=..&b=1', 'a=1&b=x%0D%0AEvil:%201'])
      expect((await server.fetch(`/api/placed?${query}`)).status).toBe(400);
    expect(upstream.seen).toHaveLength(1);
  });

  it('escapes a value for a body', async () => {
    const body = '{"t": "\\",\\"x\\":\\"\\\\", "n": 9007199254740993.10, "b": true, "j": {"a":[1]}}';
    await ask('as-json', { method: 'POST', body, headers: { 'content-type': 'application/json' } });
    await ask('as-json', { json: { t: null, n: null, b: null, j: null } });
    for (const name of ['as-form', 'as-xml', 'as-whole']) await ask(`${name}?t=${encodeURIComponent('["&<"]')}`);
    expect(upstream.seen[0]?.headers['content-type']).toBe('application/json');
    expect(upstream.seen.map(({ method, body }) => `${method} ${body}`)).toEqual([
      'POST {"in": "\\"<\\",\\"x\\":\\"\\\\>", "t": "\\",\\"x\\":\\"\\\\", "n": 9007199254740993.10, "b": true, "j": {"a":[1]}, "own": "{id}"}',
      'POST {"in": "\\"<>", "t": null, "n": null, "b": null, "j": null, "own": "{id}"}',
      'PUT a=%5B%22%26%3C%22%5D&b=1',
      'PATCH <a b="[&#34;&#38;&#60;&#34;]"/>',
      'DELETE ["&<"]',
    ]);
    expect((await server.fetch('/api/as-json', { json: { t: '', n: '1, "x": 2', b: true, j: 1 } })).status).toBe(400);
    expect(upstream.seen).toHaveLength(5);
  });

  it('runs beside the others, and once for each type', async () => {
    const waiting: ServerResponse[] = [];
    const meet = (response: ServerResponse): void => {
      if (waiting.push(response) === 2) for (const one of waiting) one.end(one.req.url);
    };
    upstream.reply('/simple', meet);
    upstream.reply('/second', meet);
    expect(await textOf(server, '/api/together')).toBe('/simple/second/simple');
    expect(upstream.seen).toHaveLength(2);
  });

  it('reports a timeout, a broken link, a redirect and an answer that is too large', async () => {
    upstream.reply('/simple', () => {});
    expect(await ask('hasty')).toMatchObject({ status_code: 408, error_message: expect.stringContaining('timed out') });
    expect(await ask('simple', {}, await another({ DefaultTimeout: '200ms' }))).toMatchObject({ status_code: 408 });
    upstream.reply('/simple', (response) => response.destroy());
    expect(await ask('simple')).toMatchObject({ status_code: 0, success: false, body: null });
    upstream.reply('/simple', (response) => response.writeHead(302, { location: '/next' }).end('moved'));
    expect(await ask('simple')).toMatchObject({ status_code: 302, success: false, headers: { location: '/next' } });
    expect((await ask('simple', {}, await another({ MaxResponseBytes: 4 }))).error_message).toContain(
      'limit of 4 bytes',
    );
  });

  it.each([
    [[503, 503, 200], 200],
    [[503, 503, 503], 503],
    [[500], 500],
  ])('tries again through %j', async (statuses, last) => {
    upstream.reply('/simple', (response) => response.writeHead(statuses[upstream.seen.length - 1] ?? 599).end());
    expect([(await ask('patient')).status_code, upstream.seen.length]).toEqual([last, statuses.length]);
  });

  it('keeps a success under @cache, within its options', async () => {
    const calls = async (at: TestServer, ...values: string[]): Promise<number> => {
      const before = upstream.seen.length;
      for (const a of values) await ask(`kept?a=${a}`, {}, at);
      return upstream.seen.length - before;
    };
    expect(await calls(server, 'a', 'b', 'a', 'b')).toBe(2);
    expect(await calls(await another({ CacheEnabled: false }), 'a', 'a')).toBe(2);
    expect(await calls(await another({ MaxCacheEntries: 1, CachePruneIntervalSeconds: 1 }), 'a', 'a', 'b', 'a')).toBe(
      3,
    );
    upstream.reply('/simple', (response) => response.end(String(upstream.seen.length)));
    const { body } = await ask('brief');
    await expect.poll(async () => (await ask('brief')).body).not.toBe(body);
    upstream.reply('/simple', (response) => response.writeHead(500).end());
    expect(await calls(server, 'c', 'c')).toBe(2);
  });

  it('fills fields of other names', async () => {
    const other = await another({
      ResponseStatusCodeField: 'a',
      ResponseBodyField: 'b',
      ResponseHeadersField: 'c',
      ResponseContentTypeField: 'd',
      ResponseSuccessField: 'e',
      ResponseErrorMessageField: 'f',
    });
    upstream.reply('/simple', (response) => response.writeHead(409, { 'x-a': '1', 'content-type': 'a/b' }).end('no'));
    expect(await textOf(other, '/api/renamed')).toBe(
      '409 no 1 a/b f The upstream service answered with the status 409.',
    );
  });

  it.each([
    ['any_host', 'cannot be part of the host'],
    ['any_name', 'has to follow a name'],
    ['no_header', 'Name: value'],
    ['no_time', '@timeout must be a time'],
    ['listed', 'must be a parameter by itself'],
  ])('is reported in %s', (name, words) => {
    expect(server.logged.filter((line) => line.includes(name))).toEqual([expect.stringContaining(words)]);
  });

  it('closes its endpoint unless enabled, and no other', async () => {
    const other = await another({ Enabled: false });
    expect(other.logged).toContainEqual(expect.stringMatching(/simple.*HttpClientOptions.Enabled/));
    expect((await other.fetch('/api/simple?answer=(forged,,,,,)')).ok).toBe(false);
    expect(await textOf(other, '/api/ordinary')).toBe('1');
  });
});

describe('@internal', () => {
  it.each(['rates', 'hidden', 'hidden-file', 'me'])('hides %s as if it did not exist', async (name) => {
    for (const method of ['GET', 'POST']) expect((await server.fetch(`/api/${name}`, { method })).status).toBe(404);
  });

  it('is reached by @proxy, with only the parameters that the public endpoint has', async () => {
    expect(await textOf(server, '/api/exchange?amount=100&from=USD&all=true')).toBe('USD false');
    expect(await textOf(server, '/api/to-doubled', { json: { n: 21 } })).toBe('42');
    expect(await textOf(server, '/api/to-file')).toBe('["FROM A FILE"]');
    expect(await ask('to-numbers')).toHaveLength(100_000);
  });

  it('is reached by an HTTP client type', async () => {
    expect(await ask('inside?a=x%26all%3Dtrue')).toMatchObject({ body: 'x&all=true false', success: true });
    expect(await ask('nowhere')).toMatchObject({ status_code: 404, success: false });
  });

  it('is called as the same user, and cached for that user alone', async () => {
    const users = { one: await cookieOf(server, 'one'), two: await bearerOf(server, 'two') };
    for (const [name, headers] of Object.entries(users)) {
      expect(await textOf(server, '/api/to-me', { headers })).toBe(name);
      expect((await ask('inside-me', { headers })).body).toBe(name);
    }
    expect((await server.fetch('/api/to-me')).status).toBe(401);
    expect((await ask('inside-me')).status_code).toBe(401);
  });

  it('cannot be called in a circle', async () => {
    expect((await server.fetch('/api/round-trip')).status).toBe(508);
  });
});
