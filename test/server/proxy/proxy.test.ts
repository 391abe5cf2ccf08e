import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { TestDatabase } from '../../support/databases.ts';
import { bearerOf, cookieOf, LOGIN, routine, SIGN_IN, textOf } from '../../support/endpoints.ts';
import { startProxy } from '../../support/proxy.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { rawRequest, type Seen, type Upstream } from '../../support/upstream.ts';
import { forThisTest, withUpstream } from './support.ts';

const RESULT = `_proxy_status_code int default null, _proxy_body text default null, _proxy_headers json default null,
  _proxy_content_type text default null, _proxy_success boolean default null, _proxy_error_message text default null`;
const SHOW = `select json_build_object('status', _proxy_status_code, 'body', _proxy_body, 'headers', _proxy_headers,
  'type', _proxy_content_type, 'success', _proxy_success, 'error', _proxy_error_message)`;
const CLAIMS = '_user_id text default null, _user_name text default null, _ip_address text default null';

let db: TestDatabase;
let upstream: Upstream;
let server: TestServer;

/** Its SQL fails, so a success shows that it never ran. */
function relay(signature: string, ...comment: string[]): string {
  return routine(`${signature} returns void`, 'select 1 / (random() * 0)::int', ...comment);
}

function start(options: object = {}, url = db.url, more: object = SIGN_IN): Promise<TestServer> {
  const ProxyOptions = { Enabled: true, Host: upstream.url, ...options };
  return startServer({ db: url, settings: { ...more, CacheOptions: { Enabled: true }, NpgsqlRest: { ProxyOptions } } });
}

async function another(...args: Parameters<typeof start>): Promise<TestServer> {
  return forThisTest(await start(...args));
}

async function echo(path: string, init?: Parameters<TestServer['fetch']>[1], at = server): Promise<Seen> {
  return JSON.parse(await textOf(at, path, init));
}

async function transformed(path = '/api/transform', at = server): Promise<Record<string, unknown>> {
  return JSON.parse(await textOf(at, path));
}

function form(fields: Record<string, string | Blob>): RequestInit {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return { method: 'POST', body };
}

withUpstream(async (...made) => {
  [db, upstream] = made;
  const { url } = upstream;
  await db.run(`${LOGIN}
    ${relay('pass()', '@proxy')}
    ${relay('post()', 'HTTP POST', 'reverse_proxy')}
    ${relay('as_post()', '@proxy POST')}
    ${relay('apart()', `@proxy_host ${url}/one`, '@proxy_method put')}
    ${relay('reversed()', `proxy ${url}/base/ DELETE`)}
    ${relay('item(_id text)', 'HTTP GET /items/{_id}', `@proxy ${url}`)}
    ${relay('weather(_zone text, city text)', `@proxy ${url}/v1/{_zone}/now?city={city}&units=metric`)}
    ${relay('signed()', `@proxy ${url.replace('//', '//app:word@')}`)}
    ${relay(`claims(${CLAIMS})`, '@user_params', '@proxy')}
    ${relay(`post_claims(${CLAIMS})`, 'HTTP POST', '@user_params', '@proxy')}
    ${relay('owned(_user_id text)', 'HTTP POST', '@user_params', `@proxy ${url}/list?kind=a&owner={_user_id}`)}
    ${relay('context()', '@user_context', '@proxy')}
    ${relay('guarded()', '@authorize', '@proxy')}
    ${relay('checked(_a text)', '@validate _a using email', '@proxy')}
    ${relay('kept()', '@cached', '@proxy')}
    ${relay('noted(_note text)', 'HTTP POST', '@validate _note using not_empty', '@cached _note', '@proxy')}
    ${relay('any_host(_host text)', '@proxy http://{_host}/')}
    ${relay('no_name()', `@proxy ${url}/{_missing}`)}
    ${relay('outbound()', '@proxy_out POST')}
    ${relay('no_url()', '@proxy example')}
    ${routine(`transform(${RESULT}) returns json`, SHOW, '@proxy')}
    ${routine(`post_transform(${RESULT}) returns json`, SHOW, 'HTTP POST', '@proxy')}
    ${routine(`kept_transform(${RESULT}) returns json`, SHOW, '@proxy', '@cached')}
    ${routine('as_json(_proxy_body jsonb) returns text', `select coalesce(_proxy_body ->> 'n', 'none')`, '@proxy')}
    ${routine('renamed(a int, b text, c json, d text, e bool, f text) returns text', `select concat_ws(' ', a, b, c ->> 'x-a', d, e, f)`, '@proxy')}`);
  server = await start();
  return server;
});

describe('a claim that hides in a body of another declared type', () => {
  it.each([
    ['application/x-www-form-urlencoded', 'userId=1&{"userId":"forged"}'],
    ['application/x-www-form-urlencoded', '{"a":"&userId=","b":{"c":"&","userId":"forged","d":"&userId="},"e":"&"}'],
    ['multipart/form-data; boundary=b', ' {"userId":"forged"}'],
  ])('is refused: %s %s', async (type, body) => {
    const other = await another({ ForwardUploadContent: true });
    const response = await other.fetch('/api/post-claims', { method: 'POST', body, headers: { 'content-type': type } });
    expect(response.status).toBe(400);
    expect(JSON.stringify(upstream.seen)).not.toContain('forged');
  });
});

describe('a parameter in a body that is not JSON', () => {
  const post = (body: string, type = 'application/x-www-form-urlencoded') => ({
    method: 'POST',
    body,
    headers: { 'content-type': type },
  });

  it.each([
    ['application/x-www-form-urlencoded', 'note=%'],
    ['text/xml', '<note>%</note>'],
    ['multipart/form-data; boundary=b', '--b\r\nContent-Disposition: form-data; name="note"\r\n\r\n%\r\n--b--'],
  ])('tells cached answers apart: %s', async (type, template) => {
    for (const body of ['one', 'two', 'one'].map((note) => template.replace('%', note)))
      expect((await echo('/api/noted', post(body, type))).body).toBe(body);
    expect(upstream.seen).toHaveLength(2);
  });

  it('is validated in a form, and must agree with the query', async () => {
    expect((await server.fetch('/api/noted', post('note='))).status).toBe(400);
    expect((await server.fetch('/api/noted?note=a', post('note=b'))).status).toBe(400);
    expect(upstream.seen).toEqual([]);
  });
});

describe('where @proxy sends a request', () => {
  it.each([
    ['/api/pass?x=1&x=%2B+2', 'GET /api/pass?x=1&x=%2B+2'],
    ['/api/pass/', 'GET /api/pass/'],
    ['/api/as-post', 'POST /api/as-post'],
    ['/api/apart?x=1', 'PUT /one?x=1'],
    ['/api/reversed', 'DELETE /base/api/reversed'],
    ['/items/a%20b%3Fc', 'GET /items/a%20b%3Fc'],
    ['/api/weather?zone=a/b&city=x%26y%3D1&Units=other&z=1', 'GET /v1/a%2Fb/now?city=x%26y%3D1&units=metric&z=1'],
  ])('%s becomes %s', async (path, expected) => {
    const { method, url } = await echo(path);
    expect(`${method} ${url}`).toBe(expected);
  });

  it.each(['..', '.', '', '../x', 'x/../..', '..%5Cx', '..;', '%252e%252e'])('refuses %j in a path', async (zone) => {
    expect((await server.fetch(`/api/weather?city=a&zone=${zone}`)).status).toBe(400);
    expect((await rawRequest(server.url, '/items/%2e%2e%2fx')).status).toBeGreaterThanOrEqual(400);
    expect(upstream.seen).toEqual([]);
  });

  it('puts the endpoint’s path after that of Host', async () => {
    expect((await echo('/api/pass', {}, await another({ Host: `${upstream.url}/v2` }))).url).toBe('/v2/api/pass');
  });

  it('checks sign-in and values first', async () => {
    expect((await server.fetch('/api/guarded')).status).toBe(401);
    expect((await server.fetch('/api/checked?a=x')).status).toBe(400);
    expect(upstream.seen).toEqual([]);
  });

  it.each([
    ['any_host', 'cannot be part of the host'],
    ['no_name', '{_missing} is not one of its parameters'],
    ['outbound', 'is not served: dbedit does not implement @proxy_out'],
    ['no_url', '@proxy takes a method'],
  ])('reports %s', (name, words) => {
    expect(server.logged.filter((line) => line.includes(name))).toEqual([expect.stringContaining(words)]);
  });

  it.each([
    [{ Enabled: false }, 'ProxyOptions.Enabled'],
    [{ Host: null }, 'ProxyOptions.Host'],
  ])('reports the endpoint and keeps it closed with %j', async (options, words) => {
    const other = await another(options);
    expect(other.logged.filter((line) => line.includes('.transform'))).toEqual([expect.stringContaining(words)]);
    expect((await other.fetch('/api/transform?proxyBody=mine')).ok).toBe(false);
  });

  it.each([{ Host: 'example.com' }, { DefaultTimeout: '0' }])('does not start with %j', async (options) => {
    await expect(start(options)).rejects.toThrow(`NpgsqlRest.ProxyOptions.${Object.keys(options)[0]} must be`);
  });
});

describe('passthrough', () => {
  it('returns the status, the headers and the very bytes, with the database away', async () => {
    const link = await startProxy(db);
    onTestFinished(() => link.close());
    const other = await another({}, link.url);
    link.down();
    const packed = gzipSync('tea');
    upstream.reply('/api/pass', (response) =>
      response.writeHead(418, { 'content-type': 'text/x-tea', 'content-encoding': 'gzip', 'x-a': '1' }).end(packed),
    );
    expect(await rawRequest(other.url, '/api/pass')).toMatchObject({
      status: 418,
      headers: { 'content-type': 'text/x-tea', 'content-encoding': 'gzip', 'x-a': '1' },
      body: packed,
    });
  });

  it('streams, and hangs up on the upstream when the client leaves', async () => {
    let closed: Promise<unknown> | undefined;
    upstream.reply('/api/pass', (response) => {
      closed = once(response, 'close');
      response.write('first');
    });
    const reader = (await server.fetch('/api/pass')).body?.getReader();
    expect(Buffer.from((await reader?.read())?.value).toString()).toBe('first');
    await reader?.cancel();
    await closed;
  });

  it('does not let an answer that broke off look whole', async () => {
    let open: ServerResponse | undefined;
    upstream.reply('/api/pass', (response) => {
      open = response;
      response.write('half');
    });
    const response = await server.fetch('/api/pass');
    open?.destroy();
    await expect(response.text()).rejects.toThrow();
  });

  it.each([204, 302, 304])('passes on a %i, and follows no redirect', async (status) => {
    upstream.reply('/api/pass', (response) => response.writeHead(status, { location: `${upstream.url}/next` }).end());
    const response = await server.fetch('/api/pass');
    expect([response.status, response.headers.get('location')]).toEqual([status, `${upstream.url}/next`]);
    expect(upstream.seen).toHaveLength(1);
  });

  it('answers 502 and 504, and names the upstream only in the log', async () => {
    const other = await another({ DefaultTimeout: '00:00:00.2' });
    upstream.reply('/api/pass', (response) => response.destroy());
    const broken = await server.fetch('/api/pass?key=hush');
    expect([broken.status, broken.headers.get('content-type')]).toEqual([502, expect.stringContaining('problem+json')]);
    expect(await broken.text()).not.toContain('127.0.0.1');
    expect(server.logged.at(-1)).toContain(upstream.url);
    expect(server.logged.join()).not.toContain('hush');
    upstream.reply('/api/pass', () => {});
    expect((await other.fetch('/api/pass')).status).toBe(504);
    upstream.reply('/api/pass', (response) => response.flushHeaders());
    expect((await other.fetch('/api/pass')).status).toBe(504);
  });

  it('stops a request that goes round in a circle', async () => {
    upstream.reply('/api/pass', async (response, { headers }) =>
      response.writeHead((await rawRequest(server.url, '/api/pass', { via: `${headers.via}` })).status ?? 0).end(),
    );
    expect((await server.fetch('/api/pass')).status).toBe(508);
  });
});

describe('headers', () => {
  it('drops those of the connection, and a gateway’s word', async () => {
    const dropped = {
      'x-hop': '1',
      te: 'trailers',
      'proxy-authorization': 'x',
      x_forwarded_user: 'x',
      'x-real-ip': 'x',
    };
    await rawRequest(server.url, '/api/pass', { ...dropped, connection: 'close, X-Hop', 'x-kept': '1' });
    expect(upstream.seen[0]?.headers).toEqual({
      'x-kept': '1',
      host: new URL(upstream.url).host,
      connection: 'keep-alive',
      via: '1.1 dbedit',
    });
  });

  it('keeps the server’s own session and token from the upstream, unless asked', async () => {
    const { cookie } = await cookieOf(server, 'one');
    const headers = { cookie: `theirs=1; ${cookie}`, ...(await bearerOf(server, 'one')) };
    const seen = (await echo('/api/pass', { headers })).headers;
    expect([seen.cookie, seen.authorization]).toEqual(['theirs=1', undefined]);
    expect((await echo('/api/pass', { headers }, await another({ ForwardCredentials: true }))).headers).toMatchObject(
      headers,
    );
  });

  it('passes on a token that the server has no use for, and the login in a URL', async () => {
    const headers = { authorization: 'Bearer theirs' };
    expect((await echo('/api/pass', { headers }, await another({}, db.url, {}))).headers).toMatchObject(headers);
    expect((await echo('/api/signed')).headers.authorization).toBe(`Basic ${btoa('app:word')}`);
  });

  it('does not let the upstream set the server’s session or its CORS policy', async () => {
    const { cookie } = await cookieOf(server, 'one');
    upstream.reply('/api/pass', (response) =>
      response.writeHead(200, { 'set-cookie': [cookie, 'a=1', 'b=2'], 'access-control-allow-origin': '*' }).end(),
    );
    const { headers } = await server.fetch('/api/pass');
    expect([headers.getSetCookie(), headers.get('access-control-allow-origin')]).toEqual([['a=1', 'b=2'], null]);
  });

  it.each([
    [{ ForwardHeaders: false, ForwardResponseHeaders: false }, undefined],
    [{ ExcludeHeaders: ['X-A'], ExcludeResponseHeaders: ['X-A'] }, '2'],
  ])('obeys %j', async (options, b) => {
    const other = await another(options);
    const headers = { 'x-a': '1', 'x-b': '2', 'content-type': 'text/x-own' };
    upstream.reply('/api/post', (response) => response.writeHead(200, headers).end('ok'));
    const response = await other.fetch('/api/post', { method: 'POST', body: 'text', headers });
    for (const got of [upstream.seen[0]?.headers ?? {}, Object.fromEntries(response.headers)])
      expect([got['x-a'], got['x-b'], got['content-type']]).toEqual([undefined, b, 'text/x-own']);
  });
});

describe('claims', () => {
  it('go into the query, in place of the client’s', async () => {
    const forged = 'userId=x&USERID=x&user_id=x&%75serId=x&userId[]=x&a=1;userId=x&userRoles=x&ipAddress=x&page=2';
    const headers = await cookieOf(server, 'a&b');
    expect((await echo(`/api/claims?${forged}`, { headers })).url).toBe(
      '/api/claims?userId=id-a%26b&userName=a%26b&ipAddress=127.0.0.1&page=2',
    );
    expect((await echo(`/api/claims?${forged}`)).url).toBe('/api/claims?ipAddress=127.0.0.1&page=2');
    expect((await echo('/api/pass?userId=7')).url).toBe('/api/pass?userId=7');
  });

  it('may be placed in the URL under a name that the client then cannot use', async () => {
    const headers = await cookieOf(server, 'one');
    expect(await echo('/api/owned?owner=x', { headers, json: { owner: 'x', kind: 'b' } })).toMatchObject({
      url: '/list?kind=a&owner=id-one&userId=id-one',
      body: '{"kind":"b"}',
    });
  });

  it('are looked for among a limited number of fields, and only where they matter', async () => {
    const init = { method: 'POST', body: new URLSearchParams('a=1&'.repeat(10_001)) };
    expect((await server.fetch('/api/post-claims', init)).status).toBe(413);
    expect((await echo('/api/post', init)).body).toBe(String(init.body));
  });

  it('stay out of the query past MaxForwardedQueryParamLength', async () => {
    const other = await another({ MaxForwardedQueryParamLength: 4 });
    expect((await echo('/api/claims', { headers: await cookieOf(other, 'one') }, other)).url).toBe(
      '/api/claims?userName=one',
    );
    expect(other.logged).toContainEqual(expect.stringContaining('userId is not forwarded'));
  });

  it('go into headers, which no client can send in any spelling', async () => {
    const forged = { 'Request.User_Id': 'x', 'request-user-id': 'x', REQUEST_USER_ROLES: 'x', 'request.other': 'x' };
    const identityOf = ({ headers }: Seen) => Object.entries(headers).filter(([name]) => name.startsWith('request'));
    const headers = { ...forged, ...(await cookieOf(server, 'Žofie')) };
    await rawRequest(server.url, '/api/context', { ...headers, connection: 'request.user_id' });
    expect(Object.fromEntries(upstream.seen.flatMap(identityOf))).toEqual({
      'request.user_id': Buffer.from('id-Žofie').toString('latin1'),
      'request.user_name': Buffer.from('Žofie').toString('latin1'),
      'request.ip_address': '127.0.0.1',
    });
    expect(identityOf(await echo('/api/context', { headers: forged }))).toEqual([['request.ip_address', '127.0.0.1']]);
    expect(identityOf(await echo('/api/pass', { headers }))).toEqual([]);
  });

  it.each([
    [
      'application/json',
      '{"userId":1,"n":9007199254740993.10,"\\u0075serName":{"a":[","]},"in":{"userId":2}}',
      '{"n":9007199254740993.10,"in":{"userId":2}}',
    ],
    ['text/plain', ' {"a":"\\"}", "USER_ID":1}', '{"a":"\\"}"}'],
    ['application/x-www-form-urlencoded', 'a=%FF&user%49d=1&b', 'a=%FF&b'],
    ['text/csv', 'userId,name\n1,a', 'userId,name\n1,a'],
  ])('are cut from a body of %s', async (type, body, expected) => {
    const seen = await echo('/api/post-claims', { method: 'POST', body, headers: { 'content-type': type } });
    expect([seen.body, seen.headers['content-length']]).toEqual([expected, String(expected.length)]);
  });

  it.each([
    [{ 'content-type': 'text/plain' }, '{userId: 1}'],
    [{ 'content-type': 'text/plain' }, Buffer.from('{"userId":1}', 'utf16le')],
    [{ 'content-type': 'application/json', 'content-encoding': 'gzip' }, gzipSync('{"userId":1}')],
  ])('cannot hide in a body of %j', async (headers, body) => {
    expect([400, 415]).toContain((await server.fetch('/api/post-claims', { method: 'POST', body, headers })).status);
    expect(upstream.seen).toEqual([]);
  });
});

describe.each([false, true])('multipart with ForwardUploadContent %s', (ForwardUploadContent) => {
  it('arrives byte for byte, but never with a claim', async () => {
    const other = await another({ ForwardUploadContent });
    const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, at) => at % 256));
    const { body, headers } = await echo('/api/post-claims', form({ note: 'hi', file: new Blob([bytes]) }), other);
    const parts = await new Response(Buffer.from(body, 'latin1'), {
      headers: { 'content-type': `${headers['content-type']}` },
    }).formData();
    expect(parts.get('note')).toBe('hi');
    expect(bytes.equals(Buffer.from(await (parts.get('file') as Blob).arrayBuffer()))).toBe(true);
    const forged = await other.fetch('/api/post-claims', form({ file: new Blob([bytes]), userId: 'forged' }));
    expect(forged.status).toBe(400);
    expect(upstream.seen.some((seen) => seen.body.includes('forged'))).toBe(false);
  });
});

describe('a streamed upload', () => {
  function upload(at: TestServer) {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const writer = writable.getWriter();
    const response = at.fetch('/api/post-claims', { method: 'POST', body: readable, headers, duplex: 'half' });
    const send = async (text: string): Promise<void> => {
      await writer.write(Buffer.from(text));
      await expect.poll(() => upstream.seen.at(-1)?.body).toContain(text);
    };
    return { writer, response, send };
  }

  it('reaches the upstream as it comes, and is checked across its chunks', async () => {
    const { writer, response, send } = upload(await another({ ForwardUploadContent: true }));
    await send('--b\r\nContent-Dispo');
    await send('sition: form-data; name="user');
    await writer.write(Buffer.from('Id"\r\n\r\nforged\r\n--b--'));
    await writer.close();
    expect((await response).status).toBe(400);
    expect(upstream.seen[0]?.body).not.toContain('forged');
  });

  it('stops at the limit on bodies', async () => {
    const Kestrel = { Limits: { MaxRequestBodySize: 1000 } };
    const { writer, response, send } = upload(await another({ ForwardUploadContent: true }, db.url, { Kestrel }));
    await send('--b\r\n');
    await writer.write(Buffer.alloc(2000));
    await writer.close();
    expect((await response).status).toBe(413);
  });
});

describe('transform', () => {
  it('hands the answer to the function, unpacked and decoded', async () => {
    const headers = { 'content-type': 'text/plain; charset=iso-8859-1', 'content-encoding': 'gzip', 'x-a': '1' };
    upstream.reply('/api/transform', (response) =>
      response.writeHead(201, headers).end(gzipSync(Buffer.from("é'\0", 'latin1'))),
    );
    expect(await transformed()).toMatchObject({
      status: 201,
      body: "é'\ufffd",
      headers: { 'x-a': '1' },
      type: headers['content-type'],
      success: true,
      error: null,
    });
  });

  it('takes no result from the client', async () => {
    upstream.reply('/api/transform', (response) => response.destroy());
    const failure = { status: 502, body: null, success: false, error: 'The upstream service could not be reached.' };
    expect(await transformed('/api/transform?proxyBody=mine&proxySuccess=true&_proxy_status_code=200')).toMatchObject(
      failure,
    );
    expect(upstream.seen.at(-1)?.url).toBe('/api/transform');
    const { body } = JSON.parse(await textOf(server, '/api/post-transform', { json: { proxyBody: 'mine', a: 1 } }));
    expect(JSON.parse(body).body).toBe('{"a":1}');
  });

  it('reports a refusal, a timeout and an answer that is too large', async () => {
    const [hasty, small] = [await another({ DefaultTimeout: '200ms' }), await another({ MaxResponseBytes: 1000 })];
    upstream.reply('/api/transform', (response) => response.writeHead(404).end('gone'));
    expect(await transformed()).toMatchObject({ status: 404, body: 'gone', success: false });
    upstream.reply('/api/transform', (response) => response.write('slow'));
    expect(await transformed(undefined, hasty)).toMatchObject({
      status: 504,
      error: expect.stringContaining('timed out'),
    });
    const tooLarge = { status: 502, body: null, error: expect.stringContaining('limit of 1000 bytes') };
    upstream.reply('/api/transform', (response) => response.write('x'.repeat(1001)));
    expect(await transformed(undefined, small)).toMatchObject(tooLarge);
    upstream.reply('/api/transform', (response) =>
      response.setHeader('content-encoding', 'gzip').end(gzipSync('x'.repeat(9999))),
    );
    expect(await transformed(undefined, small)).toMatchObject(tooLarge);
  });

  it('keeps the digits of JSON, and gives NULL for what is not JSON', async () => {
    upstream.reply('/api/as-json', (response) => response.end('{"n":9007199254740993.10}'));
    expect(await textOf(server, '/api/as-json')).toBe('9007199254740993.10');
    upstream.reply('/api/as-json', (response) => response.writeHead(500).end('<html>'));
    expect(await textOf(server, '/api/as-json')).toBe('none');
  });

  it('fills parameters of other names', async () => {
    const other = await another({
      ResponseStatusCodeParameter: 'a',
      ResponseBodyParameter: 'b',
      ResponseHeadersParameter: 'c',
      ResponseContentTypeParameter: 'd',
      ResponseSuccessParameter: 'e',
      ResponseErrorMessageParameter: 'f',
    });
    upstream.reply('/api/renamed', (response) =>
      response.writeHead(409, { 'x-a': '1', 'content-type': 'a/b' }).end('no'),
    );
    expect(await textOf(other, '/api/renamed')).toBe(
      '409 no 1 a/b f The upstream service answered with the status 409.',
    );
  });
});

describe('with @cached', () => {
  async function callsFor(path: string, ...headers: Record<string, string>[]): Promise<number> {
    const before = upstream.seen.length;
    for (const one of headers) await (await server.fetch(path, { headers: one })).arrayBuffer();
    return upstream.seen.length - before;
  }

  it('keys by the whole query, and by the headers that may say who is asking', async () => {
    expect(await callsFor('/api/kept?q=1', { 'x-request-id': '1' }, { 'x-request-id': '2' })).toBe(1);
    expect(await callsFor('/api/kept?q=2', {}, {})).toBe(1);
    expect(await callsFor('/api/kept?q=1', { 'x-api-key': 'a' }, { 'x-api-key': 'b' }, { cookie: 'c=1' })).toBe(3);
    expect(await callsFor('/api/kept-transform', {}, {})).toBe(1);
  });

  it.each([
    ['kept', 500, {}],
    ['kept', 200, { 'set-cookie': 'a=1' }],
    ['kept', 200, { 'cache-control': 'no-store' }],
    ['kept-transform', 500, {}],
  ])('does not keep for %s a %i with %j', async (name, status, headers) => {
    upstream.reply(`/api/${name}`, (response) => response.writeHead(status, headers).end('x'));
    expect(await callsFor(`/api/${name}?never`, {}, {})).toBe(2);
  });
});
