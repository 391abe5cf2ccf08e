import { ENGINES } from '../support/databases.ts';
import type { Window } from '../support/window.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

async function write(win: Window, sql: string) {
  await win.page.locator('.sql-pane').getByRole('textbox').focus();
  await win.press('Control+a');
  await win.page.keyboard.insertText(sql);
}

async function run(win: Window, sql: string) {
  await write(win, sql);
  await win.press('Control+Enter');
}

const ENDLESS = {
  postgres: 'SELECT pg_sleep(600)',
  mysql: 'SELECT SLEEP(600)',
  sqlite: 'WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s) SELECT max(n) FROM s',
};

for (const engine of ENGINES) {
  test(`${engine}: a result from one table is editable, another says why not, and a query can be stopped`, async ({
    sheet,
  }) => {
    const { db, win } = await sheet(engine, PEOPLE);
    await win.press('Control+t');
    await run(win, 'SELECT id, name AS who, qty * 2 AS twice, qty FROM t WHERE qty > 5 ORDER BY id');
    await expect(win.status).toHaveText('3 rows');
    await win.enter(1, 'who', 'Abel');
    await win.enter(1, 'qty', '20');
    await win.save();
    await win.expectColumn('twice', ['20', '40', '200']);
    expect(await db.rows('SELECT name, qty FROM t WHERE id = 2')).toEqual([['Abel', '20']]);

    await run(win, 'SELECT name FROM t');
    await expect(win.page.getByText('To edit this result, also select id.')).toBeVisible();
    await expect(win.button('Save')).toBeDisabled();
    await run(win, 'SELEC 1');
    await expect(win.alert).toContainText(/syntax/i);
    await run(win, ENDLESS[engine]);
    await win.button('Stop').click();
    await expect(win.button('Run')).toBeVisible();
    await run(win, 'UPDATE t SET qty = qty + 1');
    await expect(win.status).toHaveText('4 rows changed');
    await win.press('F5');
    await expect(win.alert).toContainText('Press Run');
    expect(await db.rows('SELECT qty FROM t WHERE id = 1')).toEqual([['11']]);
  });
}

test('completion comes from the catalog, history from earlier runs, and edits are asked about', async ({ sheet }) => {
  const { win } = await sheet('postgres', `${PEOPLE} CREATE TABLE "Order Lines" ("Unit Price" numeric)`);
  await win.press('Control+t');
  await run(win, 'SELECT * FROM t');
  await win.enter(0, 'qty', '1');
  await write(win, 'SELECT FROM ');
  await win.type('Ord');
  await expect(win.page.locator('.suggest-widget')).toContainText('Order Lines');
  await win.type('\t o');
  await win.press('Escape', 'Home', 'Control+ArrowRight');
  await win.type(' o.');
  await expect(win.page.locator('.suggest-widget')).toContainText('Unit Price');
  await win.press('Tab', 'Control+Enter');
  await win.button('Discard changes').click();
  await expect(win.header('Unit Price')).toBeVisible();
  await win.button('History').click();
  await expect(win.page.getByRole('option')).toHaveText([
    'SELECT o."Unit Price" FROM "Order Lines" o',
    'SELECT * FROM t',
  ]);
  await win.press('ArrowDown', 'Enter');
  await win.button('Run').click();
  await expect(win.status).toHaveText('4 rows');
});

test('what is typed while the editor still loads is kept, with its selection', async ({ sheet }) => {
  const { win } = await sheet('sqlite', PEOPLE);
  const held = await win.app.evaluateHandle(async ({ session }) => {
    const waiting: (() => void)[] = [];
    session.defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
      /monaco.*\.js$/.test(url) ? waiting.push(() => answer({})) : answer({}),
    );
    return waiting;
  });
  await win.press('Control+t');
  await expect(win.page.locator('.code-editor > textarea')).toBeFocused();
  await win.type('DELETE FROM t;\nSELECT name FROM t');
  await win.press('Shift+Home', 'Control+Enter');
  await expect(win.status).toHaveText('4 rows');
  await win.page.locator('.code-editor > textarea').focus();
  await expect.poll(() => held.evaluate(async (waiting) => waiting.length)).toBe(1);
  await held.evaluate(async ([release]) => release?.());
  await expect(win.page.locator('.monaco-editor.focused')).toContainText(/DELETE\sFROM\st;SELECT\sname\sFROM\st/);
  await win.page.keyboard.insertText('SELECT 1');
  await expect(win.page.locator('.view-lines')).toHaveText(/^DELETE\sFROM\st;SELECT\s1$/);
});
