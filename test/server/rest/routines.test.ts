import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../support/seeded.ts';
import { fn, POST, plpgsql, served } from './support.ts';

const site = served(`
  create schema my_shop;
  create type mood as enum ('sad', 'glad');
  create domain short as varchar(3);
  create type address as (street_name text, zip int);
  create type person as (name text, home address, tags text[], past address[]);
  create table notes (id serial primary key, body text);
  ${fn('get_twins() returns table(a_b int, "aB" int)', 'select 1, 2')}
  ${fn('get_ides() returns setof timestamptz', `select timestamptz '0044-03-15 12:00+00 BC'`)}
  ${fn('hello(_first_name text) returns text', `select 'Hello, ' || _first_name`)}
  ${fn('get_volatile() returns int', 'select 1')}
  ${fn('my_shop.steady() returns boolean', 'select true', 'HTTP', 'language sql stable')}
  ${fn('hidden() returns int', 'select 1', 'Not published.')}
  ${fn('nothing() returns void', 'select')}
  ${fn('get_exact(_big bigint, _price numeric) returns table(big bigint, unit_price numeric)', 'select _big, _price', 'HTTP POST')}
  ${fn('get_set(_n int) returns setof int', 'select generate_series(1, _n)')}
  ${fn('get_named() returns table(user_id int)', 'values (1), (null)')}
  ${fn('get_outs(_a int, out sum_up int, out twice int)', 'select _a + 1, _a * 2')}
  ${fn('get_unnamed(int, int default 5, out int, out int)', 'select $1, $2')}
  ${fn('get_records() returns setof record', `values (1, 'a b'), (2, null)`)}
  ${fn('get_row() returns notes', `select 1, 'x'`)}
  ${fn(
    'get_kinds() returns table(a float8, b numeric, c bool, d date, e timestamp, f timestamptz, g bytea, h jsonb, i mood, j int[], k box[], l interval)',
    `select 'Infinity'::float8, 'NaN'::numeric, false, date '2026-01-02', timestamp '2026-01-02 03:04:05.678',
      timestamptz '2026-01-02 03:04:05+00', '\\x00ff'::bytea, '{"n": 1.10}'::jsonb, 'glad'::mood, '[0:1][1:2]={{1,2},{3,NULL}}'::int[],
      array[box '(1,1),(0,0)', box '(2,2),(0,0)'], interval '1 day'`,
  )}
  ${fn('get_defaults(_a int default 1, _b int default 2, _c text default null) returns text', `select concat_ws(',', _a, _b, _c)`)}
  ${fn('get_sum(_base int default 100, variadic _n int[] default array[0]) returns bigint', 'select _base + sum(n) from unnest(_n) n')}
  ${fn('echo_person(_p person) returns person', 'select _p', 'HTTP\n@nested')}
  ${fn('echo_json(_doc json) returns json', 'select _doc')}
  ${fn('echo_bytes(_b bytea) returns bytea', 'select _b')}
  ${fn('echo_short(_s short, _c char(5)) returns text', 'select _s || _c')}
  ${fn('get_homes() returns table(id int, home address)', `values (1, ('Main', 10)::address), (2, null)`)}
  ${fn('get_two_homes() returns table(a address, b address)', `select ('x', 1)::address, ('y', 2)::address`)}
  ${fn('strictly(_a int) returns int', 'select _a', 'HTTP', 'language sql strict')}
  ${fn('get_any(_a anyelement) returns int', 'select 1')}
  ${plpgsql('sent_back(_t text) returns text', 'return _t;', 'HTTP PATCH /v1/back')}
  create function get_over() returns text language sql as $$ select 'none' $$;
  create function get_over(_a int) returns text language sql as $$ select 'a' $$;
  create function get_over(_a int, _b int) returns text language sql as $$ select 'ab' $$;
  create function get_over(_a text) returns text language sql as $$ select 'twin' $$;
  comment on function get_over() is 'HTTP'; comment on function get_over(int) is 'HTTP';
  comment on function get_over(int, int) is 'HTTP'; comment on function get_over(text) is 'HTTP';
  ${fn('first_here() returns int', 'select 1', 'HTTP GET /same/')}
  ${fn('second_here() returns int', 'select 2', 'HTTP GET /same')}
  create procedure add_note(_body text) language plpgsql as $$
    begin insert into notes (body) values (_body); commit; insert into notes (body) values ('undone'); rollback; end $$;
  create procedure split(_n int, out half int, inout _label text default 'x') language plpgsql as $$ begin half := _n / 2; end $$;
  comment on procedure add_note is 'HTTP'; comment on procedure split is 'HTTP';
`);
const { ask } = site;
const typeOf = async (...given: Parameters<typeof ask>) => (await site.fetch(...given)).headers.get('content-type');

describe('routes', () => {
  test('a volatile function is a POST with a JSON body and camelCase names', async () => {
    expect(await ask('/api/hello', { json: { firstName: "O'Neil" } })).toBe("200 Hello, O'Neil");
    expect(await typeOf('/api/hello/', { json: { firstName: '' } })).toBe('text/plain; charset=utf-8');
    const refusal = await site.fetch('/api/hello/');
    expect([refusal.status, refusal.headers.get('allow')]).toEqual([405, 'POST']);
  });

  test('a stable function, or one named get, is a GET, under its schema', async () => {
    expect(await ask('/api/get-volatile')).toBe('200 1');
    expect(await ask('/api/my-shop/steady')).toBe('200 t');
    expect(await ask('/api/my-shop/steady', { method: 'HEAD' })).toBe('200');
  });

  test('the HTTP line publishes, and may give the method and the path', async () => {
    expect(await ask('/api/hidden', POST)).toMatch(/^404/);
    expect(await ask('/v1/back', { method: 'PATCH', json: { t: 'x' } })).toBe('200 x');
  });

  test('overloads are told apart by the names that are sent', async () => {
    expect(await ask('/api/get-over')).toBe('200 none');
    expect(await ask('/api/get-over?a=1')).toBe('200 a');
    expect(await ask('/api/get-over?b=1&a=1')).toBe('200 ab');
  });

  test('a second endpoint on one route, and a type with no form, are reported', async () => {
    expect(await ask('/same')).toBe('200 1');
    expect(site.server.logged.filter((line) => line.startsWith('error'))).toEqual([
      expect.stringContaining('function public.get_any is not served: Its type anyelement'),
      expect.stringContaining(
        'get_over(text) is not served: function public.get_over(integer) already has GET /api/get-over',
      ),
      expect.stringContaining('second_here is not served: function public.first_here already has GET /same'),
    ]);
  });
});

describe('answers', () => {
  test('void, and a strict function given NULL, are 204', async () => {
    expect(await ask('/api/nothing', POST)).toBe('204');
    expect(await ask('/api/strictly', { json: { a: null } })).toBe('204');
    expect(await ask('/api/strictly', { json: { a: 1 } })).toBe('200 1');
  });

  test('sets are arrays, and one row is an object', async () => {
    expect(await ask('/api/get-set?n=3')).toBe('200 [1,2,3]');
    expect(await ask('/api/get-set?n=0')).toBe('200 []');
    expect(await typeOf('/api/get-set?n=0')).toBe('application/json; charset=utf-8');
    expect(await ask('/api/get-named')).toBe('200 [{"userId":1},{"userId":null}]');
    expect(await ask('/api/get-outs?a=3')).toBe('200 {"sumUp":4,"twice":6}');
    expect(await ask('/api/get-unnamed?$1=3')).toBe('200 {"column1":3,"column2":5}');
    expect(await ask('/api/get-row')).toBe('200 {"id":1,"body":"x"}');
    expect(await ask('/api/get-records')).toBe('200 [["1","a b"],["2",null]]');
  });

  test('numbers keep their digits both ways', async () => {
    const body = '{"big":9223372036854775807,"price":0.10000000000000000000010}';
    expect(await ask('/api/get-exact', { ...POST, body })).toBe(`200 [${body.replace('price', 'unitPrice')}]`);
  });

  test('each type has its form in JSON', async () => {
    const text = await (await site.fetch('/api/get-kinds')).text();
    expect(text).toContain('"h":{"n": 1.10}');
    const [{ f, ...row }] = JSON.parse(text);
    expect(new Date(f).toISOString()).toBe('2026-01-02T03:04:05.000Z');
    expect(row).toEqual({
      ...{ a: 'Infinity', b: 'NaN', c: false, d: '2026-01-02', e: '2026-01-02T03:04:05.678', g: '\\x00ff' },
      ...{ h: { n: 1.1 }, i: 'glad', j: JSON.parse('[[1,2],[3,null]]'), k: ['(1,1),(0,0)', '(2,2),(0,0)'], l: '1 day' },
    });
  });

  test('an offset has its minutes, before Christ too', async () => {
    expect(await ask('/api/get-ides')).toMatch(/^200 \["0044-03-1\dT[\d:]+[+-]\d\d:\d\d(?::\d\d)? BC"\]$/);
  });

  test('two columns with one name in JSON are both sent', async () => {
    expect(await ask('/api/get-twins')).toBe('200 [{"aB":1,"column2":2}]');
  });

  test('a composite column is spread, unless its fields would hide others', async () => {
    expect(await ask('/api/get-homes')).toBe(
      '200 [{"id":1,"streetName":"Main","zip":10},{"id":2,"streetName":null,"zip":null}]',
    );
    expect(await ask('/api/get-two-homes')).toBe(
      '200 [{"a":{"streetName":"x","zip":1},"b":{"streetName":"y","zip":2}}]',
    );
  });

  test('json and bytes are sent as they are', async () => {
    expect(await ask('/api/echo-json', { ...POST, body: '{"doc":{"a":[1.50,"é"]}}' })).toBe('200 {"a":[1.50,"é"]}');
    expect(await ask('/api/echo-json', { json: { doc: 'text' } })).toBe('200 "text"');
    const response = await site.fetch('/api/echo-bytes', { json: { b: '\\x00ff' } });
    expect(response.headers.get('content-type')).toBe('application/octet-stream');
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255]);
  });

  test('a procedure may commit, and gives its OUT parameters', async () => {
    expect(await ask('/api/add-note', { json: { body: 'kept' } })).toBe('204');
    expect(await site.db.rows('select body from notes')).toEqual([['kept']]);
    expect(await ask('/api/split', { json: { n: 9 } })).toBe('200 {"half":4,"label":"x"}');
  });
});

describe('parameters', () => {
  test('one that is left out takes its default', async () => {
    expect(await ask('/api/get-defaults')).toBe('200 1,2');
    expect(await ask('/api/get-defaults?c=z')).toBe('200 1,2,z');
    expect(await ask('/api/get-defaults?b=7')).toBe('200 1,7');
  });

  test('a variadic one repeats its name', async () => {
    expect(await ask('/api/get-sum?n=1&n=2')).toBe('200 103');
    expect(await ask('/api/get-sum?base=5')).toBe('200 5');
  });

  test('a composite one is an object, or a parameter for each field', async () => {
    expect(await ask('/api/echo-person', { json: { pName: 'Al', pTags: [] } })).toBe(
      '200 {"name":"Al","home":null,"tags":[],"past":null}',
    );
    expect(await ask('/api/echo-person', { json: { p: { nme: 1 } } })).toMatch(/^400 .*p has no field “nme”/);
  });

  test('any text survives inside arrays and composites', async () => {
    const text = fc.option(fc.string({ unit: fc.constantFrom(...'"\\,(){} \n\té😀a', 'NULL') }));
    const home = fc.record({ streetName: text, zip: fc.option(fc.integer()) });
    const person = fc.record({ name: text, home, tags: fc.array(text), past: fc.array(fc.option(home)) });
    const echoes = async (p: unknown) =>
      void expect(await (await site.fetch('/api/echo-person', { json: { p } })).json()).toEqual(p);
    await fc.assert(fc.asyncProperty(person, echoes), seeded(60));
  });

  test('a value is never cut to fit', async () => {
    expect(await ask('/api/echo-short', { json: { s: 'abc', c: 'defg' } })).toBe('200 abcdefg');
    expect(await ask('/api/echo-short', { json: { s: 'abcd', c: '' } })).toMatch(/^400 .*s is not a valid short/);
  });

  test.each([
    ['/api/get-set?n=x', {}, /^400 .*n is not a valid integer/],
    ['/api/get-set?n=1&n=2', {}, /^400 .*n is given more than once/],
    ['/api/get-set?m=1', {}, /^404 .*no parameter “m”. It takes n in the query string/],
    ['/api/hello', POST, /^404 .*firstName is missing/],
    ['/api/hello', { json: { firstName: 'a\0' } }, /^400 .*firstName is not a valid text/],
    ['/api/strictly', { json: { a: [1] } }, /^400 .*a is not a valid integer/],
    ['/api/hello', { ...POST, body: '{"firstName":' }, /^400 .*is not valid JSON/],
    ['/api/hello', { json: [] }, /^400 .*is not a JSON object/],
    [
      '/api/echo-json',
      { ...POST, body: `{"doc":${'['.repeat(9999)}${']'.repeat(9999)}}` },
      /^400 .*nested more than 64/,
    ],
  ])('a wrong request to %s is told why (%#)', async (path, init, answer) => {
    expect(await ask(path, init)).toMatch(answer);
  });
});
