import { describe, expect, test } from 'vitest';
import { fn, POST, served } from './support.ts';

const echo = (name: string, comment: string) =>
  fn(`${name}(_t text) returns text`, `select coalesce('[' || _t || ']', 'NULL')`, comment);

const CLOSED = [
  '@authorise',
  'authorise admin',
  'Authorise admin, editor',
  '@autorize',
  '@authorize-admin',
  '@auth',
  '@roles admin',
  '@require_role: admin',
  '@interal',
  '@disable',
  '@user_parms',
  '@rate_limiter slow',
  'rate_limiter_policy slow',
  '@encrypt',
  '@connection replica',
  '@param _t is upload metadata',
  '_t = select token from secrets',
  '@query_null sometimes',
  '@timeout soon',
  '@path /a/{other}',
  '@request_param_type body',
  '@error_code_policy none',
  '@table_format = pdf',
  'X-Name: {nobody}',
  'for stable and volatile',
  'Content-Length: 5',
  'HTTP GTE /x',
  '@for admins',
  ' * @authorize admin',
  'Gives the text. @authorize admin',
  '@void @authorize admin',
  '@openapi tag Text @internal',
  '@nested @user_params',
  'authorize admin or staff',
  'Authorize admin staff',
];

const PROSE = [
  'Returns the text in brackets.',
  'returns text',
  'Single words are fine',
  'Internal note: see the wiki',
  'Login is not needed',
  'For each user, one row',
  'for update of the rows see elsewhere',
  'cached by the browser',
  'Note: no header',
  'Read-only: yes',
  'Path of the file',
  'timeout is left to the caller',
  'authorizes nothing',
  'interval between calls',
  'Authors may call this',
  'Disabled users are listed too',
  'HTTP clients should retry',
  'mail me @ home',
  'Write to help@internal.example.com',
  'It needs no `@authorize`',
  'Call it after @login',
  'It has no @authorize, on purpose.\n@allow_anonymous',
  '@allow_anonymous -- was @authorize',
];

const site = served(`
  ${echo('as_is', 'HTTP GET')}
  ${echo('empty_null', 'HTTP GET\n@query_null empty')}
  ${echo('word_null', 'HTTP GET\nquery_string_null_handling null_literal')}
  ${echo('empty_too', 'HTTP GET\n@query_null_handling empty_string')}
  ${echo('last_word', 'HTTP GET\n@query_null null\n@query_string_null ignore')}
  ${echo('moved', 'HTTP GET\n@path /things/{_t}/text')}
  ${echo('fixed', 'HTTP GET /things/a:b/text')}
  ${echo('in_query', 'HTTP POST\n@request_param_type query_string')}
  ${echo('in_body', 'HTTP DELETE\nparam_type body')}
  ${echo('renamed', `HTTP GET\n@param _t the_text default 'usual'`)}
  ${echo('optional', `HTTP POST\n@param _t default 'usual'`)}
  ${echo('headed', 'HTTP GET\nContent-Type: text/html\nX-Echo: <{_t}>\nSet-Cookie: a=1\n@header Set-Cookie: b=2')}
  ${echo('inner', 'HTTP GET\ninternal_only')}
  ${echo('off', 'HTTP GET\n@disabled')}
  ${echo('by_tag', 'HTTP GET\nfor stable\n@disabled\nfor volatile\n@void')}
  ${echo('unknown', 'HTTP GET\n@sse\n@colour red\n@author Al\n@skip')}
  ${echo('doubtful', 'HTTP GET gives the text')}
  ${fn('whole_body(_doc text, _n int) returns text', 'select _doc || _n', 'HTTP\n@body_parameter_name _doc')}
  ${fn('whole_bytes(_data bytea) returns int', 'select length(_data)', 'HTTP\n@body_param_name data')}
  ${fn('get_headers(_headers json default null) returns json', 'select _headers')}
  ${fn('get_sent(_sent text) returns text', `select _sent::json->>'x-a'`, 'HTTP\n@request_headers_parameter_name _sent')}
  ${fn('get_context() returns text', `select current_setting('request.headers')::json->>'x-a'`, 'HTTP\n@request_headers context')}
  ${['empty', 'null', 'no_content'].map((mode) => fn(`get_${mode}() returns text`, 'select null', `HTTP\n@response_null ${mode}`)).join('')}
  ${fn('get_first(_n int) returns table(a int, b int)', 'select n, n from generate_series(1, _n) n', 'HTTP\n@single\n@response_null 204')}
  ${fn('get_csv() returns table(n int, the_text text)', `values (1, 'a"b'), (2, null)`, 'HTTP\n@raw\n@separator ,\n@new_line \\n\n@columns\nContent-Type: text/csv')}
  ${CLOSED.map((line, at) => echo(`closed${at}`, `HTTP GET\n${line}`)).join('')}
  ${PROSE.map((line, at) => echo(`prose${at}`, `${line}\nHTTP GET`)).join('')}
`);
const { ask } = site;
const loggedOf = (name: string) => site.server.logged.filter((line) => new RegExp(`public\\.${name}\\b`).test(line));

describe('requests', () => {
  test.each([
    ['as-is', ['[]', '[null]', '[NULL]', 'NULL']],
    ['empty-null', ['NULL', '[null]', '[NULL]', 'NULL']],
    ['empty-too', ['NULL', '[null]', '[NULL]', 'NULL']],
    ['last-word', ['[]', '[null]', '[NULL]', 'NULL']],
    ['word-null', ['[]', 'NULL', 'NULL', 'NULL']],
  ])('@query_null: %s', async (name, texts) => {
    const answers = await Promise.all(['?t=', '?t=null', '?t=NULL', ''].map((query) => ask(`/api/${name}/${query}`)));
    expect(answers).toEqual(texts.map((text) => `200 ${text}`));
  });

  test('@path has parameters, which win over the query string', async () => {
    expect(await ask('/things/a%2Fb%20%25/text?t=other')).toBe('200 [a/b %]');
    expect(await ask('/things/a:b/text?t=query')).toBe('200 [query]');
  });

  test('@request_param_type', async () => {
    expect(await ask('/api/in-query?t=a', POST)).toBe('200 [a]');
    expect(await ask('/api/in-body', { method: 'DELETE', json: { t: 'a' } })).toBe('200 [a]');
  });

  test('a parameter that is sent where it is not read is refused, and does not take its default', async () => {
    expect(await ask('/api/in-query', { json: { t: 'a' } })).toMatch(/^400 .*t is in the body.*in the query string/);
    expect(await ask('/api/optional?t=a', POST)).toMatch(/^400 .*t is in the query string.*in a JSON body/);
    expect(await ask('/api/optional?other=a', POST)).toBe('200 [usual]');
  });

  test('text that is not Unicode is refused, and never replaced', async () => {
    const body = Buffer.from('{"t":"é"}', 'latin1');
    expect(await ask('/api/optional', { ...POST, body })).toMatch(/^400 .*body is not in UTF-8/);
    expect(await ask('/api/whole-body?n=1', { ...POST, body })).toMatch(/^400 .*body is not in UTF-8/);
    expect(await ask('/api/optional', { json: { t: '\ud800' } })).toMatch(/^400 .*surrogate/);
    expect(await ask('/api/as-is?t=%E9')).toMatch(/^400 .*query string is not in UTF-8/);
    expect(await ask(`/api/as-is?t=${encodeURIComponent('\ufffd😀')}`)).toBe('200 [\ufffd😀]');
    expect(await ask('/api/optional', { json: { t: '😀' } })).toBe('200 [😀]');
  });

  test('@param renames a routine’s parameter, and gives it a default', async () => {
    expect(await ask('/api/renamed?the_text=a')).toBe('200 [a]');
    expect(await ask('/api/renamed')).toBe('200 [usual]');
  });

  test('@body_parameter_name takes the body as it is', async () => {
    expect(await ask('/api/whole-body?n=1', { ...POST, body: 'not JSON' })).toBe('200 not JSON1');
    expect(await ask('/api/whole-bytes', { ...POST, body: new Uint8Array([0, 255, 1]) })).toBe('200 3');
  });

  test('the headers reach the SQL without credentials, and a client cannot send its own', async () => {
    const headers = { 'x-a': 'b', cookie: 'secret=1' };
    const seen = await (await site.fetch('/api/get-headers?headers={"forged":1}', { headers })).json();
    expect(seen).toMatchObject({ 'x-a': 'b' });
    expect(JSON.stringify(seen)).not.toMatch(/secret|forged/);
    expect(await ask('/api/get-sent', { headers })).toBe('200 b');
    expect(await ask('/api/get-context', { headers })).toBe('200 b');
  });
});

describe('answers', () => {
  test('header lines, whose placeholders cannot start another header', async () => {
    const { headers } = await site.fetch(`/api/headed?t=${encodeURIComponent('é\r\nX-Evil: 1')}`);
    expect(headers.get('content-type')).toBe('text/html');
    expect(headers.get('x-echo')).toBe('<%C3%A9%0D%0AX-Evil: 1>');
    expect(headers.getSetCookie()).toEqual(['a=1', 'b=2']);
  });

  test('@response_null and @single', async () => {
    expect([await ask('/api/get-empty'), await ask('/api/get-null'), await ask('/api/get-no-content')]).toEqual([
      '200',
      '200 NULL',
      '204',
    ]);
    expect(await ask('/api/get-first?n=3')).toBe('200 {"a":1,"b":1}');
    expect(await ask('/api/get-first?n=0')).toBe('204');
  });

  test('@raw with @separator, @new_line and @columns is CSV', async () => {
    expect(await ask('/api/get-csv')).toBe('200 "n","theText"\n1,"a""b"\n2,');
  });

  test('@internal and @disabled look like no endpoint at all', async () => {
    for (const name of ['inner', 'off']) expect(await ask(`/api/${name}?x=1`)).toBe(await ask('/api/absent'));
  });

  test('a routine’s volatility is a tag', async () => {
    expect(await ask('/api/by-tag')).toBe('204');
  });
});

describe('what is not understood', () => {
  test('an annotation that nothing reads is reported', async () => {
    expect(await ask('/api/unknown?t=a')).toBe('200 [a]');
    expect(loggedOf('unknown')).toEqual(
      [
        'dbedit does not implement @sse',
        '@colour is not an annotation',
        '@author is not',
        '@skip is for SQL files',
      ].map((text) => expect.stringContaining(`warn: function public.unknown: ${text}`)),
    );
    expect(loggedOf('doubtful')).toEqual([expect.stringContaining('was taken for prose')]);
  });

  test.each(CLOSED.map((line, at) => [line, at]))('“%s” leaves the endpoint closed', async (_line, at) => {
    expect(await ask(`/api/closed${at}?t=a`)).toMatch(/^404/);
    expect(loggedOf(`closed${at}`)).toEqual([expect.stringMatching(/^error: .* is not served: /)]);
  });

  test.each(PROSE.map((line, at) => [line, at]))('“%s” is prose', async (_line, at) => {
    const response = await site.fetch(`/api/prose${at}?t=a`);
    expect(await response.text()).toBe('[a]');
    expect([...response.headers.keys()]).toEqual([...(await site.fetch('/api/as-is')).headers.keys()]);
    expect(loggedOf(`prose${at}`)).toEqual([]);
  });
});
