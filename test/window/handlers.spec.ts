import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import readXlsx from 'read-excel-file/node';
import { ENGINES } from '../support/databases.ts';
import { expectAccessible } from './accessible.ts';
import { act, CONFIGURATION, catchLinks, codeObject, handler, pane } from './configuration.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

const APP = PEOPLE + CONFIGURATION;
const OF_CITY = 'SELECT id, name FROM t WHERE city = :city ORDER BY id';

test('menus follow their order, fill in captions and links, and reach the palette', async ({ sheet }) => {
  const { win } = await sheet(
    'sqlite',
    APP +
      handler('t', 'ContextMenu', {
        name: 'Map of {city}',
        type: 'HTTP',
        code: 'https://example.com/?q={city}&n={name}',
        order: 3,
      }) +
      handler('t', 'ContextMenu', { name: 'MenuSeparator', type: 'MENUSEPARATOR', order: 2 }) +
      handler('t', 'ContextMenu', {
        name: 'Mail',
        type: 'CMD',
        code: 'mailto:{city}@example.com&subject=Hi {name}',
        order: 1,
      }) +
      handler('t', 'ContextMenu', { column: 'qty', name: 'Only for qty', code: 'SELECT 1' }) +
      handler('t', 'Actions', { name: 'Old macro', type: 'MACRO', code: 'Run' }) +
      handler('t', 'AddHyperlinks', { column: 'name' }),
  );
  const opened = await catchLinks(win);
  await win.enter(0, 'name', 'A&B =?');
  await win.cell(0, 'city').click({ button: 'right' });
  await expect(win.page.getByRole('menu').locator('> *').nth(1)).toHaveRole('separator');
  await expect(win.page.getByRole('menuitem', { name: 'Only for qty' })).toHaveCount(0);
  await win.page.getByRole('menuitem', { name: 'Map of Oslo' }).click();
  await expect.poll(opened).toEqual(['https://example.com/?q=Oslo&n=A%26B%20%3D%3F']);
  await win.press('ArrowDown', 'Control+k');
  await win.type('Mail\n');
  await expect.poll(async () => (await opened())[1]).toBe('mailto:Rome@example.com?subject=Hi%20Abe');
  await win.button('Actions').click();
  await expect(win.page.getByRole('menuitem', { name: /Old macro.*needs Excel/ })).toBeDisabled();
  await win.press('Escape');
  await win.enter(2, 'name', 'file:///etc/hosts');
  await win.cell(2, 'name').click({ modifiers: ['Control'] });
  await expect(win.alert).toContainText('neither an http');
  await win.enter(3, 'name', 'objects');
  await win.cell(3, 'name').click({ modifiers: ['Control'] });
  await expect(win.page.getByRole('tabpanel', { name: 'objects' })).toBeVisible();
  expect(await opened()).toHaveLength(2);
});

test('results go to a popup, a message box, the task pane, a sandboxed page, a sheet, or in place of the sheet', async ({
  sheet,
}) => {
  const page = '<p id="a">Hello</p><img src="dbedit://app/index.html"><script>a.textContent = "Ran"</script>';
  const item = (name: string, code: string, target?: string) =>
    handler('t', 'Actions', { name, code, target, edit: 0 });
  const { db, win } = await sheet(
    'postgres',
    APP +
      item('Popup', OF_CITY, '_popup _transposeauto') +
      item('Box', "SELECT 'Hi ' || :name", '_msgbox') +
      item('Page', `SELECT '${page}'`) +
      item('Silent', 'UPDATE t SET qty = qty + 1 WHERE id = :id RETURNING qty', '_none _reload') +
      item('Named', OF_CITY, 'Neighbours') +
      item('Docked', OF_CITY, '_new _LeftWindow') +
      item('Above', OF_CITY, 'Above _TopWindow') +
      item('Turned', OF_CITY, '_popup _transposeauto') +
      item('In place', OF_CITY, '_self') +
      handler('t', 'DoubleClick', { column: 'city', name: 'Drill', code: OF_CITY, target: '_new' }) +
      handler('t', 'SelectionChange', {
        name: 'Card',
        code: 'SELECT name, qty FROM t WHERE id = :id',
        target: '_TaskPane _Transpose',
      }),
  );
  await act(win, 'Popup');
  await expect(win.page.getByRole('dialog', { name: 'Popup' }).getByRole('cell')).toHaveText(['1', 'Cleo', '4', 'Bea']);
  await expectAccessible(win, '.popup');
  await win.press('Escape');
  await act(win, 'Box');
  await expect(win.dialog).toContainText('Hi Cleo');
  await win.button('OK').click();
  await act(win, 'Page');
  await expect(win.page.frameLocator('iframe').locator('#a')).toHaveText('Hello');
  await expect(win.page.locator('iframe')).toHaveAttribute('sandbox', '');
  await expect.poll(() => win.errors.join()).toMatch(/Refused to load the image/);
  await win.dialog.getByRole('button', { name: 'Close' }).click();
  await act(win, 'Silent');
  await expect(win.cell(0, 'qty')).toHaveText('11');
  await win.cell(1, 'name').click();
  await expect(pane(win, 'Card').getByRole('row')).toHaveText([/Name/, 'nameAbe', 'qty9']);
  await win.page.getByRole('separator', { name: 'Size of the task pane' }).press('ArrowLeft');
  await expect.poll(async () => (await pane(win, 'Card').boundingBox())?.width).toBe(356);
  await expectAccessible(win, '.task-pane');
  await act(win, 'Turned');
  await expect(win.page.getByRole('dialog', { name: 'Turned' }).getByRole('row')).toHaveText([
    /Name/,
    'id2',
    'nameAbe',
  ]);
  await win.press('Escape');
  await win.cell(1, 'city').dblclick();
  await expect(win.page.getByRole('tabpanel', { name: 'Drill' })).toBeVisible();
  await win.enter(0, 'name', 'Abel');
  await win.save();
  await win.page.getByRole('tab', { name: 't', exact: true }).click();
  await act(win, 'Named');
  await expect(win.page.getByRole('tabpanel', { name: 'Neighbours' })).toContainText('Abel');
  await win.page.getByRole('tab', { name: 't', exact: true }).click();
  await act(win, 'Docked');
  await expect(pane(win, 'Docked').cell(0, 'name')).toHaveText('Abel');
  await act(win, 'Above');
  await expect(pane(win, 'Above').cell(0, 'name')).toHaveText('Abel');
  const [above, docked] = [await pane(win, 'Above').boundingBox(), await pane(win, 'Docked').boundingBox()];
  expect(above?.y).toBeLessThan(docked?.y ?? 0);
  await act(win, 'In place');
  await expect(win.status).toHaveText('1 row');
  await expect(win.header('qty')).toHaveCount(0);
  expect(await db.rows('SELECT name, qty FROM t WHERE id < 3 ORDER BY id')).toEqual([
    ['Cleo', '11'],
    ['Abel', '9'],
  ]);
  // The refused image is the only thing that the page may have logged.
  expect(
    win.errors.splice(0).filter((error) => !/Refused to load the image|Not allowed to load local/.test(error)),
  ).toEqual([]);
});

test('a dialog asks for the inputs, and the result sets the sheet’s parameter', async ({ database, launch }) => {
  const db = await database(
    'sqlite',
    APP +
      codeObject('of_city', 'SELECT * FROM t WHERE city = @city=Oslo') +
      handler('of_city', 'Actions', {
        name: 'Move',
        code: 'UPDATE t SET city = @town, qty = @qty WHERE id = @id; SELECT @town AS city',
        target: '_reload',
      }) +
      handler('Move', 'ParameterValues', { column: 'town', type: 'VALUES', code: 'Bern, Rome', target: '_NotNull' }),
  );
  const win = await launch({ target: db.url });
  await win.open('of_city');
  await act(win, 'Move');
  const field = (name: string) => win.dialog.getByRole('combobox', { name, exact: true });
  await expect(field('town')).toHaveValue('Bern');
  await expect(field('qty')).toHaveValue('10');
  await field('town').fill('ro');
  await win.press('Tab');
  await field('qty').fill('x');
  await win.button('Run').click();
  await expect(win.alert).toContainText('qty');
  await expectAccessible(win, '[role=dialog]');
  await field('qty').fill('77');
  await win.button('Run').click();
  await expect(win.page.getByRole('combobox', { name: 'city' })).toHaveValue('Rome');
  await win.expectColumn('qty', ['77', '9']);
});

test('a command runs only once its exact text is approved, and takes a value as one argument', async ({
  sheet,
  home,
}) => {
  const [out, side] = [join(home, 'out'), join(home, 'side')];
  const { win } = await sheet(
    'sqlite',
    `${APP} UPDATE t SET city = '$(touch ${side}); x' WHERE id = 1;` +
      handler('t', 'Actions', { name: 'Note', type: 'CMD', code: `sh -c 'printf "%s|" {city} >> ${out}'`, edit: 0 }),
  );
  await act(win, 'Note');
  await expect(win.dialog).toContainText(`$(touch ${side}); x`);
  await expectAccessible(win, '[role=dialog]');
  await win.press('Enter');
  await act(win, 'Note');
  expect(existsSync(out)).toBe(false);
  await win.button('Run').click();
  await expect.poll(() => existsSync(out)).toBe(true);
  await act(win, 'Note');
  await expect.poll(() => readFileSync(out, 'utf8')).toBe(`$(touch ${side}); x|`.repeat(2));
  expect(existsSync(side)).toBe(false);
  await win.cell(1, 'name').click();
  await act(win, 'Note');
  await expect(win.dialog).toContainText('Rome');
});

test('files are written where the user says, and sheets are shown, hidden, selected and refreshed', async ({
  sheet,
  home,
}) => {
  const { db, win } = await sheet(
    'sqlite',
    `${APP} CREATE TABLE u (n integer); INSERT INTO u VALUES (7);` +
      handler('t', 'Actions', {
        name: 'Extract',
        code: 'SELECT name FROM t WHERE id = 1',
        target: `_saveas ${join(home, 'unasked.csv')};CodePage=1252`,
      }) +
      handler('t', 'Actions', { name: 'Report', type: 'REPORT', target: 't, u' }) +
      handler('t', 'Actions', { name: 'Print', type: 'PDF' }) +
      handler('t', 'Actions', { name: 'Unveil', type: 'SHOWSHEETS', code: 'u' }) +
      handler('t', 'Actions', { name: 'Veil it', type: 'HIDESHEETS', code: 'u' }) +
      handler('t', 'Actions', { name: 'Jump', type: 'SELECTSHEET', target: 'u' }) +
      handler('u', 'Actions', { name: 'Freshen', type: 'REFRESH', target: 'u' }),
  );
  for (const [item, file] of [
    ['Extract', 'a.csv'],
    ['Report', 'a.xlsx'],
    ['Print', 'a.pdf'],
  ] as const) {
    await win.willPick(join(home, file));
    await act(win, item);
    await expect(win.page.getByText(new RegExp(`Wrote .*${file}`))).toBeVisible();
  }
  expect(readFileSync(join(home, 'a.csv'), 'latin1')).toBe('name\r\nCleo\r\n');
  expect(existsSync(join(home, 'unasked.csv'))).toBe(false);
  expect(await readXlsx(join(home, 'a.xlsx'))).toMatchObject([
    { sheet: 't', data: expect.arrayContaining([[1, 'Cleo', 'Oslo', 10]]) },
    { sheet: 'u', data: [['n'], [7]] },
  ]);
  expect(readFileSync(join(home, 'a.pdf'), 'latin1')).toMatch(/^%PDF-/);
  await act(win, 'Unveil');
  await expect(win.page.getByRole('tab')).toHaveText(['t', 'u']);
  await act(win, 'Veil it');
  await expect(win.page.getByRole('tab')).toHaveText(['t']);
  await act(win, 'Jump');
  await expect(win.cell(0, 'n')).toHaveText('7');
  await db.run('UPDATE u SET n = 8');
  await act(win, 'Freshen');
  await expect(win.cell(0, 'n')).toHaveText('8');
});

test('a handler that fails names itself, and one that hangs can be cancelled while the sheet stays usable', async ({
  sheet,
}) => {
  const { db, win } = await sheet(
    'postgres',
    APP +
      handler('t', 'Actions', { name: 'Broken', code: 'SELECT nope' }) +
      handler('t', 'Actions', { name: 'Slow', code: 'UPDATE t SET qty = 0 WHERE id = 4; SELECT pg_sleep(60)' }),
  );
  await act(win, 'Broken');
  await expect(win.alert).toContainText('Broken (public.handlers, ID 1): column "nope" does not exist');
  await win.button('Dismiss').click();
  await act(win, 'Slow');
  await expect(win.page.getByText('Running Slow…')).toBeVisible();
  await win.enter(0, 'qty', '5');
  await win.save();
  await win.button('Cancel').click();
  await expect(win.page.getByText('Slow was cancelled.')).toBeVisible();
  expect(await db.rows('SELECT qty FROM t ORDER BY id')).toEqual([['5'], ['9'], ['100'], ['2']]);
});

for (const engine of ENGINES) {
  test(`${engine}: a change handler saves as you type, puts a refused paste back, and undoes in the database`, async ({
    sheet,
  }) => {
    const { db, win } = await sheet(
      engine,
      `CREATE TABLE stock (id AUTO_ID, qty integer CHECK (qty >= 0)); INSERT INTO stock (qty) VALUES (1), (2);
       CREATE VIEW t AS SELECT id, qty, qty * 2 AS twice FROM stock;` +
        CONFIGURATION +
        handler('t', 'Change', {
          column: 'qty',
          name: 'Count',
          code: 'UPDATE stock SET qty = :cell_number_value WHERE id = :id',
          target: '_commit',
        }),
    );
    const stored = async () => (await db.rows('SELECT qty FROM stock ORDER BY id')).join();
    await expect(win.page.getByText('Saves as you type')).toBeVisible();
    await win.enter(0, 'qty', '5');
    await expect(win.cell(0, 'twice')).toHaveText('10');
    await expect(win.status).toHaveText('2 rows');
    expect(await stored()).toBe('5,2');
    await win.press('Control+z');
    await expect(win.cell(0, 'twice')).toHaveText('2');
    expect(await stored()).toBe('1,2');
    await win.press('Control+y');
    await expect(win.cell(0, 'twice')).toHaveText('10');
    await win.paste('7\n-8\n');
    await expect(win.alert).toContainText('2 cells were put back, because of “-8” in qty.');
    await win.expectColumn('qty', ['5', '2']);
    expect(await stored()).toBe('5,2');
    await win.button('Edit it again').click();
    await win.expectColumn('qty', ['7', '-8']);
    await win.enter(1, 'qty', '8');
    await expect(win.cell(1, 'twice')).toHaveText('16');
    await win.save();
    expect(await stored()).toBe('7,8');

    await win.cell(0, 'qty').click();
    await win.type('-1\n9\n');
    await expect(win.cell(1, 'twice')).toHaveText('18');
    await expect(win.alert).toContainText('“-1” in qty was not accepted.');
    await win.enter(0, 'qty', '1');
    await expect(win.alert).toHaveCount(0);
  });
}
