import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import type { Query } from '../../../common/query.ts';
import { sendingTo } from '../../../common/sources/outside.ts';
import { ENGINES } from '../../support/databases.ts';
import { editable, entry, rule, useApp } from '../config/app.ts';
import { Client, insert, refusal, remove, saved, update } from '../db/harness.ts';
import { allow, restServer } from './support.ts';

const ITEMS = [
  { id: 1, name: 'saw', qty: 1, tags: ['a'], sold: true },
  { id: 2, name: 'fig', qty: 2, tags: [], sold: false },
];
const COMMANDS = {
  insert: 'POST {$url}\n\n{@json_row_values}',
  update: 'PUT {$url}/{id}\n\n{@json_row_values}',
  delete: 'DELETE {$url}/{id}',
};

describe.each(ENGINES)('HTTP commands in the configuration of %s', (engine) => {
  const f = useApp(engine);

  async function items(...rules: Parameters<typeof f.configure>) {
    const server = await restServer({ items: ITEMS });
    const code = `${server.url}/items?_sort=id`;
    await f.configure(entry('items', { type: 'HTTP', code, ...COMMANDS, remove: COMMANDS.delete }), ...rules);
    await allow(f, server.url);
    return server;
  }

  it('sends whole rows, after an approval of its own', async () => {
    const server = await items(rule('items.tags', 'DoNotSelect'), rule('items.sold', 'DoNotChange'));
    const sheet = await f.sheet('items');
    expect(sheet).toMatchObject({ key: ['id'], transactional: false, setup: { saving: { mode: 'web', alone: true } } });
    expect(editable(sheet)).toEqual(['id', 'name', 'qty']);
    const changes = [
      update({ id: '1', qty: '1' }, { qty: '1234.5' }),
      remove({ id: '2' }),
      insert({ name: 'a much longer name' }),
    ];
    const preview = await f.engine.api('save.preview', {
      task: randomUUID(),
      connection: f.connection,
      sets: [f.set('items', changes)],
    });
    expect(preview.sql).toContain(`PUT ${server.url}/items/1`);
    expect(refusal(await f.write('items', ...changes))).toMatchObject({
      code: 'unapproved',
      approval: sendingTo(server.url),
    });
    expect(server.writes()).toEqual([]);
    await allow(f, sendingTo(server.url));
    expect(saved(await f.write('items', ...changes))).toMatchObject({
      inserted: 1,
      updated: 1,
      deleted: 1,
      sets: [{ reload: true }],
    });
    expect(server.data().items).toEqual([
      { ...ITEMS[0], qty: 1234.5 },
      { id: 2, name: 'a much longer name' },
    ]);
  });

  it('keeps another’s change to another cell, and reports one to the same cell or a row that is gone', async () => {
    const server = await items();
    await allow(f, sendingTo(server.url));
    Object.assign(server.data().items?.[0] ?? {}, { name: 'axe' });
    expect(await f.write('items', update({ id: '1', name: 'saw' }, { name: 'x' }), remove({ id: '7' }))).toMatchObject({
      status: 'conflict',
      conflicts: [{ columns: ['name'], theirs: expect.arrayContaining([['name', 'axe']]) }, { theirs: null }],
    });
    expect(server.writes()).toEqual([]);
    saved(await f.write('items', update({ id: '1', qty: '1' }, { qty: '5' })));
    expect(server.data().items?.[0]).toEqual({ ...ITEMS[0], name: 'axe', qty: 5 });
  });

  it('adds no row that could take the id of one whose delete got no answer', async () => {
    const server = await restServer({ items: ITEMS }, ({ method }, response, next) => {
      if (method === 'DELETE') response.end = () => response.destroy();
      next();
    });
    await f.configure(
      entry('items', { type: 'HTTP', code: `${server.url}/items`, ...COMMANDS, remove: COMMANDS.delete }),
    );
    await allow(f, server.url, sendingTo(server.url));
    expect(await f.write('items', remove({ id: '2' }), insert({ name: 'pea' }))).toMatchObject({
      problems: [{ code: 'disconnected' }, { message: expect.stringMatching(/New rows wait.*1 row was not sent/) }],
      written: [],
    });
    expect(server.data().items).toEqual([ITEMS[0]]);
  });

  it('checks lists, and shares no save with another sheet', async () => {
    const server = await items(rule('items.name', 'ValidationList', { type: 'VALUES', code: 'saw,fig' }));
    await allow(f, sendingTo(server.url));
    expect(refusal(await f.write('items', insert({ name: 'pea' })))?.message).toMatch(/not in its list/);
    const sets = [f.set('t', [insert({ name: 'x' })]), f.set('items', [remove({ id: '1' })])];
    expect(refusal(await f.saveSets(sets))?.message).toMatch(/Save it by itself/);
    expect(server.writes()).toEqual([]);
  });
});

describe.each(['a database', 'no database'])('a URL with commands of its own, on %s', (where) => {
  const f = useApp('sqlite');

  async function open(rows: Record<string, unknown>[], commands: Partial<typeof COMMANDS>, query = 'name=saw') {
    const client = Object.assign(new Client(), {
      engine: f.engine,
      connection: where === 'a database' ? f.connection : 'files',
    });
    const server = await restServer({ items: rows });
    await allow(client, server.url, sendingTo(server.url));
    const via: Query = {
      source: { kind: 'address', address: `${server.url}/items?${query}`, commands },
      parameters: [['name', 'fig']],
    };
    const task = randomUUID();
    const description = await f.engine.api('rows.open', {
      task,
      connection: client.connection,
      ...via,
      criteria: null,
      mayWrite: false,
    });
    const object = description.target ?? expect.fail('It has no target.');
    const save = (...changes: ReturnType<typeof insert>[]) => client.saveSets([{ object, via, changes }]);
    return { server, description, rows: (await client.drain(task)).rows, save };
  }

  it('has its query’s parameters, and saves', async () => {
    const { server, description, rows, save } = await open(ITEMS, { update: COMMANDS.update });
    expect(rows.map(([, name]) => name)).toEqual(['fig']);
    expect(description.can).toEqual({ insert: false, update: true, delete: false });
    saved(await save(update({ id: '2', sold: '0' }, { sold: '1' })));
    expect(server.data().items).toEqual([ITEMS[0], { ...ITEMS[1], sold: true }]);
  });

  it('takes a first row in the columns that its commands name', async () => {
    const { server, description, save } = await open([], { insert: 'POST {$url}\n\n{"title": @title}' });
    expect(description.columns.map(({ name }) => name)).toEqual(['title']);
    saved(await save(insert({ title: 'first' })));
    expect(server.data().items).toEqual([{ id: 1, title: 'first' }]);
  });

  it('sends an edited nested object whole, since a PATCH may replace it', async () => {
    const row = { id: 1, name: 'fig', qty: 1, place: { zip: '0150', city: '', at: { floor: 2 } } };
    const { server, save } = await open([row], { update: 'PATCH {$url}/{id}\n\n{@json_changed_values}' });
    saved(await save(update({ id: '1' }, { 'place.zip': '0999' })));
    expect(server.data().items).toEqual([{ ...row, place: { ...row.place, zip: '0999' } }]);
  });

  it('shows and sends dates as the service spells them', async () => {
    const row = { id: 1, name: 'fig', day: '20/02/2026', at: '2026-01-02 10:00', iso: '2026-01-02', n: 1.5, on: true };
    const { server, description, rows, save } = await open([row], COMMANDS);
    expect(description.columns.map(({ type }) => type.kind).join()).toBe('decimal,text,text,text,date,decimal,boolean');
    expect(rows[0]?.slice(2, 4)).toEqual([row.day, row.at]);
    const edits = { day: '25/03/2026', at: '2026-05-05 11:00' };
    saved(await save(update({ id: '1', day: row.day }, edits)));
    expect(server.data().items).toEqual([{ ...row, ...edits }]);
  });

  it('keeps its columns when its last row has gone', async () => {
    const { server, save } = await open(ITEMS, COMMANDS);
    saved(await save(remove({ id: '2' })));
    saved(await save(insert({ name: 'pea', qty: '5', sold: '1' })));
    expect(server.data().items).toEqual([ITEMS[0], { id: 2, name: 'pea', qty: 5, sold: true }]);
  });

  it('gives a new row the value that it is filtered by, but not a search’s', async () => {
    const { server, save } = await open([{ ...ITEMS[1], q: 'other' }], COMMANDS, 'name=saw&sold=false&q=fi');
    saved(await save(insert({ qty: '5' })));
    expect(server.data().items?.at(-1)).toEqual({ id: 3, name: 'fig', qty: 5, sold: false });
  });

  it('leaves a new row’s id to the service, and refuses one that another row keeps', async () => {
    const { server, description, save } = await open(ITEMS, COMMANDS);
    expect(description.columns[0]).toMatchObject({ name: 'id', generated: 'identity', canInsert: true });
    for (const twins of [[insert({ id: '2' })], [insert({ id: '8' }), insert({ id: '8' })]])
      expect(refusal(await save(...twins))?.message).toBe('Another row already has this id.');
    expect(server.writes()).toEqual([]);
    saved(await save(insert({ id: '2', name: 'pea' }), remove({ id: '2' })));
    expect(server.data().items).toEqual([ITEMS[0], { id: 2, name: 'pea' }]);
  });

  it('is read-only, and says why, where a command cannot be used', async () => {
    const { description } = await open(ITEMS, { delete: 'DELETE {$url}' });
    expect(description.readOnlyReason).toMatch(/The delete command cannot be used/);
  });
});
