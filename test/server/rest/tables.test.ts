import { describe, expect, test } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import { ask as askOf, served } from './support.ts';

const table = (name: string, comment: string, columns = 'id int primary key, name text') =>
  `create table ${name} (${columns}); comment on table ${name} is '${comment}';`;
const crud = (CrudSource: object = {}) => ({
  settings: { NpgsqlRest: { CrudSource: { Enabled: true, ...CrudSource } } },
});

const site = served(
  `${table('contacts', 'HTTP', `id serial primary key, full_name text not null, email text, tag text default 'new'`)}
  ${table('pairs', 'HTTP', 'a int, b int, note text, primary key (a, b)')}
  ${table('stock', 'HTTP', 'id int generated always as identity primary key, qty int, twice int generated always as (qty * 2) stored, doc json')}
  ${table('"Odd ""Name"""', 'HTTP GET /odd\nHTTP PUT /odd', '"a ""b" text')}
  ${table('keyless', 'HTTP', 'name text')}
  ${table('private', 'Not published')}
  ${table('chosen', 'HTTP\n@disabled   -- all\n@enabled select, insert_returning, update, delete')}
  ${table('aliased', 'HTTP\n@disabled\n@enabled get, put, update_returning, delete_returning, on_conflict_do_nothing')}
  ${table('read_only', 'HTTP\n@disabled insert, update, delete')}
  ${table('append_only', 'HTTP\n@disabled update, delete')}
  ${table('terse', 'HTTP\ndisabled returning')}
  ${table('synced', 'HTTP\n@disabled\nfor on_conflict\n@enabled')}
  ${table('scoped', 'HTTP\nfor read\nX-Scope: reading\nfor create post\nX-Scope: writing\nfor delete\n@authorise')}
  ${table('mistyped', 'HTTP\nfor selct\nX-Scope: reading')}
  ${table('guarded', 'HTTP\nfor update\n@authorize editor')}
  ${table('users', 'HTTP GET /v1/users\nHTTP POST /v1/users')}
  ${table('items', 'for select\nHTTP GET /items/{id}\n@single')}
  insert into items values (1, 'one'), (2, 'two');
  create view counted as select count(*) as item_count from items; comment on view counted is 'HTTP';
  create view named as select * from users; comment on view named is 'HTTP';`,
  crud(),
);
const { ask } = site;
const put = (path: string, json: unknown) => ask(path, { method: 'PUT', json });
const remove = (path: string) => ask(path, { method: 'DELETE' });

const INSERTS = ['PUT', 'PUT/returning'];
const KEEPING = ['PUT/on-conflict-do-nothing', 'PUT/on-conflict-do-nothing/returning'];
const UPSERTS = ['PUT/on-conflict-do-update', 'PUT/on-conflict-do-update/returning'];
const ALL = ['GET', ...INSERTS, ...KEEPING, ...UPSERTS, 'POST', 'POST/returning', 'DELETE', 'DELETE/returning'];

/** Those that know which parameters they take. */
async function routesAt(path: string, server: TestServer = site.server): Promise<string[]> {
  const answers = ALL.map((route) => {
    const [, method = '', suffix] = /^(\w+)(.*)$/.exec(route) ?? [];
    return askOf(server, `${path}${suffix}?unknown=1`, {
      method,
      json: /^P/.test(method) ? { unknown: 1 } : undefined,
    });
  });
  return (await Promise.all(answers)).flatMap((answer, at) => (answer.includes('It takes') ? (ALL[at] ?? []) : []));
}

describe('operations', () => {
  test('insert, select, update and delete', async () => {
    expect(await put('/api/contacts/', { fullName: 'Al' })).toBe('204');
    const bo = '{"id":2,"fullName":"Bo","email":"b@example.com","tag":"new"}';
    expect(await put('/api/contacts/returning/', { fullName: 'Bo', email: 'b@example.com' })).toBe(`200 [${bo}]`);
    expect(await ask('/api/contacts/?fullName=Bo&tag=new')).toBe(`200 [${bo}]`);
    expect(await ask(`/api/contacts?fullName=${encodeURIComponent("' or true --")}`)).toBe('200 []');
    expect(await ask('/api/contacts', { json: { id: 1, tag: null } })).toBe('204');
    expect(await ask('/api/contacts/returning', { json: { id: 1, email: 'a' } })).toBe(
      '200 [{"id":1,"fullName":"Al","email":"a","tag":null}]',
    );
    expect(await remove('/api/contacts?id=1&email=other')).toBe('204');
    expect(await (await site.fetch('/api/contacts')).json()).toHaveLength(2);
    expect(await remove('/api/contacts?id=1')).toBe('204');
    expect(await remove('/api/contacts/returning?id=2')).toBe(`200 [${bo}]`);
    expect(await ask('/api/contacts')).toBe('200 []');
  });

  test('the four inserts that meet a conflict', async () => {
    expect(await put('/api/pairs/on-conflict-do-nothing', { a: 1, b: 1, note: 'first' })).toBe('204');
    expect(await put('/api/pairs/on-conflict-do-nothing/returning', { a: 1, b: 1, note: 'lost' })).toBe('200 []');
    expect(await put('/api/pairs/on-conflict-do-update', { a: 1, b: 1 })).toBe('204');
    expect(await ask('/api/pairs')).toBe('200 [{"a":1,"b":1,"note":"first"}]');
    expect(await put('/api/pairs/on-conflict-do-update/returning', { a: 1, b: 1, note: 'new' })).toBe(
      '200 [{"a":1,"b":1,"note":"new"}]',
    );
  });

  test('without the whole key, no row is updated or deleted', async () => {
    await site.db.run(`truncate pairs; insert into pairs values (1, 1, 'x'), (1, 2, 'x')`);
    expect(await remove('/api/pairs')).toMatch(/^404 .*a is missing/);
    expect(await remove('/api/pairs?a=1&note=x')).toMatch(/^404 .*b is missing/);
    expect(await remove('/api/pairs?a=&b=')).toBe('204');
    expect(await ask('/api/pairs', { json: { a: 1, note: 'y' } })).toMatch(/^404 .*b is missing/);
    expect(await ask('/api/pairs', { json: { a: null, b: null, note: 'y' } })).toBe('204');
    expect(await ask('/api/pairs', { json: { a: 1, b: 1 } })).toMatch(/^400 .*at least one column/);
    expect(await site.db.rows('select note from pairs')).toEqual([['x'], ['x']]);
  });

  test('generated columns are only read, and JSON and NULL can be filtered by', async () => {
    expect(await put('/api/stock/returning', {})).toBe('200 [{"id":1,"qty":null,"twice":null,"doc":null}]');
    expect(await put('/api/stock', { twice: 1 })).toMatch(/^404 .*It takes qty, doc in/);
    expect(await put('/api/stock/on-conflict-do-update', { id: 7, qty: 2, doc: { a: 1 } })).toBe('204');
    expect(await ask('/api/stock?doc={"a": 1}')).toBe('200 [{"id":7,"qty":2,"twice":4,"doc":{"a":1}}]');
    expect(await ask('/api/stock?qty=')).toMatch(/^200 \[\{"id":1,[^{]*$/);
  });

  test('names that need quotes', async () => {
    expect(await put('/odd/returning', { 'a "b': 'x' })).toBe('200 [{"a \\"b":"x"}]');
  });

  test('a broken rule is described without the table or its values', async () => {
    expect(await put('/api/contacts', { email: 'secret' })).toBe(
      '500 {"title":"A required value is missing","status":500,"detail":"23502"}',
    );
  });
});

describe('which are published', () => {
  test.each([
    ['/api/contacts', ALL],
    ['/api/private', []],
    ['/api/keyless', ['GET', ...INSERTS]],
    ['/api/counted', ['GET']],
    ['/api/named', ['GET', ...INSERTS]],
    ['/api/chosen', ['GET', 'PUT/returning', 'POST', 'DELETE']],
    ['/api/aliased', ['GET', 'PUT', ...KEEPING, 'POST/returning', 'DELETE/returning']],
    ['/api/read-only', ['GET']],
    ['/api/append-only', ['GET', ...INSERTS, ...KEEPING]],
    ['/api/terse', ALL.filter((route) => !route.endsWith('returning'))],
    ['/api/synced', [...KEEPING, ...UPSERTS]],
    ['/api/scoped', ALL.filter((route) => !route.startsWith('DELETE'))],
    ['/api/mistyped', []],
    ['/api/guarded', ['GET', ...INSERTS, ...KEEPING, 'DELETE', 'DELETE/returning']],
    ['/v1/users', ['GET', 'POST', 'POST/returning']],
    ['/api/users', []],
    ['/api/items', []],
  ])('%s', async (path, routes) => {
    expect(await routesAt(path)).toEqual(routes);
  });

  test('a scope has its own annotations and path', async () => {
    expect((await site.fetch('/api/scoped')).headers.get('x-scope')).toBe('reading');
    expect((await site.fetch('/api/scoped', { method: 'PUT', json: { id: 1 } })).headers.get('x-scope')).toBe(
      'writing',
    );
    expect(await ask('/items/2')).toBe('200 {"id":2,"name":"two"}');
    expect(await ask('/api/counted')).toBe('200 [{"itemCount":2}]');
  });

  test('a fault is reported once, with the operations that it closes', () => {
    expect(site.server.logged.filter((line) => /scoped|mistyped/.test(line))).toEqual([
      expect.stringContaining('mistyped is not served: “selct” after “for” is not a tag'),
      expect.stringContaining('table public.scoped (delete, delete_returning) is not served: @authorise'),
    ]);
  });

  test.each([
    [{}, ALL, []],
    [{ CommentsMode: 'ParseAll' }, ALL, []],
    [{ CommentsMode: 'ParseAll', CrudSource: { Enabled: true } }, ALL, ALL],
    [{ CrudSource: { Enabled: false } }, [], []],
  ])('with %j', (NpgsqlRest, tagged, untagged) =>
    site.with({ settings: { NpgsqlRest } }, async (server) => {
      expect(await routesAt('/api/contacts', server)).toEqual(tagged);
      expect(await routesAt('/api/private', server)).toEqual(untagged);
    }),
  );

  test('CrudTypes, and CrudSource’s own CommentsMode and filters', () =>
    site.with(
      crud({ CrudTypes: ['Select', 'DeleteReturning'], CommentsMode: 'ParseAll', ExcludeNames: ['pairs'] }),
      async (server) => {
        expect(await routesAt('/api/private', server)).toEqual(['GET', 'DELETE/returning']);
        expect(await routesAt('/api/pairs', server)).toEqual([]);
      },
    ));

  test('the URL patterns', () => {
    const kinds = [
      'Returning',
      'OnConflictDoNothing',
      'OnConflictDoNothingReturning',
      'OnConflictDoUpdate',
      'OnConflictDoUpdateReturning',
    ];
    return site.with(
      crud(Object.fromEntries(kinds.map((kind, at) => [`${kind}UrlPattern`, `{0}/v${at}`]))),
      async (server) => {
        const answers: string[] = [];
        for (const at of kinds.keys())
          answers.push(
            await askOf(server, `/api/pairs/v${at}`, { method: 'PUT', json: { a: 5, b: 5, note: `${at}` } }),
          );
        expect(answers).toEqual([
          '200 [{"a":5,"b":5,"note":"0"}]',
          '204',
          '200 []',
          '204',
          '200 [{"a":5,"b":5,"note":"4"}]',
        ]);
      },
    );
  });
});
