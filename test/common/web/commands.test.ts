import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ColumnKind } from '../../../common/catalog.ts';
import type { Field } from '../../../common/changes.ts';
import { DEFAULT, type Input } from '../../../common/values/value.ts';
import { requestFor, restAbilities, suggestCommands } from '../../../common/web/commands.ts';
import type { RestSheet } from '../../../common/web/fill.ts';
import { requestText } from '../../../common/web/request-text.ts';
import { seeded } from '../../support/seeded.ts';

const KINDS: Record<string, ColumnKind> = {
  id: 'text',
  name: 'text',
  price: 'decimal',
  active: 'boolean',
  tags: 'json',
  'address.city': 'text',
  'Sold At': 'datetime',
};
const sheet: RestSheet = {
  selectUrl: 'https://api.test/v2/items?shop=7',
  parameters: [['shop', '7']],
  columns: Object.entries(KINDS).map(([name, kind]) => ({ name, type: { name: kind, kind } })),
};

function update(text: string, set: Record<string, Input> = {}, row: Record<string, string | null> = {}, own = sheet) {
  const current: Field[] = Object.entries({ id: '1', ...row });
  const change = { op: 'update' as const, row: [], current, set: Object.entries(set) };
  return requestFor(restAbilities({ update: text }, own), own, change);
}

function insert(text: string, set: Record<string, Input>) {
  return requestFor(restAbilities({ insert: text }, sheet), sheet, { op: 'insert', row: [], set: Object.entries(set) });
}

test.each(['\n', '\r\n', '\r'])('a command has a method, a URL, headers and a body, with lines ending in %j', (end) => {
  const text = ['merge {$url}/{ID}?shop={shop} HTTP/1.1', 'If-Match: "{name}"', '', '{"data":[{@json_row_values}]}'];
  expect(update(text.join(end), { name: 'New' }, { name: 'Old' })).toEqual({
    method: 'MERGE',
    url: 'https://api.test/v2/items/1?shop=7',
    headers: [
      ['If-Match', '"Old"'],
      ['Content-Type', 'application/json'],
    ],
    body: '{"data":[{"id":"1","name":"New"}]}',
  });
});

test('values keep their types and digits, and flattened columns go back nested', () => {
  const set = {
    id: '007',
    name: null,
    price: '+012345678901234567890.10',
    active: '1',
    tags: '[1.0, "a"]',
    'address.city': 'Oslo',
    'Sold At': '2024-02-29 10:00:00+01',
  };
  expect(insert('POST {url}\n\n@json_row_values', set).body).toBe(
    '{"id":"007","name":null,"price":12345678901234567890.10,"active":true,"tags":[1.0, "a"],"address":{"city":"Oslo"},"Sold At":"2024-02-29T10:00:00+01:00"}',
  );
});

test.each([
  ['{"n":@name,"p":@price,"a":@active}', '{"n":"A \\"b\\"","p":0.5,"a":null}'],
  ['{"n":"Mr @name!","p":"@price","a":"@active"}', '{"n":"Mr A \\"b\\"!","p":".5","a":null}'],
  ['{"n":{name},"p":"{price} kr","s":@{Sold At},"c":@address.city}', '{"n":"A \\"b\\"","p":".5 kr","s":null,"c":null}'],
  [
    '{"@name":"me@name.com @@name","row":@json_changed_values}',
    '{"@name":"me@name.com @name","row":{"name":"A \\"b\\"","price":0.5}}',
  ],
  ['n=@name&\np={price}&a=@active', 'n=A%20%22b%22&p=.5&a='],
  ['shop=@shop&@form_row_values', 'shop=7&id=1&name=A%20%22b%22&price=.5'],
])('the body %s', (body, sent) => {
  expect(update(`PUT {$url}/{id}\n\n${body}`, { name: 'A "b"', price: '.5' }).body).toBe(sent);
});

test('a new row leaves out what was not entered', () => {
  expect(insert('POST {$url}\n\n{"kind": 1, @json_row_values}', { name: DEFAULT }).body).toBe('{"kind": 1 }');
  const form = insert('POST {$url}\n\n@form_row_values&kind=1', {});
  expect([form.body, form.headers]).toEqual(['kind=1', [['Content-Type', 'application/x-www-form-urlencoded']]]);
});

test('any text arrives as it is, in its own place and at the same host', () => {
  const hostile = fc.constantFrom(
    '/',
    '..',
    '?',
    '#',
    '&',
    '=',
    '@name',
    '{id}',
    '"',
    '\\',
    '%2e',
    '\n',
    ' ',
    '+',
    '$&',
    'é😀',
  );
  const text = fc.oneof(fc.string({ unit: 'grapheme', minLength: 1 }), fc.string({ unit: hostile, minLength: 1 }));
  const holds = (value: string): void => {
    const json = update(
      'PUT {$url}/{id}/x?q={id}\n\n{"a":@name,"b":"<@name>",@json_changed_values}',
      { name: value },
      { id: value },
    );
    const url = new URL(json.url);
    expect([url.origin, url.pathname.split('/').map(decodeURIComponent), [...url.searchParams]]).toEqual([
      'https://api.test',
      ['', 'v2', 'items', value, 'x'],
      [['q', value]],
    ]);
    expect(JSON.parse(json.body ?? '')).toEqual({ a: value, b: `<${value}>`, name: value });
    const form = insert('POST {$url}\n\na=@name&@form_row_values', { name: value });
    expect(Object.fromEntries(new URLSearchParams(form.body))).toEqual({ a: value, name: value });
  };
  fc.assert(
    fc.property(
      text.filter((value) => !/^\.\.?$/.test(value)),
      holds,
    ),
    seeded(300),
  );
});

test('a URL keeps its host, its old key and its quotes', () => {
  const bare = { ...sheet, selectUrl: 'https://api.test?x=1' };
  expect(update('PUT {$url}{id}', {}, { id: '.evil.test' }, bare).url).toBe('https://api.test/.evil.test');
  expect(update('PUT {$url}/{id}', {}, {}, bare).url).toBe('https://api.test/1');
  expect(update("PUT {$url}('{id}')\n\n{@json_row_values}", { id: '2' }, { id: "O'N" })).toMatchObject({
    url: "https://api.test/v2/items('O%27%27N')",
    body: '{"id":"2"}',
  });
});

test.each([
  ['PUT {$url}/{id}', {}, { id: '..' }, 'id cannot be “..” in a URL.'],
  ['PUT {$url}/.{id}', {}, { id: '.' }, 'id cannot be “.” in a URL.'],
  ['PUT {$url}/{id}', {}, { id: '' }, 'id is empty'],
  ['PUT {$url}?id={id}', {}, { id: null }, 'id is empty'],
  ['PUT {$url}/{id}\nX-Name: {name}', {}, { name: 'a\r\nX-Admin: 1' }, 'name goes into a header'],
  ['PUT {$url}/{id}\n\n{@json_row_values}', { price: '1,"x":2' }, {}, 'price has to be a number'],
  ['PUT {$url}/{id}\n\n{@json_row_values}', { tags: '1,"x":2' }, {}, 'tags is not valid JSON'],
  ['PUT {$url}/{id}\n\n{"n":@name}', { price: '1' }, {}, 'price cannot be saved by the update command'],
  ['PUT {$url}\n\n{@json_row_values}', { id: '2' }, {}, 'id cannot be saved by the update command'],
])('%j refuses %j in the row %j', (text, set, row, message) => {
  expect(() => update(text, set, row)).toThrow(message);
});

test.each([
  ['GET {$url}/{id}', 'begins with POST'],
  ['DELETE /items/{id}', 'has to begin with'],
  ['DELETE file:///items/{id}', 'has to begin with'],
  ['DELETE https://{name}/x', 'part of the host'],
  ['DELETE https://api.test{name}', 'part of the host'],
  ['DELETE {$url}', 'which row is meant'],
  ['DELETE {$url}/{key}', '{key} is neither a column nor a parameter'],
  ['DELETE {$url}/{id', 'no partner'],
  ['DELETE {$url}/{id}\n{"a":1}', 'empty line before the body'],
  ['DELETE {$url}/{id}\n\n{"a":@nmae}', '@nmae is neither'],
  ['DELETE {$url}/{id}\n\n{"a":"@nmae"}', '@nmae is neither'],
  ['DELETE {$url}/{id}\n\n{"a":@name', 'not valid JSON'],
  ['DELETE {$url}/{id}\n\n{@form_row_values}', 'cannot stand in a JSON body'],
  ['DELETE {$url}/{id}\n\n<a>@name</a>', 'JSON or a URL-encoded form'],
])('%j cannot be used', (text, problem) => {
  const { can, problems } = restAbilities({ delete: text }, sheet);
  expect([can.delete, problems.delete]).toEqual([false, expect.stringContaining(problem)]);
});

test('the commands tell the key, and what can be edited', () => {
  expect(restAbilities(suggestCommands(Object.keys(KINDS)), sheet)).toMatchObject({
    key: ['id'],
    can: { insert: true, update: true, delete: true },
    updatable: Object.keys(KINDS),
  });
  expect(restAbilities({ update: 'PUT {$url}/{shop}/{name}?was={price}\n\nprice=@price' }, sheet)).toMatchObject({
    key: ['name'],
    can: { insert: false, update: true, delete: false },
    updatable: ['price'],
  });
});

test('a request is shown without its secrets', () => {
  const own = { ...sheet, selectUrl: 'https://me:hush1@api.test/items' };
  const text = 'PUT {$url}/{id}?api_key=hush2&author=x\nAuthorization: Bearer hush3\n\n{"token":"hush4","n":@name}';
  expect(requestText(update(text, { name: 'A' }, {}, own))).toBe(
    'PUT https://api.test/items/1?api_key=***&author=x\nAuthorization: ***\nContent-Type: application/json\n\n{"token":"***","n":"A"}',
  );
});
