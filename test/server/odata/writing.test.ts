import { OData } from '@odata/client';
import { beforeEach, describe, expect, test } from 'vitest';
import { answersIn, batchOf, type Operation } from '../../../main/odata/batch.ts';
import { Client, insert, refusal, remove, saved, update } from '../../main/db/harness.ts';
import { ENGINES } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { IS_MYSQL_ITSELF } from '../../support/mysql-itself.ts';
import { IEEE, spelled, useService } from './support.ts';

const START = ['1|saw|1', '2|fig|2'];

describe.each(ENGINES)('writing on %s', (engine) => {
  const f = useService(engine, (db) =>
    db.run(`
      CREATE TABLE items (id ${db.autoId}, name varchar(20) NOT NULL UNIQUE, qty int DEFAULT 5 CHECK (qty < 100),
        twice int GENERATED ALWAYS AS (qty * 2) STORED);
      CREATE TABLE parts (code varchar(9) NOT NULL PRIMARY KEY, item int, FOREIGN KEY (item) REFERENCES items (id));
      CREATE TABLE exact (id bigint NOT NULL PRIMARY KEY, amount decimal(30,10), ratio double precision, active boolean,
        born date, seen ${spelled(engine, 'timestamptz', 'datetime(6)', 'datetime')}, note text, doc json,
        photo ${spelled(engine, 'bytea', 'blob', 'blob')})`),
  );
  // MySQL itself keeps a number in JSON as a double.
  const ratio = engine === 'mysql' && IS_MYSQL_ITSELF ? '1.1' : '1.10';
  const items = () => f.stored('SELECT id, name, qty FROM items ORDER BY id');
  beforeEach(() =>
    f.db.run(`DELETE FROM parts; DELETE FROM items; DELETE FROM exact;
      INSERT INTO items (id, name, qty) VALUES (1, 'saw', 1), (2, 'fig', 2)
      ${engine === 'postgres' ? "; SELECT setval('items_id_seq', 2)" : ''}`),
  );
  const op = (method: Operation['method'], path: string, json?: object, headers: Operation['headers'] = []) => ({
    ...{ method, path, body: json && JSON.stringify(json) },
    headers: [['Content-Type', 'application/json'], ...headers] as Operation['headers'],
  });
  const changeSet = async (...operations: Operation[]) => {
    const { type, body } = batchOf(operations);
    const { text, headers } = await f.send('$batch', { method: 'POST', body, headers: { 'content-type': type } });
    return answersIn(headers.get('content-type') ?? '', text) ?? expect.fail(text);
  };
  const statuses = async (...operations: Operation[]) => (await changeSet(...operations)).map(({ status }) => status);

  test('inserts, and answers with the row as the database made it', async () => {
    const { status, json, headers } = await f.send('items', {
      json: { '@odata.type': '#Rows.items_row', name: 'nut' },
    });
    expect([status, json]).toMatchObject([201, { name: 'nut', qty: 5, twice: 10 }]);
    expect(headers.get('location')).toBe(`${f.root}items(${json.id})`);
    expect((await f.get(`items(${json.id})`))['@odata.etag']).toBe(headers.get('etag'));
    const brief = await f.send('parts', { json: { code: "a'/é" }, headers: { prefer: 'return=minimal' } });
    expect(brief.status).toBe(204);
    expect((await f.get(brief.headers.get('odata-entityid') ?? '')).code).toBe("a'/é");
  });

  test('keeps exact values both ways', async () => {
    const amount = engine === 'sqlite' ? '12345.6789012345' : '12345678901234567890.0123456789';
    const rest = { active: false, born: '2024-02-29', note: '', doc: `{"a": ${ratio}}`, photo: 'AP8=' };
    const body = `{"id":9007199254740993,"amount":${amount},"ratio":0.1,"seen":"2024-01-01T01:02:03.123456+02:00",${JSON.stringify(rest).slice(1)}`;
    const { status, text } = await f.send('exact', {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json' },
    });
    expect([status, text]).toEqual([201, expect.stringContaining(`"id":9007199254740993,"amount":${amount},`)]);
    const row = await f.get('exact(9007199254740993)', IEEE);
    expect(row).toMatchObject({ ...rest, amount, ratio: 0.1, seen: '2023-12-31T23:02:03.123456Z' });
    const again = await f.send('exact(9007199254740993)', { method: 'PUT', json: row });
    expect([again.status, again.headers.get('etag')]).toEqual([204, row['@odata.etag']]);
    expect(await f.stored('SELECT id, amount, photo FROM exact')).toEqual([`9007199254740993|${amount}|0x00ff`]);
  });

  test('PATCH changes what it names, PUT resets the rest, and DELETE removes', async () => {
    expect((await f.patch('items(1)', { qty: null })).status).toBe(204);
    expect((await f.patch('items(1)', {}, { prefer: 'return=representation' })).json).toMatchObject({
      name: 'saw',
      qty: null,
    });
    expect((await f.send('items(2)', { method: 'PUT', json: { id: 2, name: 'date', twice: 4 } })).status).toBe(204);
    expect(await items()).toEqual(['1|saw|NULL', '2|date|5']);
    expect((await f.send('items(1)', { method: 'DELETE' })).status).toBe(204);
    expect(await items()).toEqual(['2|date|5']);
  });

  test('refuses a stale ETag with 412', async () => {
    const old = { 'if-match': (await f.get('items')).value[0]['@odata.etag'] };
    const { status, headers } = await f.patch('items(1)', { qty: 3 }, old);
    expect(status).toBe(204);
    expect(await f.refusal('items(1)', { method: 'PATCH', json: { name: 'x' }, headers: old })).toMatch(/^412/);
    expect(await f.refusal('items(1)', { method: 'DELETE', headers: old })).toMatch(/^412/);
    expect((await f.patch('items(1)', { name: 'x' }, { 'if-none-match': '*' })).status).toBe(412);
    const fresh = { 'if-match': headers.get('etag') };
    const racers = await Promise.all([11, 12, 13, 14].map((qty) => f.patch('items(1)', { qty }, fresh)));
    expect(racers.map((one) => one.status).sort()).toEqual([204, 412, 412, 412]);
    expect(await items()).toEqual([`1|saw|${11 + racers.findIndex((one) => one.status === 204)}`, START[1]]);
  });

  test('says what is wrong with a change, and writes nothing', async () => {
    await f.db.run("INSERT INTO parts VALUES ('p', 2)");
    const cases: [string, string, unknown, string][] = [
      ['POST', 'items', {}, '400 name is required.'],
      ['POST', 'items', { name: 'saw' }, '409 Another row already has “saw” in column name.'],
      ['POST', 'items', { name: 'x', nope: 1 }, '400 items has no property “nope”.'],
      ['POST', 'items', { name: 1 }, '400 name is of the type Edm.String'],
      ['POST', 'items', JSON.parse('['.repeat(101) + ']'.repeat(101)), '400 The body is nested more than 100 deep.'],
      ['POST', 'items', [], '400 The body must be one JSON object.'],
      ['POST', 'parts', { code: 'q', item: 9 }, '409 No row of items matches'],
      ['POST', 'parts', { 'item@odata.bind': 'items(1)' }, '501'],
      ['POST', 'exact', { id: 1, born: '2023-02-29' }, '400 born must be a date'],
      ['POST', 'exact', { id: 1, photo: '***' }, '400 photo holds bytes.'],
      ['POST', 'items(1)', {}, '405'],
      ['PATCH', 'items', {}, '405'],
      ['PATCH', 'items(1)', { qty: 1.5 }, '400 qty must be a whole number.'],
      ['PATCH', 'items(1)', { qty: 100 }, '400 The rule'],
      ['PATCH', 'items(1)', { id: 7 }, '400 id is part of the key'],
      ['PATCH', 'items(1)', { twice: 7 }, '403 twice is set by the database.'],
      ['PATCH', 'items(9)', { qty: 1 }, '404'],
      ['PUT', 'items(1)', { qty: 1 }, '400 name is required.'],
      ['DELETE', 'items(2)', undefined, '409 This row cannot be deleted'],
      ['DELETE', 'items(1)?$filter=false', undefined, '400 $filter does not apply to a change.'],
    ];
    for (const [method, path, json, start] of cases)
      expect.soft((await f.refusal(path, { method, json })).slice(0, start.length)).toBe(start);
    expect(await f.refusal('items', { method: 'POST', body: '{"name":"x"}' })).toMatch(/^415/);
    expect((await f.patch('items(1)', { qty: 'many' })).json.error.target).toBe('qty');
    expect(await items()).toEqual(START);
  });

  test('a change set is whole or nothing, in whatever order it comes', async () => {
    const good = [
      op('POST', 'parts', { code: 'p', item: 7 }),
      op('POST', 'items', { id: 7, name: 'nut' }),
      op('DELETE', 'items(2)'),
    ];
    const [failure, ...others] = await changeSet(...good, op('PATCH', 'items(1)', { qty: 100 }));
    expect([failure, others]).toMatchObject([{ status: 400, index: 3 }, []]);
    expect(await statuses(...good, op('PATCH', 'items(1)', { qty: 3 }, [['If-Match', 'W/"old"']]))).toEqual([412]);
    expect([await items(), await f.stored('SELECT * FROM parts')]).toEqual([START, []]);
    expect(await statuses(...good)).toEqual([201, 201, 204]);
    expect(await items()).toEqual(['1|saw|1', '7|nut|5']);
  });

  test('several requests for one row count in their order', async () => {
    const operations = [
      op('POST', `${f.root}items`, { id: 8, name: 'nut' }),
      op('PATCH', '$1', { qty: 6 }),
      op('PATCH', '/odata/default/items(8)', { name: 'bolt' }),
      op('PATCH', 'items(1)', { qty: 7 }),
      op('DELETE', 'items(1)'),
      op('DELETE', 'items(2)'),
      op('POST', 'items', { id: 2, name: 'new' }),
    ];
    expect(await statuses(...operations)).toEqual([201, 204, 204, 204, 204, 204, 201]);
    expect(await items()).toEqual(['2|new|5', '8|bolt|6']);
    expect(await statuses(op('DELETE', 'items(2)'), op('PATCH', 'items(2)', { qty: 1 }))).toEqual([404]);
  });

  test('a multipart batch stops at a failure, unless asked to go on', async () => {
    const parts = ['items(9)', 'items/$count'].map(
      (url) => `--b\nContent-Type: application/http\n\nGET ${url} HTTP/1.1\n\n\n`,
    );
    const run = async (body: string, prefer = '') =>
      f.send('$batch', { method: 'POST', body, headers: { 'content-type': 'multipart/mixed; boundary=b', prefer } });
    const answers = async (prefer?: string) => {
      const { headers, text } = await run(`${parts.join('')}--b--`, prefer);
      return answersIn(headers.get('content-type') ?? '', text);
    };
    expect(await answers()).toMatchObject([{ status: 404 }]);
    expect(await answers('odata.continue-on-error')).toMatchObject([{ status: 404 }, { status: 200, body: '2' }]);
    expect((await run(parts.join(''))).json.error.message).toMatch(/^The batch is cut short/);
    expect((await run(`${'--b\n\n'.repeat(20_001)}--b--`)).status).toBe(413);
  });

  test('a JSON batch has atomicity groups and dependencies', async () => {
    const requests = [
      { id: 'a', atomicityGroup: 'g', method: 'patch', url: 'items(1)', body: { qty: 9 } },
      { id: 'b', atomicityGroup: 'g', method: 'post', url: 'items', body: { name: 'fig' } },
      { id: 'c', dependsOn: ['g'], method: 'delete', url: 'items(1)' },
      { id: 'd', method: 'patch', url: '/items(2)', body: { qty: 8 } },
      { id: 'e', dependsOn: ['d'], method: 'get', url: 'items?$filter=qty eq 8' },
    ];
    const { responses } = (await f.send('$batch', { json: { requests } })).json;
    expect(responses.map(({ id, status }: Record<string, string>) => `${id}${status}`)).toEqual([
      'a424',
      'b409',
      'c424',
      'd204',
      'e200',
    ]);
    expect(responses[4].body.value).toMatchObject([{ id: 2 }]);
    expect(await items()).toEqual(['1|saw|1', '2|fig|8']);
    expect(await f.refusal('$batch', { json: { requests: [requests[3], requests[3]] } })).toMatch(
      /^400 “d” is used twice/,
    );
    expect(
      await f.refusal('$batch', { json: { requests: [{ id: '1', method: 'get', url: '/odata/other/items' }] } }),
    ).toMatch(/^400 .* is not in this service/);
  });

  if (engine === 'mysql')
    test('a table that cannot roll back takes one change at a time', async () => {
      await f.db.run('CREATE TABLE loose (id int PRIMARY KEY) ENGINE = MyISAM');
      expect(await statuses(op('POST', 'loose', { id: 1 }), op('POST', 'loose', { id: 2 }))).toEqual([400]);
      expect(await statuses(op('POST', 'loose', { id: 1 }))).toEqual([201]);
    });

  test('@odata/client reads and writes', async () => {
    const client = OData.New4({ serviceEndpoint: f.root });
    const set = client.getEntitySet<{ id: number; name: string; qty: number }>('items');
    const { id } = await set.create({ name: 'nut', qty: 7 });
    await set.update(id, { qty: 8 });
    await set.delete(1);
    const options = client
      .newOptions()
      .filter(client.newFilter().property('qty').gt(1))
      .orderby('qty', 'desc')
      .select(['name']);
    expect(await set.query(options)).toMatchObject([{ name: 'nut' }, { name: 'fig' }]);
    expect([await set.count(), await set.retrieve(id), await set.find({ name: 'fig' })]).toMatchObject([
      2,
      { qty: 8 },
      [{ id: 2 }],
    ]);
    const [made, read] = await client.execBatchRequests([
      client.newBatchRequest({ collection: 'parts', method: 'POST', entity: { code: 'p', item: id } }),
      client.newBatchRequest({ collection: 'items', id: 2 }),
    ]);
    expect([made?.status, await read?.json()]).toMatchObject([201, { name: 'fig' }]);
    const [answer] = await client.execBatchRequestsJson([
      client.newBatchRequest({ collection: 'parts', method: 'DELETE', id: 'p' }),
    ]);
    expect(answer?.status).toBe(204);
    await expect(set.create({ name: 'fig' })).rejects.toThrow('Another row already has');
    expect(await items()).toEqual([START[1], `${id}|nut|8`]);
  });

  test('the desktop’s engine loads, saves and meets conflicts', async () => {
    const desktop = startEngine();
    try {
      const app = await Client.open(desktop, { url: f.root });
      const save = (name: string, ...changes: ReturnType<typeof insert>[]) => app.save(name, ...changes);
      const swapped = [
        update({ id: '1', name: 'saw' }, { name: 'fig' }),
        update({ id: '2', name: 'fig' }, { name: 'saw' }),
      ];
      await f.db.run('UPDATE items SET qty = 9 WHERE id = 1');
      const result = saved(await save('items', ...swapped, insert({ name: 'nut' })));
      expect(result.sets[0]?.rows).toEqual([
        ['1', 'fig', '9', '18'],
        ['2', 'saw', '2', '4'],
        [expect.any(String), 'nut', '5', '10'],
      ]);
      expect(await save('items', update({ id: '1', qty: '1' }, { qty: '2' }))).toMatchObject({
        status: 'conflict',
        conflicts: [{ columns: ['qty'] }],
      });
      expect(refusal(await save('items', remove({ id: '1' }), update({ id: '2' }, { name: 'nut' })))).toMatchObject({
        at: { change: 1 },
        columns: ['name'],
      });
      expect(await items()).toHaveLength(3);
      const row = {
        ...{ id: '-9223372036854775808', amount: '0.1234567891', ratio: '0.1', active: 'true', born: '2024-02-29' },
        ...{ seen: '2024-01-01T01:02:03.000001Z', note: '', doc: `[${ratio}]`, photo: { hex: '00fbff' } },
      };
      saved(await save('exact', insert(row)));
      saved(await save('exact', update(row, { note: null })));
      expect((await app.load('exact')).rows).toEqual([Object.values({ ...row, note: null })]);
    } finally {
      await desktop.close();
    }
  });
});
