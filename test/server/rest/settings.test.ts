import { describe, expect, test } from 'vitest';
import { createDatabase } from '../../support/databases.ts';
import { ask, fn, plpgsql, served } from './support.ts';

const site = served(
  `
  create schema shop;
  create type pair as (a int, b int);
  create table secrets (word text unique); insert into secrets values ('hush');
  ${fn('get_one() returns int', 'select 1')}
  ${plpgsql('shop.get_two() returns int', 'return 2;')}
  ${fn('get_bare() returns int', 'select 3', '')}
  ${fn('get_off() returns int', 'select 4', '@disabled')}
  ${fn('get_text(_the_text text default null) returns table(the_text text)', 'select _the_text')}
  ${fn('get_null() returns text', 'select null')}
  ${fn('get_pair(_p pair) returns table(n int, p pair)', 'select 1, _p')}
  ${fn('get_setting(_name text, _more json default null) returns text', `select coalesce(_more->>'host', current_setting(_name, true))`)}
  ${fn('get_slow() returns void', 'select pg_sleep(60)')}
  ${fn('get_secret(_word text, _password text) returns int', 'select 1')}
  ${plpgsql('get_hushed(_word text) returns int', `raise notice '%', _word; return _word::int;`, 'HTTP\n@sensitive')}
  ${plpgsql('get_notice() returns void', `raise notice 'noted';`)}
  ${plpgsql('get_raised(_code text) returns void', `raise exception 'Too dear' using errcode = _code, detail = 'inner', hint = 'inner';`)}
  ${plpgsql('get_twice() returns void', `insert into secrets values ('hush');`, 'HTTP\n@error_code_policy strict')}
`,
  {
    settings: {
      ErrorHandlingOptions: {
        ErrorCodePolicies: [
          { Name: 'strict', ErrorCodes: { 23505: { StatusCode: 409, Title: 'Taken', Details: 'Choose another' } } },
        ],
      },
    },
  },
);

const rest = (NpgsqlRest: object, more: object = {}) => ({ settings: { NpgsqlRest, ...more } });

describe('NpgsqlRest', () => {
  test.each([
    [{}, '12'],
    [{ CommentsMode: 'OnlyWithHttpTag' }, '12'],
    [{ CommentsMode: 'ParseAll' }, '123'],
    [{ CommentsMode: 'Ignore' }, '1234'],
    [{ IncludeSchemas: ['shop'] }, '2'],
    [{ ExcludeSchemas: ['shop'] }, '1'],
    [{ SchemaSimilarTo: 's%' }, '2'],
    [{ SchemaNotSimilarTo: 's%' }, '1'],
    [{ IncludeNames: ['get_one'] }, '1'],
    [{ ExcludeNames: ['get_one'] }, '2'],
    [{ NameSimilarTo: '%(two|six)' }, '2'],
    [{ NameNotSimilarTo: '%two' }, '1'],
    [{ RoutineOptions: { Enabled: false } }, ''],
    [{ RoutineOptions: { IncludeLanguages: ['PLPGSQL'] } }, '2'],
    [{ RoutineOptions: { ExcludeLanguages: ['plpgsql'] } }, '1'],
  ])('%j chooses the routines', (options, expected) =>
    site.with(rest(options), async (server) => {
      const answers = await Promise.all(
        ['get-one', 'shop/get-two', 'get-bare', 'get-off'].map((name) => ask(server, `/api/${name}`)),
      );
      expect(answers.map((answer) => /^200 (\d)/.exec(answer)?.[1] ?? '').join('')).toBe(expected);
    }),
  );

  test.each([
    [{ UrlPathPrefix: 'v2/' }, '/v2/get-one', {}, '200 1'],
    [{ UrlPathPrefix: null, KebabCaseUrls: false }, '/shop/get_two', {}, '200 2'],
    [{ CamelCaseNames: false }, '/api/get-text?_the_text=a', {}, '200 [{"the_text":"a"}]'],
    [{ DefaultHttpMethod: 'PUT' }, '/api/get-text', { method: 'PUT', json: { theText: 'a' } }, '200 [{"theText":"a"}]'],
    [
      { DefaultHttpMethod: 'POST', DefaultRequestParamType: 'QueryString' },
      '/api/get-text?theText=a',
      { method: 'POST' },
      '200 [{"theText":"a"}]',
    ],
    [{ QueryStringNullHandling: 'NullLiteral' }, '/api/get-text?theText=null', {}, '200 [{"theText":null}]'],
    [{ QueryStringNullHandling: 'EmptyString' }, '/api/get-text?theText=', {}, '200 [{"theText":null}]'],
    [{ TextResponseNullHandling: 'NoContent' }, '/api/get-null', {}, '204'],
    [
      { RoutineOptions: { NestedJsonForCompositeTypes: true, CustomTypeParameterSeparator: '.' } },
      '/api/get-pair?p.a=5',
      {},
      '200 [{"n":1,"p":{"a":5,"b":null}}]',
    ],
    [
      { RequestHeadersMode: 'Context', RequestHeadersContextKey: 'my.key' },
      '/api/get-setting?name=my.key',
      {},
      '"host":"127.0.0.1',
    ],
    [{ RequestHeadersParameterName: '_more' }, '/api/get-setting?name=x', {}, '200 127.0.0.1'],
    [{ CommandTimeout: '1s' }, '/api/get-slow', {}, '504 {"title":"Command execution timed out","status":504}'],
  ])('%j', (options, path, init, expected) =>
    site.with(rest(options), async (server) => expect(await ask(server, path, init)).toContain(expected)),
  );

  test('a wrong pattern stops the start', async () => {
    await expect(site.with(rest({ NameSimilarTo: '(' }), async () => {})).rejects.toThrow(
      'Check the SimilarTo patterns',
    );
  });

  test('LogCommands shows values only when asked, and never secret ones', async () => {
    const logOf = (options: object) =>
      site.with(rest(options), async (server) => {
        server.logged.length = 0;
        for (const path of ['get-secret?word=seen&password=hush', 'get-hushed?word=hush', 'get-notice'])
          await ask(server, `/api/${path}`);
        return server.logged.join('\n');
      });
    const plain = await logOf({ LogCommands: true });
    expect(plain).toContain('-- GET /api/get-secret\nSELECT "public"."get_secret"($1');
    expect(plain).toContain('info: function public.get_notice: noted');
    expect(plain).not.toContain('seen');
    const full = await logOf({ LogCommands: true, LogCommandParameters: true, LogConnectionNoticeEvents: false });
    expect(full).toContain('-- _word text = "seen"\n-- _password text = ***');
    expect(full).not.toContain('noted');
    expect(plain + full).not.toMatch(/hush\b/);
  });
});

describe('errors', () => {
  test.each([
    ['P0001', '400 {"title":"Too dear","status":400,"detail":"P0001"}'],
    ['P0004', '400 {"title":"Too dear","status":400,"detail":"P0004"}'],
    ['42501', '403 {"title":"Insufficient Privilege","status":403,"detail":"42501"}'],
    ['42703', '500 {"title":"Internal Server Error","status":500,"detail":"42703"}'],
  ])('%s', async (code, expected) => {
    const response = await site.fetch(`/api/get-raised?code=${code}`);
    expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(`${response.status} ${await response.text()}`).toBe(expected);
  });

  test('what the client is not told is logged', async () => {
    await site.ask('/api/get-raised?code=22012');
    expect(site.server.logged).toContain('error: function public.get_raised failed with 22012: Too dear');
  });

  test('a policy for one endpoint, for all, and for timeouts', async () => {
    expect(await site.ask('/api/get-twice')).toBe('409 {"title":"Taken","status":409,"detail":"Choose another"}');
    const ErrorHandlingOptions = {
      DefaultErrorCodePolicy: 'mine',
      TimeoutErrorMapping: { StatusCode: 408, Title: 'Slow' },
      ErrorCodePolicies: [{ Name: 'mine', ErrorCodes: { P0001: { StatusCode: 422 } } }],
    };
    await site.with(rest({}, { ErrorHandlingOptions }), async (server) => {
      expect(await ask(server, '/api/get-raised?code=P0001')).toMatch(/^422 .*Too dear/);
    });
    await site.with(rest({ CommandTimeout: 1 }, { ErrorHandlingOptions }), async (server) => {
      expect(await ask(server, '/api/get-slow')).toMatch(/^408 .*Slow/);
    });
  });
});

describe('connections', () => {
  const dotNet = () => {
    const { hostname, port, username, password } = new URL(site.db.url);
    return `Host=${hostname};Port=${port || 5432};Database=${site.db.name};Username=${username};Password=${password}`;
  };
  const started = <T>(ConnectionStrings: object, options: object, use: Parameters<typeof site.with<T>>[1]) =>
    site.with({ db: undefined, ...rest(options, { ConnectionStrings }) }, use);

  test('a .NET string, whose Search Path outlasts each request', () =>
    started({ Default: `${dotNet()};Search Path=shop, public` }, {}, async (server) => {
      for (const _ of [1, 2]) expect(await ask(server, '/api/get-setting?name=search_path')).toBe('200 shop, public');
    }));

  test('ConnectionName chooses among URLs and objects', () =>
    started(
      {
        first: 'postgres://postgres@127.0.0.1/no_such_database',
        second: { ProviderName: 'Npgsql', ConnectionString: dotNet() },
      },
      { ConnectionName: 'Second' },
      async (server) => expect(await ask(server, '/api/get-one')).toBe('200 1'),
    ));

  test('without a name, the first that can have endpoints is taken', () =>
    started(
      { file: 'Data Source=a.db', asks: 'Host=127.0.0.1;Username=user;Password=pass', own: site.db.url },
      {},
      async (server) => expect(await ask(server, '/api/get-one')).toBe('200 1'),
    ));

  test.each([
    [{}, { ConnectionName: 'x' }, 'names “x”, which is not in ConnectionStrings'],
    [{ x: 'sqlite:a.db' }, { ConnectionName: 'x' }, 'which is not a PostgreSQL database'],
    [{ x: 'Database=a' }, {}, 'ConnectionStrings.x: Its connection string has no Server'],
    [{ x: 'Host=127.0.0.1;Maximum Pool Size=0' }, {}, 'ConnectionStrings.x: Its Maximum Pool Size'],
  ])('%j %j stops the start', async (connections, options, message) => {
    await expect(started(connections, options, async () => {})).rejects.toThrow(message);
  });

  test('a server with nothing to serve says so', async () => {
    const file = await createDatabase('sqlite');
    const logged = await site.with({ db: file.url }, async (server) => server.logged).finally(() => file.drop());
    expect(logged).toContainEqual(expect.stringContaining('REST endpoints need a PostgreSQL database'));
  });
});
