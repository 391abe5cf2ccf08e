import { chmodSync, copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { act, CONFIGURATION, codeObject, handler } from './configuration.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

const SALES = `
  CREATE TABLE firms (id AUTO_ID, name varchar(30) NOT NULL);
  INSERT INTO firms (name) VALUES ('Zenith'), ('Acme'), ('Twin'), ('Twin');
  CREATE TABLE t (id AUTO_ID, firm_id integer, day date, qty integer, FOREIGN KEY (firm_id) REFERENCES firms (id));
  INSERT INTO t (firm_id, day, qty) VALUES (1, '2020-01-15', 10), (2, '2020-02-15', -5), (1, '2020-03-15', 1200);`;

test('a foreign key shows labels, and typing, pasting, picking, sorting and filtering go by them', async ({
  sheet,
}) => {
  const { db, win } = await sheet('postgres', SALES);
  await win.expectColumn('firm_id', ['Zenith', 'Acme', 'Zenith']);
  await win.header('firm_id').locator('.label').click();
  await win.expectColumn('firm_id', ['Acme', 'Zenith', 'Zenith']);
  await win.menu('filter.clear');
  await win.enter(0, 'firm_id', 'ac');
  await win.paste('Twin\nzenith\n');
  await win.expectColumn('firm_id', ['Acme', 'Twin', 'Zenith']);
  await expect(win.cell(1, 'firm_id')).toHaveAttribute('title', /names more than one item/);
  await win.cell(1, 'firm_id').click();
  await win.type('tw');
  await expect(win.page.getByRole('option', { name: 'Twin 4' })).toBeVisible();
  await expectAccessible(win, '.editor-aids');
  await win.page.getByRole('option', { name: 'Twin 4' }).click();
  await win.save();
  expect(await db.rows('SELECT firm_id FROM t ORDER BY id')).toEqual([['2'], ['4'], ['1']]);
  await win.page.getByLabel('Search rows').fill('zeni');
  await expect(win.status).toHaveText('1 of 3 rows');
});

test('a list too long to send is searched and labelled by the server', async ({ sheet }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE parts (id AUTO_ID, name text); INSERT INTO parts (name) SELECT 'Part ' || (50000 - n) FROM generate_series(1, 40000) n;
     CREATE TABLE t (id AUTO_ID, part_id integer REFERENCES parts); INSERT INTO t (part_id) VALUES (1), (39000), (7);`,
  );
  await win.expectColumn('part_id', ['Part 49999', 'Part 11000', 'Part 49993']);
  await win.cell(0, 'part_id').click();
  await win.type('2345');
  await win.page.getByRole('option', { name: 'Part 32345' }).click();
  await win.cell(1, 'part_id').click();
  await win.paste('part 20000\nNo such part\n');
  await win.expectColumn('part_id', ['Part 32345', 'Part 20000', 'No such part']);
  await expect(win.cell(2, 'part_id')).toHaveAttribute('title', 'part_id is not in its list.');
  await win.enter(2, 'part_id', 'Part 10001');
  await win.save();
  expect(await db.rows('SELECT part_id FROM t ORDER BY id')).toEqual([['17655'], ['30000'], ['39999']]);
  await win.header('part_id').locator('.label').click();
  await win.expectColumn('part_id', ['Part 10001', 'Part 20000', 'Part 32345']);
});

test('parameters filter the rows, keep edits made under other values, and follow named values', async ({
  database,
  launch,
}) => {
  const db = await database(
    'mysql',
    SALES +
      CONFIGURATION +
      codeObject(
        'sales',
        'SELECT * FROM t WHERE firm_id = :firm AND qty >= COALESCE(:least, qty) AND day >= COALESCE(:since, day)',
      ) +
      handler('sales', 'ParameterValues', {
        column: 'firm',
        name: 'firms',
        type: 'TABLE',
        code: '+id,name',
        target: '_NotNull',
      }) +
      handler('sales', 'DataTypeInt', { column: 'least' }) +
      handler('sales', 'SelectPeriod', { column: 'since' }),
  );
  const win = await launch({ target: db.url });
  await win.open('sales');
  const field = (name: string) => win.page.getByRole('combobox', { name, exact: true });
  await expect(field('firm')).toHaveValue('Zenith');
  await win.enter(0, 'qty', '11');
  await field('firm').click();
  await expect(win.page.getByRole('option', { name: 'Acme' })).toBeVisible();
  await expectAccessible(win, '.parameters');
  await win.page.getByRole('option', { name: 'Acme' }).click();
  await expect(win.status).toHaveText('1 row 1 unsaved');
  await win.enter(1, 'qty', '3');
  await expect(win.cell(1, 'firm_id')).toHaveText('Acme');
  await win.button('Show firm Zenith').click();
  await win.expectColumn('qty', ['11', '1200']);
  await win.save();
  expect(await db.rows('SELECT firm_id, qty FROM t ORDER BY id')).toEqual([
    ['1', '11'],
    ['2', '-5'],
    ['1', '1200'],
    ['2', '3'],
  ]);

  await field('least').fill('many');
  await win.press('Enter');
  await expect(win.alert).toContainText('least');
  await field('least').fill('1,000');
  await win.press('Enter');
  await expect(win.status).toHaveText('1 row');
  await win.menu('workbook.names');
  await win.dialog.getByLabel('Name', { exact: true }).fill('least');
  await win.dialog.getByLabel('Value', { exact: true }).fill('5');
  await expectAccessible(win, '[role=dialog]');
  await win.button('Apply').click();
  await expect(win.status).toHaveText('2 rows');
  await expect(field('least')).toHaveValue('5');
  await field('least').fill('');
  await expect(win.page.getByRole('option', { name: '1000' })).toBeVisible();
  await win.press('Escape');
  await win.button('Choose a period').click();
  await win.page.getByRole('menuitem', { name: 'This year' }).click();
  await expect(win.status).toHaveText('0 rows');
});

test('a dependent list offers and accepts only the items of its row', async ({ sheet }) => {
  const { db, win } = await sheet(
    'sqlite',
    `CREATE TABLE towns (id AUTO_ID, name text, land text); INSERT INTO towns (name, land) VALUES ('Paris', 'FR'), ('Paris', 'US'), ('Lyon', 'FR');
     CREATE TABLE t (id AUTO_ID, land text, town_id integer); INSERT INTO t (land) VALUES ('US'), ('FR');` +
      CONFIGURATION +
      handler('t', 'ValidationList', { column: 'town_id', name: 'towns', type: 'TABLE', code: 'id,+name,land' }),
  );
  await win.cell(0, 'town_id').click();
  await win.press('Alt+ArrowDown');
  await expect(win.page.getByRole('listbox').getByRole('option')).toHaveText(['Paris']);
  await win.press('Escape');
  await win.paste('Lyon');
  await expect(win.cell(0, 'town_id')).toHaveAttribute('title', 'town_id is not offered for this land.');
  await win.paste('Paris\nParis\n');
  await win.save();
  expect(await db.rows('SELECT town_id FROM t ORDER BY id')).toEqual([['2'], ['1']]);
});

test('formats apply, and a layout with a number format and totals is saved for everyone', async ({
  database,
  launch,
  home,
}) => {
  const format =
    '[{"formula":"<0","columns":"qty","format":"color: rgb(200,0,0); font-weight: bold; position: fixed"}]';
  const db = await database(
    'sqlite',
    `${SALES}${CONFIGURATION} CREATE TABLE formats (table_schema text, table_name text, table_excel_format_xml text, app text);` +
      handler('t', 'Format', { code: format, type: 'ATTRIBUTE' }) +
      handler('t', 'HideByDefault', { column: 'day' }) +
      handler('t', 'DoNotSort', { column: 'id' }) +
      handler('t', 'Frobnicate'),
  );
  const win = await launch({ target: db.url });
  await win.open('t');
  await expect(win.cell(1, 'qty').locator('.cell')).toHaveAttribute(
    'style',
    'color: rgb(200, 0, 0); font-weight: 700;',
  );
  await expect(win.header('day')).toHaveCount(0);
  await win.header('id').locator('.label').click();
  await expect(win.page.getByText('does not allow sorting by id')).toBeVisible();
  await win.cell(2, 'qty').click();
  await win.press('Control+1');
  await win.dialog.getByLabel('Format', { exact: true }).selectOption('Two decimals');
  await win.button('Apply').click();
  await win.menu('layout.totals');
  const total = (page = win.page) => page.locator('[col-id=qty] .total');
  await expect(total()).toHaveText('1,205.00');
  await win.menu('layout.save');
  await win.button('Save layout').click();
  await expect(win.page.getByText('Saved the layout.')).toBeVisible();
  await win.button('2 warnings').click();
  await expect(win.dialog).toContainText('handlers, ID 4: the event “Frobnicate” is not known.');
  await expect(win.dialog.getByRole('row', { name: /HideByDefault/ })).toContainText('handlers, ID 2');
  await expectAccessible(win, '[role=dialog]');
  await win.kill();

  const other = await launch({ target: db.url, home: join(home, 'other') });
  await other.open('t');
  await expect(other.cell(2, 'qty')).toHaveText('1,200.00');
  await expect(total(other.page)).toHaveText('1,205.00');
});

test('sheets keep up with a synchronised parameter, with lists and with the configuration', async ({ sheet }) => {
  const view = `<table name="t"><views><view name="Brief"><column name="day" property="EntireColumn.Hidden" value="True" type="Boolean"/></view></views></table>`;
  const { db, win } = await sheet(
    'sqlite',
    `${SALES}${CONFIGURATION} CREATE TABLE formats (table_name text, table_excel_format_xml text); INSERT INTO formats VALUES ('t', '${view}');
     CREATE TABLE translations (table_name text, column_name text, language_name text, translated_name text, translated_desc text);` +
      codeObject('sums', 'SELECT sum(qty) AS total FROM t WHERE firm_id = @firm_id') +
      handler('t', 'SyncParameter', { column: 'firm_id', name: 'sums' }),
  );
  await win.open('sums');
  await win.open('firms');
  await win.enter(1, 'name', 'Apex');
  await win.save();
  await win.open('t');
  await expect(win.cell(1, 'firm_id')).toHaveText('Apex');
  await db.run(
    `UPDATE firms SET name = 'Nadir' WHERE id = 1; INSERT INTO translations VALUES ('t', 'qty', 'en', 'Pieces', 'Net of returns')`,
  );
  await win.menu('data.reloadLists');
  await expect(win.cell(0, 'firm_id')).toHaveText('Nadir');
  await win.menu('data.reloadConfiguration');
  await expect(win.header('qty')).toHaveText('Pieces');
  await expect(win.header('qty').locator('[title*="Net of returns"]')).toBeVisible();
  await win.menu('layout.views');
  await win.page.getByRole('option', { name: 'Brief' }).click();
  await expect(win.header('day')).toHaveCount(0);
  await win.menu('layout.reset');
  await expect(win.header('day')).toBeVisible();
  await win.page.getByRole('combobox', { name: 'firm_id' }).click();
  await win.page.getByRole('option', { name: 'Nadir' }).click();
  await win.open('sums');
  await expect(win.cell(0, 'total')).toHaveText('1210');
});

test('a developer installs the framework, adds a menu item in its tables, and removes it again', async ({ sheet }) => {
  const { db, win } = await sheet('postgres', PEOPLE);
  await win.menu('developer.tables');
  await win.button('Install').click();
  await expect(win.page.getByRole('tab')).toHaveText([
    't',
    'handlers',
    'objects',
    'translations',
    'formats',
    'workbooks',
  ]);
  await win.enter(0, 'table_name', 't');
  await win.enter(0, 'event_name', 'Actions');
  await win.cell(0, 'event_name').click();
  await win.press('ArrowRight', 'ArrowRight');
  await win.type('Count\tCODE\t');
  await win.press('F2');
  await expect(win.dialog.locator('.monaco-editor')).toBeVisible();
  await win.page.keyboard.insertText("SELECT count(*) || ' people' FROM t\n");
  await expectAccessible(win, '[role=dialog]');
  await win.button('Apply').click();
  await win.save();
  await win.page.getByRole('tab', { name: 't', exact: true }).click();
  await expect(win.status).toHaveText('4 rows');
  await act(win, 'Count');
  await expect(win.page.getByRole('dialog', { name: 'Count' })).toContainText('4 people');
  await win.press('Escape');
  await win.menu('developer.log');
  await expect(win.dialog).toContainText("SELECT count(*) || ' people' FROM t");
  await expectAccessible(win, '[role=dialog]');
  await win.button('Close').click();
  await win.menu('framework.remove');
  await expect(win.dialog).toContainText('1 row in xls.handlers');
  await win.button('Remove').click();
  await expect(win.page.getByRole('tab')).toHaveText(['t']);
  await expect.poll(() => db.rows("SELECT count(*) FROM pg_namespace WHERE nspname = 'xls'")).toEqual([['0']]);
});

test('the vendor’s sample opens from its server workbook, in German, and narrows to a query list', async ({
  launch,
  home,
}) => {
  const original = join(ROOT, '../shared/data/vendor-samples/sample02.db');
  if (!existsSync(original)) {
    process.stderr.write(
      '\nWARNING: there is no ../shared folder, so the vendor’s sample is NOT tested in the window.\n\n',
    );
    test.info().skip();
  }
  const file = join(home, 'sample02.db');
  copyFileSync(original, file);
  chmodSync(file, 0o600);
  const win = await launch({ target: file });
  const tree = win.page.getByRole('tree', { name: 'Objects' });
  await expect(tree.getByRole('treeitem', { name: 'handlers' })).toBeVisible();
  await win.page.getByLabel('Query list').selectOption('queries');
  await expect(tree.getByRole('treeitem', { name: 'handlers' })).toHaveCount(0);
  await win.menu('workbook.server');
  await win.page.getByRole('option', { name: /User3 \(SaveToDB Framework\)/ }).click();
  await expect(win.cell(0, 'account_id')).toHaveText('Bank');
  await expect(tree.getByRole('treeitem').first()).toBeVisible();
  await win.menu('view.language');
  await expect(win.dialog).toBeVisible();
  await expectAccessible(win, '[role=dialog]');
  await win.page.getByRole('option', { name: /Deutsch/ }).click();
  await expect(win.header('account_id')).toHaveText('Konto');
  await expect(tree.getByRole('treeitem', { name: 'Kassenbuch', exact: true })).toBeVisible();
  await win.page.getByRole('tab', { name: /month|Monat/i }).click();
  await expect(win.cell(1, 'Name')).toHaveText('Gesamteinkommen');
  await expect(win.cell(1, 'Total')).toHaveText('1,200,000');
});
