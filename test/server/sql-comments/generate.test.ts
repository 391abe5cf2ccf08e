import SwaggerParser from '@apidevtools/swagger-parser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { generate } from '../../../server/sql-comments/generate.ts';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import { PATHS, TYPES } from './shop.ts';

const BEGIN = '-- openapi-generated-code-begin';
const END = '-- openapi-generated-code-end';

let db: TestDatabase;
beforeAll(async () => {
  db = await createDatabase('postgres');
});
afterAll(() => db.drop());

const run = (text: string) => generate([{ path: 'a.sql', text }]);
const sqlOf = (text: string) => run(text).texts.join('');
const schemas = (value: object) => `/** openapi:components:schemas\n${stringify(value)} */\n`;
const paths = (value: object) => `/** openapi:paths\n${stringify(value)} */\n`;
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const operation = (operationId: string, more: object = {}, returns: object = { type: 'string' }) => ({
  operationId,
  responses: { 200: { description: 'Done', ...json(returns) } },
  ...more,
});
const inPath = (...names: string[]) => ({
  parameters: names.map((name) => ({ in: 'path', name, required: true, schema: { type: 'string' } })),
});

describe('the generated SQL', () => {
  test('stands under its comment', () => {
    expect(sqlOf(TYPES)).toContain(
      ` */\n${BEGIN}\nDROP TYPE IF EXISTS shop.sort_direction CASCADE;\n` +
        `CREATE TYPE shop.sort_direction AS ENUM (\n    'asc',\n    'desc'\n);\n${END}\n\n/**`,
    );
  });

  test('runs, and runs again', async () => {
    await db.run(sqlOf(TYPES + PATHS).repeat(2));
    expect(await db.rows(`SELECT * FROM shop.list_items('top')`)).toEqual([
      ['9007199254740993', 'top desc', '1.50', '{é}'],
    ]);
  });

  test('maps each kind of schema to a type', async () => {
    const cases: [object, string][] = [
      [{ type: 'string', format: 'email' }, 'text'],
      [{ type: 'string', format: 'date-time' }, 'timestamp without time zone'],
      [{ type: 'string', format: 'date' }, 'date'],
      [{ type: 'string', format: 'uuid' }, 'uuid'],
      [{ type: 'string', enum: ['a'] }, 'text'],
      [{ type: ['integer', 'null'] }, 'integer'],
      [{ type: ['integer', 'string'] }, 'jsonb'],
      [{ type: 'number' }, 'double precision'],
      [{ type: 'boolean' }, 'boolean'],
      [{ type: 'object', properties: { a: { type: 'string' } } }, 'jsonb'],
      [{ anyOf: [{ type: 'string' }, { type: 'integer' }] }, 'jsonb'],
      [{ oneOf: [ref('later'), { type: 'null' }] }, 'later'],
      [{ type: 'array', items: ref('later') }, 'later[]'],
      [ref('laters'), 'later[]'],
      [ref('code'), 'smallint'],
      [ref('loose'), 'json'],
      [{ ...ref('later'), 'x-sql-datatype': 'inet' }, 'inet'],
    ];
    const { texts, warnings } = run(
      schemas({
        kinds: { type: 'object', properties: Object.fromEntries(cases.map(([schema], at) => [`f${at}`, schema])) },
        later: { allOf: [ref('loose'), { properties: { b: { type: 'integer' } } }] },
        laters: { type: 'array', items: ref('later') },
        code: { type: 'integer', format: 'int16' },
        loose: { type: 'object', 'x-sql-datatype': 'JSON', properties: { a: { type: 'string' } } },
      }),
    );
    await db.run(texts.join(''));
    const typesOf = async (name: string) =>
      (
        await db.rows(`SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = '${name}'::regclass ORDER BY attnum`)
      ).flat();
    expect(await typesOf('kinds')).toEqual(cases.map(([, type]) => type));
    expect(await typesOf('later')).toEqual(['text', 'integer']);
    expect(warnings).toEqual([]);
  });

  test('takes arguments from the path, the query and the body, with exact defaults', async () => {
    const text = `/** openapi:paths
/a/{id}:
  parameters: [{ in: path, name: id, schema: { type: integer } }]
  post:
    operationId: defaults
    parameters:
      - { in: header, name: trace, schema: { type: string } }
      - { in: query, name: big, schema: &big { type: integer, format: int64, default: 9007199254740993 } }
      - { in: query, name: code, schema: { type: string, default: 007 } }
      - { in: query, name: small, schema: { <<: *big, default: -1 } }
      - { in: query, name: list, schema: { type: array, items: { type: string }, default: ['a"b', null, "it's"] } }
      - { in: query, name: day, schema: { type: string, format: date, x-sql-default-value: "make_date(2020, 1, 2)" } }
    requestBody:
      content:
        application/json:
          schema:
            required: [late]
            properties:
              more: { type: object, default: { n: 0.10000000000000000001 } }
              late: { type: boolean }
    responses: { 200: { content: { text/plain: { schema: { type: string } } } } }
 */
LANGUAGE sql AS $$ SELECT concat_ws(' ', id, big, code, small, list, day, more, late) $$;`;
    const { texts, document } = run(text);
    await db.run(texts.join(''));
    expect(await db.rows('SELECT defaults(1)')).toEqual([
      [`1 9007199254740993 007 -1 {"a\\"b",NULL,it's} 2020-01-02 {"n": 0.10000000000000000001}`],
    ]);
    expect(document).toContain('"default": 9007199254740993');
    expect(document).toContain('"default": "007"');
  });

  test('returns an array for an inline array, and nothing for no content', () => {
    const list = { type: 'array', items: { type: 'integer' } };
    expect(sqlOf(paths({ '/a': { get: operation('a', {}, list) } }))).toContain('FUNCTION a()\nRETURNS INT[]\n');
    expect(sqlOf(paths({ '/a': { get: { operationId: 'a', responses: { 204: {} } } } }))).toContain('RETURNS VOID\n');
  });

  test('keeps names and members as text', async () => {
    const members = [`'); DROP TABLE x; --`, 'back\\slash', `two\n${END}\nlines`, '', '日本', '$$'];
    const field = 'a" int); --';
    const sql = sqlOf(
      schemas({
        'odd name;': { type: 'string', enum: members },
        Order: { type: 'object', properties: { [field]: ref('odd%20name;') } },
      }),
    );
    await db.run(sql);
    expect((await db.rows('SELECT unnest(enum_range(NULL::"odd name;"))')).flat()).toEqual(members);
    expect(await db.rows(`SELECT attname FROM pg_attribute WHERE attrelid = '"order"'::regclass`)).toEqual([[field]]);
    expect(sqlOf(sql)).toBe(sql);
  });

  test("can name a type by any of PostgreSQL's keywords", async () => {
    const keywords = (await db.rows('SELECT word FROM pg_get_keywords()')).flat();
    const sql = sqlOf(schemas(Object.fromEntries(keywords.map((word) => [`${word}.${word}`, { enum: ['a'] }]))));
    await db.run(keywords.map((word) => `CREATE SCHEMA "${word}";`).join('') + sql);
    const made = 'SELECT count(*) FROM pg_type t JOIN pg_namespace n ON n.oid = typnamespace WHERE typname = nspname';
    expect(await db.rows(made)).toEqual([[String(keywords.length)]]);
  });

  test('is written inside a DO block too', async () => {
    await db.run(sqlOf(`DO $do$ BEGIN EXECUTE $$\n${schemas({ inside: { enum: ['a'] } })}$$; END $do$;`));
    expect(await db.rows(`SELECT 'a'::inside`)).toEqual([['a']]);
  });
});

describe('a file', () => {
  test('keeps all that is outside the guards', () => {
    const text = `${TYPES}\t-- trailing  \r\n${PATHS}`.trimEnd();
    const first = sqlOf(text);
    expect(first.replace(/^-- openapi-generated-code-begin.*?-end\n/gms, '')).toBe(text);
    expect(sqlOf(first)).toBe(first);
  });

  test('loses an edit between the guards, and a block that has no more use', () => {
    const first = sqlOf(schemas({ a: { type: 'string', enum: ['x'] } }));
    expect(sqlOf(first.replace(`'x'`, `'open`))).toBe(first);
    expect(sqlOf(first.replace('  enum:\n    - x\n', ''))).toBe(schemas({ a: { type: 'string' } }));
  });

  test('may star its comments, and have SQL on their last line', () => {
    const sql = sqlOf('/** openapi:components:schemas\n * a:\n *   enum: [x]\n **/ SELECT 1;');
    expect(sql).toContain(`'x'\n);\n${END}\n SELECT 1;`);
    expect(sqlOf(sql)).toBe(sql);
  });

  test('draws a warning for what will not work', () => {
    const text = [
      schemas({ a: { properties: { b: ref('b') } } }),
      schemas({ b: { enum: ['x'] } }),
      `SELECT '\n/** openapi:paths\n';\n`,
      paths({ '/a': { delete: operation('a') } }),
      paths({ '/b/{id}': { post: operation('b', inPath('id')) } }),
    ].join('');
    expect(run(text).warnings.map((warning) => warning.split('.').slice(0, 2).join('.'))).toEqual([
      'a.sql:13: This openapi comment is inside a string or another comment, and is not read',
      'a.sql:17: PostgREST calls a function by GET or POST, not by DELETE',
      "a.sql:29: PostgREST reads a POST's arguments from its body, not from its path or query",
      'a.sql:4: b is used before it is created',
    ]);
  });
});

test('the document joins the files, and is valid', async () => {
  const { document } = generate([
    { path: 'paths.sql', text: PATHS },
    { path: 'types.sql', text: TYPES },
    { path: 'more.sql', text: paths({ '/shelves/{shelf-name}/items': { put: operation('p', inPath('shelf-name')) } }) },
  ]);
  const parsed = JSON.parse(document);
  expect(parsed.info).toEqual({ title: 'Shop', version: '1.10' });
  expect(Object.keys(parsed.paths['/shelves/{shelf-name}/items'])).toEqual(['get', 'put']);
  await SwaggerParser.validate(parsed);
});

test('the rewrites go from exact paths to general ones, and keep names as text', () => {
  const { rewrites } = run(
    [
      paths({ '/users/{id}': { get: operation('api.getUser', inPath('id')) } }),
      paths({ '/users/{id}': { post: operation('api.set_user', inPath('id')) } }),
      paths({ '/users/me': { get: operation('api."My; self"') } }),
      paths({ '/é (1);/{a b}/x/{$c}.json': { get: operation('odd', inPath('$c', 'a b')) } }),
    ].join(''),
  );
  expect(rewrites.split('\n').filter((line) => /^[^#]/.test(line))).toEqual([
    'rewrite ^/users/me/?$ "/rpc/My; self" break;',
    'if ($request_method ~ ^(?:GET|HEAD)$) {',
    '    rewrite ^/users/([^/]+)/?$ /rpc/getuser?id=$1 break;',
    '}',
    'if ($request_method = POST) {',
    '    rewrite ^/users/([^/]+)/?$ /rpc/set_user?id=$1 break;',
    '}',
    'rewrite ^/\\xC3\\xA9\\x20\\x281\\x29\\x3B/([^/]+)/x/([^/]+)\\.json/?$ /rpc/odd?a%20b=$1&%24c=$2 break;',
  ]);
});

const S = '/** openapi:components:schemas\n';
const bomb = [...'bcdefg'].map((name, at) => `${name}: &${name} [${`*${'abcdef'[at]},`.repeat(10)}]`).join('\n');

test.each([
  [`\r\n\r\n${S}a:\n  type: string\n enum: [x]\n*/`, /^a.sql:6: The YAML cannot be read/],
  [`${S}a:\n\ttype: string\n*/`, /^a.sql:3: .*Tabs/],
  [`${S}a:\n  type: string\n  type: integer\n*/`, /^a.sql:4: .*unique/],
  [`${S}a:\n  items:\n    $ref: '#/components/schemas/b'\n*/`, /^a.sql:4: \$ref .*\/b is not defined/],
  [`${S}a:\n  $ref: #/components/schemas/b\n*/`, /^a.sql:3: \$ref must .* in quotes/],
  [`${S}a:\n  $ref: other.yaml\n*/`, /^a.sql:3: \$ref must point into these files/],
  [schemas({ a: ref('a') }), /^a.sql:3: This \$ref leads back/],
  [schemas({ a: { properties: { b: ref('b') } }, b: { properties: { a: ref('a') } } }), /:8: .*cannot hold itself/],
  [schemas({ a: { type: 'strng' } }), /^a.sql:3: "strng" is no type/],
  [schemas({ a: { enum: ['x', 'x'] } }), /^a.sql:5: .*twice/],
  [schemas({ a: { enum: ['é'.repeat(32)] } }), /^a.sql:4: .*63 bytes/],
  [schemas({ 'a.b.c': { enum: ['x'] } }), /^a.sql:2: .*one dot/],
  [schemas({ a: { enum: ['x'] }, A: { enum: ['x'] } }), /^a.sql:5: a is already a type, at a.sql:2/],
  [schemas({ a: { properties: { b: { 'x-sql-datatype': 'int); DROP TABLE t' } } } }), /^a.sql:5: .*no semicolon/],
  [schemas({ a: { enum: ['x'] } }).repeat(2), /^a.sql:7: .*already given at a.sql:2/],
  [`${S}a: &a [1]\n${bomb}\n*/`, /may hold 100,000 values/],
  [`${S}a: &a [*a]\n*/`, /100 deep/],
  [`${S}a:\n  description: see /files/*\n*/`, /^a.sql:1: The comment is never closed/],
  [`${S}a:\n  description: '*/*'\n*/`, /^a.sql:3: The \*\/ on this line/],
  ['/** openapi:path\na: 1\n*/', /^a.sql:1: OpenAPI has no section "path"/],
  [`${S}*/`, /^a.sql:1: The comment must hold YAML/],
  [`${schemas({ a: { enum: ['x'] } })}${BEGIN}\nbody\n${sqlOf(TYPES)}`, /^a.sql:6: The generated block has no end/],
  [`${END}\n`, /^a.sql:1: .*no beginning/],
  [`${TYPES}SELECT 1;\n${BEGIN}\n${END}`, /^a.sql:31: .*no openapi comment just above/],
  [`DO $$\n${schemas({ a: { enum: ['x'] } }).replace('- x', '- "\\x24\\x24"')}$$`, /^a.sql:2: .*Use another tag/],
  [paths({ '/a': { get: { responses: {} } } }), /^a.sql:3: .*needs an operationId/],
  [paths({ '/a': { get: { operationId: 'a' } } }), /^a.sql:3: .*'200' response/],
  [paths({ '/a': { GET: operation('a') } }), /^a.sql:3: "GET" does not belong/],
  [paths({ '/{id}': { get: operation('a') } }), /^a.sql:3: \{id\} needs a parameter/],
  [paths({ '/a': { get: operation('a', inPath('id')) } }), /has no \{id\}/],
  [paths({ '/a': { get: operation('a'), put: operation('b') } }), /a comment of its own/],
  [paths({ '/a': { get: operation('a') } }) + paths({ '/b': { get: operation('A') } }), /already the operationId/],
  [paths({ '/a': { get: operation('a') } }) + paths({ '/a/': { get: operation('b') } }), /match the same requests/],
  [paths({ '/a': { get: operation('a$host') } }), /nginx cannot rewrite/],
  [paths({ '/{0}{1}{2}{3}{4}{5}{6}{7}{8}{9}': { get: operation('a', inPath(...'0123456789')) } }), /at most 9/],
  ['SELECT 1; /** openapi_like */', /^No comment in these files/],
])('fault %# is refused, with its place', (text, message) => {
  expect(() => run(text)).toThrow(message);
});
