import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, truncateSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { makeCertificates } from '../../main/network/certificates.ts';
import { ownAddress, send, served } from './client.ts';

const certificates = makeCertificates('DNS:localhost,DNS:data.example,IP:127.0.0.1');
afterAll(certificates.remove);
const ca = readFileSync(certificates.path('ca.pem'));
const Default = { Path: 'server.pem', KeyPath: 'server.key' };

const site = (settings: object = {}) =>
  served({
    files: { 'wwwroot/index.html': 'home', ...certificates.serverFiles },
    settings: { StaticFiles: { Enabled: true }, ...settings },
  });

test('it listens on loopback alone unless Urls says otherwise', async (context) => {
  const address = ownAddress(context);
  const quiet = await site();
  expect(quiet.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  await expect(send(quiet.url.replace('127.0.0.1', address))).rejects.toThrow('ECONNREFUSED');
  const open = await site({ Urls: 'http://*:80' });
  expect((await send(open.url.replace('localhost', address))).body).toBe('home');
  expect(open.logged.join()).toContain('Other machines can reach');
});

test('a port that is in use is named, and the other ports are let go', async () => {
  const { port } = new URL((await site()).url);
  await expect(site({ Urls: `http://localhost:0;http://127.0.0.1:${port}` })).rejects.toThrow(`Port ${port} is in use`);
});

describe('HTTPS', () => {
  test('takes PEM files', async () => {
    const { url } = await site({ Urls: 'https://localhost:1', Kestrel: { Certificates: { Default } } });
    expect((await send(url, { ca })).body).toBe('home');
    expect((await send(url, { ca, headers: { origin: url } })).status).toBe(200);
    expect((await send(url, { ca, headers: { origin: url.replace('https', 'http') } })).status).toBe(403);
  });

  test('takes a .pfx file, for one of Kestrel’s endpoints', async () => {
    const pack = 'pkcs12 -export -in server.pem -inkey server.key -out server.pfx -passout pass:open-sesame';
    execFileSync('openssl', pack.split(' '), { cwd: certificates.path('') });
    const withPassword = (Password: string) => {
      const Certificate = { Path: certificates.path('server.pfx'), Password };
      return site({ Kestrel: { Endpoints: { Https: { Url: 'https://127.0.0.1:1', Certificate } } } });
    };
    expect((await send((await withPassword('open-sesame')).url, { ca })).body).toBe('home');
    await expect(withPassword('wrong')).rejects.toThrow(/server\.pfx cannot be used.*Password/);
  });

  test('says what a certificate lacks', async () => {
    const using = (certificate: object) =>
      site({ Urls: 'https://localhost', Kestrel: { Certificates: { Default: certificate } } });
    await expect(using({})).rejects.toThrow('needs a certificate');
    await expect(using({ Path: 'none.pem' })).rejects.toThrow('none.pem cannot be read');
    await expect(using({ Path: 'server.pem' })).rejects.toThrow('KeyPath');
    await expect(using({ ...Default, KeyPath: certificates.path('carl.key') })).rejects.toThrow('KeyPath');
  });

  test('Ssl sends plain requests on, and adds HSTS', async () => {
    const both = {
      Urls: 'http://localhost:0;https://localhost:0',
      AllowedHosts: 'data.example',
      Kestrel: { Certificates: { Default } },
    };
    const named = { ca, headers: { host: 'data.example' } };
    const [plain = '', secure = ''] = (await site({ ...both, Ssl: { Enabled: true } })).urls;
    expect(await send(`${plain}/a?b=1`)).toMatchObject({ status: 307, headers: { location: `${secure}/a?b=1` } });
    expect((await send(secure, named)).headers['strict-transport-security']).toBe('max-age=2592000');
    expect((await send(secure, { ca })).headers).not.toHaveProperty('strict-transport-security');

    const lax = await site({ ...both, Ssl: { Enabled: true, UseHttpsRedirection: false, UseHsts: false } });
    expect((await send(lax.url)).status).toBe(200);
    expect((await send(lax.urls[1] ?? '', named)).headers).not.toHaveProperty('strict-transport-security');
  });
});

describe('closing', () => {
  const SIZE = 2 ** 25;
  async function slowDownload(settings: object) {
    const server = await site(settings);
    truncateSync(join(server.folder, 'wwwroot/index.html'), SIZE);
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await once(socket, 'readable');
    return { server, socket };
  }

  test('takes no new connection, drops a silent one, and lets an answer end', async () => {
    const { server, socket } = await slowDownload({});
    const silent = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {});
    await once(silent, 'connect');
    const closed = server.close();
    await expect(send(server.url)).rejects.toThrow('ECONNREFUSED');
    let received = 0;
    for await (const chunk of socket) received += chunk.length;
    await closed;
    expect(received).toBeGreaterThan(SIZE);
    expect(server.logged.join()).not.toContain('were cut off');
  });

  test('waits no longer than ShutdownTimeout', async () => {
    const { server, socket } = await slowDownload({ ShutdownTimeout: '100ms' });
    await server.close();
    expect(server.logged.join()).toContain('were cut off');
    socket.destroy();
  });
});
