import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINES } from '../support/databases.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

for (const engine of ENGINES) {
  test.describe(engine, () => {
    test('cases 1 and 21: every digit is kept, in a German locale', async ({ sheet }) => {
      const { db, win } = await sheet(
        engine,
        `CREATE TABLE t (id integer PRIMARY KEY, n bigint, d numeric(30,20), f double precision, price numeric(10,2));
         INSERT INTO t VALUES (1, 0, 0.123456789012, 0.123456789012, 0)`,
        { locale: 'de-DE' },
      );
      await win.enter(0, 'n', '9007199254740993\t0,123456789013');
      await win.cell(0, 'f').dblclick();
      await win.press('End', 'Backspace');
      await win.type('4\t1.234,50\n');
      await expect(win.cell(0, 'n')).toHaveText('9007199254740993');
      await expect(win.cell(0, 'price')).toHaveText('1234,50');
      await win.button('Preview SQL').click();
      await expect(win.dialog).toContainText(/9007199254740993.*0\.123456789013.*0\.123456789014.*1234\.50/s);
      await win.button('Save to database').click();
      await expect(win.status).toHaveText('1 row');
      const [d, price] = engine === 'sqlite' ? ['0.123456789013', '1234.5'] : ['0.12345678901300000000', '1234.50'];
      expect(await db.rows('SELECT n, d, f, price FROM t')).toEqual([['9007199254740993', d, '0.123456789014', price]]);
    });

    test('cases 4, 9, 10 and 11: NULL, empty text, defaults and generated columns', async ({ sheet }) => {
      const stamp = engine === 'mysql' ? 'datetime' : 'timestamp';
      const { db, win } = await sheet(
        engine,
        `CREATE TABLE t (id ${engine === 'postgres' ? 'int GENERATED ALWAYS AS IDENTITY PRIMARY KEY' : 'AUTO_ID'}, a text, b text, n integer DEFAULT 5,
           twice integer GENERATED ALWAYS AS (n * 2) STORED, made ${stamp} DEFAULT CURRENT_TIMESTAMP)`,
      );
      await win.button('Add Row').click();
      await win.press('Tab');
      await win.menu('cell.empty');
      await expect(win.cell(0, 'b')).toHaveText('');
      await win.type('\t0\n');
      await win.button('Add Row').click();
      await win.expectColumn('n', ['0', 'default']);
      await win.save();
      await win.expectColumn('id', ['1', '2']);
      await win.expectColumn('a', ['NULL', 'NULL']);
      await expect(win.cell(0, 'made')).toHaveText(/^\d{4}-/);
      await win.enter(1, 'twice', '3');
      await expect(win.page.getByText('twice is set by the database.')).toBeVisible();
      await expect(win.cell(1, 'twice')).toHaveAttribute('aria-readonly', 'true');
      await win.cell(1, 'n').click();
      await win.button('Duplicate Rows').click();
      await win.enter(2, 'n', '21');
      await win.cell(0, 'n').click();
      await win.press('Control+Backspace');
      await win.cell(1, 'n').click();
      await win.press('Control+0');
      await win.save();
      await win.expectColumn('twice', ['10', 'NULL', '42']);
      expect(await db.rows('SELECT id, a, b, n FROM t ORDER BY id')).toEqual([
        ['1', null, '', '5'],
        ['2', null, null, null],
        ['3', null, null, '21'],
      ]);
    });

    test('cases 5 and 14: identical rows with no key, under odd names', async ({ database, launch }) => {
      const db = await database(
        engine,
        `CREATE TABLE "a.b" ("paid?" text, "x""y" text, "$1" text, "__proto__" text, "<i>&" text);
         INSERT INTO "a.b" VALUES ('p', 'q', 'r', 's', 't'), ('p', 'q', 'r', 's', 't')`,
      );
      const win = await launch({ target: db.url });
      await win.open('a.b');
      for (const [index, column] of ['paid?', 'x"y', '$1', '__proto__', '<i>&'].entries())
        await win.enter(1, column, `v${index}`);
      await win.save();
      await expect(win.header('<i>&')).toHaveText('<i>&');
      await win.expectColumn('x"y', ['q', 'v1']);
      expect(await db.rows('SELECT * FROM "a.b" ORDER BY 1')).toEqual([
        ['p', 'q', 'r', 's', 't'],
        ['v0', 'v1', 'v2', 'v3', 'v4'],
      ]);
    });

    test('case 12: the JSON editor leaves other numbers and the key order alone', async ({ sheet }) => {
      const { db, win } = await sheet(
        engine,
        `CREATE TABLE t (id integer PRIMARY KEY, j json); INSERT INTO t VALUES (1, '{"z":1.50,"2":9007199254740993,"a":0}')`,
      );
      await win.cell(0, 'j').dblclick();
      await expect(win.dialog.locator('.monaco-editor.focused')).toContainText('9007199254740993');
      await win.press('Control+End', 'ArrowLeft', 'Backspace');
      await expect(win.dialog).toContainText('j must be valid JSON.');
      await win.type('7');
      await win.press('Control+Enter');
      await win.save();
      expect(await db.rows('SELECT j FROM t')).toEqual([['{"z":1.50,"2":9007199254740993,"a":7}']]);
    });
  });
}

test('cases 2 and 13: a time that the zone skips, and bits', async ({ sheet }) => {
  const { db, win } = await sheet(
    'mysql',
    `CREATE TABLE t (id integer PRIMARY KEY, ts datetime, f bit(1), m bit(12)); INSERT INTO t VALUES (1, NULL, 1, 0)`,
    {
      env: { TZ: 'America/New_York' },
    },
  );
  await win.enter(0, 'ts', '2025-03-09 02:30:00');
  await win.cell(0, 'f').getByRole('checkbox').click();
  await win.enter(0, 'm', '0b100000000001');
  await win.save();
  await expect(win.cell(0, 'ts')).toHaveText('2025-03-09 02:30:00');
  await expect(win.cell(0, 'f').getByRole('checkbox')).not.toBeChecked();
  expect(await db.rows('SELECT ts, f + 0, m + 0 FROM t')).toEqual([['2025-03-09 02:30:00', '0', '2049']]);
});

test('case 3: opening a cell and leaving it is no edit', async ({ sheet }) => {
  const { win } = await sheet(
    'postgres',
    `CREATE TABLE t (id integer PRIMARY KEY, ts timestamptz, lines text, blank text, missing text, n numeric);
     INSERT INTO t VALUES (1, '2025-01-01 10:00:00.123456+02', E'a\\r\\nb', '', NULL, 1.50)`,
    { env: { TZ: 'Asia/Kolkata' } },
  );
  for (const column of ['ts', 'ts', 'ts', 'lines', 'blank', 'missing', 'n']) {
    await win.cell(0, column).dblclick();
    await expect(win.page.locator('.cell-editor:not(.parked)')).toBeFocused();
    await win.press('Enter');
  }
  await expect(win.button('Undo')).toBeDisabled();
  await expect(win.status).toHaveText('1 row');
});

test('editors fit the type: checkbox, enum, date, time and long text', async ({ sheet }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TYPE size AS ENUM ('small', 'medium', 'large');
     CREATE TABLE t (id integer PRIMARY KEY, ok boolean, size size, day date, at timestamptz, note text);
     INSERT INTO t VALUES (1, NULL, 'small', '2026-03-15', '2026-03-15 08:00:00.25+00', E'a\\r\\nb'), (2, true, NULL, NULL, NULL, NULL), (3, true, NULL, NULL, NULL, NULL)`,
  );
  await win.cell(0, 'ok').click();
  await win.press('Space', 'ArrowRight', 'Alt+ArrowDown', 'ArrowDown', 'Enter');
  await win.type('L\n');
  await win.button('Choose a value').click();
  await win.page.getByRole('option', { name: 'small' }).click();
  await win.cell(0, 'day').dblclick();
  await win.button('Next month').click();
  await win.button('2026-04-02').click();
  await win.cell(0, 'at').dblclick();
  await win.button('2026-03-20').click();
  await win.page.getByLabel('Time', { exact: true }).fill('09:30:15');
  await win.press('Enter');
  await win.cell(0, 'note').click();
  await win.press('Shift+F2');
  await win.dialog.getByRole('textbox').fill('a\nb\nc');
  await win.button('Apply').click();
  await win.cell(1, 'note').click();
  await win.type('x');
  await win.press('Alt+Enter');
  await win.type('y\n');
  await win.save();
  expect(await db.rows(`SELECT ok, size, day, at = '2026-03-20 09:30:15.25', note FROM t ORDER BY id`)).toEqual([
    ['t', 'medium', '2026-04-02', 't', 'a\r\nb\r\nc'],
    ['t', 'large', null, null, 'x\ny'],
    ['t', 'small', null, null, null],
  ]);
});

test('case 7: bytes come from a file and go to one, in a row with a binary key', async ({ sheet, home }) => {
  const { db, win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id blob PRIMARY KEY, content blob); INSERT INTO t VALUES (x'00ff', NULL)`,
  );
  const bytes = Buffer.from(Array.from({ length: 1000 }, (_, index) => index % 256));
  const [source, exported] = [join(home, 'in.bin'), join(home, 'out.bin')];
  writeFileSync(source, bytes);
  await win.cell(0, 'content').dblclick();
  const chooser = win.page.waitForEvent('filechooser');
  await win.button('Load from file…').click();
  await (await chooser).setFiles(source);
  await expect(win.dialog).toContainText('1,000 bytes');
  await win.button('Apply').click();
  await win.save();
  expect(await db.rows('SELECT * FROM t')).toEqual([['0x00ff', `0x${bytes.toString('hex')}`]]);
  await win.cell(0, 'content').dblclick();
  const downloaded = win.app.evaluate(
    async ({ session }, path) =>
      new Promise((resolve) => {
        session.defaultSession.once('will-download', (_event, item) => {
          item.setSavePath(path);
          item.once('done', (_done, state) => resolve(state));
        });
      }),
    exported,
  );
  await win.button('Export to file…').click();
  expect(await downloaded).toBe('completed');
  expect(readFileSync(exported)).toEqual(bytes);
});

test('a value that does not fit is flagged as it is typed, stays, and stops the save', async ({ sheet }) => {
  const { db, win } = await sheet('postgres', PEOPLE);
  await win.cell(0, 'qty').click();
  await win.type('12x');
  await expect(win.alert).toHaveText(/^qty must be a .*number/);
  await win.press('Enter');
  await win.enter(1, 'name', 'a name of more than twenty letters');
  await expect(win.cell(0, 'qty')).toHaveText('12x');
  await expect(win.cell(0, 'qty')).toHaveAttribute('aria-invalid', 'true');
  await win.button('Save').click();
  await expect(win.alert).toContainText(/Row 1: qty must be .* There is 1 more problem\./);
  await win.button('Next problem').click();
  await expect(win.address).toHaveText('B2');
  await win.press('Control+z', 'Control+z');
  await win.enter(4, 'city', 'Bonn');
  await win.button('Save').click();
  await expect(win.alert).toContainText('Row 5: name is required.');
  expect(await db.rows('SELECT count(*) FROM t')).toEqual([['4']]);
});

test('an input method composes in the cell, and its Enter does not leave it', async ({ sheet }) => {
  const { db, win } = await sheet('sqlite', PEOPLE);
  const input = await win.page.context().newCDPSession(win.page);
  const compose = (text: string) =>
    input.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
  await win.cell(0, 'city').click();
  for (const text of ['t', 'と', 'とうきょう', '東京']) await compose(text);
  await input.send('Input.dispatchKeyEvent', {
    type: 'rawKeyDown',
    key: 'Enter',
    code: 'Enter',
    windowsVirtualKeyCode: 229,
  });
  await input.send('Input.insertText', { text: '東京' });
  await expect(win.address).toHaveText('C1');
  await win.press('Enter');
  for (const text of ['b', 'bei jing']) await compose(text);
  await input.send('Input.insertText', { text: '北京' });
  await win.press('Enter');
  await win.save();
  expect(await db.rows('SELECT city FROM t WHERE id < 3 ORDER BY id')).toEqual([['東京'], ['北京']]);
});

test('the formula bar and the form edit the current row', async ({ sheet }) => {
  const { db, win } = await sheet('sqlite', PEOPLE);
  await win.cell(1, 'name').click();
  const bar = win.page.getByRole('textbox', { name: 'Formula bar' });
  await expect(bar).toHaveValue('Abe');
  await bar.fill('Abraham');
  await win.press('Enter', 'F4');
  const form = win.page.getByRole('region', { name: 'Form view' });
  await expect(form).toContainText('Row 3 of 4');
  await form.getByLabel('city').fill('Kyiv');
  await win.button('Next row').click();
  await expect(form.getByLabel('name')).toHaveValue('Bea');
  await form.getByLabel('qty').fill('3');
  await win.press('Control+s');
  await expect
    .poll(() => db.rows('SELECT name, city, qty FROM t WHERE id > 1'))
    .toEqual([
      ['Abraham', 'Rome', '9'],
      ['Dan', 'Kyiv', '100'],
      ['Bea', 'Oslo', '3'],
    ]);
});
