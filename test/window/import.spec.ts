import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Desktop } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

async function importFile(win: Desktop, path: string, text: string): Promise<void> {
  writeFileSync(path, text);
  await win.willPick(path);
  await win.menu('import.file');
}

test('merges a price list after showing what it changes, and appends after a bad row is mended', async ({
  sheet,
  home,
}) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t (id AUTO_ID, sku text UNIQUE NOT NULL, price numeric(8,2), since date); INSERT INTO t (sku, price) VALUES ('A', 1), ('B', 2)`,
  );
  const file = join(home, 'prices.csv');
  await importFile(win, file, 'Spring prices\n\nSKU;Price;Remark\nA;1,00;x\nB;2,50;y\nC;3,25;z\nX;ask;\n;9;\n');
  await expect(win.dialog).toContainText('2 rows at fault.');
  await expectAccessible(win, '.dialog');
  await win.button('Leave out those at fault').click();
  await expect(win.dialog).toContainText('1 to add · 1 to change · 1 unchanged · 2 left out');
  await expect(win.dialog.locator('td.left-out:nth-child(2)')).toHaveText(['ask', '9']);
  await win.button('Show').click();
  await expect(win.dialog.getByRole('table', { name: 'What will change' })).toBeInViewport({ ratio: 0.9 });
  await expectAccessible(win, '.dialog');
  await expect(win.dialog.getByRole('table', { name: 'What will change' })).toContainText('price 2.00 → 2.50');
  await expect(win.dialog).toContainText('Left out, with no column to go to: Remark.');
  await win.button('Merge').click();
  await win.expectColumn('price', ['1.00', '2.50', '3.25']);

  await importFile(win, file, 'Code,Price,Since\nD,4.5,01/02/2026\nE,free,03/04/2026\n');
  await expect(win.dialog.getByRole('radio', { name: 'Append' })).toBeChecked();
  await expect(win.dialog.locator('.dialog-footnote')).toContainText('t requires “sku”');
  await win.dialog.getByLabel('Column for Code').selectOption('sku');
  await expect(win.dialog).toContainText('Choose how the values are to be read.');
  await expect(win.button('Append')).toBeDisabled();
  await expectAccessible(win, '.dialog');
  await win.dialog.locator('.import-note button').first().click();
  await expect(win.dialog.getByRole('table', { name: 'Rows at fault' }).getByRole('row').last()).toHaveText(
    '3Pricefreeprice must be a number.',
  );
  writeFileSync(file, 'Code,Price,Since\nD,4.5,01/02/2026\nE,5,03/04/2026\n');
  await win.button('Read again').click();
  await expect(win.dialog).toContainText('2 rows to add');
  await win.button('Append').click();
  await win.expectColumn('sku', ['A', 'B', 'C', 'D', 'E']);
  expect(await db.rows('SELECT count(since) FROM t')).toEqual([['2']]);
});

test('publishes a sheet as it is shown, and again only with consent', async ({ sheet }) => {
  const { db, win } = await sheet('mysql', PEOPLE);
  await win.menu('formula.add');
  await expect(win.dialog.getByLabel('Name')).toBeFocused();
  await win.type('twice\t=[@qty]*2\n');
  await win.expectColumn('twice', ['20', '18']);
  await win.menu('import.sheet');
  await win.dialog.getByLabel('Table name').fill('copy');
  await win.dialog.getByLabel('Name for city').fill('');
  await win.dialog.getByLabel('Type of twice').fill('decimal(6,1)');
  await win.button('id is the key').click();
  await win.button('Create table').click();
  await expect(win.page.getByRole('treeitem', { name: 'copy', exact: true })).toBeVisible();
  await expect(win.page.getByRole('tabpanel', { name: 'copy', exact: true })).toBeVisible();
  expect(await db.rows('SELECT * FROM copy WHERE id = 2')).toEqual([['2', 'Abe', '9', '18.0']]);

  await win.open('t');
  await win.menu('import.sheet');
  await win.dialog.getByLabel('Table name').fill('copy');
  await expect(win.dialog).toContainText('Replace copy, which exists already.');
  await expect(win.dialog).toContainText('Agree to replace the table');
  await expect(win.button('Replace table')).toBeDisabled();
  await expectAccessible(win, '.dialog');
  await win.dialog.getByRole('checkbox', { name: /^Replace copy/ }).check();
  await win.button('Replace table').click();
  await expect(
    win.page.getByRole('tabpanel', { name: 'copy', exact: true }).locator('[row-index="1"] [col-id="city"]'),
  ).toHaveText('Rome');
});

test('cancels an import, and keeps its choices', async ({ sheet, home }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t (qty integer); CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(60); RETURN NEW; END $$;
     CREATE TRIGGER nap BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION nap()`,
  );
  await importFile(win, join(home, 'rows.csv'), 'qty\n1\n');
  await win.button('Append').click();
  await expect(win.dialog.getByRole('progressbar', { name: 'Importing…' })).toBeVisible();
  await expectAccessible(win, '.dialog');
  await win.button('Cancel').click();
  await expect(win.dialog).toContainText('Nothing was written.');
  await expect(win.button('Append')).toBeEnabled();
  expect(await db.rows('SELECT * FROM t')).toEqual([]);
});

test('a file’s sheet is imported from its file, and never with a doubt left open', async ({ sheet, home }) => {
  const { db, win } = await sheet('postgres', 'CREATE TABLE t (sku text, qty numeric)');
  const file = join(home, 'stock.csv');
  writeFileSync(file, 'sku;qty\nA;1.234\nB;2.500\n');
  await win.willPick(file);
  await win.menu('source.file');
  await win.expectColumn('sku', ['A', 'B']);
  await win.menu('sort.descending');
  await win.expectColumn('sku', ['B', 'A']);
  await win.button('Import…').click();
  await expect(win.dialog.getByRole('alert')).toContainText('could be 1.234 or 1234');
  await expect(win.button('Create table')).toBeDisabled();
  await win.button('Cancel').click();

  await win.menu('filter.clear');
  await win.button('Decimal comma: 1234').click();
  await win.expectColumn('qty', ['1234', '2500']);
  await win.button('Import…').click();
  await expect(win.dialog.getByLabel('File or URL')).toHaveValue(file);
  await win.button('Create table').click();
  await expect(win.page.getByRole('treeitem', { name: 'stock', exact: true })).toBeVisible();
  expect((await db.rows('SELECT qty FROM stock ORDER BY 1')).flat()).toEqual(['1234', '2500']);

  // One word leaves the column as text, which is still spelled as the file spells numbers.
  writeFileSync(join(home, 'more.csv'), 'sku;qty\nC;1.200\nD;4,75\nE;ask\n');
  await win.willPick(join(home, 'more.csv'));
  await win.menu('source.file');
  await win.expectColumn('qty', ['1.200', '4,75', 'ask']);
  await win.menu('sort.descending');
  await win.expectColumn('sku', ['E', 'D', 'C']);
  await win.button('Import…').click();
  await win.dialog.getByRole('radio', { name: 'Append' }).check();
  await win.dialog.getByLabel('Into table').selectOption({ label: 't' });
  await win.button('Leave out those at fault').click();
  await expect(win.dialog).toContainText('2 rows to add');
  await win.button('Append').click();
  await expect(win.dialog).toHaveCount(0);
  expect((await db.rows('SELECT qty FROM t ORDER BY sku')).flat()).toEqual(['1200', '4.75']);
});
