import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import { served } from '../rest/support.ts';
import { FILES, SCHEMA, SOURCES } from './schema.ts';

const TSC = fileURLToPath(new URL('../../../node_modules/typescript/bin/tsc', import.meta.url));

function options(own: object, files: Record<string, string> = {}) {
  const ClientCodeGen = { FilePath: 'src/{0}Api.ts', ...own };
  const Auth = { BearerTokenAuth: true };
  return { files: { ...FILES, ...files }, settings: { Auth, NpgsqlRest: { ...SOURCES, ClientCodeGen } } };
}

const MODULE = "\ncomment on function get_flag is E'HTTP\\ntsclient_module = ../flags';";
const site = served(SCHEMA + MODULE, options({ IncludeParseRequestParam: true }));
const source = (server: TestServer, name = 'publicApi.ts') => readFileSync(join(server.folder, 'src', name), 'utf8');
const exported = (code: string) => [...code.matchAll(/^export async function (\S+?)\(/gm)].map(([, name]) => name);
const load = (server: TestServer, name: string) => import(pathToFileURL(join(server.folder, name)).href);

async function compile({ folder }: TestServer, usage = ''): Promise<void> {
  const strictness = [
    'strict',
    'noUnusedLocals',
    'noUnusedParameters',
    'noUncheckedIndexedAccess',
    'verbatimModuleSyntax',
  ];
  const compilerOptions = {
    ...Object.fromEntries(strictness.map((name) => [name, true])),
    target: 'es2020',
    module: 'nodenext',
    types: [],
    skipLibCheck: true,
    rootDir: 'src',
    outDir: 'out',
  };
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  writeFileSync(join(folder, 'src/usage.ts'), usage);
  const faults = await new Promise((resolve) => {
    execFile(process.execPath, [TSC, '-p', folder], (error, output) => resolve(error ? output || error.message : ''));
  });
  expect(faults).toBe('');
}

const USAGE = `
  import { contactsGet, getHello, item, summary } from './publicApi.js';
  export const mood: 'glad' | 'so "sad"' | null | undefined = (await contactsGet()).response[0]?.mood;
  export const count: number = (await summary()).response.result2;
  export const title: string | undefined = (await getHello({ who: 'a' })).error?.title;
  // @ts-expect-error
  await getHello({ times: 1 });
  // @ts-expect-error
  await item({ shelfName: 'a', id: null });
  // @ts-expect-error
  (await contactsGet()).response[0]?.full_name;`;

describe('the client, compiled', () => {
  let api: Awaited<ReturnType<typeof load>>;
  beforeAll(async () => {
    await compile(site.server, USAGE);
    api = await load(site.server, 'out/publicApi.js');
  });
  const answer = async (name: string, request?: object) => {
    const { response, error } = await api[name](request);
    expect(error).toBeUndefined();
    return response;
  };

  test('has a file for each schema or module, and no function for what is not public', () => {
    expect(readdirSync(join(site.server.folder, 'src'))).toEqual([
      'flagsApi.ts',
      'partnerApi.ts',
      'publicApi.ts',
      'usage.ts',
    ]);
    expect(Object.keys(api).filter((name) => /secret|unlisted/i.test(name))).toEqual([]);
    expect(source(site.server)).toContain(
      '/**\n * Greets.\n * At <b>length, `a<b`.\n *\n * GET /api/get-hello: function',
    );
  });

  test('calls routines', async () => {
    const { getFlag } = await load(site.server, 'out/flagsApi.js');
    expect(await api.getHello({ who: 'a&b=c +é', times: 2 })).toEqual({ status: 200, response: 'a&b=c +éa&b=c +é' });
    for (const on of [true, false, null]) expect((await getFlag({ on })).response).toBe(on);
    expect([await answer('pick', { a: 1 }), await answer('pick2', { a: 1, b: 2 })]).toEqual([1, 3]);
    expect(await answer('getNull', { t: null })).toEqual([null]);
    expect(await answer('getNull')).toEqual(['left out']);
    expect(await answer('getJson', { doc: 'text', docs: [[1], { a: 1 }] })).toEqual(['text', [[1], { a: 1 }]]);
    expect(await answer('call1OddÉ', { 'a"b': 'x' })).toEqual([{ 'x*/y': 'xnone' }]);
  });

  test('keeps every digit', async () => {
    expect(await answer('getBig', { n: 9007199254740993n })).toBe('9007199254740993');
    expect(await answer('getBig', { n: -5 })).toBe(-5);
    expect(await answer('exact', { n: -9007199254740993n, d: '0.10000000000000000001' })).toEqual([
      { n: '-9007199254740993', d: '0.10000000000000000001', t: '"-9007199254740993' },
    ]);
    expect(await answer('exact', { n: 2 ** 53, d: '1.50' })).toMatchObject([{ n: 2 ** 53, d: 1.5 }]);
  });

  test('passes arrays, composite values and paths', async () => {
    for (const items of [[], ['one'], ['a,b', '"', '']]) expect(await answer('getList', { items })).toEqual(items);
    await expect(api.getList({ items: [null] })).rejects.toThrow('takes no null in items');
    const all = [{ streetName: 'Elm', zip: 2 }, null];
    expect(await answer('move', { toStreetName: 'Oak', toZip: 1, all })).toEqual([
      { first: { streetName: 'Oak', zip: 1 }, others: all },
    ]);
    expect(await answer('item', { shelfName: 'a/b?#%', id: 2 })).toEqual({ shelf: 'a/b?#%', id: 2 });
    expect(await answer('renameItem', { shelf: 'a', no: 1, name: 'b' })).toBe('a1b');
    await expect(api.item({ shelfName: '..', id: 2 })).rejects.toThrow('cannot stand in a path');
  });

  test('calls every operation on a table, and SQL files', async () => {
    const row = (id: number, fullName: string) => ({ id, fullName, born: null, mood: null });
    expect((await api.contactsPut({ fullName: 'Ann' })).status).toBe(204);
    expect(await answer('contactsPutReturning', { fullName: 'Bob' })).toEqual([row(2, 'Bob')]);
    await answer('contactsPutOnConflictDoNothing', row(3, 'Cy'));
    expect(await answer('contactsPutOnConflictDoNothingReturning', row(3, 'No'))).toEqual([]);
    await answer('contactsPutOnConflictDoUpdate', row(1, 'Anna'));
    expect(await answer('contactsPutOnConflictDoUpdateReturning', row(4, 'Di'))).toEqual([row(4, 'Di')]);
    await answer('contactsPost', { id: 2, mood: 'so "sad"' });
    expect(await answer('contactsPostReturning', { id: 2, born: '2001-02-03' })).toEqual([
      { id: 2, fullName: 'Bob', born: '2001-02-03', mood: 'so "sad"' },
    ]);
    await answer('contactsDelete', { id: 2 });
    expect(await answer('contactsDeleteReturning', { id: 4 })).toEqual([row(4, 'Di')]);
    expect(await answer('contactsGet', { fullName: 'Cy' })).toEqual([row(3, 'Cy')]);
    expect(await answer('findNames', { least: 1 })).toEqual(['Anna', 'Cy']);
    expect(await answer('summary')).toEqual({ people: [{ id: 1, name: 'Ann' }], result2: 0, result3: 5 });
  });

  test("names a method's only variant plainly, and takes a row back", async () => {
    const [note] = await answer('notesPut', { body: 'four' });
    await answer('notesPost', { ...note, body: 'one' });
    expect(await answer('notesGet')).toEqual([{ id: 1, body: 'one', size: 3 }]);
  });

  test('gives files as they are', async () => {
    const bytes = new Uint8Array([0, 255, 1]);
    expect(new Uint8Array(await (await answer('echoBytes', { data: bytes.buffer })).arrayBuffer())).toEqual(bytes);
    expect(await answer('getPage')).toContain('<td>1</td>');
    expect(await (await api.getReport({ format: 'json' })).json()).toEqual([{ a: 1 }]);
  });

  test('reports errors, and signs in', async () => {
    const { getOrders } = await load(site.server, 'out/partnerApi.js');
    expect(await api.fail()).toMatchObject({ status: 400, response: undefined, error: { title: 'No stock' } });
    expect((await api.getMe()).error).toEqual({ status: 401, title: 'Unauthorized' });
    expect((await api.login({ name: 'nobody' })).status).toBe(401);
    const as = async (name: string) => {
      const authorization = `Bearer ${JSON.parse(await answer('login', { name })).accessToken}`;
      return (init: RequestInit) => ({ ...init, headers: { ...init.headers, authorization } });
    };
    expect((await api.getMe(await as('ann'))).response).toBe('ann');
    expect((await getOrders(await as('ann'))).status).toBe(403);
    expect((await getOrders(await as('admin'))).response).toBe(3);
    expect((await api.logout()).status).toBe(200);
  });
});

describe('the options', () => {
  test('for imports, URLs and exported types', async () => {
    const shared = `export let baseUrl = '', token = '';
      export const use = (url: string, given: string) => { baseUrl = url; token = given; };
      export const parseQuery = (_: object) => '?who=imported';`;
    const own = {
      FilePath: 'src/api.ts',
      CreateSeparateTypeFile: true,
      ExportTypes: true,
      ExportUrls: true,
      IncludeStatusCode: false,
      IncludeParseUrlParam: true,
      ImportBaseUrlFrom: './shared.js',
      ImportParseQueryFrom: './shared.js',
      CustomImports: ['import { token } from "./shared.js";'],
      CustomHeaders: { Authorization: '"Bearer " + token' },
    };
    await site.with(options(own, { 'src/shared.ts': shared }), async (server) => {
      await compile(server, `import type { IAddress } from './apiTypes.js'; export const to: IAddress = { zip: 1 };`);
      const [api, { use }] = [await load(server, 'out/api.js'), await load(server, 'out/shared.js')];
      use(server.url, '');
      use(server.url, JSON.parse(await api.login({ name: 'ann' })).accessToken);
      expect(await api.getMe()).toBe('ann');
      expect(await api.publicGetHello({}, (url: string) => `${url}&times=2`)).toBe('importedimported');
      expect(await api.partnerGetHello()).toBe('partner');
      expect(api.itemUrl({ shelfName: 'a b', id: 1 })).toBe(`${server.url}/shelves/a%20b/1`);
      await expect(api.fail()).rejects.toMatchObject({ status: 400, title: 'No stock' });
    });
  });

  test('for names, shared models and errors', async () => {
    const own = {
      BySchema: false,
      CreateSeparateTypeFile: true,
      UniqueModels: true,
      UseRoutineNameInsteadOfEndpoint: false,
      IncludeSchemaInNames: true,
      DefaultJsonType: 'unknown',
      ErrorType: 'string',
      ErrorExpression: 'await response.text()',
      ErrorTypeName: 'Fault',
      ResultTypeName: 'Outcome',
      CommentHeaderIncludeComments: false,
      CustomHost: 'https://api.example.com/',
      HeaderLines: ['// at {0}'],
    };
    await site.with(options(own), async (server) => {
      await compile(server);
      const [code, types] = [source(server), source(server, 'publicApiTypes.d.ts')];
      expect(code).toMatch(/^\/\/ at \d{4}-.*\n\/\/\/ <reference/);
      expect(exported(code)).toEqual(
        expect.arrayContaining(['publicShelvesShelfNameId', 'publicContactsReturningPut', 'partnerPartnerGetOrders']),
      );
      for (const part of ['"https://api.example.com";', 'type Fault = string;', 'Outcome<unknown', 'text()) as Fault'])
        expect(code).toContain(part);
      expect(code).not.toContain('Greets');
      expect(types.match(/ fullName: /g)).toHaveLength(1);
    });
  });

  test('for JavaScript, and for leaving things out', async () => {
    const own = {
      SkipTypes: true,
      IncludeHost: false,
      IncludeParseUrlParam: true,
      CommentHeader: 'None',
      SkipSchemas: ['partner'],
      SkipRoutineNames: ['contacts'],
      SkipFunctionNames: ['notesPut'],
      SkipPaths: ['/api/fail'],
    };
    await site.with(options(own), async (server) => {
      expect(readdirSync(join(server.folder, 'src'))).toEqual(['flagsApi.js', 'publicApi.js']);
      const code = source(server, 'publicApi.js');
      expect(exported(code).filter((name) => /contacts|notes|fail/.test(name ?? ''))).toEqual([
        'notesGet',
        'notesPost',
        'notesDelete',
      ]);
      expect(code).not.toContain('GET /api');
      const api = await import(`data:text/javascript,${encodeURIComponent(code)}`);
      expect((await api.getBig({ n: 4 }, (url: string) => server.url + url)).response).toBe(4);
    });
  });

  test('for not writing', async () => {
    await site.with(options({ FileOverwrite: false }, { 'src/publicApi.ts': 'mine' }), async (server) =>
      expect([source(server), exported(source(server, 'flagsApi.ts'))]).toEqual(['mine', ['getFlag']]),
    );
    await site.with(options({ Enabled: false }), async ({ folder }) =>
      expect(existsSync(join(folder, 'src'))).toBe(false),
    );
    await site.with(options({ Enabled: true, FilePath: null }), async ({ logged }) =>
      expect(logged).toContainEqual(expect.stringContaining('ClientCodeGen.FilePath is not set')),
    );
  });
});
