import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import SwaggerParser from '@apidevtools/swagger-parser';
import { beforeAll, describe, expect, test } from 'vitest';
import { similarTo } from '../../../server/describe/similar-to.ts';
import type { TestServer } from '../../support/server.ts';
import { fn, served } from '../rest/support.ts';
import { FILES, SCHEMA, SOURCES } from './schema.ts';

const HIDDEN = ['', 'hidden', 'IGNORE', 'hid', 'tag'].map((text, at) =>
  fn(`partner.get_h${at}() returns int`, 'select 1', `HTTP\n@openapi ${text}`),
);
const CACHED = fn('get_cached(_n int) returns int', 'select _n', 'HTTP\n@cached _n');
const RELAYED = fn('get_relayed() returns void', 'select', 'HTTP\n@proxy GET /api/get-secret');

function options(own: object = {}, Auth: object = { CookieAuth: true, JwtAuth: true }, more: object = {}) {
  const NpgsqlRest = {
    ...SOURCES,
    OpenApiOptions: { Enabled: true, ...own },
    ProxyOptions: { Enabled: true },
    ...more,
  };
  const CacheOptions = { Enabled: true, InvalidateCacheSuffix: 'invalidate' };
  return { files: FILES, settings: { Auth: { JwtSecret: 'k'.repeat(32), ...Auth }, CacheOptions, NpgsqlRest } };
}

const site = served(SCHEMA + HIDDEN.join('') + CACHED + RELAYED, options());
const read = async (server: TestServer) => JSON.parse(await (await server.fetch('/openapi.json')).text());
const documentWith = (...given: Parameters<typeof options>) => site.with(options(...given), read);

let document: Awaited<ReturnType<typeof read>>;
beforeAll(async () => {
  document = await read(site.server);
});

const answerOf = (path: string, method = 'get') => document.paths[path][method].responses[200].content;
const text = { type: 'string', nullable: true };
const int = { type: 'integer', format: 'int32', nullable: true };

describe('the document', () => {
  test('is named after the database that REST opened, though another comes first', async () => {
    const ConnectionStrings = { first: 'postgres://user:pass@127.0.0.1/other', second: site.db.url };
    const { files, settings } = options();
    const given = { db: undefined, files, settings: { ...settings, ConnectionStrings } };
    expect((await site.with(given, read)).info.title).toBe(new URL(site.db.url).pathname.slice(1));
  });

  test('is valid in both versions', async () => {
    const newer = await documentWith({ SpecVersion: '3.1' });
    expect([document.openapi, newer.openapi]).toEqual(['3.0.3', '3.1.1']);
    expect(JSON.stringify(newer)).not.toContain('nullable');
    expect(JSON.stringify(newer)).toContain('"type":["string","null"]');
    await SwaggerParser.validate(structuredClone(document));
    await SwaggerParser.validate(newer);
    const ids = JSON.stringify(document).match(/"operationId":".*?"/g);
    expect(ids).toHaveLength(new Set(ids).size);
  });

  test('describes a function by its comment and its types', () => {
    expect(document.info).toEqual({ title: site.db.name, version: '1.0.0' });
    expect(document.paths['/api/get-hello'].get).toMatchObject({
      tags: ['public'],
      summary: 'Greets.',
      description: 'At &lt;b>length, `a<b`.',
      operationId: 'public_get_hello_get',
      parameters: [
        { name: 'who', in: 'query', required: true, schema: { type: 'string' } },
        { name: 'times', in: 'query', required: false, schema: { type: 'integer' } },
      ],
      responses: { 200: { content: { 'text/plain': { schema: { type: 'string' } } } } },
    });
    expect(document.paths['/api/move'].post.requestBody.content['application/json'].schema.properties).toMatchObject({
      toStreetName: text,
      all: { type: 'array', items: { properties: { streetName: text, zip: int } } },
    });
  });

  test('describes each kind of answer', () => {
    expect(answerOf('/api/contacts')['application/json'].schema.items.properties).toEqual({
      id: int,
      fullName: text,
      born: { ...text, format: 'date' },
      mood: { ...text, enum: ['glad', 'so "sad"', null] },
    });
    expect(answerOf('/api/summary', 'post')['application/json'].schema.properties).toMatchObject({
      people: { type: 'array' },
      result2: { type: 'integer' },
      result3: int,
    });
    expect(Object.keys(document.paths['/api/contacts'].put.responses)).toEqual(['204', 'default']);
    const types = ['get-page', 'get-report', 'get-relayed', 'get-cached/invalidate'];
    expect(types.flatMap((name) => Object.keys(answerOf(`/api/${name}`)))).toEqual([
      'text/html',
      '*/*',
      '*/*',
      'application/json',
    ]);
    expect(answerOf('/api/login', 'post')['application/json'].schema.properties).toHaveProperty('accessToken');
  });

  test('joins overloads, and paths that differ only in names', () => {
    const { properties, required } = document.paths['/api/pick'].post.requestBody.content['application/json'].schema;
    expect([Object.keys(properties), required]).toEqual([['a', 'b'], ['a']]);
    const shelves = document.paths['/shelves/{shelfName}/{id}'];
    expect(shelves.put.parameters).toMatchObject([{ name: 'shelfName', in: 'path' }, { name: 'id' }]);
  });

  test('has no internal endpoint, and no parameter that the server fills', () => {
    expect(document.paths).not.toHaveProperty(['/api/get-secret']);
    expect(document.paths['/api/get-me'].get).not.toHaveProperty('parameters');
  });
});

test('@openapi hides and tags, and leaves the endpoint served', async () => {
  expect(Object.keys(document.paths).filter((path) => /get-h\d|unlisted/.test(path))).toEqual([]);
  expect(await site.ask('/api/get-unlisted')).toBe('200 here');
  expect(document.paths['/api/partner/get-orders'].get.tags).toEqual(['Partner API']);
  expect(document.paths['/api/partner/get-hello'].get.tags).toEqual(['Dashboard', 'Reports']);
  expect(site.server.logged.filter((line) => /@(?:openapi|tsclient)/.test(line))).toEqual([
    expect.stringMatching(/^warn: function partner.get_h3 is left out/),
    expect.stringMatching(/^warn: function partner.get_h4 is left out/),
  ]);
  await site.with({}, async (server) => {
    expect([(await server.fetch('/openapi.json')).status, (await server.fetch('/swagger')).status]).toEqual([404, 404]);
    expect(server.logged.join()).not.toContain('@openapi');
  });
});

test.each([
  [{ IncludeSchemas: ['partner'] }, ['partner/get-hello', 'partner/get-orders']],
  [{ ExcludeSchemas: ['public'], NameNotSimilarTo: '%hello' }, ['partner/get-orders']],
  [{ IncludeSchemas: ['partner'], ExcludeSchemas: ['partner'] }, []],
  [{ NameSimilarTo: 'get_(h%|me)|summary' }, ['get-hello', 'get-me', 'partner/get-hello', 'summary']],
  [{ RequiresAuthorizationOnly: true }, ['get-me', 'partner/get-orders']],
])('the filter %j', async (filter, names) => {
  expect(Object.keys((await documentWith(filter)).paths).sort()).toEqual(names.map((name) => `/api/${name}`));
});

test('a pattern means what it does to PostgreSQL', async () => {
  const patterns = ['a_c', 'a\\_c', 'a.c', '%c', '(a|b)+c?', 'a[_.]c', 'a[^_]c', 'a{2}%', '[[:alpha:]]*', 'a$|^'];
  const names = ['abc', 'a_c', 'a.c', 'aab', 'a$', '^', 'é', ''];
  const rows = await site.db.rows(`select n, p, n similar to p
    from unnest(array['${names.join("','")}']) n, unnest(array['${patterns.join("','")}']) p where n || p <> 'é[[:alpha:]]*'`);
  expect(rows.map(([n, p]) => [n, p, similarTo(p ?? '')?.(n ?? '') ? 't' : 'f'])).toEqual(rows);
});

describe('security schemes', () => {
  const needs = (from: typeof document, path = '/api/get-me') => from.paths[path].get.security;

  test('are those that the server takes', async () => {
    expect(document.components.securitySchemes).toMatchObject({
      cookieAuth: { type: 'apiKey', in: 'cookie', name: 'dbedit.Cookies' },
      bearerAuth: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
    });
    expect(needs(document)).toEqual([{ cookieAuth: [] }, { bearerAuth: [] }]);
    expect(needs(document, '/api/get-hello')).toBeUndefined();
    const BasicAuth = { Enabled: true, UseDefaultPasswordHasher: false, Users: { ann: 'a-password' } };
    const basic = await documentWith({}, {}, { AuthenticationOptions: { BasicAuth } });
    expect(basic.components.securitySchemes).toEqual({ basicAuth: { type: 'http', scheme: 'basic' } });
    expect(needs(basic, '/api/get-hello')).toEqual([{ basicAuth: [] }]);
  });

  test('or those that are listed', async () => {
    const listed = await documentWith({
      SecuritySchemes: [
        { Name: 'token', Type: 'Http', Scheme: 'Bearer', BearerFormat: 'JWT', Description: 'From us' },
        { Name: 'key', Type: 'ApiKey', In: 'sid', ApiKeyLocation: 'Cookie' },
      ],
    });
    expect(listed.components.securitySchemes).toEqual({
      token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT', description: 'From us' },
      key: { type: 'apiKey', in: 'cookie', name: 'sid' },
    });
    expect(needs(listed)).toEqual([{ token: [] }, { key: [] }]);
  });
});

describe('the file and the page', () => {
  test('are there by default', async () => {
    expect(document.servers).toEqual([{ url: site.server.url }]);
    expect(JSON.parse(readFileSync(join(site.server.folder, 'npgsqlrest_openapi.json'), 'utf8'))).toEqual(document);
    const page = await site.fetch('/swagger/');
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'; script-src 'self';");
    const links = [...(await page.text()).matchAll(/(?:src|href)="(.*?)"/g)].map(([, link = '']) => link);
    const answers = await Promise.all(links.map((link) => site.ask(link)));
    expect(answers.map((answer) => answer.slice(0, 3))).toEqual(['200', '200', '200', '200']);
    expect(answers.at(-1)).toContain('"validatorUrl":null');
  });

  test('follow their settings', async () => {
    const given = options({
      UrlPath: '/v1/spec',
      SwaggerUiPath: '/v1/docs',
      FileName: 'sql/summary.sql',
      FileOverwrite: false,
      DocumentTitle: '<b>Shop',
      DocumentVersion: '2.1',
      DocumentDescription: 'All of it',
      AddCurrentServer: false,
      Servers: [{ Url: 'https://api.example.com/v1', Description: 'Live' }],
    });
    await site.with(given, async (server) => {
      expect(await (await server.fetch('/v1/spec')).json()).toMatchObject({
        info: { title: '<b>Shop', version: '2.1', description: 'All of it' },
        servers: [{ url: 'https://api.example.com/v1', description: 'Live' }],
      });
      const page = await server.fetch('/v1/docs');
      expect(page.headers.get('content-security-policy')).toContain("connect-src 'self' https://api.example.com;");
      expect(await page.text()).toContain('<title>&#60;b&#62;Shop</title>');
      expect(readFileSync(join(server.folder, 'sql/summary.sql'), 'utf8')).toBe(FILES['sql/summary.sql']);
    });
  });

  test('can be turned off, and a file that cannot be written stops nothing', async () => {
    await site.with(options({ FileName: null, SwaggerUiPath: null }), async (server) => {
      expect((await server.fetch('/swagger')).status).toBe(404);
      expect(existsSync(join(server.folder, 'npgsqlrest_openapi.json'))).toBe(false);
    });
    await site.with(options({ FileName: 'sql', UrlPath: null }), async (server) => {
      expect((await server.fetch('/openapi.json')).status).toBe(404);
      expect(server.logged).toContainEqual(expect.stringMatching(/^error: The file sql cannot be written/));
    });
  });
});

test.each([
  [{ NameSimilarTo: '(a' }, 'OpenApiOptions.NameSimilarTo must be a SIMILAR TO pattern'],
  [{ UrlPath: 'spec' }, 'OpenApiOptions.UrlPath must be a path'],
  [{ UrlPath: '/api/get-hello' }, 'both function public.get_hello and NpgsqlRest.OpenApiOptions.UrlPath'],
  [{ SwaggerUiPath: '/openapi.json' }, 'UrlPath and NpgsqlRest.OpenApiOptions.SwaggerUiPath'],
  [{ SecuritySchemes: [{ Name: 'key', Type: 'ApiKey' }] }, 'SecuritySchemes.0.In must name'],
])('%j stops the start', async (own, message) => {
  await expect(documentWith(own)).rejects.toThrow(message);
});
