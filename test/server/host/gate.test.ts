import { once } from 'node:events';
import { truncateSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { send, served } from './client.ts';

const site = (settings: object = {}) =>
  served({ files: { 'wwwroot/index.html': 'home' }, settings: { StaticFiles: { Enabled: true }, ...settings } });
const statusOf = async (url: string, headers: Record<string, string>, method = 'GET') =>
  (await send(url, { headers, method })).status;
const socketTo = (url: string) => connect(Number(new URL(url).port), '127.0.0.1');

test('an unknown path and a wrong escape are answered as RFC 7807 describes', async () => {
  const server = await served({});
  const missing = await server.fetch('/nothing');
  expect(missing.headers.get('content-type')).toBe('application/problem+json; charset=utf-8');
  expect(await missing.json()).toEqual({ title: 'Not Found', status: 404 });
  expect(await (await server.fetch('/%zz')).json()).toMatchObject({
    status: 400,
    detail: expect.stringContaining('escape'),
  });
});

describe('Host', () => {
  test('by default is localhost or an address', async () => {
    const { url } = await site();
    for (const host of ['localhost:1', 'LOCALHOST', '127.0.0.1', '[::1]:80'])
      expect(await statusOf(url, { host })).toBe(200);
    for (const host of ['other.example', 'localhost.example', '127.0.0.1.example', 'a@localhost', 'localhost/x'])
      expect(await statusOf(url, { host }), host).toBe(400);
    expect((await send(url, { headers: { host: 'other.example' } })).body).toContain('AllowedHosts');
    expect((await send(url, { setHost: false })).status).toBe(400);
  });

  test('may be one of AllowedHosts', async () => {
    const { url } = await site({ AllowedHosts: 'Data.example; *.team.example' });
    const hosts = ['data.example:8080', 'a.team.example', 'steam.example', 'x.data.example'];
    expect(await Promise.all(hosts.map((host) => statusOf(url, { host })))).toEqual([200, 200, 400, 400]);
    expect(await statusOf((await site({ AllowedHosts: '*' })).url, { host: 'any.example' })).toBe(200);
  });

  test('is the forwarded one only from a trusted proxy', async () => {
    const headers = { host: 'upstream', 'x-forwarded-host': 'data.example' };
    const trusting = await site({ ForwardedHeaders: { Enabled: true, AllowedHosts: ['data.example'] } });
    expect(await statusOf(trusting.url, headers)).toBe(200);
    expect(await statusOf(trusting.url, { 'x-forwarded-host': 'other.example' })).toBe(400);
    const wary = await site({
      AllowedHosts: 'data.example',
      ForwardedHeaders: { Enabled: true, KnownProxies: ['127.0.0.9'] },
    });
    expect(await statusOf(wary.url, headers)).toBe(400);
  });
});

describe('Origin', () => {
  const origin = 'https://app.example';

  test('must be the server’s own', async () => {
    const { url } = await site();
    expect(await statusOf(url, { origin: url })).toBe(200);
    for (const other of [origin, 'null', 'http://127.0.0.1:1'])
      for (const method of ['GET', 'POST', 'OPTIONS']) expect(await statusOf(url, { origin: other }, method)).toBe(403);
  });

  test('another site may link to the server, but not load from it', async () => {
    const { url } = await site();
    expect(await statusOf(url, { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' })).toBe(200);
    expect(await statusOf(url, { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' })).toBe(403);
    expect(await statusOf(url, { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' }, 'POST')).toBe(403);
  });

  test('Cors admits its origins, methods and headers', async () => {
    const { url } = await site({
      Cors: {
        Enabled: true,
        AllowedOrigins: ['https://App.example/'],
        AllowedMethods: ['get', 'PUT'],
        AllowedHeaders: ['X-One', 'X-Two'],
        AllowCredentials: true,
        PreflightMaxAgeSeconds: 5,
      },
    });
    const preflight = (method: string) =>
      send(url, { method: 'OPTIONS', headers: { origin, 'access-control-request-method': method } });
    const allowed = {
      'access-control-allow-origin': origin,
      'access-control-allow-credentials': 'true',
      vary: 'Origin',
    };
    expect(await preflight('PUT')).toMatchObject({
      status: 204,
      headers: {
        ...allowed,
        'access-control-allow-methods': 'PUT',
        'access-control-allow-headers': 'X-One, X-Two',
        'access-control-max-age': '5',
      },
    });
    expect((await preflight('DELETE')).status).toBe(403);
    expect(await send(url, { headers: { origin } })).toMatchObject({ status: 200, headers: allowed });
    expect(await send(`${url}/none`, { headers: { origin } })).toMatchObject({ status: 404, headers: allowed });
    expect(await statusOf(url, { origin: 'https://other.example' })).toBe(403);
  });

  test('"*" admits every origin, but never with credentials', async () => {
    const { url } = await site({ Cors: { Enabled: true, AllowedOrigins: ['*'] } });
    const headers = { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'x-any' };
    const reply = await send(url, { method: 'OPTIONS', headers });
    expect(reply.headers).toMatchObject({
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'x-any',
    });
    expect(reply.headers).not.toHaveProperty('access-control-allow-credentials');
    expect(await statusOf(url, { origin, 'sec-fetch-mode': 'navigate' }, 'POST')).toBe(403);
    await expect(site({ Cors: { Enabled: true, AllowedOrigins: ['*'], AllowCredentials: true } })).rejects.toThrow(
      'Cors.AllowedOrigins must name each origin',
    );
  });
});

describe('limits', () => {
  const limited = (Limits: object) => site({ Auth: { BearerTokenAuth: true }, Kestrel: { Limits } });

  test('of the URL, the headers and the body are named in the refusal', async () => {
    const { url } = await limited({
      MaxRequestLineSize: 100,
      MaxRequestHeadersTotalSize: 1024,
      MaxRequestBodySize: 50,
    });
    expect((await send(`${url}/?${'a'.repeat(98)}`)).status).toBe(200);
    expect(await send(`${url}/?${'a'.repeat(99)}`)).toMatchObject({
      status: 414,
      body: expect.stringContaining('100 bytes'),
    });
    expect(JSON.parse((await send(url, { headers: { big: 'a'.repeat(2000) } })).body)).toMatchObject({ status: 431 });
    for (const framing of [{}, { 'transfer-encoding': 'chunked' }]) {
      const headers = { 'content-type': 'application/json', ...framing };
      const reply = await send(`${url}/api/token/refresh`, { method: 'POST', headers, body: ' '.repeat(51) });
      expect(reply).toMatchObject({ status: 413, body: expect.stringContaining('50 bytes') });
    }
  });

  test('a client that sends too slowly, idles, or speaks no HTTP is let go', async () => {
    const answerTo = async (Limits: object, sent: string) => {
      const socket = socketTo((await limited(Limits)).url);
      socket.write(sent);
      return text(socket);
    };
    const post = 'POST /api/token/refresh HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n';
    const answers = await Promise.all([
      answerTo({ RequestHeadersTimeout: '1s' }, post),
      answerTo({ RequestTimeout: '1s' }, `${post}Content-Length: 9\r\n\r\n{`),
      answerTo({ KeepAliveTimeout: '1s' }, 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'),
      answerTo({}, 'hello\r\n\r\n'),
    ]);
    expect(answers.map((answer) => answer.slice(9, 12))).toEqual(['408', '408', '200', '400']);
    expect(answers[0]).toContain('application/problem+json');
  });

  test('a client that stops reading is let go', async () => {
    const server = await site({ Kestrel: { Limits: { SendTimeout: '1s' } }, ShutdownTimeout: '50s' });
    truncateSync(join(server.folder, 'wwwroot/index.html'), 2 ** 28);
    const socket = socketTo(server.url);
    socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await once(socket, 'readable');
    await server.close();
    expect(server.logged.join()).not.toContain('were cut off');
    socket.destroy();
  });
});
