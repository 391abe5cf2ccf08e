import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { SignJWT } from 'jose';
import { expect, test } from 'vitest';
import { send, served } from './client.ts';

const files = {
  'public/index.html': 'home',
  'public/app.js': 'let a;',
  'public/100% ü#?.txt': 'odd',
  'public/admin/index.html': 'admin',
  'public/admin/deep/report.csv': 'a,b',
  'public/empty/note.txt': '',
  'public/.env': 'private',
  'public/.git/config': 'private',
  'public/appsettings.Production.json': 'private',
  'public/server.key': 'private',
  'public/users.sql': 'private',
  'public/shop.db': 'private',
  'public/store.bin': '',
  'outside.txt': 'private',
};
const StaticFiles = { Enabled: true, RootPath: 'public' };

test('files are served with their type, validators and ranges', async () => {
  const server = await served({ files, settings: { StaticFiles } });
  const script = await server.fetch('/app.js?v=1');
  expect([script.status, await script.text()]).toEqual([200, 'let a;']);
  expect(script.headers.get('content-type')).toContain('javascript');
  const url = `${server.url}/app.js`;
  expect((await send(url, { headers: { 'if-none-match': script.headers.get('etag') ?? '' } })).status).toBe(304);
  expect(await send(url, { headers: { range: 'bytes=0-2' } })).toMatchObject({ status: 206, body: 'let' });
  expect(JSON.parse((await send(url, { headers: { range: 'bytes=90-' } })).body).status).toBe(416);
  expect(await send(url, { method: 'HEAD' })).toMatchObject({ status: 200, body: '' });
  expect((await send(url, { method: 'DELETE' })).status).toBe(404);
  expect((await send(`${server.url}/${encodeURIComponent('100% ü#?.txt')}`)).body).toBe('odd');
});

test('a folder gives its index.html, and is never listed', async () => {
  const { url } = await served({ files, settings: { StaticFiles } });
  expect((await send(url)).body).toBe('home');
  expect((await send(`${url}/admin/`)).body).toBe('admin');
  expect(await send(url, { path: '//admin?a=1' })).toMatchObject({ status: 301, headers: { location: '/admin/?a=1' } });
  expect(JSON.parse((await send(`${url}/empty/`)).body)).toEqual({ title: 'Not Found', status: 404 });
});

test('settings, keys, databases, dot files and whatever lies outside the root are not found', async () => {
  const ConnectionStrings = { store: 'sqlite:public/store.bin' };
  const { url, folder } = await served({ files, settings: { StaticFiles, ConnectionStrings } });
  symlinkSync(join(folder, 'outside.txt'), join(folder, 'public/link.txt'));
  symlinkSync(join(folder, 'public/.env'), join(folder, 'public/env.txt'));
  const paths = `/.env /%2eenv /.git/config /appsettings.Production.json /server.key /users.sql /shop.db /store.bin /link.txt
    /env.txt /../outside.txt /%2e%2e/outside.txt /admin/..%2f..%2foutside.txt /..%5coutside.txt /index.html%00`;
  for (const path of paths.split(/\s+/)) expect((await send(url, { path })).status, path).toBe(404);
});

test('they are off by default, and a missing root stops the start', async () => {
  expect((await (await served({ files: { 'wwwroot/index.html': '' } })).fetch('/')).status).toBe(404);
  await expect(served({ settings: { StaticFiles } })).rejects.toThrow(
    /StaticFiles.RootPath names .*public, which is not a folder/,
  );
});

test('AuthorizePaths need a sign-in, however the path is spelled', async () => {
  const JwtSecret = 's'.repeat(32);
  const guarded = (more: object) =>
    served({
      files,
      settings: {
        Auth: { JwtAuth: true, JwtSecret },
        StaticFiles: { ...StaticFiles, AuthorizePaths: ['/ADMIN/*', '**/a??.js'], ...more },
      },
    });
  const { url, folder } = await guarded({});
  symlinkSync(join(folder, 'public/admin'), join(folder, 'public/alias'));
  for (const path of [
    '/admin/',
    '//admin//index.html',
    '/%61dmin/deep/report.csv',
    '/alias/',
    '/admin/none',
    '/app.js',
  ])
    expect((await send(url, { path })).headers.location, path).toBe(`/?return_to=${encodeURIComponent(path)}`);
  expect((await send(url)).body).toBe('home');
  const token = await new SignJWT({})
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(Buffer.from(JwtSecret));
  expect(await send(`${url}/admin/`, { headers: { authorization: `Bearer ${token}` } })).toMatchObject({
    body: 'admin',
    headers: { 'cache-control': 'private, no-cache' },
  });

  const other = await guarded({ UnauthorizedRedirectPath: '/login.html', UnauthorizedReturnToQueryParameter: 'next' });
  expect((await send(`${other.url}/app.js`)).headers.location).toBe('/login.html?next=%2Fapp.js');
  expect((await send(`${(await guarded({ UnauthorizedRedirectPath: null })).url}/app.js`)).status).toBe(401);
});
