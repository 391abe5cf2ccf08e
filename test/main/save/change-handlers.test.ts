import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { columnOf, editable, entry, rule, STOCK, useApp } from '../config/app.ts';
import { insert, refusal, remove, saved, update } from '../db/harness.ts';

const logging = (...parts: string[]) => `INSERT INTO log (line) VALUES (concat_ws(' ', ${parts}))`;
const SET_QTY = 'UPDATE t SET qty = :cell_number_value WHERE id = :id';
const SUMMED = 'SELECT id, max(name) AS name, max(qty) AS qty FROM t GROUP BY id';

describe.each(ENGINES)('change handlers on %s', (engine) => {
  const f = useApp(engine);

  test('run cell by cell and in menu order, with the context of each', async () => {
    const context =
      'event_name column_name cell_value cell_formula cell_number_value cell_address rownum changed_cell_index changed_cell_count changed_cell_action id name';
    await f.configure(
      rule('t', 'Change', { name: 'second', code: logging(...context.split(' ').map((name) => `:${name}`)), order: 2 }),
      rule('t.qty', 'Change', { name: 'first', code: logging(`'first'`), order: 1 }),
    );
    saved(
      await f.write(
        't',
        { ...update({ id: '2' }, { qty: '5' }), position: 2 },
        { ...update({ id: '1' }, { name: '7' }), position: 1 },
      ),
    );
    expect(await f.logged()).toEqual([
      'first',
      'Change qty 5 5 5 C2 2 1 2 CellChange 2 fig',
      'Change name 7 7 B1 1 2 2 CellChange 1 7',
    ]);
    expect(await f.stored()).toEqual(['1|7|1|1', '2|fig|5|2']);
  });

  test('one that asks for the action also hears of rows', async () => {
    await f.configure(rule('t', 'Change', { name: 'h', code: logging(':changed_cell_action', ':name') }));
    saved(await f.write('t', insert({ name: 'new' }), remove({ id: '2' })));
    expect(await f.logged()).toEqual(['RowInsert new', 'RowDelete fig']);
  });

  test('one that only checks runs at the edit, and the save then writes', async () => {
    await f.configure(rule('t', 'Change', { name: 'h', code: logging(':column_name') }));
    const change = update({ id: '1' }, { qty: '5', name: 'axe' });
    expect(columnOf(await f.sheet('t'), 'qty').onChange).toBe('check');
    saved(await f.saveSets([f.set('t', [{ ...change, fires: ['qty'] }], 'edit')]));
    expect([await f.logged(), await f.stored()]).toEqual([['qty'], STOCK]);
    saved(await f.saveSets([f.set('t', [change], 'save')]));
    expect([await f.logged(), (await f.stored())[0]]).toEqual([['qty'], '1|axe|5|1']);
  });

  test('a save loses no cell that `fires` leaves out', async () => {
    await f.configure(
      rule('t.qty', 'Change', { name: 'h', code: SET_QTY, target: '_Commit' }),
      rule('t.name', 'Change', { name: 'c', code: logging('1') }),
    );
    saved(await f.write('t', { ...update({ id: '1' }, { qty: '5', name: 'axe' }), fires: [] }));
    expect([await f.logged(), (await f.stored())[0]]).toEqual([[], '1|axe|5|1']);
  });

  test('one that commits saves the cell, which is read back as the database made it', async () => {
    await f.configure(
      rule('t.qty', 'Change', {
        name: 'h',
        code: `${SET_QTY.replace('WHERE', '* 2 WHERE')}; SELECT 'Doubled'`,
        target: '_commit _msgbox _reload',
      }),
    );
    expect(columnOf(await f.sheet('t'), 'qty').onChange).toBe('commit');
    expect(await f.saveSets([f.set('t', [update({ id: '1', qty: '1' }, { qty: '5' })], 'edit')])).toMatchObject({
      updated: 1,
      sets: [{ rows: [['1', 'saw', '10', '1']], messages: ['Doubled'], reload: true }],
    });
    expect(await f.saveSets([f.set('t', [update({ id: '1', qty: '1' }, { qty: '6' })], 'edit')])).toMatchObject({
      status: 'conflict',
    });
  });

  test('a paste is one transaction, unless the handler wants none', async () => {
    await f.configure(entry('q', { code: SUMMED }), rule('q.qty', 'Change', { name: 'h', code: SET_QTY }));
    const paste = () =>
      f.saveSets([f.set('q', [update({ id: '1' }, { qty: '5' }), update({ id: '2' }, { qty: '100' })], 'edit')]);
    expect(editable(await f.sheet('q'))).toEqual(['qty']);
    expect(refusal(await paste())).toMatchObject({
      at: { change: 1 },
      columns: ['qty'],
      message: expect.stringMatching(/came from h .*ID 1/),
    });
    expect(await f.stored()).toEqual(STOCK);
    await f.db.run(`UPDATE handlers SET target_worksheet = '_NoTransaction'`);
    await f.refresh();
    expect(await paste()).toMatchObject({ status: 'refused', written: [{ change: 0 }] });
    expect(await f.stored()).toEqual(['1|saw|5|1', STOCK[1]]);
  });

  test('one that changes nothing is noticed, whatever the others change', async () => {
    await f.configure(
      rule('t', 'Change', { name: 'audit', code: logging('1') }),
      rule('t.qty', 'Change', { name: 'h', code: `${SET_QTY} AND 1 = 0`, target: '_commit' }),
      rule('t.name', 'Change', { name: 'idle', code: 'SELECT :cell_value', target: '_commit' }),
    );
    expect(refusal(await f.write('t', update({ id: '1' }, { qty: '5' })))?.message).toMatch(/^h .*changed no row/);
    expect(saved(await f.write('t', update({ id: '1' }, { name: 'x' }))).sets[0]?.messages).toEqual([
      'The change handler left name as it was.',
    ]);
  });

  test('a table takes the edit itself', async () => {
    await f.configure(
      entry('q', { code: SUMMED }),
      rule('q', 'Change', { name: 't', type: 'TABLE' }),
      rule('q', 'DoNotSave'),
    );
    expect(await f.sheet('q')).toMatchObject({
      can: { insert: false, update: true, delete: false },
      setup: { saving: { mode: 'change' } },
    });
    saved(await f.saveSets([f.set('q', [update({ id: '2', qty: '2' }, { qty: '5' })], 'edit')]));
    expect(await f.stored()).toEqual([STOCK[0], '2|fig|5|2']);
  });

  test('one is found by its name, unless a rule forbids that', async () => {
    await f.configure(entry('q_select', { code: SUMMED }));
    if (engine === 'sqlite') await f.configure(entry('q_change', { code: SET_QTY }));
    else
      await f.procedure(
        'q_change',
        'id int, cell_number_value int',
        'UPDATE t SET qty = cell_number_value WHERE t.id = id',
      );
    await f.refresh();
    saved(await f.write('q_select', update({ id: '2' }, { qty: '5' })));
    expect(await f.stored()).toEqual([STOCK[0], '2|fig|5|2']);
    await f.configure(rule('q_select', 'DoNotAddChangeHandler'));
    expect(editable(await f.sheet('q_select'))).toEqual([]);
  });

  test('a date arrives as one', async () => {
    await f.db.run(`CREATE TABLE e (id int PRIMARY KEY, day date); INSERT INTO e VALUES (1, NULL)`);
    await f.configure(
      rule('e.day', 'Change', {
        name: 'h',
        code: 'UPDATE e SET day = :cell_datetime_value WHERE id = :id',
        target: '_commit',
      }),
    );
    saved(await f.write('e', update({ id: '1' }, { day: '2024-03-05' })));
    expect(await f.stored('SELECT day FROM e')).toEqual(['2024-03-05']);
  });

  test('one that is missing locks its column', async () => {
    await f.configure(rule('t.qty', 'Change', { name: 'gone', type: 'PROCEDURE' }));
    expect(editable(await f.sheet('t'))).toEqual(['id', 'name', 'kind_id']);
  });
});
