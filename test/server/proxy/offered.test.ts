import { expect, test } from 'vitest';
import { cookieOf, LOGIN, routine, SIGN_IN } from '../../support/endpoints.ts';
import { served } from '../rest/support.ts';

const relay = (signature: string, ...comment: string[]) => routine(`${signature} returns void`, 'select', ...comment);

const site = served(
  `${LOGIN}
  create type place as (city text, zip int);
  ${routine(
    `book(_item text, _owner text default 'nobody', _discount int default 0, _to place default null) returns text`,
    `select concat_ws(' ', _item, _owner, _discount, _to)`,
    'HTTP POST',
    '@internal',
  )}
  ${relay('buy(_item text, _to place, _user_id text)', 'HTTP POST', '@user_params', '@proxy /api/book?owner={_user_id}')}
  ${relay('ask(_item text)', 'HTTP POST', '@request_param_type query', '@validate _item using email', '@proxy /api/book')}
  ${relay('by_path(_item text)', 'HTTP POST /by/{item}', '@validate _item using email', '@proxy /api/book')}
  ${routine('keep(_body text) returns text', 'select _body', 'HTTP POST', '@internal', '@body_parameter_name _body')}
  ${routine('address(_ip_address text) returns text', 'select _ip_address', '@internal', '@user_params')}
  ${relay('to_address()', '@proxy /api/address', '@cached')}
  create type address_call as (body text); comment on type address_call is 'GET /api/address';
  ${routine('asks_address(_answer address_call) returns text', 'select _answer.body', '@cached')}
  ${relay('to_keep()', 'HTTP POST', '@proxy /api/keep')}`,
  {
    settings: {
      ...SIGN_IN,
      CacheOptions: { Enabled: true },
      ForwardedHeaders: { Enabled: true },
      NpgsqlRest: { ProxyOptions: { Enabled: true, ForwardUploadContent: true }, HttpClientOptions: { Enabled: true } },
    },
  },
);

const NOT_OFFERED = /^400 .*does not offer \w+ in its body/;

async function buy(json: object, headers: object = {}, query = ''): Promise<string> {
  return site.ask(`/api/buy${query}`, { json, headers: { ...(await cookieOf(site.server, 'ann')), ...headers } });
}

test('a client sets only what the public endpoint declares', async () => {
  expect(await buy({ item: 'pen', owner: 'id-bo', note: 1 })).toBe('200 pen id-ann 0');
  expect(await buy({ item: 'pen', discount: 100 })).toMatch(NOT_OFFERED);
});

test('a composite passes whole, or field by field', async () => {
  expect(await buy({ item: 'pen', to: { city: 'Oslo' } })).toBe('200 pen id-ann 0 (Oslo,)');
  expect(await buy({ item: 'pen', toZip: 1 }, {}, '?toCity=Oslo')).toBe('200 pen id-ann 0 (Oslo,1)');
});

test.each([{ 'content-encoding': 'gzip' }, { 'content-type': 'application/json; charset=utf-16' }])(
  'a body that says %j cannot replace a claim in the URL',
  async (headers) => expect(await buy({ item: 'pen', owner: 'id-bo' }, headers)).toMatch(NOT_OFFERED),
);

test.each(['/api/ask?item=a@example.com', '/by/a@example.com'])(
  'a body cannot replace what %s has validated',
  async (path) => expect(await site.ask(path, { json: { item: 'unchecked' } })).toMatch(NOT_OFFERED),
);

test.each(['application/json', 'multipart/form-data; boundary=b'])('a body parameter gets all of %s', async (type) => {
  const init = { method: 'POST', body: '{"any":1}', headers: { 'content-type': type } };
  expect(await site.ask('/api/to-keep', init)).toBe('200 {"any":1}');
});

test.each(['/api/to-address', '/api/asks-address'])('%s keeps no answer for another address', async (path) => {
  for (const address of ['192.0.2.1', '192.0.2.2'])
    expect(await site.ask(path, { headers: { 'x-forwarded-for': address } })).toBe(`200 ${address}`);
});
