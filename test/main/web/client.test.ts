import { once } from 'node:events';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { nextLink } from '../../../main/web/next-page.ts';
import type { Header } from '../../../main/web/web.ts';
import { listen, startJsonServer } from '../../support/json-server.ts';
import { failureOf, newWeb, serve } from './servers.ts';

test('json-server is read page by page', async () => {
  const items = Array.from({ length: 25 }, (_, at) => ({ id: at + 1 }));
  const server = await startJsonServer({ items });
  onTestFinished(server.close);
  const url = `${server.url}/items?_page=1`;
  const pages = await Promise.all((await newWeb().pages({ url })).map((page) => text(page.open())));
  expect(pages.flatMap((page) => JSON.parse(page))).toEqual(items);
  await expect(newWeb({ pages: 2 }).pages({ url })).rejects.toThrow('are more than 2');
  await expect(newWeb({ bytes: 300 }).pages({ url })).rejects.toThrow('larger than the limit');
});

test.each([
  [{ value: [{}], '@odata.nextLink': 'items?$skiptoken=2' }, 'items?$skiptoken=2'],
  [{ results: [{}], next: 'http://a.test/items?page=2' }, 'http://a.test/items?page=2'],
  [{ items: [{}], next: '/page2' }, '/page2'],
  [{ data: [], links: { next: '?cursor=x' } }, '?cursor=x'],
  [{ data: [{}], paging: { next: 'http://b.test/more' } }, 'http://b.test/more'],
  [{ _embedded: { items: [{}] }, _links: { next: { href: '/items/p/2' } } }, '/items/p/2'],
  [{ items: [{}], links: [{ rel: 'next', href: '/items?offset=9' }] }, '/items?offset=9'],
  [{ results: [{}], next: null }, undefined],
  [{ results: [{}], next: 'Tuesday' }, undefined],
  [{ results: [{ next: '/items?page=2' }] }, undefined],
  [[{ next: '/items?page=2' }], undefined],
  [{ title: 'One', tags: ['a'], next: '/chapters/2' }, undefined],
  [{ id: 1, comments: [{}], next: '/chapters/2' }, undefined],
  [{ talks: [{}], next: 'http://b.test/conference' }, undefined],
])('the page after %j is %s', (page, link) => {
  const body = Buffer.from(JSON.stringify(page));
  expect(nextLink({ status: 200, url: 'http://a.test/items', headers: {}, body })).toBe(link);
});

test('Link headers and Atom feeds name their next page', () => {
  const linkOf = (link: string, body = '') =>
    nextLink({ status: 200, url: 'http://a.test/', headers: { link }, body: Buffer.from(body) });
  expect(linkOf('</1>; title="; rel=next, <x>"; rel=prev, </a,b>; REL="last next"')).toBe('/a,b');
  expect(
    linkOf('', '<feed><entry><link rel="next" href="/no"/></entry><link href="?a=1&amp;b" rel="next"/></feed>'),
  ).toBe('?a=1&b');
});

test('pages that go round in a circle are refused', async () => {
  const { url } = await serve((request, response) =>
    response.writeHead(200, { link: `<${request.url.pathname === '/a' ? '/b' : '/a'}>; rel=next` }).end('[]'),
  );
  await expect(newWeb().pages({ url: `${url}/a` })).rejects.toThrow('circle');
});

test.each(['redirect', 'next page'])('a %s to another origin takes no secret along', async (way) => {
  const other = await serve((_request, response) => response.end('[]'));
  const own = await serve(({ url }, response) => {
    if (url.pathname === '/') return response.writeHead(302, { location: '/on?x=1', 'set-cookie': 'id=hush' }).end();
    const link = `${other.url}/${url.search}`;
    return way === 'redirect'
      ? response.writeHead(307, { location: link }).end()
      : response.writeHead(200, { link: `<${link}>; rel=next` }).end('[]');
  });
  const web = newWeb();
  web.signIns.lend({
    signIn: { origin: own.url, kind: 'key', keyIn: 'query', keyName: 'k' },
    secrets: { secret: 'hush' },
  });
  web.useHeaders(own.url, [['X-One', 'hush']]);
  const request = { url: own.url.replace('//', '//me:p%40ss@'), headers: [['X-Two', 'hush']] as Header[] };
  const asked: string[] = [];
  await web.pages({ ...request, mayVisit: ({ origin }) => asked.push(origin) });
  expect(own.seen[1]?.url.search).toBe('?x=1&k=hush');
  expect(own.seen[1]?.headers).toMatchObject({
    authorization: `Basic ${btoa('me:p@ss')}`,
    cookie: 'id=hush',
    'x-one': 'hush',
    'x-two': 'hush',
  });
  expect([asked, other.seen.length]).toEqual([[other.url], 1]);
  expect(JSON.stringify(other.seen)).not.toMatch(/hush|authorization/);

  const refuse = (): never => {
    throw new Error('Not allowed.');
  };
  await expect(web.pages({ ...request, mayVisit: refuse })).rejects.toThrow('Not allowed.');
  expect(other.seen).toHaveLength(1);
});

test('redirects end, stay on the web, and never turn a write into a GET', async () => {
  const { url, seen } = await serve((request, response) => {
    const { status = '200', to = '' } = Object.fromEntries(request.url.searchParams);
    response.writeHead(Number(status), { location: to || request.url.href }).end();
  });
  const web = newWeb();
  await expect(web.pages({ url: `${url}?status=302` })).rejects.toThrow('redirects more than 10 times');
  await expect(web.pages({ url: `${url}?status=302&to=data:,x` })).rejects.toThrow('Only http and https');
  seen.length = 0;
  const put = async (status: number) =>
    (await web.request({ method: 'PUT', url: `${url}?status=${status}&to=/new`, body: 'é' })).status;
  expect([await put(301), await put(308)]).toEqual([301, 200]);
  expect(seen.map(({ method, url: { pathname }, body }) => `${method} ${pathname} ${body}`)).toEqual([
    'PUT / é',
    'PUT / é',
    'PUT /new é',
  ]);
});

test.each([
  ['GET', 429, 200],
  ['GET', 503, 200],
  ['POST', 429, 200],
  ['POST', 503, 503],
])('a %s that gets %i with Retry-After ends in %i', async (method, status, last) => {
  const { url } = await serve((_request, response, count) =>
    response.writeHead(count === 1 ? status : 200, { 'retry-after': new Date(0).toUTCString() }).end(),
  );
  expect((await newWeb().request({ method, url })).status).toBe(last);
});

test('waiting for a busy server is bounded, and can be cancelled', async () => {
  const { url, seen } = await serve((request, response) =>
    response.writeHead(429, { 'retry-after': request.url.pathname.slice(1) }).end(),
  );
  await expect(newWeb().pages({ url: `${url}/0` })).rejects.toThrow('429 Too Many Requests');
  expect(seen).toHaveLength(6);
  await expect(newWeb().pages({ url: `${url}/3600` })).rejects.toThrow(
    'too many requests or failed sign-ins. Try again in 60 min',
  );
  await expect(newWeb().pages({ url: `${url}/50`, signal: AbortSignal.timeout(300) })).rejects.toThrow('Cancelled');
  expect(seen.length).toBeLessThanOrEqual(8);
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('%s is unpacked, within its limit', async (coding, pack) => {
  const packed = pack('é'.repeat(200_000));
  const { url } = await serve((request, response) =>
    response.writeHead(200, { 'content-encoding': coding }).end(request.url.search ? packed.subarray(0, -6) : packed),
  );
  expect((await newWeb().request({ method: 'GET', url })).body.toString()).toBe('é'.repeat(200_000));
  await expect(newWeb({ freeBytes: 1000 }).pages({ url })).rejects.toThrow('unpacks to more than');
  await expect(newWeb().pages({ url: `${url}?cut` })).rejects.toThrow('damaged');
});

test('a silent, cut or endless answer is a failure', async () => {
  const { url } = await serve(({ url: { pathname } }, response) => {
    if (pathname === '/cut') response.writeHead(200, { 'content-length': 99 }).write('a,b', () => response.destroy());
    else response.write('x'.repeat(2000));
  });
  await expect(newWeb({ silenceMs: 100 }).pages({ url })).rejects.toThrow('sent nothing for 0.1 s');
  await expect(newWeb().pages({ url: `${url}/cut` })).rejects.toThrow('broke before its answer was complete');
  await expect(newWeb({ bytes: 1000 }).pages({ url })).rejects.toThrow('larger than the limit');
});

test('a write that never got a connection is known not to have been made', async () => {
  const closed = await listen(() => {});
  await closed.close();
  expect(await failureOf(newWeb().request({ method: 'POST', url: closed.url }))).toMatchObject({
    code: 'host',
    message: expect.stringContaining('refused'),
  });
  const mute = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void mute.close());
  await once(mute, 'listening');
  const url = `https://127.0.0.1:${(mute.address() as { port: number }).port}`;
  expect(await failureOf(newWeb({ connectMs: 100 }).request({ method: 'POST', url }))).toMatchObject({
    code: 'host',
    message: expect.stringContaining('within 0.1 s'),
  });
});

test('a refusal quotes the server, and no secret', async () => {
  const { url } = await serve((request, response) =>
    response
      .writeHead(400)
      .end(JSON.stringify({ error: { message: `Bad ${request.url.search} ${request.headers.authorization} hush-1` } })),
  );
  const failure = await failureOf(newWeb().pages({ url: `${url.replace('//', '//me:hush-1@')}/a?api_key=hush-2` }));
  expect(failure?.message).toBe(`${url}/a answered 400 Bad Request: Bad ?api_key=*** Basic *** ***.`);
  expect(failure?.detail).not.toContain('hush');
});

test.each([
  ['{"errors":{"name":["is too short"],"qty":["is odd","is high"]}}', 'name: is too short; qty: is odd, is high'],
  ['{"title":"Some errors occurred.","errors":{"Name":["It is required."]}}', 'Name: It is required'],
  ['{"name":["This field is required."]}', 'name: This field is required'],
  ['{"detail":[{"loc":["body","name"],"msg":"Field required"}]}', 'Field required'],
  ['{"message":"No such shop","path":["shop"]}', 'No such shop'],
  ['{"errors":[{"detail":"Too late"}]}', 'Too late'],
])('the reason in %s is quoted', async (body, reason) => {
  const { url } = await serve((_request, response) => response.writeHead(400).end(body));
  expect((await failureOf(newWeb().pages({ url })))?.message).toBe(`${url}/ answered 400 Bad Request: ${reason}.`);
});

test('a token that is pasted with its scheme is sent with one', async () => {
  const { url, seen } = await serve((_request, response) => response.end('[]'));
  const web = newWeb();
  web.useBearer(url, 'Bearer abc');
  await web.pages({ url });
  expect(seen[0]?.headers.authorization).toBe('Bearer abc');
});

test('an API key goes in the header that its sign-in names', async () => {
  const { url, seen } = await serve((_request, response) => response.end('[]'));
  const web = newWeb();
  web.signIns.lend({
    signIn: { origin: url, kind: 'key', keyIn: 'header', keyName: 'X-Key' },
    secrets: { secret: 'hush' },
  });
  await web.pages({ url });
  expect([seen[0]?.headers['x-key'], seen[0]?.url.search]).toEqual(['hush', '']);
});
