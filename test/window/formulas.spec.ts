import { join } from 'node:path';
import { expectAccessible } from './accessible.ts';
import { closeDialog, feedRow } from './feeds.ts';
import { expect, test } from './fixtures.ts';

const LINES = `CREATE TABLE t (id AUTO_ID, qty integer, price decimal(10,2), amount decimal(10,2), note varchar(20));
  INSERT INTO t (qty, price, note) VALUES (3, 1.1, '=1+1'), (10, 2, NULL), (2, 0.5, NULL);`;

test('a formula is typed with completion and the mouse, follows its inputs, and saves as its value', async ({
  sheet,
}) => {
  const { db, win } = await sheet('postgres', LINES);
  const bar = win.page.getByLabel('Formula bar');
  await win.page.setViewportSize({ width: 820, height: 600 });
  await win.cell(0, 'amount').click();
  await win.type('=rou');
  await expect(win.page.locator('.formula-help')).toBeInViewport({ ratio: 0.99 });
  await expect(win.page.getByRole('option').first()).toContainText('ROUND');
  await expectAccessible(win, '.formula-help, .cell-editor');
  await win.press('Tab');
  await win.type('[@pr');
  await win.press('Tab');
  await win.type('*');
  await win.cell(0, 'qty').click();
  await win.type('+');
  await win.cell(1, 'qty').click();
  await expect(bar).toHaveValue('=ROUND([@price]*[@qty]+B2');
  await win.type(',1)\n=0.1+0.2\n=1/0\n');
  await win.expectColumn('amount', ['13.3', '0.3', '#DIV/0!']);
  await win.enter(0, 'qty', '4');
  await win.cell(0, 'amount').click();
  await expect(win.cell(0, 'amount')).toHaveText('14.4');
  await expect(bar).toHaveValue('=ROUND([@price]*[@qty]+B2,1)');
  await win.press('Control+s');
  await expect(win.alert).toContainText('divides by zero');
  await bar.fill('=SUM(B1:B3)');
  await win.press('Enter');
  await win.cell(0, 'note').click();
  await expect(bar).toHaveValue("'=1+1");
  await win.save();
  expect(await db.rows('SELECT amount, note FROM t ORDER BY id')).toEqual([
    ['14.40', '=1+1'],
    ['0.30', null],
    ['16.00', null],
  ]);
});

test('a calculated column sorts, takes a new formula, and comes back with its workbook', async ({
  sheet,
  launch,
  home,
}) => {
  const { win } = await sheet('sqlite', LINES);
  await win.menu('formula.add');
  await win.dialog.getByLabel('Name').fill('total');
  await win.dialog.getByLabel('Formula').fill('=ROUND(S');
  const suggested = win.dialog.getByRole('option', { selected: true });
  await win.press('ArrowDown');
  await expect(win.dialog.getByRole('combobox')).toHaveAttribute('aria-activedescendant', /-1$/);
  await expect(suggested).toHaveId(/-1$/);
  await expectAccessible(win, '.dialog');
  await win.dialog.getByLabel('Formula').fill('=[@qty]*[@cost]');
  await win.press('Enter');
  await expect(win.dialog).toContainText('There is no column “cost”.');
  await win.dialog.getByLabel('Formula').fill('=[@qty]*[@price]');
  await win.press('Enter');
  await win.header('total').click();
  await win.expectColumn('total', ['1.00', '3.30', '20.00']);
  await win.enter(0, 'total', '5');
  await expect(win.page.getByText('total is calculated by a formula.')).toBeVisible();
  await win.enter(0, 'total', '=-B1');
  await win.expectColumn('total', ['-2', '-3', '-10']);
  await expect(win.status).toHaveText('3 rows');
  await win.willPick(join(home, 'lines.dbedit'));
  await win.menu('workbook.save');
  await expect(win.page).toHaveTitle(/^lines\.dbedit –/);
  await win.menu('workbook.new');
  await expect(win.status).toHaveCount(0);
  await win.kill();
  const again = await launch({ target: join(home, 'lines.dbedit') });
  await again.expectColumn('total', ['-10', '-3', '-2']);
  await again.menu('sheet.close');
  await expect(again.dialog).toContainText('To keep total');
  await again.button('Close sheet').click();
  await expect(again.status).toHaveCount(0);
});

test('the watchlist ticks at the first start, leaves the editor alone, and pauses', async ({ launch }) => {
  const win = await launch();
  await win.page.getByRole('tab', { name: 'watchlist' }).click();
  const prices = () => win.page.locator('[role=gridcell][col-id=last]').allTextContents();
  await expect(win.cell(0, 'last')).toHaveText(/^2\d\d\.\d\d$/);
  await expect(win.cell(0, 'today').locator('svg')).toBeVisible();
  await expect(win.cell(0, 'profit')).toBeInViewport({ ratio: 1 });
  await expect(win.cell(0, 'profit')).toHaveAttribute('title', /Simulated/);
  await expect(win.page.getByText('Simulated', { exact: true })).toBeVisible();
  await win.cell(0, 'quantity').click();
  await win.type('10');
  const before = await prices();
  await expect.poll(prices).not.toEqual(before);
  await expect(win.status).toHaveText('15 rows');
  await win.type('00\n');
  await expect(win.cell(0, 'value')).toHaveText(/^2\d\d,\d\d0\.00$/);
  await expect(win.status).toHaveText('15 rows 1 unsaved');

  const flashes = () =>
    win.page.evaluate(() =>
      [...document.querySelectorAll('.cell:is(.up, .down)')].map((cell) => getComputedStyle(cell).backgroundColor),
    );
  await expect.poll(async () => (await flashes()).some((color) => color !== 'rgba(0, 0, 0, 0)')).toBe(true);
  await win.page.emulateMedia({ reducedMotion: 'reduce' });
  await expect.poll(async () => [...new Set(await flashes())]).toEqual(['rgba(0, 0, 0, 0)']);

  await win.button('Pause').click();
  await win.menu('quotes.feeds');
  const { messages } = feedRow(win, 'SIM');
  const moreTicks = async () => expect(messages).not.toHaveText(await messages.innerText());
  await moreTicks();
  const paused = await prices();
  await moreTicks();
  expect(await prices()).toEqual(paused);
  await closeDialog(win);
  await expectAccessible(win, '.app');
  await win.button('Resume quotes').click();
  await expect.poll(prices).not.toEqual(paused);
});

test('a formula is pointed with the arrows, and pasted as a formula or as its value', async ({ sheet }) => {
  const { db, win } = await sheet('sqlite', LINES);
  await win.cell(0, 'amount').click();
  await win.type('=');
  await win.press('ArrowLeft');
  await win.type('*SUM(');
  await win.press('ArrowLeft', 'ArrowLeft', 'Shift+ArrowDown');
  await expect(win.page.locator('.cell-editor')).toHaveValue('=[@price]*SUM(B1:B2');
  const top = await win.cell(0, 'qty').boundingBox();
  await expect.poll(() => win.page.locator('.pointed').boundingBox()).toEqual({ ...top, height: 52 });
  await win.press('Enter', 'ArrowUp', 'Control+c', 'ArrowDown', 'Control+v');
  await expect(win.page.locator('.pointed')).toHaveCount(0);
  await win.expectColumn('amount', ['14.30', '24.00']);
  await win.press('ArrowDown', 'Control+Shift+v');
  await win.expectColumn('amount', ['14.30', '24.00', '14.30']);
  await win.save();
  expect(await db.rows('SELECT amount FROM t ORDER BY id')).toEqual([['14.3'], ['24'], ['14.3']]);
});

test('an unsaved formula follows what a reload or a restart brings', async ({ sheet, launch }) => {
  const { db, win } = await sheet('postgres', LINES);
  await win.enter(0, 'amount', '=[@qty]*[@price]');
  await win.enter(1, 'amount', '=[@qty]');
  await db.run('UPDATE t SET price = 7');
  await win.button('Reload').click();
  await expect(win.page.getByText('The reload changed the result of 1 unsaved formula.')).toBeVisible();
  await win.expectColumn('amount', ['21', '10']);
  await win.kill();
  await db.run('UPDATE t SET price = 8');
  const again = await launch();
  await again.expectColumn('amount', ['24', '10']);
  await again.save();
  expect(await db.rows('SELECT amount FROM t ORDER BY id')).toEqual([['24.00'], ['10.00'], [null]]);
});
