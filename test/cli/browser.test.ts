import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { type IncomingMessage, type RequestOptions, request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { serveWindow } from '../../cli/browser-host.ts';
import { Engine } from '../../main/engine.ts';
import { freePort } from '../../scripts/servers/ports.ts';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, startDbedit } from '../support/cli.ts';
import { launchWorker, sample } from '../support/engine.ts';

const CALL = JSON.stringify({ name: 'connections.list', input: {} });

/** Sends the path as it is written, which `fetch` would tidy up. */
function client(url: string) {
  const { port, searchParams } = new URL(url);
  const send = async (path: string, options: RequestOptions = {}, body?: string) => {
    const sent = request({ host: '127.0.0.1', port, path, method: body ? 'POST' : 'GET', ...options }).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
  return { send, port, token: searchParams.get('token') ?? '' };
}

async function host() {
  const root = folderWith({
    'dist/renderer/index.html': '<html><head></head></html>',
    'dist/renderer/assets/app.js': 'start()',
    'dist/secret.js': 'secret',
  });
  const engine = new Engine({ version: '0', home: folderWith({}), resources: root, sample, launchWorker });
  const { url, server } = await serveWindow(engine, root, 0);
  onTestFinished(() => server.close().closeAllConnections());
  return { ...client(url), server };
}

describe('the browser host', () => {
  test('serves the page, its files and the API to the token, on loopback only', async () => {
    const { send, token, port, server } = await host();
    expect(server.address()).toMatchObject({ address: '127.0.0.1' });
    expect(await send(`/?token=${token}`)).toMatchObject({
      body: `<html><head><base href="/${token}/"></head></html>`,
      headers: {
        'content-security-policy': expect.stringContaining("default-src 'none'"),
        'referrer-policy': 'no-referrer',
      },
    });
    expect((await send(`/${token}/assets/app.js`)).body).toBe('start()');
    const headers = { host: `localhost:${port}`, origin: `http://localhost:${port}` };
    expect((await send(`/${token}/api`, { headers }, CALL)).body).toBe('{"result":[]}');
  });

  test('refuses a missing or wrong token', async () => {
    const { send, token } = await host();
    const wrong = ['', '0'.repeat(token.length), token.slice(1), `${token}0`, '%C3%A9'.repeat(token.length / 2)];
    for (const given of wrong) {
      expect((await send(`/?token=${given}`)).status).toBe(403);
      expect((await send(`/${given || 'assets'}/app.js`)).status).toBe(403);
      expect((await send(`/${given || '.'}/api`, {}, CALL)).status).toBe(403);
    }
  });

  test('refuses a foreign Host or Origin, even with the token', async () => {
    const { send, token, port } = await host();
    const hosts = [`evil.invalid:${port}`, `127.0.0.1.evil.invalid:${port}`, '127.0.0.1:1'];
    const origins = ['null', 'http://evil.invalid', 'http://127.0.0.1:1', `https://127.0.0.1:${port}`];
    for (const headers of [...hosts.map((name) => ({ host: name })), ...origins.map((origin) => ({ origin }))]) {
      expect((await send(`/?token=${token}`, { headers })).status).toBe(403);
      expect((await send(`/${token}/api`, { headers }, CALL)).status).toBe(403);
    }
  });

  test('serves nothing outside the page', async () => {
    const { send, token } = await host();
    for (const path of [
      '../',
      '..%2f',
      '%2e%2e/',
      '..\\',
      'assets/../../',
      'assets/..%2f..%2f',
      '/../',
      'assets/%00',
    ]) {
      expect([403, 404]).toContain((await send(`/${token}/${path}secret.js`)).status);
    }
    expect((await send(`/${token}/api`)).status).toBe(404);
  });

  test('outlives a request that it cannot read', async () => {
    const { send, token } = await host();
    expect((await send(`/${token}/api`, {}, '{')).status).toBe(400);
    expect((await send(`/${token}/api`, { headers: { 'content-length': 2 ** 30 } }, '{}')).status).toBe(413);
    expect((await send(`/${token}/api`, {}, '{"name": "constructor"}')).body).toContain('There is no such call');
  });
});

describe('the command', () => {
  async function serving(args: string[], env = {}) {
    const command = startDbedit(args, { env });
    await vi.waitUntil(() => command.output.stdout.endsWith('\n') && command.output.stderr.includes('Ctrl+C'), 30_000);
    return { ...command, ...client(command.output.stdout) };
  }

  test('prints its URL, opens the sample, and stops cleanly', async () => {
    const port = String(await freePort());
    const { output, send, token, child, ended } = await serving(['--browser', '--no-open', '--port', port]);
    expect(output.stdout).toMatch(new RegExp(`^http://127.0.0.1:${port}/\\?token=[0-9a-f]{48}\n$`));
    const { body } = await send(`/${token}/api`, {}, JSON.stringify({ name: 'window.start', input: {} }));
    expect(JSON.parse(body).result).toMatchObject({ notices: [], launch: { connection: { id: 'sample' } } });
    const second = await dbedit(['--browser', '--no-open', '--port', port]);
    expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining(`Port ${port} cannot be used`) });
    child.kill('SIGINT');
    expect((await ended).status).toBe(0);
  });

  test.each([
    ['There is no display', undefined, { electron: '#!/bin/sh\n' }],
    ['There is no Electron binary', ':none', {}],
    ['Electron did not start', ':none', { electron: '#!/bin/sh\nexit 1\n' }],
  ])('falls back to a browser: %s', async (reason, DISPLAY, files) => {
    const folder = folderWith(files);
    for (const name of Object.keys(files)) chmodSync(join(folder, name), 0o755);
    const { output, send, token } = await serving(['--no-open'], { DISPLAY, ELECTRON_OVERRIDE_DIST_PATH: folder });
    expect(output.stderr).toContain(`${reason}, so the same window is served to a browser`);
    expect((await send(`/${token}/api`, {}, CALL)).status).toBe(200);
  });
});
