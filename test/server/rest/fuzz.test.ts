import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SIGN_IN } from '../../support/endpoints.ts';
import { fn, served } from './support.ts';

const NAMES = `HTTP path for enabled disabled internal param define_param request_param_type body_parameter_name
  query_null response_null request_headers request_headers_parameter_name timeout error_code_policy single nested void
  result returns skip raw separator new_line columns table_format excel_file_name excel_sheet header X-Note: authorize
  allow_anonymous login logout sensitive user_params user_context basic_auth realm validate cached cache_expires proxy
  proxy_host openapi tsclient constructor __proto__`.split(/\s+/);
const WORDS = `_a _b a $1 :a {_a} {a}/{a} {} { } /x /x/{a} /{b}:(y /* /% //a /.. GET POST HEAD is hash of type default =
  using required email null int text[] int( record void select insert returning query body excel html 5s -1 0 1e99
  constructor __proto__ toString ' " \\ , -- ; é😀 http://127.0.0.1:1/{a} http://[ tag`.split(/\s+/);

const line = fc
  .tuple(
    fc.constantFrom('@', '@', ''),
    fc.constantFrom(...NAMES),
    fc.array(fc.constantFrom(...WORDS), { maxLength: 4 }),
  )
  .map(([at, name, words]) => [at + name, ...words].join(' '));
const comments = fc.sample(fc.array(line, { minLength: 1, maxLength: 3 }), { numRuns: 600, seed: 8 });

/** Each has a path of its own, since two on one path may stop the start. */
const commentOf = (lines: string[], at: number) => ['HTTP', ...lines].join('\n').replace(/ \/(?=\S)/g, ` /n${at}/`);
const objectOf = (lines: string[], at: number) =>
  at % 4 === 0
    ? `create table o${at} (_a int primary key, _b text); comment on table o${at} is $c$${commentOf(lines, at)} $c$;`
    : fn(`o${at}(_a int, _b text) returns table (a int, b text)`, 'select _a, _b', `${commentOf(lines, at)} `);

const site = served(comments.map(objectOf).join('\n'), {
  settings: {
    ...SIGN_IN,
    CacheOptions: { Enabled: true, InvalidateCacheSuffix: 'drop' },
    NpgsqlRest: {
      CrudSource: { Enabled: true, CrudTypes: ['Select', 'InsertOnConflictDoUpdate'] },
      ProxyOptions: { Enabled: true },
      OpenApiOptions: { Enabled: true },
      ClientCodeGen: { FilePath: 'client.ts' },
    },
  },
});

test('any comment gives an endpoint, or a message that names its object', async () => {
  const complaints = site.server.logged.filter((logged) => !logged.startsWith('info'));
  const unclear = complaints.filter(
    (logged) => !/(?:function|table) public\.o\d+\b.*\.$/.test(logged) || /undefined|\[object|NaN/.test(logged),
  );
  expect(unclear).toEqual([]);
  expect(complaints.filter((logged) => logged.includes('is not served')).length).toBeGreaterThan(100);
  const { paths } = (await (await site.fetch('/openapi.json')).json()) as { paths: object };
  expect(Object.keys(paths).length).toBeGreaterThan(100);
});
