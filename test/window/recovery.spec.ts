import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ENGINES } from '../support/databases.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

for (const engine of ENGINES) {
  test(`case 17, ${engine}: edits come back after kill -9, checked against the rows as they now stand`, async ({
    sheet,
    launch,
  }) => {
    const { db, win } = await sheet(engine, PEOPLE);
    await win.enter(0, 'name', 'Mine\tBern');
    await win.enter(1, 'qty', '1');
    await win.enter(4, 'name', 'Eve');
    await win.cell(3, 'id').click();
    await win.press('Control+-');
    await expect(win.status).toContainText('4 unsaved');
    await win.kill();
    await db.run(
      `ALTER TABLE t DROP COLUMN city; UPDATE t SET qty = 99 WHERE id = 2; INSERT INTO t (id, name) VALUES (-1, 'First')`,
    );

    const next = await launch();
    await expect(next.status).toHaveText('6 rows 4 unsaved');
    await next.expectColumn('name', ['First', 'Mine', 'Abe', 'Dan', 'Bea', 'Eve']);
    await expect(next.cell(2, 'qty')).toHaveAttribute('title', /Someone else has changed this to “99”/);
    await next.button('Save').click();
    await expect(next.alert).toContainText('The column city no longer exists');
    await next.press('F8');
    await expect(next.page.getByRole('region', { name: 'Pending changes' })).toContainText('Bern');
    await next.page.getByRole('button', { name: 'Revert city' }).click();
    await next.button('Save').click();
    await next.button('Keep all').click();
    await next.button('Save my choices').click();
    await expect(next.status).toHaveText('5 rows');
    expect((await db.rows('SELECT name, qty FROM t ORDER BY id')).map(String)).toEqual([
      'First,',
      'Mine,10',
      'Abe,1',
      'Dan,100',
      'Eve,',
    ]);
  });
}

test('killed at seeded random moments, the app finds every acknowledged edit', async ({ database, launch }) => {
  test.setTimeout(180_000);
  const db = await database(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, v text);
     WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 2000) INSERT INTO t SELECT n, NULL FROM s`,
  );
  let win = await launch({ target: db.url });
  await win.open('t');
  const unsaved = async () => Number(/([\d,]+) unsaved/.exec(await win.status.innerText())?.[1]?.replace(',', '') ?? 0);
  let acknowledged = 0;
  for (const delay of [...fc.sample(fc.noBias(fc.integer({ min: 100, max: 900 })), { seed: 17, numRuns: 6 }), null]) {
    await expect(win.status).toContainText('2,000 rows');
    const recovered = await unsaved();
    expect(recovered).toBeGreaterThanOrEqual(acknowledged);
    if (delay === null) break;
    // The edits fill column v from the top, so this lands on the first cell still to do.
    await win.press('Control+Home', 'ArrowRight', ...Array(recovered).fill('ArrowDown'));
    const typing = (async () => {
      for (let row = recovered; ; row++) {
        await win.page.keyboard.insertText(`v${row + 1}`);
        await win.press('Enter');
        acknowledged = await unsaved();
      }
    })().catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, delay));
    await win.kill();
    await typing;
    win = await launch();
  }
  const total = await unsaved();
  expect(total).toBeGreaterThan(5);
  await win.save();
  expect(await db.rows(`SELECT count(v), max(id), sum(v = 'v' || id) FROM t WHERE v IS NOT NULL`)).toEqual([
    [total, total, total].map(String),
  ]);
});

test('killed in mid-save, it writes nothing, and warns before adding the rows again', async ({ sheet, launch }) => {
  const { db, win } = await sheet('postgres', PEOPLE);
  await db.run(`BEGIN; INSERT INTO t (id, name) VALUES (9, 'In the way')`);
  await win.enter(0, 'qty', '11');
  await win.enter(4, 'id', '9\tEve');
  await win.press('Control+s');
  await expect
    .poll(() =>
      db.rows('SELECT count(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))'),
    )
    .toEqual([['1']]);
  await win.kill();
  await db.run('ROLLBACK');
  expect(await db.rows('SELECT count(*), sum(qty) FROM t')).toEqual([['4', '121']]);
  const next = await launch();
  await expect(next.status).toHaveText('5 rows 2 unsaved');
  await next.button('Save').click();
  await next.button('Save anyway').click();
  await expect(next.status).toHaveText('5 rows');
  expect(await db.rows('SELECT count(*), sum(qty) FROM t')).toEqual([['5', '122']]);
});

test('a quit keeps the sheets, their layout and even what was being typed; a saved edit does not return', async ({
  sheet,
  launch,
}) => {
  const { win } = await sheet('sqlite', `${PEOPLE} CREATE TABLE other (x text)`);
  await win.enter(4, 'name', 'Saved');
  await win.save();
  await win.header('name').click();
  await win.open('other');
  await win.type('half-typed');
  await win.app.close();
  const next = await launch();
  await expect(next.page.getByRole('tab')).toHaveText(['t', 'other']);
  await expect(next.cell(0, 'x')).toHaveText('half-typed');
  await next.press('Control+PageUp');
  await next.expectColumn('name', ['Abe', 'Bea', 'Cleo', 'Dan', 'Saved']);
  await expect(next.status).toHaveText('5 rows');
});

test('a workbook keeps sheets, layout and edits, and writes nothing to the database', async ({
  database,
  launch,
  home,
}) => {
  const db = await database('postgres', PEOPLE);
  const win = await launch({ target: db.url.replace('@', ':s3cret@') });
  const path = join(home, 'books.dbedit');
  await win.open('t');
  await win.header('name').click();
  await win.enter(0, 'city', 'Pisa');
  await win.willPick(path);
  await win.menu('workbook.saveAs');
  await expect(win.page).toHaveTitle(/^books\.dbedit –/);
  const text = readFileSync(path, 'utf8');
  expect(JSON.parse(text)).toMatchObject({
    format: 'dbedit-workbook',
    version: 1,
    sheets: [{ title: 't', edits: [{ cells: [{ value: 'Pisa' }] }] }],
  });
  expect(text).not.toContain('s3cret');
  expect(await db.rows('SELECT city FROM t WHERE id = 2')).toEqual([['Rome']]);

  await win.menu('workbook.new');
  await win.page.getByRole('button', { name: /^books\.dbedit/ }).click();
  await expect(win.status).toHaveText('4 rows 1 unsaved');
  await win.expectColumn('city', ['Pisa', 'Oslo']);

  // On another computer, the workbook's connection is a stranger.
  const other = await launch({ home: join(home, 'elsewhere'), target: path });
  await expect(other.dialog).toContainText(db.name);
  await other.button('Connect').click();
  await other.expectColumn('name', ['Abe', 'Bea']);
  await other.save();
  expect(await db.rows('SELECT city FROM t WHERE id = 2')).toEqual([['Pisa']]);
});

test('a damaged or newer workbook is refused and left as it is', async ({ sheet, home }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  const cases = [
    ['{"format": "dbedit-workbook", "version": 1, "shee', 'damaged'],
    ['{"format": "dbedit-workbook", "version": 99}', 'newer version'],
  ] as const;
  for (const [text, words] of cases) {
    const path = join(home, 'bad.dbedit');
    writeFileSync(path, text);
    await win.willPick(path);
    for (const command of ['workbook.open', 'workbook.saveAs'] as const) {
      await win.menu(command);
      await expect(win.alert).toContainText(words);
      await win.button('Dismiss').click();
    }
    expect(readFileSync(path, 'utf8')).toBe(text);
    await expect(win.status).toHaveText('4 rows');
  }
});
