import { readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen, startJsonServer } from '../support/json-server.ts';
import type { Desktop } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { act, CONFIGURATION, handler } from './configuration.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

function write(home: string, name: string, content: string) {
  const path = join(realpathSync(home), name);
  writeFileSync(path, content);
  return path;
}

function journalText(home: string) {
  const folder = join(home, 'recovery');
  return readdirSync(folder)
    .map((name) => (statSync(join(folder, name)).isFile() ? readFileSync(join(folder, name), 'utf8') : ''))
    .join();
}

/** Chromium's own drag events, which carry real files as the system's do. */
async function drop({ page }: Desktop, ...files: string[]) {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 600,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
}

const object = (...cells: string[]) =>
  `INSERT INTO objects (table_name, table_type, table_code, insert_object, update_object) VALUES (${cells.map((cell) => `'${cell}'`)});`;

test('a file opens with no database, has its doubt settled, and comes back after a crash', async ({ home, launch }) => {
  const path = write(home, 'days.csv', 'code,day,note\n007,01/02/2026,=1+1\n008,03/04/2026,x\n');
  const win = await launch({ target: path });
  await win.expectColumn('code', ['007', '008']);
  await expect(win.cell(0, 'note')).toHaveText('=1+1');
  await expectAccessible(win, '.doubt, .source-bar');
  await win.button('Day first: 2026-02-01').click();
  await expect(win.cell(0, 'day')).toHaveText(/^(0?2\/0?1\/2026|2026-02-01)$/);
  await expect(win.button('Day first: 2026-02-01')).toBeHidden();
  await expect(win.page.getByText(/only read.*Import This Sheet/).first()).toBeVisible();
  await win.menu('formula.add');
  await win.dialog.getByLabel('Name').fill('twice');
  await win.dialog.getByLabel('Formula').fill('=[@code]&[@code]');
  await win.press('Enter');
  await win.expectColumn('twice', ['007007', '008008']);
  await win.button('Options…').click();
  await win.dialog.getByLabel('Dates').selectOption('mdy');
  await expectAccessible(win, '.dialog');
  await win.button('Read again').click();
  await expect(win.cell(0, 'day')).toHaveText(/^(0?1\/0?2\/2026|2026-01-02)$/);

  await win.willPick(
    write(home, 'two.json', '{"big": [{"a": 1}, {"a": 2}, {"a": 3}], "small": [{"b": "x"}, {"b": "y"}]}'),
  );
  await win.menu('source.file');
  await win.expectColumn('a', ['1', '2', '3']);
  await win.page.getByRole('combobox', { name: 'Table' }).selectOption({ index: 1 });
  await win.expectColumn('b', ['x', 'y']);
  await expect.poll(() => journalText(home)).toContain('"table"');
  await win.kill();

  const again = await launch();
  await again.expectColumn('b', ['x', 'y']);
  await again.page.getByRole('tab', { name: 'days.csv' }).click();
  await again.expectColumn('twice', ['007007']);
  await expect(again.cell(0, 'day')).toHaveText(/^(0?1\/0?2\/2026|2026-01-02)$/);
});

test('dropped files and a typed URL open unasked, and someone’s workbook asks', async ({ home, database, sheet }) => {
  const server = await listen((_request, response) => response.end('[{"rate": 1.25}]'));
  try {
    const { win } = await sheet('sqlite', PEOPLE);
    await drop(win, write(home, 'dropped.csv', 'fruit,n\nfig,2\n'));
    await win.expectColumn('fruit', ['fig']);
    await win.menu('source.url');
    await win.dialog.getByRole('textbox').fill(`${server.url}/rates?base=EUR`);
    await win.press('Enter');
    await win.expectColumn('rate', ['1.25']);
    await expect(win.page.getByLabel('base', { exact: true })).toHaveValue('EUR');

    const book = join(home, 'book.dbedit');
    await win.willPick(book);
    await win.menu('workbook.save');
    await expect(win.page.getByText('Wrote the workbook file')).toBeVisible();
    const secret = write(home, 'private.csv', 'pin,n\nopen,1\n');
    await drop(win, write(home, 'theirs.dbedit', readFileSync(book, 'utf8').replaceAll('dropped.csv', 'private.csv')));
    await win.page.getByRole('tab', { name: 'private.csv' }).click();
    await expect(win.page.getByText(secret, { exact: true })).toBeVisible();
    await expectAccessible(win, '.empty-state');
    await win.button('Allow').click();
    await win.expectColumn('pin', ['open']);

    await drop(win, (await database('sqlite', 'CREATE TABLE elsewhere (id int)')).url);
    await expect(win.page.getByRole('treeitem', { name: 'elsewhere' })).toBeVisible();
  } finally {
    await server.close();
  }
});

test('a configuration’s list, handler, merge and commands each wait for consent', async ({ home, sheet }) => {
  const server = await startJsonServer({ items: [{ id: 1, name: 'Cleo' }] });
  const feed = write(home, 'feed.csv', 'id,name\n1,Cleopatra\n5,Eve\n');
  const cities = write(home, 'cities.csv', 'city,label\nOslo,Oslo NO\nRome,Rome IT\n');
  try {
    const { db, win } = await sheet(
      'postgres',
      PEOPLE +
        CONFIGURATION +
        object('feed', 'TEXT', '{File=/no/such.csv}', 't', '') +
        object('items', 'HTTP', `${server.url}/items`, '', 'PUT {$url}/{id}\n\n{@json_row_values}') +
        handler('t', 'SelectionList', { column: 'city', name: 'cities', type: 'TEXT', code: cities }) +
        handler('t', 'Actions', { name: 'Look up', type: 'HTTP', code: `${server.url}/items`, target: '_popup' }),
    );
    await win.expectColumn('city', ['Oslo', 'Rome']);
    await win.button('Allow').click();
    await win.expectColumn('city', ['Oslo NO', 'Rome IT']);

    await act(win, 'Look up');
    await expect(win.dialog).toContainText(server.url);
    await expectAccessible(win, '.dialog');
    expect(server.requests).toEqual([]);
    await win.button('Allow').click();
    await expect(win.page.getByRole('cell', { name: 'Cleo', exact: true })).toBeVisible();
    await win.press('Escape');

    await win.page.getByRole('treeitem', { name: 'feed', exact: true }).click();
    await expect(win.alert).toContainText('does not exist');
    await win.page.getByRole('combobox', { name: 'File', exact: true }).fill(feed);
    await win.press('Enter');
    await expect(win.page.getByText(feed, { exact: true })).toBeVisible();
    await win.button('Allow').click();
    await win.enter(1, 'name', 'Evelyn');
    writeFileSync(feed, 'id,name\n1,Cleopatra\n5,Eve\n6,Fay\n');
    await win.button('Save').click();
    await expect(win.alert).toContainText('has changed since it was loaded');
    await win.button('Reload').click();
    await win.expectColumn('name', ['Cleopatra', 'Evelyn', 'Fay']);
    await win.save();
    expect((await db.rows('SELECT name FROM t ORDER BY id')).join()).toBe('Cleopatra,Abe,Dan,Bea,Evelyn,Fay');

    await win.open('items');
    await win.enter(0, 'name', 'Clio');
    await win.button('Save').click();
    await win.dialog.getByRole('button').last().click();
    await expect(win.page.getByText('wants to send your changes to')).toBeVisible();
    expect(server.data().items).toEqual([{ id: 1, name: 'Cleo' }]);
    await win.button('Allow').click();
    await expect.poll(() => server.data().items).toEqual([{ id: 1, name: 'Clio' }]);
  } finally {
    await server.close();
  }
});
