import { expect, test } from 'vitest';
import { fn, served } from './support.ts';

const site = served(`
  ${fn('page() returns int', 'select 1', 'HTTP GET /page/swagger-ui.css\n@openapi hide')}
  ${fn('enter() returns int', 'select 1', 'HTTP GET /enter-google')}
  ${fn('renew() returns int', 'select 1', 'HTTP POST /renew')}
  ${fn('item(_id int) returns int', 'select _id', 'HTTP DELETE /items/{id}')}
  ${fn('shadow() returns int', 'select 1', 'HTTP GET /odata/default/orders')}
  ${fn('hidden() returns int', 'select 1', 'HTTP POST /hidden\n@internal')}`);

const Google = { Enabled: true, ClientId: 'id', ClientSecret: 'secret' };

test.each([
  [
    { NpgsqlRest: { OpenApiOptions: { Enabled: true, SwaggerUiPath: '/page' } } },
    'GET /page/swagger-ui.css is the path of both function public.page and NpgsqlRest.OpenApiOptions.SwaggerUiPath',
  ],
  [
    { Auth: { JwtAuth: true, JwtRefreshPath: '/renew' } },
    'POST /renew is the path of both function public.renew and the refresh of the scheme Bearer',
  ],
  [
    { Auth: { CookieAuth: true, External: { Enabled: true, SigninUrl: '/enter-{0}', Google } } },
    'GET /enter-google is the path of both Auth.External.SigninUrl and function public.enter',
  ],
])('a path that the settings take too stops the start: %j', async (settings, message) => {
  await expect(site.with({ settings }, async () => {})).rejects.toThrow(message);
});

test('a path under /odata/ stops the start, if OData is served', async () => {
  expect(await site.ask('/odata/default/orders')).toBe('200 1');
  await expect(site.with({ odata: true }, async () => {})).rejects.toThrow(
    "The paths under /odata/ are OData's. Give function public.shadow another.",
  );
});

test('another method is 405, but not on an internal path, and not where a static file is', async () => {
  expect(await site.ask('/items/7', { method: 'PUT' })).toMatch(/^405 .*This path takes DELETE/);
  expect(await site.ask('/hidden')).toMatch(/^404/);
  const options = { settings: { StaticFiles: { Enabled: true } }, files: { 'wwwroot/renew': 'a file' } };
  expect(await site.with(options, async (server) => (await server.fetch('/renew')).text())).toBe('a file');
});
