import { ENGINES } from '../support/databases.ts';
import { MYSQL_COMMIT } from '../support/mysql-itself.ts';
import { startProxy } from '../support/proxy.ts';
import { expectAccessible } from './accessible.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

for (const engine of ENGINES) {
  test.describe(engine, () => {
    test('edits, inserts, deletes, previews and saves', async ({ sheet }) => {
      const { db, win } = await sheet(engine, PEOPLE);
      await expect(win.status).toHaveText('4 rows');
      await win.enter(0, 'name', 'O’Hara <b>"x"');
      await win.cell(1, 'id').click();
      await win.button('Delete Rows').click();
      await win.button('Add Row').click();
      await win.type('Eve\t\t7\n');
      await expect(win.status).toHaveText('5 rows 3 unsaved');
      await win.button('Preview SQL').click();
      await expect(win.dialog.locator('.monaco-editor')).toContainText(/DELETE.*UPDATE.*O’Hara.*INSERT.*Eve/s);
      await win.press('Escape');
      expect(await db.rows('SELECT count(*) FROM t WHERE id = 2')).toEqual([['1']]);
      await win.save();
      expect(await db.rows('SELECT * FROM t ORDER BY id')).toEqual([
        ['1', 'O’Hara <b>"x"', 'Oslo', '10'],
        ['3', 'Dan', null, '100'],
        ['4', 'Bea', 'Oslo', '2'],
        ['5', 'Eve', null, '7'],
      ]);
      await win.expectColumn('id', ['1', '3', '4', '5']);
    });

    test('cases 8 and 20: an edited key, and a trigger that counts revisions', async ({ sheet }) => {
      const trigger = {
        postgres: `CREATE FUNCTION bump() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.rev = OLD.rev + 1; RETURN NEW; END';
          CREATE TRIGGER bump BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION bump()`,
        mysql: 'CREATE TRIGGER bump BEFORE UPDATE ON t FOR EACH ROW SET NEW.rev = OLD.rev + 1',
        sqlite: 'CREATE TRIGGER bump AFTER UPDATE OF v ON t BEGIN UPDATE t SET rev = rev + 1 WHERE id = NEW.id; END',
      }[engine];
      const { db, win } = await sheet(
        engine,
        `CREATE TABLE t (id integer PRIMARY KEY, v text, rev integer); INSERT INTO t VALUES (1, 'a', 0); ${trigger}`,
      );
      await win.enter(0, 'id', '7');
      await win.enter(0, 'v', 'b');
      await win.press('Control+s');
      await expect(win.cell(0, 'rev')).toHaveText('1');
      // Saving takes in what is still being typed.
      await win.cell(0, 'v').click();
      await win.type('c');
      await win.press('Control+F5');
      await expect(win.cell(0, 'rev')).toHaveText('2');
      expect(await db.rows('SELECT * FROM t')).toEqual([['7', 'c', '2']]);
    });

    test('case 18: a duplicate keeps every edit, and marks its cell', async ({ sheet }) => {
      const { db, win } = await sheet(
        engine,
        'CREATE TABLE t (id integer PRIMARY KEY, u integer UNIQUE); INSERT INTO t VALUES (1, 1), (2, 2), (3, 3)',
      );
      await win.enter(0, 'u', '10');
      await win.enter(1, 'u', '3');
      await win.button('Save').click();
      await expect(win.alert).toContainText(/Not saved\. Row 2: .*“3”/);
      await expect(win.cell(1, 'u')).toHaveAttribute('aria-invalid', 'true');
      await expect(win.cell(0, 'u')).not.toHaveAttribute('aria-invalid');
      await expect(win.status).toContainText('2 unsaved');
      expect(await db.rows('SELECT u FROM t ORDER BY id')).toEqual([['1'], ['2'], ['3']]);
      await win.type('4\n');
      await win.save();
      expect(await db.rows('SELECT u FROM t ORDER BY id')).toEqual([['10'], ['4'], ['3']]);
    });

    test('case 19: a conflict shows three values, and each cell is chosen by itself', async ({ sheet }) => {
      const { db, win } = await sheet(engine, PEOPLE);
      await win.enter(0, 'name', 'Mine');
      await win.enter(0, 'city', 'Lyon');
      await win.enter(1, 'qty', '1');
      await win.enter(2, 'qty', '5');
      await db.run(
        `UPDATE t SET name = 'Theirs', city = 'Bern' WHERE id = 1; UPDATE t SET city = 'Pisa' WHERE id = 2; DELETE FROM t WHERE id = 3`,
      );
      await win.button('Save').click();
      await expect(win.dialog.getByRole('row', { name: /^name/ })).toContainText(/Cleo.*Theirs.*Mine/);
      await expect(win.button('Save my choices')).toBeDisabled();
      if (engine === 'sqlite') await expectAccessible(win, '.dialog');
      expect(await db.rows('SELECT name, qty FROM t WHERE id < 3 ORDER BY id')).toEqual([
        ['Theirs', '10'],
        ['Abe', '9'],
      ]);
      await win.dialog.getByRole('radio', { name: 'Mine: Mine' }).check();
      await win.dialog.getByRole('radio', { name: 'Theirs: Bern' }).check();
      await win.dialog.getByRole('radio', { name: 'Add it as a new row' }).check();
      await win.button('Save my choices').click();
      await expect(win.status).toHaveText('4 rows');
      expect(await db.rows('SELECT * FROM t WHERE id < 4 ORDER BY id')).toEqual([
        ['1', 'Mine', 'Bern', '10'],
        ['2', 'Abe', 'Pisa', '1'],
        ['3', 'Dan', null, '5'],
      ]);
      await win.expectColumn('city', ['Bern', 'Pisa']);
    });

    test('“Save all” writes parents before children, and all or nothing', async ({ sheet }) => {
      const { db, win } = await sheet(
        engine,
        `CREATE TABLE parent (id integer PRIMARY KEY); CREATE TABLE t (id integer PRIMARY KEY, parent integer NOT NULL, FOREIGN KEY (parent) REFERENCES parent (id))`,
      );
      await win.type('1\t6\n');
      await win.open('parent');
      await win.type('5\n');
      await win.menu('data.saveAll');
      await expect(win.alert).toContainText(/Row 1: .*“6”/);
      expect(await db.rows('SELECT * FROM parent')).toEqual([]);
      await win.enter(0, 'parent', '5');
      await win.menu('data.saveAll');
      await expect(win.status).toHaveText('1 row');
      expect(await db.rows('SELECT t.id, parent.id FROM t JOIN parent ON parent.id = t.parent')).toEqual([['1', '5']]);
    });
  });
}

for (const engine of ['postgres', 'mysql'] as const) {
  test(`case 17, ${engine}: an edit outlasts a dropped connection`, async ({ database, launch }) => {
    const db = await database(engine, PEOPLE);
    const proxy = await startProxy(db);
    const win = await launch({ target: proxy.url });
    await win.open('t');
    await win.enter(0, 'qty', '11');
    proxy.down();
    await win.button('Save').click();
    await expect(win.alert).toContainText('Not saved.');
    await win.press('F5');
    await expect(win.page.getByText('Not reloaded.')).toBeVisible();
    await expect(win.cell(0, 'qty')).toHaveText('11');
    if (engine === 'postgres') await expectAccessible(win, '[role=alert]');
    proxy.up();
    await win.save();
    await expect(win.page.getByRole('alert')).toHaveCount(0);
    expect(await db.rows('SELECT qty FROM t WHERE id = 1')).toEqual([['11']]);
    await proxy.close();
  });
}

for (const [name, command, other] of [
  ['its own sheet after Save', 'data.save', []],
  ['every sheet after Save All', 'data.saveAll', [['5']]],
] as const) {
  test(`“Save again” writes ${name}`, async ({ database, launch }) => {
    const db = await database('postgres', `${PEOPLE} CREATE TABLE u (id integer PRIMARY KEY);`);
    const proxy = await startProxy(db);
    const win = await launch({ target: proxy.url });
    await win.open('u');
    await win.type('5\n');
    await win.open('t');
    await win.enter(0, 'qty', '11');
    proxy.down();
    await win.menu(command);
    await expect(win.alert).toContainText('Not saved.');
    proxy.up();
    await win.button('Save again').click();
    await expect(win.status).toHaveText('4 rows');
    await expect(win.page.getByRole('alert')).toHaveCount(0);
    expect(await db.rows('SELECT qty FROM t WHERE id = 1')).toEqual([['11']]);
    expect(await db.rows('SELECT id FROM u')).toEqual(other);
    await proxy.close();
  });
}

test('a COMMIT that got no answer is not repeated unasked', async ({ database, launch }) => {
  const db = await database('mysql', PEOPLE);
  const proxy = await startProxy(db);
  const win = await launch({ target: proxy.url });
  await win.open('t');
  await win.enter(4, 'name', 'Eve');
  void proxy.cutAfter(MYSQL_COMMIT);
  await win.button('Save').click();
  await expect(win.alert).toContainText('either all of it or none');
  await win.button('Save').click();
  await expect(win.dialog).toContainText('would then be made twice');
  await win.press('Escape');
  expect(await db.rows(`SELECT count(*) FROM t WHERE name = 'Eve'`)).toEqual([['1']]);
  await proxy.close();
});

test('PostgreSQL is asked about a lost COMMIT once the network is back, unless the wait is cancelled', async ({
  database,
  launch,
}) => {
  const db = await database('postgres', PEOPLE);
  const proxy = await startProxy(db);
  const win = await launch({ target: proxy.url });
  const loseCommit = async (row: number, name: string) => {
    await win.enter(row, 'name', name);
    void proxy.cutAfter('COMMIT\0', { stayDown: true });
    await win.button('Save').click();
    await expect(win.page.getByText('Waiting to learn if it was saved')).toBeVisible({ timeout: 30_000 });
  };
  await win.open('t');
  await loseCommit(4, 'Eve');
  proxy.up();
  await expect(win.status).toHaveText('5 rows');
  await expect(win.cell(4, 'id')).toHaveText('5');

  await loseCommit(5, 'Flo');
  await win.button('Cancel').click();
  await expect(win.alert).toContainText('either all of it or none');
  await expect(win.status).toContainText('1 unsaved');
  expect(await db.rows('SELECT name FROM t WHERE id > 4 ORDER BY id')).toEqual([['Eve'], ['Flo']]);
  await proxy.close();
});

test('case 18: on MyISAM a warning comes first, and what was written is not pending any more', async ({ sheet }) => {
  const { db, win } = await sheet(
    'mysql',
    'CREATE TABLE t (id integer PRIMARY KEY, u integer UNIQUE) ENGINE = MyISAM; INSERT INTO t VALUES (1, 1), (2, 2), (3, 3)',
  );
  await win.enter(0, 'u', '10');
  await win.enter(1, 'u', '3');
  await win.button('Save').click();
  await expect(win.dialog).toContainText('no transactions');
  expect(await db.rows('SELECT u FROM t ORDER BY id')).toEqual([['1'], ['2'], ['3']]);
  await win.button('Save anyway').click();
  await expect(win.status).toContainText('1 unsaved');
  await expect(win.cell(1, 'u')).toHaveAttribute('aria-invalid', 'true');
  expect(await db.rows('SELECT u FROM t ORDER BY id')).toEqual([['10'], ['2'], ['3']]);
});

test('what is typed during a slow save waits its turn, and a save can be cancelled', async ({ sheet }) => {
  const { db, win } = await sheet('postgres', PEOPLE);
  await db.run('BEGIN; UPDATE t SET city = city WHERE id = 1');
  await win.enter(0, 'qty', '11');
  await win.press('Control+s');
  await win.button('Cancel').click();
  await expect(win.alert).toContainText('Not saved. Cancelled.');
  await win.press('Control+s');
  await expect(win.button('Cancel')).toBeVisible();
  await win.enter(4, 'name', 'Eve\tBonn');
  await db.run('ROLLBACK');
  await expect(win.cell(4, 'city')).toHaveText('Bonn');
  await expect(win.status).toHaveText('5 rows 1 unsaved');
  await win.save();
  expect(await db.rows('SELECT name, city, qty FROM t WHERE id IN (1, 5) ORDER BY id')).toEqual([
    ['Cleo', 'Oslo', '11'],
    ['Eve', 'Bonn', null],
  ]);
});

test('nothing discards an edit without asking', async ({ sheet }) => {
  const { db, win } = await sheet('sqlite', PEOPLE);
  await win.enter(1, 'city', 'Pisa');
  await db.run(`UPDATE t SET name = 'Abel' WHERE id = 2; DELETE FROM t WHERE id = 1`);
  await win.press('Alt+F5');
  await win.expectColumn('name', ['Abel']);
  await win.expectColumn('city', ['Pisa']);
  for (const command of ['sheet.close', 'workbook.new', 'data.discard'] as const) {
    await win.menu(command);
    await expect(win.dialog).toContainText(/your changes to t\?/);
    await win.button('Cancel').click();
    await expect(win.status).toContainText('1 unsaved');
  }
  await win.press('Control+w');
  await win.button('Save to database').click();
  await expect(win.page.getByRole('tab')).toHaveCount(0);
  expect(await db.rows('SELECT name, city FROM t WHERE id = 2')).toEqual([['Abel', 'Pisa']]);
});
