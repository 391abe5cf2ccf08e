import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import readWorkbook from 'read-excel-file/node';
import { expectAccessible } from './accessible.ts';
import { expect, test } from './fixtures.ts';

const SALES = `CREATE TABLE kinds (id integer PRIMARY KEY, name varchar(20)); INSERT INTO kinds VALUES (1, 'Tee');
  CREATE TABLE t (id bigint PRIMARY KEY, kind integer REFERENCES kinds, note varchar(20), amount decimal(10,2), day date);
  INSERT INTO t VALUES (9007199254740993, 1, '=cmd()', -1.5, '2026-03-04'), (2, NULL, '007', 20, NULL), (3, NULL, NULL, 0, NULL);`;

test('a sheet or a selection goes out as Excel, CSV, JSON and PDF', async ({ sheet, home }) => {
  const { win } = await sheet('postgres', SALES, { locale: 'de-DE' });
  const write = async (format: string, name: string, scope = 'whole') => {
    await win.willPick(join(home, name));
    await win.press('Control+e');
    await win.dialog.getByLabel('Format').selectOption(format);
    await win.dialog.getByLabel('Cells').selectOption(scope);
    if (format === 'xlsx') await expectAccessible(win, '.dialog');
    await win.button('Export…').click();
    await expect(win.page.getByText(`to ${name}.`)).toBeVisible();
    return readFileSync(join(home, name));
  };
  await win.header('amount').click();
  await win.cell(1, 'id').click();
  await win.press('Control+-');
  const [{ data } = { data: [] }] = await readWorkbook(await write('xlsx', 'a.xlsx'), { trim: false });
  expect(data).toEqual([
    ['id', 'kind', 'note', 'amount', 'day'],
    ['9007199254740993', 'Tee', '=cmd()', -1.5, new Date('2026-03-04')],
    [2, null, '007', 20, null],
  ]);
  expect(String(await write('csv-local', 'b.csv'))).toBe(
    "\ufeffid;kind;note;amount;day\r\n9007199254740993;Tee;'=cmd();-1,50;2026-03-04\r\n2;;007;20,00;\r\n".replace(
      /-1,50|20,00/g,
      '"$&"',
    ),
  );
  expect(String(await write('pdf', 'c.pdf'))).toMatch(/^%PDF-/);
  await win.select([0, 'note'], [0, 'amount']);
  expect(String(await write('csv', 'd.csv', 'selected'))).toBe("note,amount\r\n'=cmd(),-1.50\r\n");
  expect(String(await write('json', 'e.json', 'selected'))).toBe('[\n  {"note": "=cmd()", "amount": -1.50}\n]\n');

  await win.willPick(join(home, 'missing', 'f.csv'));
  await win.press('Control+e');
  await expect(win.dialog.getByLabel('Format')).toBeFocused();
  await win.press('Enter');
  await expect(win.alert).toContainText('cannot be written');
  expect(readdirSync(home).filter((name) => name.includes('tmp'))).toEqual([]);
});
