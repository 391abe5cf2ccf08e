import fc from 'fast-check';
import { expect, test } from 'vitest';
import { POSTGRES_SYNTAX } from '../../../common/sql/postgres-syntax.ts';
import { readComment } from '../../../server/rest/annotations/comment.ts';
import { readScript } from '../../../server/rest/sources/script.ts';
import { SIGN_IN } from '../../support/endpoints.ts';
import { seeded } from '../../support/seeded.ts';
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
const comments = fc.sample(fc.array(line, { minLength: 1, maxLength: 3 }), seeded(600));

/** Each has a path of its own, since two on one path may stop the start. */
const commentOf = (lines: string[], at: number) => ['HTTP', ...lines].join('\n').replace(/ \/(?=\S)/g, ` /n${at}/`);
const objectOf = (lines: string[], at: number) =>
  at % 4 === 0
    ? `create table o${at} (_a int primary key, _b text); comment on table o${at} is $c$${commentOf(lines, at)} $c$;`
    : fn(`o${at}(_a int, _b text) returns table (a int, b text)`, 'select _a, _b', `${commentOf(lines, at)} `);

/** In one transaction, a long run's objects would take every lock that the server has. */
const script = comments.map((lines, at) => `${objectOf(lines, at)}${at % 100 === 99 ? ' commit;' : ''}`).join('\n');

const site = served(script, {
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
  expect(complaints.filter((logged) => logged.includes('is not served')).length).toBeGreaterThan(comments.length / 6);
  const { paths } = (await (await site.fetch('/openapi.json')).json()) as { paths: object };
  expect(Object.keys(paths).length).toBeGreaterThan(comments.length / 6);
});

test.each([' ', 'a/', 'a,', '@', '\n@x'])('a comment of many %j is read in linear time', (piece) => {
  const comment = `@authorize\nHTTP x${piece.repeat(300_000)}! . y`;
  const { annotations } = readComment(comment, 'ParseAll', { known: new Set(), tags: [] });
  expect(annotations[0]).toEqual({ name: 'authorize', text: '' });
});

test('a dump among the SQL files is read in linear time', () => {
  const { statements } = readScript('insert into t values (1); -- row\n'.repeat(50_000), POSTGRES_SYNTAX, false);
  expect(statements.at(-1)).toMatchObject({ line: 50_000, comments: [' row'] });
});
