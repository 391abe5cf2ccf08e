import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { ENGINES } from '../support/databases.ts';
import type { Window } from '../support/window.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

const MANY = `CREATE TABLE t (id integer PRIMARY KEY, a text, b text, amount decimal(20,2));
  WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 500)
  INSERT INTO t SELECT n, CASE WHEN n <= 3 OR n >= 10 THEN 'a' || n END, NULL, 0.1 FROM s`;

async function drag(win: Window, from: Locator, to: Locator, grip: 'middle' | 'corner' = 'middle') {
  const [start, end] = [await from.boundingBox(), await to.boundingBox()];
  if (!start || !end) throw new Error('Both ends of a drag must be in sight.');
  const { mouse } = win.page;
  await mouse.move(
    start.x + (grip === 'corner' ? start.width - 3 : start.width / 2),
    start.y + (grip === 'corner' ? start.height - 3 : start.height / 2),
  );
  await mouse.down();
  await mouse.move(end.x + end.width / 3, end.y + end.height / 2, { steps: 8 });
  await mouse.up();
}

test('the keys move and select as in Excel', async ({ sheet }) => {
  const { win } = await sheet('sqlite', MANY);
  const steps = [
    ['ArrowRight', 'B1'],
    ['Control+ArrowDown', 'B3'],
    ['Control+ArrowDown', 'B10'],
    ['Control+ArrowDown', 'B500'],
    ['Control+ArrowUp', 'B10'],
    ['Control+ArrowRight', 'D10'],
    ['Home', 'A10'],
    ['End', 'D10'],
    ['Tab', 'A11'],
    ['Tab', 'B11'],
    ['Tab', 'C11'],
    ['Enter', 'A12'],
    ['Shift+Enter', 'A11'],
    ['Shift+Tab', 'D10'],
    ['Shift+ArrowLeft', '1 × 2'],
    ['Control+Shift+ArrowDown', '491 × 2'],
    ['Escape', 'D10'],
    ['Shift+Space', '1 × 4'],
    ['ArrowUp', 'D9'],
    ['Control+Space', '500 × 1'],
    ['Control+a', '500 × 4'],
    ['Control+End', 'D500'],
  ] as const;
  for (const [key, address] of steps) {
    await win.press(key);
    await expect(win.address, key).toHaveText(address);
  }
  await expect(win.cell(499, 'amount')).toBeInViewport({ ratio: 0.9 });
  await win.press('Control+Home', 'PageDown');
  await expect(win.address).toHaveText(/^A[12]\d$/);
  await expect(win.cell(0, 'id')).not.toBeInViewport();
  await win.press('PageUp');
  await expect(win.address).toHaveText('A1');
});

test('typing replaces, F2 amends, Esc gives up, and each gesture is one undo step', async ({ sheet }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  await win.cell(0, 'name').click();
  await win.type('Zed');
  await win.press('ArrowDown', 'F2', 'ArrowLeft');
  await win.type('l\nnever');
  await win.press('Escape');
  await win.expectColumn('name', ['Zed', 'Able', 'Dan']);
  await win.select([0, 'city'], [2, 'city']);
  await win.type('Bern');
  await win.press('Control+Enter');
  await win.expectColumn('city', ['Bern', 'Bern', 'Bern', 'Oslo']);
  await win.select([1, 'city'], [3, 'qty']);
  await win.press('Control+d');
  await win.expectColumn('qty', ['10', '9', '9', '9']);
  await win.press('Delete');
  await win.expectColumn('city', ['Bern', 'NULL', 'NULL', 'NULL']);
  await win.press('Control+z');
  await win.expectColumn('qty', ['10', '9', '9', '9']);
  await win.press('Control+z', 'Control+z');
  await win.expectColumn('city', ['Oslo', 'Rome', 'NULL', 'Oslo']);
  await win.press('Control+y');
  await win.expectColumn('city', ['Bern', 'Bern', 'Bern', 'Oslo']);
  // Enter walks round a selected range.
  await win.select([0, 'city'], [1, 'qty']);
  await win.type('a\nb\n1\n2\n');
  await win.expectColumn('city', ['a', 'b']);
  await win.expectColumn('qty', ['1', '2']);
});

test('the mouse selects ranges, rows and columns, and the totals are exact', async ({ sheet }) => {
  const { win } = await sheet(
    'postgres',
    `CREATE TABLE t (id integer PRIMARY KEY, a text, n numeric); INSERT INTO t VALUES (1, 'x', 0.1), (2, 'y', 0.2), (3, NULL, 9007199254740993)`,
  );
  const totals = win.page.locator('.totals');
  await drag(win, win.cell(0, 'a'), win.cell(1, 'n'));
  await expect(totals).toHaveText('Average 0.15 Count 4 Sum 0.3');
  await win.cell(2, 'n').click({ modifiers: ['Control'] });
  await expect(totals).toContainText('Sum 9,007,199,254,740,993.3');
  await drag(win, win.rowNumber(0), win.rowNumber(1));
  await expect(win.address).toHaveText('2 × 3');
  await drag(win, win.header('id').locator('.letter'), win.header('a').locator('.letter'));
  await expect(win.address).toHaveText('3 × 2');
  await expect(totals).toHaveText('Average 2 Count 5 Sum 6');
  await expect(win.page.getByRole('columnheader')).toHaveText(['Row', 'id', 'a', 'n']);
});

for (const engine of ENGINES) {
  test(`case 15, ${engine}: a block from Excel pastes, saves and copies back the same`, async ({ sheet }) => {
    const { db, win } = await sheet(
      engine,
      `CREATE TABLE t (id AUTO_ID, a text, b text); INSERT INTO t (a, b) VALUES ('1', '2'), ('3', '4')`,
    );
    const block = '"line\nbreak"\t"tab\there"\r\n"say ""hi""\nnow"\t=1+1';
    await win.cell(0, 'a').click();
    await win.paste(`${block}\r\n`);
    await win.save();
    expect(await db.rows('SELECT a, b FROM t ORDER BY id')).toEqual([
      ['line\nbreak', 'tab\there'],
      ['say "hi"\nnow', '=1+1'],
    ]);
    await win.press('Control+c');
    await expect.poll(() => win.clipboard()).toBe(block);
  });

  test(`case 16, ${engine}: an edit stays with its cell through sorting, dragging and filtering`, async ({ sheet }) => {
    const { db, win } = await sheet(engine, PEOPLE);
    await win.header('qty').click();
    await win.expectColumn('qty', ['2', '9', '10', '100']);
    await drag(win, win.header('qty'), win.header('name'));
    await expect(win.page.getByRole('columnheader')).toHaveText(['Row', 'id', 'qty', 'name', 'city']);
    await win.enter(1, 'name', 'Edited');
    await win.header('name').click();
    await win.expectColumn('name', ['Bea', 'Cleo', 'Dan', 'Edited']);
    await win.cell(0, 'city').click({ button: 'right' });
    await win.page.getByRole('menuitem', { name: 'Filter by This Value' }).click();
    await expect(win.status).toHaveText('2 of 4 rows 1 unsaved');
    await win.save();
    expect((await db.rows('SELECT * FROM t ORDER BY id')).map(String)).toEqual([
      '1,Cleo,Oslo,10',
      '2,Edited,Rome,9',
      '3,Dan,,100',
      '4,Bea,Oslo,2',
    ]);
  });
}

test('a paste is read in the locale, adds rows past the end, and flags what it cannot read', async ({ sheet }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t (id AUTO_ID, day date, amount numeric(10,2)); INSERT INTO t (amount) VALUES (0)`,
    { locale: 'de-DE' },
  );
  await win.cell(0, 'day').click();
  await win.paste('day\tamount\n31.12.2026\t1.234,50\n01.02.2026\t(35)\nsoon\t12%\n');
  await win.expectColumn('day', ['2026-12-31', '2026-02-01', 'soon']);
  await win.expectColumn('amount', ['1234,50', '-35', '0,12']);
  await expect(win.cell(1, 'day')).toHaveAttribute('title', /1 February 2026/);
  await expect(win.cell(2, 'day')).toHaveAttribute('aria-invalid', 'true');
  await win.press('Control+z');
  await expect(win.status).toHaveText('1 row');
  await win.press('Control+y');
  await win.select([1, 'day'], [2, 'day']);
  await win.paste('3.4.2026');
  await win.save();
  expect((await db.rows('SELECT * FROM t ORDER BY id')).map(String)).toEqual([
    '1,2026-12-31,1234.50',
    '2,2026-04-03,-35.00',
    '3,2026-04-03,0.12',
  ]);
});

test('cut and copy keep NULL apart from empty text, and copy in other formats', async ({ sheet }) => {
  const { db, win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, a text, b text); INSERT INTO t VALUES (1, 'it''s', ''), (2, NULL, '007'), (3, 'x', 'x'), (4, 'x', 'x')`,
  );
  await win.select([0, 'id'], [1, 'b']);
  const expected = {
    'copy.csv': `id,a,b\n1,it's,""\n2,,007\n`,
    'copy.json': `[\n  {"id": 1, "a": "it's", "b": ""},\n  {"id": 2, "a": null, "b": "007"}\n]\n`,
    'copy.markdown': `| id | a | b |\n| ---: | --- | --- |\n| 1 | it's |  |\n| 2 |  | 007 |\n`,
    'copy.sql': `INSERT INTO "t" ("id", "a", "b") VALUES (1, 'it''s', '');\nINSERT INTO "t" ("id", "a", "b") VALUES (2, NULL, '007');\n`,
  } as const;
  for (const [command, text] of Object.entries(expected)) {
    await win.menu(command as keyof typeof expected);
    await expect.poll(() => win.clipboard()).toBe(text);
  }
  await win.select([0, 'a'], [1, 'b']);
  const pastedHtml = await win.page.evaluateHandle(() => {
    const seen: unknown[] = [];
    addEventListener('paste', (event) => seen.push(event.clipboardData?.getData('text/html')), true);
    return seen;
  });
  await win.press('Control+x', 'ArrowDown', 'ArrowDown', 'Control+v');
  await expect(win.status).toContainText('4 unsaved');
  expect(await pastedHtml.jsonValue()).toEqual([expect.stringContaining('007')]);
  await win.save();
  expect(await db.rows('SELECT a, b FROM t')).toEqual([
    [null, null],
    [null, null],
    ["it's", ''],
    [null, '007'],
  ]);
});

test('the fill handle continues numbers, dates and numbered text', async ({ sheet }) => {
  const { win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, n decimal(5,1), day date, item text);
     INSERT INTO t VALUES (1, 0.1, '2026-01-31', 'Item 1'), (2, 0.2, '2026-02-28', 'Item 2'), (3, NULL, NULL, NULL), (4, NULL, NULL, NULL)`,
  );
  await win.select([0, 'n'], [1, 'item']);
  await drag(win, win.cell(1, 'item'), win.cell(3, 'item'), 'corner');
  await win.expectColumn('n', ['0.1', '0.2', '0.3', '0.4']);
  await win.expectColumn('day', ['2026-01-31', '2026-02-28', '2026-03-31', '2026-04-30']);
  await win.expectColumn('item', ['Item 1', 'Item 2', 'Item 3', 'Item 4']);
  await win.press('Control+z');
  await expect(win.status).toHaveText('4 rows');
});

test('find and replace', async ({ sheet }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  await win.press('Control+f');
  await win.type('oslo\n');
  await expect(win.address).toHaveText('C1');
  await win.press('Enter');
  await expect(win.address).toHaveText('C4');
  await win.button('Match case').click();
  await win.button('Next match').click();
  await expect(win.page.getByText('No match')).toBeVisible();
  await win.button('Match case').click();
  await win.press('Control+h');
  await win.page.getByLabel('Replace with').fill('$& Bergen');
  await win.button('Replace all').click();
  await win.expectColumn('city', ['$& Bergen', 'Rome', 'NULL', '$& Bergen']);
  await win.press('Escape', 'Control+z');
  await expect(win.status).toHaveText('4 rows');
});

test('sorting by several columns, filters and quick search', async ({ sheet }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  await win.header('city').click();
  await win.header('qty').click({ modifiers: ['Shift'] });
  await win.expectColumn('name', ['Bea', 'Cleo', 'Abe', 'Dan']);
  await win.header('city').click({ modifiers: ['Shift'] });
  await win.expectColumn('name', ['Abe', 'Bea', 'Cleo', 'Dan']);
  await expect(win.header('city')).toHaveAttribute('aria-sort', 'descending');
  await win.header('city').locator('.filter').click();
  await win.dialog.getByRole('checkbox', { name: 'Rome' }).uncheck();
  await win.button('Apply').click();
  await win.expectColumn('name', ['Bea', 'Cleo', 'Dan']);
  await win.cell(0, 'qty').click();
  await win.press('Alt+Shift+ArrowDown');
  await win.button('By condition').click();
  await win.page.getByLabel('Condition: value', { exact: true }).fill('9.5');
  await win.press('Enter');
  await expect(win.status).toHaveText('2 of 4 rows');
  await win.press('Control+Shift+f');
  await win.type('DAN');
  await expect(win.status).toHaveText('1 of 4 rows');
  await win.press('Enter', 'Control+Shift+l');
  await win.expectColumn('name', ['Cleo', 'Abe', 'Dan', 'Bea']);
});

test('columns resize, fit, hide and freeze', async ({ sheet }) => {
  const columns = Array.from({ length: 30 }, (_, index) => `c${index} text`).join(', ');
  const { win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, ${columns}); INSERT INTO t (c0) VALUES ('${'wide '.repeat(15)}')`,
  );
  const width = async () => (await win.header('c0').boundingBox())?.width ?? 0;
  const before = await width();
  await win
    .header('c0')
    .locator('.ag-header-cell-resize')
    .dblclick({ position: { x: 2, y: 30 } });
  await expect.poll(width).toBeGreaterThan(before + 100);
  const box = await win.header('c0').boundingBox();
  await win.page.mouse.move((box?.x ?? 0) + (box?.width ?? 0) - 2, (box?.y ?? 0) + 30);
  await win.page.mouse.down();
  await win.page.mouse.move((box?.x ?? 0) + 98, (box?.y ?? 0) + 30, { steps: 5 });
  await win.page.mouse.up();
  await expect.poll(width).toBe(100);
  await expect(win.header('c0')).not.toHaveAttribute('aria-sort');
  await win.header('c1').click({ button: 'right' });
  await win.page.getByRole('menuitem', { name: 'Hide Columns' }).click();
  await expect(win.header('c1')).toHaveCount(0);
  await win.header('c0').click({ button: 'right' });
  await win.page.getByRole('menuitem', { name: 'Freeze Up to This Column' }).click();
  await expect(win.page.locator('.cell-editor')).toBeFocused();
  await win.press('End');
  await expect(win.cell(0, 'c29')).toBeInViewport();
  await expect(win.cell(0, 'c0')).toBeInViewport();
  await expect(win.cell(0, 'c2')).not.toBeInViewport();
  expect(await width()).toBe(100);
  await win.button('1 hidden column').click();
  await expect(win.address).toHaveText('AD1');
  await win.press('Home', 'ArrowRight', 'ArrowRight');
  await expect(win.header('c1')).toBeInViewport();
});

test('pending changes are listed and reverted one by one, and the palette runs commands', async ({ sheet }) => {
  const { win } = await sheet('sqlite', `${PEOPLE} CREATE TABLE other (x)`);
  await win.enter(0, 'city', 'Bern\t11');
  await win.press('Control+-', 'Control+k');
  await win.type('pending\n');
  const panel = win.page.getByRole('region', { name: 'Pending changes' });
  await expect(panel.getByRole('listitem')).toHaveText([/Changed Row 1.*Oslo Bern.*10 11/, /Deleted Row 2/]);
  await panel.getByRole('button', { name: 'Revert city in Row 1' }).click();
  await panel.getByRole('button', { name: 'Revert Row 2' }).click();
  await expect(win.status).toHaveText('4 rows 1 unsaved');
  await win.expectColumn('city', ['Oslo']);
  await win.expectColumn('qty', ['11']);
  await win.press('Control+k');
  await win.type('other\n');
  await expect(win.page.getByRole('tab', { selected: true })).toHaveText('other');
});

test('a timed reload keeps edits, position and what is being typed', async ({ sheet }) => {
  const { db, win } = await sheet('sqlite', MANY);
  await win.press('Control+End', 'ArrowUp', 'ArrowLeft');
  await win.type('edited\n');
  await win.menu('data.timer');
  await win.dialog.getByRole('combobox').selectOption('Every second');
  await win.button('OK').click();
  await db.run(`UPDATE t SET a = 'fresh' WHERE id = 499; DELETE FROM t WHERE id = 1`);
  await expect(win.cell(497, 'a')).toHaveText('fresh');
  await expect(win.cell(497, 'b')).toHaveText('edited');
  await expect(win.address).toHaveText('C499');
  await win.type('half');
  await db.run('DELETE FROM t WHERE id = 2');
  await win.page.waitForTimeout(1500);
  await win.type('way\n');
  await expect(win.status).toHaveText('498 rows 2 unsaved');
  await win.save();
  expect(await db.rows('SELECT id, b FROM t WHERE b IS NOT NULL')).toEqual([
    ['499', 'edited'],
    ['500', 'halfway'],
  ]);
});

test('a column grows for a longer number, and is as wide after a crash as before', async ({ sheet, launch }) => {
  const { win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, n numeric, note text);
     INSERT INTO t VALUES (1, 5, 'a'), (2, 6, '${'wide '.repeat(7)}')`,
  );
  const before = (await win.header('note').boundingBox())?.width;
  await win.enter(0, 'n', '123456789012.5');
  await expect(win.status).toContainText('1 unsaved');
  const overflow = () =>
    win
      .cell(0, 'n')
      .locator('.cell')
      .evaluate((cell) => cell.scrollWidth - cell.clientWidth);
  await expect.poll(overflow).toBe(0);
  await win.kill();
  const again = await launch();
  await expect(again.status).toContainText('2 rows');
  await expect.poll(async () => (await again.header('note').boundingBox())?.width).toBe(before);
});

test('a move of the cursor restyles a few cells, and not the page', async ({ sheet, home }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  await win.cell(0, 'name').click();
  await expect(win.address).toHaveText('B1');
  const painted = () => win.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  await painted();
  // Under this tracing, Chromium 130 crashes on a rule such as `.a + .a`.
  await win.app.evaluate(async ({ contentTracing }) =>
    contentTracing.startRecording({
      included_categories: ['disabled-by-default-devtools.timeline.invalidationTracking'],
    }),
  );
  await win.press('ArrowDown');
  await expect(win.address).toHaveText('B2');
  await painted();
  const file = await win.app.evaluate(
    async ({ contentTracing }, path) => contentTracing.stopRecording(path),
    join(home, 'trace'),
  );
  const restyled = JSON.parse(readFileSync(file, 'utf8'))
    .traceEvents.filter(({ name }) => name === 'StyleRecalcInvalidationTracking')
    .map(({ args }) => args.data);
  expect(restyled.length).toBeGreaterThan(0);
  const withAllInside = restyled.filter(({ subtree }) => subtree).map(({ nodeName }) => nodeName);
  expect(withAllInside.filter((name) => !/cell|^TEXTAREA/.test(name))).toEqual([]);
});
