import { describe, expect, test } from 'vitest';
import { Csdl, childrenOf, nameOf } from '../../../main/odata/csdl.ts';
import { resourceOf } from '../../../main/odata/resources.ts';
import { ENGINES } from '../../support/databases.ts';
import { IS_MYSQL_ITSELF } from '../../support/mysql-itself.ts';
import { IEEE, spelled, useService } from './support.ts';

const GUID = '0a1b2c3d-0000-4000-8000-00000000000f';

/** Each filter, and the rows of `people` that it keeps on every engine. */
const FILTERS: [string, number[]][] = [
  ["name eq 'Ann'", [1]],
  ["name eq 'Ann '", []],
  ["name ne 'Ann'", [2, 3, 4, 5]],
  ["name eq 'O''Neil 100%'", [3]],
  ["name eq 'Émile😀'", [5]],
  ["name gt 'Z'", [2, 5]],
  ["'Z' gt name", [1, 3]],
  ["name in ('ann', 'x', null)", [2, 4]],
  ["not (name in ('ann', 'x'))", [1, 3, 4, 5]],
  ["name eq '1'' OR ''1''=''1'", []],
  ["name eq 'back\\'", []],
  ['name eq null', [4]],
  ['null ne name', [1, 2, 3, 5]],
  ['qty gt null', []],
  ['qty ge null', [4]],
  ['null eq null and id eq 1', [1]],
  ['qty ne 7', [2, 3, 4, 5]],
  ['not (qty gt 0)', [2, 3, 4]],
  ['(qty gt 0) eq false', [2, 3, 4]],
  ['qty eq price', [3, 4]],
  ['qty ge price', [1, 3, 4, 5]],
  ['qty ne price', [1, 2, 5]],
  ['qty lt 6.5 and qty gt -7.5', [2, 3]],
  ['id eq 1 or id eq 2 and qty eq 0', [1]],
  ['qty add 1 mul 2 eq 9', [1]],
  ['qty div 2 eq -3', [2]],
  ['qty divby 2 eq 3.5', [1]],
  ['qty mod 4 eq -3', [2]],
  ['-qty eq 7', [2]],
  ['qty mul qty gt 1000000000000', [5]],
  ['id div qty eq null', [3, 4]],
  ['price add 0.2 eq 0.3', [1]],
  ['price div 4 eq 0.625', [2]],
  ['price mod 2 eq 0.5', [2]],
  ['round(price) eq 3 or round(price) eq -3', [2, 5]],
  ['round(ratio) eq 3', [2]],
  ['floor(price) eq -3 and ceiling(price) eq -2', [5]],
  ['ratio eq 0.1', [1]],
  ['ratio lt 1e40 and ratio gt 1e0', [2]],
  ['big eq 9007199254740993', [1]],
  ['big gt 9007199254740992', [1]],
  ['big lt 99999999999999999999', [1, 2]],
  ['active', [1, 5]],
  ['not active', [2, 3]],
  ['active ne true', [2, 3, 4]],
  ['active or id eq 4', [1, 4, 5]],
  ["contains(name,'nn')", [1, 2]],
  ["contains(name,'A')", [1]],
  ["contains(name,'%')", [3]],
  ["contains(name,'_')", []],
  ["contains(name,'')", [1, 2, 3, 5]],
  ["not contains(name,'nn')", [3, 5]],
  ["contains(name,'nn') eq false", [3, 5]],
  ['contains(name,null)', []],
  ["startswith(name,'a')", [2]],
  ["endswith(name,'e😀')", [5]],
  ["endswith(name,'xxAnn')", []],
  ["endswith(name,'')", [1, 2, 3, 5]],
  ["indexof(name,'m') eq 1", [5]],
  ["indexof(name,'n') eq -1", [3, 5]],
  ['length(name) eq 6', [5]],
  ["substring(name,1) eq 'nn'", [1, 2]],
  ["substring(name,2,4) eq 'Neil'", [3]],
  ["substring(name,99999999999) eq '' and substring(name,-1,1) eq 'A'", [1]],
  ["tolower(name) eq 'émile😀'", [5]],
  ["toupper(name) eq 'ANN'", [1, 2]],
  ["trim(concat(concat(' ',name),'\t')) eq 'ann'", [2]],
  ['concat(name,name) eq null', [4]],
  ['born eq 2001-02-03', [1]],
  ["born lt '2000-01-01'", [2]],
  ['year(born) eq 2001 and month(born) eq 2 and day(born) eq 3', [1]],
  ['seen eq 2024-05-06T07:08:09.5Z', [1]],
  ['seen eq 2024-05-06T09:08:09.5+02:00', [1]],
  ['seen ge 2024-05-07', [2]],
  ['seen lt now() and seen gt mindatetime() and seen le maxdatetime()', [1, 2]],
  ['hour(seen) eq 7 and minute(seen) eq 8 and second(seen) eq 9', [1]],
  ['date(seen) eq 2024-05-07 and time(seen) eq 00:00', [2]],
  ['wakes gt 06:30 and hour(wakes) eq 7', [1]],
  ["photo eq binary'-_8='", [1]],
  ["name EQ 'Ann' OR FALSE", [1]],
];

describe.each(ENGINES)('reading on %s', (engine) => {
  const hasUuids = spelled(engine, true, !IS_MYSQL_ITSELF, false);
  const f = useService(
    engine,
    (db) =>
      db.run(`
        CREATE TABLE people (id ${db.autoId}, name varchar(20), qty int, price decimal(8,2),
          ratio ${spelled(engine, 'real', 'float', 'real')}, big bigint, active boolean, born date,
          seen ${spelled(engine, 'timestamptz(3)', 'datetime(3)', 'datetime')}, wakes time,
          photo ${spelled(engine, 'bytea', 'blob', 'blob')});
        INSERT INTO people VALUES
          (1, 'Ann', 7, 0.10, 0.1, 9007199254740993, true, '2001-02-03',
            '${spelled(engine, '2024-05-06 12:38:09.5+05:30', '2024-05-06 07:08:09.5', '2024-05-06T08:08:09.5+01:00')}',
            '07:00:00', ${spelled(engine, "'\\xfbff'", "X'fbff'", "X'fbff'")}),
          (2, 'ann', -7, 2.50, 2.5, 9007199254740992, false, '1999-12-31',
            ${spelled(engine, "'2024-05-07 00:00+00'", "'2024-05-07'", '1715040000')}, '06:30:00', NULL);
        INSERT INTO people (id, name, qty, price, active) VALUES
          (3, 'O''Neil 100%', 0, 0, false), (4, NULL, NULL, NULL, NULL), (5, 'Émile😀', 2000000000, -2.50, true);
        CREATE TABLE "order lines" ("order no" int NOT NULL, code varchar(20) NOT NULL, "null" int, "1<&>" int,
          PRIMARY KEY ("order no", code));
        INSERT INTO "order lines" VALUES (1, 'a', 1, 1), (1, 'a/b,c)''=%?#é', 2, 2), (1, 'c', 3, 3), (2, 'a', 4, 4), (2, 'b', 5, 5);
        CREATE TABLE tokens (id ${hasUuids ? 'uuid' : spelled(engine, '', 'char(36)', 'text')} PRIMARY KEY);
        INSERT INTO tokens VALUES ('${GUID}');
        CREATE TABLE days (at ${spelled(engine, 'timestamp', 'datetime', 'datetime')} NOT NULL PRIMARY KEY);
        INSERT INTO days VALUES ('2024-01-02T03:04:05');
        CREATE TABLE growing (id int NOT NULL PRIMARY KEY);
        INSERT INTO growing VALUES (10), (20), (30), (40), (50);
        CREATE VIEW totals AS SELECT qty, count(*) AS n FROM people GROUP BY qty`),
    { settings: { ODataDB: { MaxPageSize: 3 } } },
  );
  const filtered = (filter: string) => `people?$filter=${encodeURIComponent(filter)}`;

  test('lists its entity sets, and describes them under legal names', async () => {
    const document = await f.get('');
    expect(document['@odata.context']).toBe(`${f.root}$metadata`);
    expect(document.value.map(({ url }: { url: string }) => url).sort()).toEqual([
      'days',
      'growing',
      'order_x0020_lines',
      'people',
      'tokens',
      'totals',
    ]);
    const { text, headers } = await f.send('$metadata');
    expect([headers.get('odata-version'), headers.get('content-type')]).toEqual([
      '4.0',
      'application/xml; charset=utf-8',
    ]);
    for (const [, name] of text.matchAll(/ Name="([^"]*)"/g)) expect(name).toMatch(/^[\p{L}_][\p{L}\d_]{0,127}$/u);
    const csdl = new Csdl(text, '');
    for (const set of childrenOf(csdl.container, 'EntitySet')) {
      const [type] = csdl.declared(set.attributes.EntityType);
      const key = childrenOf(childrenOf(type, 'Key')[0], 'PropertyRef').map(nameOf);
      const parts = childrenOf(type, 'Property').filter((own) => key.includes(nameOf(own)));
      expect(parts.map(({ attributes }) => attributes.Nullable)).toEqual(
        key.length > 0 ? key.map(() => 'false') : 'a key',
      );
    }
    const people = resourceOf(csdl, 'people', false).description.columns;
    expect(people.map(({ type }) => type.kind).join(' ')).toBe(
      'integer text integer decimal float integer boolean date datetime time bytes',
    );
    expect(people[0]?.generated).toBe('identity');
    const lines = resourceOf(csdl, 'order_x0020_lines', false).description;
    expect(lines.columns.map(({ label }) => label)).toEqual(['order no', 'code', 'null', '1<&>']);
    expect(resourceOf(csdl, 'totals', false).description.can).toEqual({ insert: false, update: false, delete: false });
  });

  test('writes each type as OData spells it, with every digit', async () => {
    const { text, json, headers } = await f.send('people(1)');
    expect(text).toContain('"big":9007199254740993,');
    expect(json).toMatchObject({
      '@odata.context': `${f.root}$metadata#people/$entity`,
      '@odata.etag': headers.get('etag'),
      ...{
        id: 1,
        name: 'Ann',
        price: 0.1,
        ratio: 0.1,
        active: true,
        born: '2001-02-03',
        wakes: '07:00:00',
        photo: '-_8=',
      },
      seen: expect.stringMatching(/^2024-05-06T07:08:09\.50*Z$/),
    });
    expect((await f.get('people(2)')).seen).toMatch(/^2024-05-07T00:00:00(\.0+)?Z$/);
    const quoted = await f.send('people(1)', { headers: IEEE });
    expect(quoted.json).toMatchObject({
      big: '9007199254740993',
      price: expect.stringMatching(/^0\.10?$/),
      ratio: 0.1,
    });
    expect(quoted.headers.get('content-type')).toContain('IEEE754Compatible=true');
    expect((await f.get('people?$count=true', IEEE))['@odata.count']).toBe('5');
  });

  test('filters as OData does', async () => {
    for (const [filter, ids] of FILTERS) {
      const { json } = await f.send(`${filtered(filter)}&$count=true`);
      const kept = json.error ?? (await f.column(filtered(filter)));
      expect.soft({ filter, kept, count: json['@odata.count'] }).toEqual({ filter, kept: ids, count: ids.length });
    }
    expect(await f.column(`people?filter=name+eq+@n&@n='ann'`)).toEqual([2]);
    expect(await f.column(filtered(`id in (${Array.from({ length: 900 }, (_, at) => at + 4)})`))).toEqual([4, 5]);
  });

  test('sorts by code point, with NULL first', async () => {
    expect(await f.column('people?$orderby=name')).toEqual([4, 1, 3, 2, 5]);
    expect(await f.column('people?$orderby=name desc')).toEqual([5, 2, 3, 1, 4]);
    expect(await f.column('people?$orderby=active desc,length(name) DESC,1')).toEqual([5, 1, 3, 2, 4]);
    expect(await f.column('people?$orderby=qty gt 0')).toEqual([2, 3, 4, 1, 5]);
  });

  test('selects, skips, takes and counts', async () => {
    const page = await f.get(
      'people?$select=name,id&$skip=1&$top=2&$count=true&$format=application/json;odata.metadata=none',
    );
    expect(page).toEqual({
      '@odata.count': 5,
      value: [
        { name: 'ann', id: 2 },
        { name: "O'Neil 100%", id: 3 },
      ],
    });
    const { value, '@odata.context': context } = await f.get('people?$select=name&$top=1');
    expect([context, value[0]['@odata.id']]).toEqual([`${f.root}$metadata#people(name)`, 'people(1)']);
    expect((await f.get('people?$top=0')).value).toEqual([]);
    expect(await f.get('people/$count?$filter=active')).toBe('2');
    expect((await f.get('people(1)', { accept: 'application/json;odata.metadata=full' }))['@odata.type']).toBe(
      '#Rows.people_row',
    );
  });

  test('pages in a stable order', async () => {
    const two = { prefer: 'odata.maxpagesize=2' };
    expect((await f.get('people')).value).toHaveLength(3);
    expect((await f.send('people', { headers: two })).headers.get('preference-applied')).toBe('odata.maxpagesize=2');
    expect(await f.column('people?$skip=1&$top=3', 'id', two)).toEqual([2, 3, 4]);
    expect(await f.column('people?$orderby=id desc&$skip=1&$top=3', 'id', two)).toEqual([4, 3, 2]);
    expect(await f.column('order_x0020_lines', '_x006E_ull', two)).toEqual([1, 2, 3, 4, 5]);
    expect((await f.get('people?$top=3'))['@odata.nextLink']).toBeUndefined();
    const first = await f.get('growing');
    await f.db.run('DELETE FROM growing WHERE id < 30');
    expect(await f.column(first['@odata.nextLink'])).toEqual([40, 50]);
  });

  test('numbers the rows of a view that has no key', async () => {
    expect(await f.column('totals', 'qty')).toEqual([null, -7, 0, 7, 2000000000]);
    expect(await f.column('totals?$filter=n eq 1', 'RowNumber')).toEqual([1, 2, 3, 4, 5]);
    expect(await f.get('totals(2)')).toMatchObject({ qty: -7, n: 1, RowNumber: 2 });
    expect(await f.refusal('totals(0)')).toMatch(/^404/);
    expect(await f.refusal('totals(1)', { method: 'DELETE' })).toBe('405 totals has no key, so it can only be read.');
  });

  test('finds a row by any kind of key', async () => {
    const code = encodeURIComponent("'a/b,c)''=%?#é'");
    expect((await f.get(`order_x0020_lines(code=${code},order_x0020_no=1)`))._x006E_ull).toBe(2);
    expect((await f.get("order lines(order_x0020_no=2,code=@c)?@c='b'"))._x006E_ull).toBe(5);
    expect((await f.get(`tokens(${hasUuids ? GUID.toUpperCase() : `'${GUID}'`})`)).id).toBe(GUID);
    expect(await f.column(`tokens?$filter=id eq '${GUID}'`)).toEqual([GUID]);
    expect((await f.get('days(2024-01-02T04:04:05%2B01:00)')).at).toBe('2024-01-02T03:04:05Z');
    const { headers } = await f.send('people(id=1)');
    expect((await f.send('people(1)', { headers: { 'if-none-match': headers.get('etag') ?? '' } })).status).toBe(304);
    expect(await f.refusal('people(99999999999999999999)')).toBe('404 people has no row with this key.');
    expect(await f.refusal("people('1')")).toMatch(/^400 id is of the type Edm.Int\d+, and cannot be “1”/);
    expect(await f.refusal('order_x0020_lines(1)')).toBe(
      '400 Write the key as order_x0020_lines(order_x0020_no=…,code=…).',
    );
  });

  test('refuses what it does not support, and says why', async () => {
    const refusals = {
      'people?$expand=x': '501 This service does not support $expand.',
      'people?search=x': '501 This service does not support $search.',
      'people?$apply=x': '501',
      'people?$fitler=x': '400 “$fitler” is not a query option',
      'people?id=1': '400 “id” is not a query option',
      'people?$top=1&$top=2': '400 “$top” is given twice',
      'people?$top=-1': '400 $top must be a whole number',
      'people?$count=yes': '400 $count must be true or false',
      'people?$format=xml': '406',
      'people?$skiptoken=x': '400 $skiptoken is not one',
      'people?$select=Name': '400 people has no property “Name”. It has name.',
      'people?$orderby=name sideways': '400 $orderby has “sideways” at position 6',
      'people?$filter=%zz': '400 “%zz” is not percent-encoded',
      'people(1)?$top=1': '400 $top does not apply to one row.',
      'people/$count?$top=1': '400 $top does not apply',
      '$metadata?$top=1': '400 $top does not apply',
      'people(1)/name': '501',
      'people(1': '400 The path',
      nobody: '404 The service has no “nobody”.',
      [filtered('')]: '400 $filter ends, where it needs a property or a value.',
      [filtered("name eq 'x")]: '400 $filter: the text at position 9 has no closing quote.',
      [filtered('name eq 1')]: '400 $filter compares Edm.String with Edm.Int64.',
      [filtered('born eq 2023-02-29')]: '400 $filter: “2023-02-29” at position 9 is not a valid value.',
      [filtered('name')]: '400 $filter has Edm.String where it needs a condition.',
      [filtered('id eq 1; DROP TABLE people')]: '400',
      [filtered('id div 0 eq 1')]: '400 The expression divides by zero.',
      [filtered('length(id) eq 1')]: '400 length takes Edm.String',
      [filtered("cast(id,Edm.String) eq '1'")]: '501 This service does not support the function cast.',
      [filtered('name/any(x:x eq 1)')]: '501',
      [filtered(`${'('.repeat(40)}true${')'.repeat(40)}`)]: '400 $filter is nested more than 32 deep.',
      [filtered(`id${' add 1'.repeat(40)} eq 1`)]: '400 $filter is nested more than 32 deep.',
      [filtered(`${'length(substring(name,'.repeat(14)}1${'))'.repeat(14)} eq 1`)]: '400 $filter is too complex.',
      [filtered('x'.repeat(8001))]: '400 $filter is longer than 8000 characters.',
    };
    for (const [path, start] of Object.entries(refusals))
      expect.soft((await f.refusal(path)).slice(0, start.length), path.slice(0, 80)).toBe(start);
    expect(f.server.logged.filter((line) => line.startsWith('error'))).toEqual([]);
  });

  if (engine === 'postgres')
    test('a type that OData lacks is its text', async () => {
      await f.db.run(
        `CREATE TABLE hosts (ip inet, tags int[], since date); INSERT INTO hosts VALUES ('192.0.2.1', '{1}', 'infinity')`,
      );
      const { value } = await f.get("hosts?$filter=ip eq '192.0.2.1'");
      expect(value).toEqual([{ ip: '192.0.2.1', tags: '{1}', since: 'infinity', RowNumber: 1 }]);
    });

  test('serves a table that is made while it runs', async () => {
    await f.db.run('CREATE TABLE later (id int PRIMARY KEY); INSERT INTO later VALUES (1)');
    expect(await f.column('later')).toEqual([1]);
  });

  if (engine === 'postgres')
    test('puts the schema in front outside the default one', async () => {
      await f.db.run(`CREATE SCHEMA sales; CREATE TABLE sales.people (id int PRIMARY KEY); INSERT INTO sales.people VALUES (8);
        CREATE TABLE sales.b (id int PRIMARY KEY); CREATE TABLE sales_b (id int PRIMARY KEY); INSERT INTO sales_b VALUES (9)`);
      expect([await f.column('sales_people'), await f.column('sales.people')]).toEqual([[8], [8]]);
      expect([await f.column('sales_b'), await f.column('sales_b_2')]).toEqual([[9], []]);
    });
});
