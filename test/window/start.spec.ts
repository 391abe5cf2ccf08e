import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { chromium } from '@playwright/test';
import { ROOT, Window } from '../support/window.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

test('the first start opens the sample, in a sandboxed window with menus', async ({ launch }) => {
  const win = await launch();
  await expect(win.status).toHaveText('120 rows');
  await expect(win.cell(0, 'company')).toHaveText('Wren & Kettle');
  for (const name of ['Save', 'Reload', 'Actions', 'Preview SQL'])
    await expect(win.page.getByRole('button', { name })).toHaveCount(1);
  expect(await win.page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);
  const ranInline = await win.page.evaluate(() => {
    const script = document.createElement('script');
    script.text = 'window.ranInline = true';
    document.head.append(script);
    return 'ranInline' in window;
  });
  expect(ranInline).toBe(false);
  await expect.poll(() => win.errors).toEqual([expect.stringContaining('Content Security Policy')]);
  win.errors.length = 0;
  const menus = await win.app.evaluate(async ({ Menu }) => {
    const menu = Menu.getApplicationMenu();
    return { labels: menu?.items.map(({ label }) => label), save: menu?.getMenuItemById('data.save')?.accelerator };
  });
  expect(menus).toEqual({
    labels: ['&File', '&Edit', '&Data', '&View', 'F&ormulas', '&Developer', '&Help'],
    save: 'CmdOrCtrl+S',
  });
  await win.page.getByRole('searchbox', { name: 'Search objects' }).fill('order');
  await expect(win.page.getByRole('treeitem')).toHaveText(['order_lines', 'orders']);
  await win.press('Enter');
  await expect(win.status).toHaveText('2,751 rows');
  await win.menu('workbook.new');
  await win.page.getByRole('button', { name: /^Sample company/ }).click();
  await win.open('monthly_sales');
  await expect(win.page.getByText('Read-only.')).toBeVisible();
  await expect(win.cell(0, 'total')).toHaveText(/^\d+,\d{3}\.\d\d$/);
});

test('the connection form tests, names what is wrong, and honours read-only and colour', async ({
  database,
  launch,
  home,
}) => {
  const db = await database('postgres', `${PEOPLE} CREATE SCHEMA archive; CREATE TABLE archive.old (x int)`);
  const win = await launch();
  await expect(win.status).toHaveText('120 rows');
  await win.menu('connection.new');
  const field = (label: string) => win.dialog.getByLabel(label, { exact: true });
  await field('Engine').selectOption('SQLite');
  await field('File').fill(join(home, 'mistyped.db'));
  await win.button('Test').click();
  await expect(win.dialog).toContainText('mistyped.db does not exist');
  expect(existsSync(join(home, 'mistyped.db'))).toBe(false);
  await field('Paste a URL, or fill in the form').fill(`${db.url}_wrong`);
  await expect(field('Database')).toHaveValue(`${db.name}_wrong`);
  await win.button('Connect').click();
  await expect(win.dialog).toContainText(`The database “${db.name}_wrong” does not exist`);
  await field('Database').fill(db.name);
  await field('Name').fill('Live books');
  await field('Colour').selectOption('red');
  await win.dialog.getByLabel('Read-only').check();
  await win.button('Test').click();
  await expect(win.dialog).toContainText('Connected to PostgreSQL');
  await win.button('Connect').click();
  await expect(win.page.getByRole('treeitem')).toHaveText(['public', 't', 'archive']);
  await expect(win.page.getByRole('navigation')).toHaveAttribute('data-color', 'red');
  await win.open('t');
  await win.enter(0, 'name', 'x');
  await expect(win.status).toHaveText('4 rows');
  await expect(win.cell(0, 'name')).toHaveText('Cleo');
  await expect(win.button('Save')).toBeDisabled();
});

test('a password is asked for, and again when it is wrong', async ({ database, launch }) => {
  const db = await database('mysql', PEOPLE);
  const user = db.name.slice(-16);
  const accounts = `'${user}'@'localhost', '${user}'@'%'`;
  await db.run(
    `CREATE USER ${accounts.replace(/'(,|$)/g, "' IDENTIFIED BY 'right'$1")}; GRANT ALL ON ${db.name}.* TO ${accounts}`,
  );
  try {
    const win = await launch({ target: db.url.replace(/\/\/[^@]*@/, `//${user}@`) });
    await expect(win.dialog).toContainText('needs a password');
    await win.type('wrong\n');
    await expect(win.dialog).toContainText('is wrong');
    await win.type('right\n');
    await win.open('t');
    await expect(win.status).toHaveText('4 rows');
  } finally {
    await db.run(`DROP USER ${accounts}`);
  }
});

test('a second start opens its database in the running app, whose edits stay', async ({ sheet, database, home }) => {
  const { win } = await sheet('postgres', PEOPLE);
  await win.enter(0, 'qty', '11');
  const other = await database('sqlite', 'CREATE TABLE parts (id integer PRIMARY KEY); INSERT INTO parts VALUES (7)');
  const startAgain = async (target: string, cwd: string) => {
    const env = { ...process.env, DBEDIT_HOME: home };
    const command = spawn(process.execPath, [join(ROOT, 'dist/node/cli.js'), target], { cwd, env, stdio: 'ignore' });
    expect(await once(command, 'exit')).toEqual([0, null]);
  };
  await startAgain(basename(other.url), dirname(other.url));
  await win.open('parts');
  await expect(win.cell(0, 'id')).toHaveText('7');
  await win.page.getByRole('tab').first().click();
  await expect(win.status).toContainText('1 unsaved');
  writeFileSync(join(home, 'broken.dbedit'), '{');
  await startAgain('broken.dbedit', home);
  await expect(win.alert).toContainText('broken.dbedit');
  await expect(win.cell(0, 'qty')).toHaveText('11');
  expect(win.app.windows()).toHaveLength(1);
});

test('a browser gets the same window, and a second tab takes the sheets over', async ({ database, home }) => {
  const db = await database('sqlite', PEOPLE);
  const host = spawn(process.execPath, [join(ROOT, 'dist/node/cli.js'), '--browser', '--no-open', db.url], {
    env: { ...process.env, DBEDIT_HOME: home },
  });
  const executablePath = process.env.PATH?.split(':')
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  const browser = await chromium.launch({ executablePath });
  try {
    const url = String((await once(host.stdout, 'data'))[0]).trim();
    const open = async () => {
      const win = new Window(await browser.newPage());
      await win.page.goto(url);
      return win;
    };
    const first = await open();
    await first.open('t');
    await first.enter(0, 'city', 'Łódź');
    await expect(first.status).toContainText('1 unsaved');
    const second = await open();
    await expect(second.cell(0, 'city')).toHaveText('Łódź');
    await first.enter(1, 'city', 'Late');
    await expect(first.alert).toContainText('open in another window');
    await second.button('Preview SQL').click();
    await expect(second.dialog).toContainText('UPDATE');
    await second.button('Save to database').click();
    await expect(second.status).toHaveText('4 rows');
    expect(await db.rows('SELECT city FROM t WHERE id < 3')).toEqual([['Łódź'], ['Rome']]);
    expect([...first.errors, ...second.errors]).toEqual([]);
  } finally {
    await browser.close();
    host.kill();
    await once(host, 'exit');
  }
});
