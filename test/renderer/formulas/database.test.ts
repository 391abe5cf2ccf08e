import { describe, expect, test } from 'vitest';
import { calculatorOf } from '../../../common/calc/attached.ts';
import { editorText } from '../../../common/calc/entry.ts';
import { revertAll } from '../../../common/sheet/row-gestures.ts';
import { QuoteBoard } from '../../../renderer/quotes/board.ts';
import { setCriteria } from '../../../renderer/sheet/criteria.ts';
import { configure, rule } from '../../main/config/app.ts';
import { dbedit } from '../../support/cli.ts';
import { ENGINES } from '../../support/databases.ts';
import { load, restarted, save, useDatabase } from '../support.ts';
import { driving } from './support.ts';

describe.each(ENGINES)('formulas on %s', (engine) => {
  const db = useDatabase(engine);
  const table = (name: string) =>
    db.run(`CREATE TABLE ${name} (id int PRIMARY KEY, qty int, price decimal(10,2), amount decimal(10,2), note varchar(200));
      INSERT INTO ${name} VALUES (1, 3, 1.5, NULL, '=1+1'), (2, 10, 2, NULL, NULL)`);
  const open = async (name: string, ...rules: Parameters<typeof configure>[1]) => {
    if (rules.length > 0) await configure(db.database, rules);
    const sheet = await db.open(name, { user: () => ({ name: 'ann', domain: 'HQ' }) });
    await db.engine.api('catalog.read', { connection: sheet.connection, fresh: true });
    return driving(await load(sheet));
  };
  const amounts = async (name: string) =>
    (await db.rows(`SELECT amount FROM ${name} ORDER BY id`)).map(([amount]) => amount && Number(amount));

  test('a typed formula outlasts a restart, and saves as its decimal value', async () => {
    await table('typed');
    const first = await open('typed');
    await first.type(0, 'amount', '=0.1+0.2');
    await first.type(1, 'amount', '=B2*C2');
    first.add('twice', '=[@amount]*2');
    const s = driving(await restarted(first.sheet));
    await s.type(1, 'qty', '11');
    expect((await save(s.sheet)).status).toBe('saved');
    expect(await db.rows('SELECT count(*) FROM typed WHERE amount IN (0.3, 22)')).toEqual([['2']]);
    expect([s.column('twice'), s.column('note')]).toEqual([
      ['0.6', '44'],
      ['=1+1', null],
    ]);
  });

  test('a view’s own text is a formula, and a table’s text is not, unless the rules say otherwise', async () => {
    await table('base');
    const select = "SELECT id, qty, price, note, '=[@qty]*[@price]' AS total, '=1+2' AS other FROM base";
    await db.run(`CREATE VIEW shown AS ${select}; CREATE VIEW ruled AS ${select}`);
    const s = await open('shown');
    expect([s.column('total'), s.column('note')[0]]).toEqual([['4.5', '20'], '=1+1']);
    await setCriteria(s.sheet, { sort: [{ column: 'total', descending: true }] });
    expect(s.column('total')).toEqual(['20', '4.5']);
    const ruled = await open(
      'ruled',
      rule('ruled.note', 'ConvertFormulas'),
      rule('ruled.other', 'DoNotConvertFormulas'),
    );
    expect([ruled.column('note')[0], ruled.column('other')[0]]).toEqual(['2', '=1+2']);
  });

  test('ConvertFormulas stores what is typed as text', async () => {
    await table('stores');
    const s = await open('stores', rule('stores.note', 'ConvertFormulas'));
    await s.type(1, 'note', '=[@qty]+1');
    await save(s.sheet);
    expect(s.column('note')).toEqual(['2', '11']);
    expect(await db.rows('SELECT note FROM stores WHERE id = 2')).toEqual([['=[@qty]+1']]);
  });

  test('Formula and FormulaValue show in every row, and are saved with the edited ones, by apply too', async () => {
    await table('ruled_t');
    const s = await open(
      'ruled_t',
      rule('ruled_t.amount', 'Formula', { code: '=[@qty]*[@price]/7', type: 'ATTRIBUTE' }),
      rule('ruled_t.note', 'FormulaValue', { code: '=DomainUserName()&"="&UserName()', type: 'ATTRIBUTE' }),
    );
    expect([s.column('amount'), s.column('note'), s.sheet.editCount]).toEqual([
      ['0.64', '2.86'],
      ['HQ\\ann=ann', 'HQ\\ann=ann'],
      0,
    ]);
    await s.type(0, 'qty', '4');
    await s.type(0, 'qty', '3');
    expect(s.sheet.editCount).toBe(0);
    await s.type(0, 'qty', '7');
    await save(s.sheet);
    expect(await amounts('ruled_t')).toEqual([1.5, null]);
    expect(await db.rows('SELECT note FROM ruled_t ORDER BY id')).toEqual([['HQ\\ann=ann'], [null]]);
    const apply = (changes: object) =>
      dbedit(['apply', db.database.url, 'ruled_t', '-'], { input: JSON.stringify(changes) });
    await apply({ update: [{ row: { id: 2 }, set: { qty: 14 } }], insert: [{ set: { id: 3, qty: 7, price: 5 } }] });
    expect(await amounts('ruled_t')).toEqual([1.5, 4, 5]);
    expect((await apply({ update: [{ row: { id: 2 }, set: { amount: 1 } }] })).stderr).toContain(
      'calculated by a formula',
    );
  });

  test('KeepFormulas brings a formula back for others, unless its cell was overwritten', async () => {
    await table('keeps');
    const mine = await open('keeps', rule('keeps.note', 'KeepFormulas'), rule('keeps.price', 'DoNotKeepFormulas'));
    await mine.type(0, 'amount', '=1+1');
    await mine.type(1, 'price', '=1+2');
    await mine.type(1, 'amount', '=B2*C2');
    await save(mine.sheet);
    // The first row's column holds something else, which is left alone.
    expect(await db.rows('SELECT note FROM keeps WHERE id = 1')).toEqual([['=1+1']]);
    const theirs = await open('keeps');
    const texts = () => ['price', 'amount'].map((name) => editorText(theirs.sheet.grid, theirs.place(1, name)));
    expect([texts(), theirs.sheet.editCount]).toEqual([['3.00', '=[@qty]*[@price]'], 0]);
    await theirs.type(1, 'qty', '5');
    await theirs.sheet.edit(revertAll);
    expect(theirs.sheet.editCount).toBe(0);
    await theirs.type(1, 'qty', '2');
    await save(theirs.sheet);
    expect([await amounts('keeps'), texts()[1]]).toEqual([[2, 6], '=[@qty]*[@price]']);
    await db.run('UPDATE keeps SET amount = 99 WHERE id = 2');
    await load(theirs.sheet);
    await theirs.type(1, 'qty', '3');
    expect(texts()[1]).toBe('99.00');
  });

  test('calculated columns go into the saved layout, and leave it again', async () => {
    await table('laid');
    const mine = await open('laid', ['formats', { table_name: 'other' }]);
    const store = () =>
      db.engine.api('layout.save', {
        connection: mine.sheet.connection,
        query: mine.sheet.query,
        layout: mine.sheet.state.layout,
      });
    mine.add('a <b>', '=[@qty]&"<"');
    mine.add('running', '=SUM(B$1:B1)');
    await store();
    const theirs = await open('laid');
    expect([theirs.column('a <b>'), theirs.column('running')]).toEqual([
      ['3<', '10<'],
      ['3', '13'],
    ]);
    mine.sheet.refresh({ layout: { ...mine.sheet.state.layout, columns: [] } });
    await store();
    expect((await open('laid')).sheet.state.columns).toHaveLength(5);
  });

  test('a cell follows a row of its own database', async () => {
    await table('watched');
    const board = new QuoteBoard(db.engine.api);
    const s = driving(await db.open('watched', { quotes: board }));
    const feed = { kind: 'database', name: 'own', connection: s.sheet.connection, refreshMs: 20 } as const;
    await db.engine.api('feeds.save', { current: null, feeds: [feed] });
    s.add('now', '=RTD("gartle.rtd",,"own","watched",[@id],"qty")*2');
    await expect.poll(() => s.column('now')).toEqual(['6', '20']);
    await db.run('UPDATE watched SET qty = 4 WHERE id = 1');
    await expect.poll(() => s.column('now')).toEqual(['8', '20']);
    calculatorOf(s.sheet.state.data)?.dispose();
  });
});
