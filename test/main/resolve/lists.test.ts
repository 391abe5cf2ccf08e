import { describe, expect, test } from 'vitest';
import type { ListQuestion } from '../../../common/lists.ts';
import { ENGINES } from '../../support/databases.ts';
import { columnOf, present, rule, STOCK, useApp } from '../config/app.ts';
import { insert, refusal, saved, update } from '../db/harness.ts';

describe.each(ENGINES)('lists on %s', (engine) => {
  const f = useApp(engine);
  const listOf = async (column: string, from: Parameters<typeof f.sheet>[0] = 't') =>
    columnOf(await f.sheet(from), column).list;
  const KINDS = [
    ['2', 'fruit'],
    ['1', 'tool'],
  ];

  test('come from foreign keys, until a rule says otherwise', async () => {
    expect(await listOf('kind_id')).toMatchObject({ items: KINDS, labelled: true, strict: false });
    await f.configure(rule('t.kind_id', 'DoNotAddValidation'));
    expect(await listOf('kind_id')).toBeUndefined();
    await f.db.run('DELETE FROM handlers');
    await f.configure(rule('t.name', 'SelectionList', { type: 'VALUES', code: 'a' }));
    expect(await listOf('kind_id')).toBeUndefined();
  });

  test('take no status or note for the name of a row, except in a table of such', async () => {
    await f.db.run(`CREATE TABLE orders (id int PRIMARY KEY, status varchar(9), note text); INSERT INTO orders VALUES (1, 'new', 'x');
      CREATE TABLE statuses (id int PRIMARY KEY, status varchar(9)); INSERT INTO statuses VALUES (1, 'new');
      CREATE TABLE uses (id int PRIMARY KEY, order_id int, status_id int,
        FOREIGN KEY (order_id) REFERENCES orders (id), FOREIGN KEY (status_id) REFERENCES statuses (id))`);
    await f.refresh();
    expect(await listOf('order_id', 'uses')).toBeUndefined();
    expect((await listOf('status_id', 'uses'))?.items).toEqual([['1', 'new']]);
  });

  test('come from every kind of source', async () => {
    const sources: [Record<string, string>, unknown][] = [
      [{ name: 'kinds', type: 'TABLE' }, KINDS],
      [{ name: 'KINDS', type: 'TABLE', code: '[id], -[name]' }, KINDS.toReversed()],
      [{ name: 'c', code: 'SELECT id, name FROM kinds ORDER BY name' }, KINDS],
      [
        { type: 'VALUES', code: ', 1, 2' },
        [
          ['1', '1'],
          ['2', '2'],
        ],
      ],
      [
        { type: 'RANGE', code: 'few' },
        [
          ['7', '7'],
          ['8', '8'],
        ],
      ],
      [
        { type: 'RANGE', code: 'kinds[id]' },
        [
          ['1', '1'],
          ['2', '2'],
        ],
      ],
    ];
    if (engine !== 'sqlite') {
      await f.reader('r', '', 'id int, name varchar', 'SELECT k.id, k.name FROM kinds k ORDER BY 2');
      sources.push([{ name: 'r', type: 'PROCEDURE' }, KINDS]);
    }
    await f.db.run(`CREATE TABLE wide (${sources.map((_, at) => `c${at} int`)})`);
    await f.configure(...sources.map(([source], at) => rule(`wide.c${at}`, 'ValidationList', source)));
    const { columns } = await f.sheet(f.query('wide', {}, { names: [['few', '7;8']] }));
    expect(columns.map(({ list }) => list?.items)).toEqual(sources.map(([, items]) => items));
  });

  test('a ValidationList refuses other values, as the list now stands, and a SelectionList does not', async () => {
    await f.configure(
      rule('t.qty', 'ValidationList', { name: 'c', code: 'SELECT id FROM kinds' }),
      rule('t.name', 'SelectionList', { type: 'VALUES', code: 'a' }),
    );
    const change = update({ id: '1' }, { qty: '3', name: 'b' });
    expect((await listOf('qty'))?.items).toHaveLength(2);
    expect(refusal(await f.write('t', change))).toMatchObject({
      columns: ['qty'],
      message: expect.stringContaining('not in its list'),
    });
    expect(await f.stored()).toEqual(STOCK);
    await f.db.run(`INSERT INTO kinds VALUES (3, 'new')`);
    saved(await f.write('t', change, update({ id: '2' }, { qty: null })));
    expect(await f.stored()).toEqual(['1|b|3|1', '2|fig|NULL|2']);
  });

  test('a third column ties each item to a cell of its row, and @ to a parameter', async () => {
    await f.db.run(
      `CREATE TABLE picks (id int PRIMARY KEY, kind_id int, thing int, other int); INSERT INTO picks VALUES (1, 1, 1, 1)`,
    );
    await f.configure(
      rule('picks.thing', 'ValidationList', { name: 't', type: 'TABLE', code: 'id,+name,kind_id' }),
      rule('picks.other', 'ValidationList', { name: 't', type: 'TABLE', code: 'id,+name,@kind_id' }),
    );
    expect(await listOf('thing', 'picks')).toMatchObject({
      parent: 'kind_id',
      items: [
        ['2', 'fig', '2'],
        ['1', 'saw', '1'],
      ],
    });
    expect((await listOf('other', f.query('picks', { kind_id: '1' })))?.items).toEqual([['1', 'saw']]);
    expect(refusal(await f.write('picks', update({ id: '1' }, { thing: '2' })))?.message).toContain(
      'not offered for this kind_id',
    );
    saved(await f.write('picks', update({ id: '1' }, { thing: '2', kind_id: '2' })));
  });

  test('a list from code is kept until what it depends on is saved, or lists are reloaded', async () => {
    await f.db.run('CREATE VIEW v AS SELECT id FROM kinds');
    await f.configure(
      rule('t.kind_id', 'SelectionList', { name: 'a', code: 'SELECT id FROM kinds' }),
      rule('t.qty', 'SelectionList', { name: 'b', code: 'SELECT id FROM v' }),
      rule('t.qty', 'DependsOn', { name: 'kinds', type: 'TABLE' }),
      rule('t.id', 'SelectionList', { name: 'c', code: 'SELECT id + 0 FROM kinds' }),
      rule('t.id', 'DoNotAddDependsOn'),
    );
    const sizes = async (freshLists = false) =>
      (
        await f.engine.api('query.describe', { connection: f.connection, query: f.query('t'), freshLists })
      ).columns.flatMap(({ list }) => list?.items.length ?? []);
    expect(await sizes()).toEqual([2, 2, 2]);
    saved(await f.write('kinds', insert({ id: '3' })));
    expect([await sizes(), await sizes(true)]).toEqual([
      [2, 3, 3],
      [3, 3, 3],
    ]);
  });

  test('a long list is searched on the server', async () => {
    await f.fill('kinds', 2100, `n + 2, 'kind ' || n`);
    await f.configure(rule('t.kind_id', 'ValidationList', { name: 'kinds', type: 'TABLE' }));
    const list = await listOf('kind_id');
    const find = (question: ListQuestion) =>
      f.engine.api('lists.find', { task: 'find', connection: f.connection, lookup: present(list?.lookup), question });
    expect(list?.items).toEqual([]);
    expect(await find({ search: '' })).toHaveLength(100);
    expect(await find({ search: 'D 2099' })).toEqual([['2101', 'kind 2099']]);
    expect(await find({ search: `%'` })).toEqual([]);
    expect(await find({ keys: ['1', '1x', null] })).toEqual([['1', 'tool']]);
    expect(await find({ labels: [' FRUIT'] })).toEqual([['2', 'fruit']]);
    expect(refusal(await f.write('t', update({ id: '1' }, { kind_id: '9999' })))?.message).toContain('not in its list');
    saved(await f.write('t', update({ id: '1' }, { kind_id: '2101' })));
  });

  test.each([
    ['a table', { name: 'kinds', type: 'TABLE' }],
    ['code', { name: 'c', code: 'SELECT id, name FROM kinds' }],
  ])('the database sorts, filters and searches by labels from %s', async (_, source) => {
    await f.db.run(`UPDATE kinds SET name = 'tool''s \\ ?' WHERE id = 1`);
    await f.configure(rule('t.kind_id', 'ValidationList', source));
    const lines = async (criteria: object) => (await f.sheet('t', { criteria })).lines;
    expect(await lines({ sort: [{ column: 'kind_id', descending: false }] })).toEqual(STOCK.toReversed());
    expect(await lines({ search: `L's \\` })).toEqual([STOCK[0]]);
    const filter = { kind: 'conditions', column: 'kind_id', any: false, conditions: [{ op: 'starts', operand: 'fr' }] };
    expect(await lines({ filters: [filter] })).toEqual([STOCK[1]]);
  });
});
