import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { bufferBytes } from '../../../../main/sources/read/read.ts';
import { read } from './support.ts';

const PEOPLE = {
  names: ['id', 'name'],
  rows: [
    ['1', 'Zoë'],
    ['2', 'Ann'],
  ],
};
const RECORDS = '[{"id":1,"name":"Zoë"},{"id":2,"name":"Ann"}]';

describe('the table is found', () => {
  test.each<[string, string | Buffer]>([
    ['an array', RECORDS],
    ['a wrapped one', `{"meta":{"page":1},"data":${RECORDS}}`],
    ['OData', `{"@odata.context":"x","value":${RECORDS.replaceAll('{', '{"@odata.etag":"e",')}}`],
    ['JSON Lines with comments', '// exported\n{"id":1,"name":"Zoë"}\n // more\n{"name":"Ann","id":2}'],
    ['JSON Lines', '{"id":1,"name":"Zoë"}\r\n\r\n{"name":"Ann","id":2}'],
    ['arrays', '[["id","name"],[1,"Zoë"],[2,"Ann"]]'],
    ['the output of query', '{"columns":["id","name"],"rows":[["1","Zoë"],["2","Ann"]]}'],
    ['columns', '{"id":[1,2],"name":["Zoë","Ann"]}'],
    ['comments', `// people\n${RECORDS.replace(']', ',]')}`],
    ['elements', '<a><b><p><id>1</id><name>Zo&#235;</name></p><p><id>2</id><name><![CDATA[Ann]]></name></p></b></a>'],
    ['attributes', '\n<?xml version="1.0"?><a xmlns="x"><p id="1" name="Zoë"/><p id="2" name="Ann"/></a>'],
    [
      'a dump',
      '<t><row><field name="id">1</field><field name="name">Zoë</field></row><row><field name="id">2</field><field name="name">Ann</field></row></t>',
    ],
    [
      'declared Latin-1',
      iconv.encode(
        '<?xml version="1.0" encoding="ISO-8859-1"?><a><p id="1" name="Zoë"/><p id="2" name="Ann"/></a>',
        'latin1',
      ),
    ],
    [
      'a page',
      iconv.encode(
        '<meta charset=windows-1252><table><tr><th>id<th>name<tr><td>1<td> <b>Zoë</b>&nbsp;<script>x</script><tr><td>2<td>Ann',
        'latin1',
      ),
    ],
    [
      'a fragment',
      '<table><tr><td colspan=2>People</td></tr><tr><td>id<td>name<tr><td>1<td>Zo&euml;<tr><td>2<td>Ann</table>',
    ],
  ])('%s', async (_, content) => {
    expect(await read(content)).toMatchObject({ ...PEOPLE, doubts: [] });
  });

  test('content counts for more than a name', async () => {
    expect(await read(bufferBytes('a.csv', Buffer.from(RECORDS), 'text/html'))).toMatchObject(PEOPLE);
    expect((await read('[id],[name]\n1,Zoë')).names).toEqual(['[id]', '[name]']);
  });
});

describe('JSON', () => {
  test('digits are exact, and strings stay strings unless they are plainly dates', async () => {
    const { kinds, rows } = await read(
      '[{"a":9007199254740993123,"b":1.230,"c":"12","d":"2024-01-31","e":"01/02/24","f":"","g":true,"h":1e400}]',
    );
    expect(kinds).toEqual(['decimal', 'decimal', 'text', 'date', 'text', 'text', 'boolean', 'decimal']);
    expect(rows).toEqual([['9007199254740993123', '1.230', '12', '2024-01-31', '01/02/24', '', '1', '1e400']]);
  });

  test('objects are flattened, and no key overwrites another', async () => {
    const { names, rows } = await read('[{"a":null,"t":[1.0,"x"]},{"a":{"b":1},"a.b":2,"__proto__":3,"T":4}]');
    expect(names).toEqual(['t', 'a.b', 'a.b 2', '__proto__', 'T 2']);
    expect(rows).toEqual([
      ['[1.0,"x"]', null, null, null, null],
      [null, '1', '2', '3', '4'],
    ]);
  });

  test('a list within records can be chosen, and takes their fields', async () => {
    const orders =
      '{"orders":[{"id":1,"items":[{"n":"a"},{"n":"b"},{"n":"c"}]},{"id":2,"items":[{"n":"d"},{"n":"e"}]}]}';
    expect(await read(orders)).toMatchObject({
      rowCount: 2,
      tables: [{ id: 'orders' }, { id: 'orders.items', rows: 5 }],
    });
    const items = await read(orders, { table: '2' });
    expect([items.names, items.rows.at(-1)]).toEqual([
      ['orders.id', 'n'],
      ['2', 'e'],
    ]);
  });

  test('the largest of several wins, and all are listed', async () => {
    const text = `{"few":[{"x":1}],"many":${RECORDS}}`;
    expect(await read(text)).toMatchObject({ ...PEOPLE, doubts: [{ option: 'table', taken: 'many' }] });
    expect(await read(text, { table: 'FEW' })).toMatchObject({ rows: [['1']], doubts: [] });
    await expect(read(text, { table: 'none' })).rejects.toThrow('It has “few”, “many”');
  });

  test.each(['[]', '{"value":[],"@odata.count":0}', '{"users":[],"total":0}', '<rows/>'])(
    '%s is empty',
    async (text) => {
      expect(await read(text)).toMatchObject({ names: [], rows: [] });
    },
  );

  test('a lone record is a row, and records by key are rows', async () => {
    expect((await read('{"id":1,"tags":["a","b","c"]}')).rows).toEqual([['1', '["a","b","c"]']]);
    expect((await read('{"a":{"n":1},"b":{"n":2}}')).rows).toEqual([
      ['a', '1'],
      ['b', '2'],
    ]);
  });

  test('pages join, the empty one too', async () => {
    const { rows } = await read(['{"data":[{"a":1}]}', '{"data":[{"b":2,"a":3}]}', '{"data":[]}']);
    expect(rows).toEqual([
      ['1', null],
      ['3', '2'],
    ]);
  });
});

describe('XML', () => {
  test('one record has the columns that several would', async () => {
    const record = '<p id="1"><id>007</id><at><city zip="1">Bonn</city></at><gone xsi:nil="true"/></p>';
    const names = ['@id', 'id', 'at.city.zip', 'at.city', 'gone'];
    expect(await read(`<all>${record}</all>`)).toMatchObject({ names, rows: [['1', '007', '1', 'Bonn', null]] });
    expect((await read(`<all>${record}${record}</all>`)).names).toEqual(names);
  });

  test('an element that repeats anywhere is a list everywhere', async () => {
    const { rows } = await read('<a><p><t>x</t></p><p><t>y</t><t>z</t></p></a>');
    expect(rows).toEqual([['["x"]'], ['["y","z"]']]);
  });
});

describe('HTML', () => {
  test('spans fill their places, and rows of headings are joined', async () => {
    const { names, rows } = await read(`<table><thead><tr><th rowspan=2>Land<th colspan=2>Sales<tr><th>Q1<th>Q2</thead>
      <tr><td rowspan=2>A<td>1<td>2<tr><td colspan=2>3<tr><th>B<br>C<td>4<td><span style="display:none">9</span>5</table>`);
    expect(names).toEqual(['Land', 'Sales Q1', 'Sales Q2']);
    expect(rows).toEqual([
      ['A', '1', '2'],
      ['A', '3', '3'],
      ['B\nC', '4', '5'],
    ]);
  });

  test('a table that lays out the page is passed over', async () => {
    const inner = '<table><caption>People</caption><tr><th>id<th>name<tr><td>1<td>Zoë<tr><td>2<td>Ann</table>';
    const page = `<html><table>${'<tr><td>a<td>b<td>c'.repeat(9)}<tr><td>${inner}</table>`;
    expect(await read(page)).toMatchObject({ ...PEOPLE, tables: [{ label: 'Table 1' }, { label: 'People' }] });
  });
});

describe('refusals', () => {
  const keys = (from: number, count: number): string =>
    Array.from({ length: count }, (_, at) => `"k${from + at}":1`).join();
  test.each([
    ['line 2 is not valid JSON', '[{"a":1},\n{"a":oops}]'],
    ['ends too early', '[{"a":1},{"a":'],
    ['line 3 is not valid JSON', '{"a":1}\n{"a":2}\n{"a"\n'],
    ['nested deeper', '['.repeat(100_000)],
    ['nested deeper', '<a>'.repeat(100_000)],
    ['nested deeper', `<html>${'<div>'.repeat(100_000)}`],
    ['16,384 columns', `[{${keys(0, 20_000)}}]`],
    ['empty or repeated cells', `[{${keys(0, 10_000)}}${',{"z":1}'.repeat(10_000)}]`],
    ['empty or repeated cells', `<table><tr>${'<td colspan=1000 rowspan=0>x'.repeat(10)}${'<tr>'.repeat(30_000)}`],
    ['line 2 is not valid XML', '<a>\n<b></a>'],
    ['never fetched or expanded', '<!DOCTYPE a [<!ENTITY x SYSTEM "entity.txt">]><a><b>&x;</b></a>'],
    ['never fetched or expanded', '<!DOCTYPE a [<!ENTITY x "ha"><!ENTITY y "&x;&x;">]><a><b>&y;</b></a>'],
    ['code fence', '```json\n[{"a":1}]\n```'],
    ['no table', '<html><p>Sign in</p></html>'],
  ])('%s', async (message, text) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});
