import { expectAccessible } from './accessible.ts';
import { CONFIGURATION, handler, pane } from './configuration.ts';
import { expect, test } from './fixtures.ts';

const SHOP = `
  CREATE TABLE t (id AUTO_ID, name varchar(20));
  CREATE TABLE orders (id AUTO_ID, customer_id integer NOT NULL, note varchar(20), FOREIGN KEY (customer_id) REFERENCES t (id));
  CREATE TABLE items (id AUTO_ID, order_id integer NOT NULL, qty integer, FOREIGN KEY (order_id) REFERENCES orders (id));
  INSERT INTO t (name) VALUES ('Ann'), ('Bob');
  INSERT INTO orders (customer_id, note) VALUES (1, 'a1'), (1, 'a2'), (2, 'b1');
  INSERT INTO items (order_id, qty) VALUES (1, 11), (2, 22), (3, 33);`;

const PANES =
  CONFIGURATION +
  handler('t', 'SelectionChange', { name: 'orders', type: 'TABLE', target: 'Orders _BottomWindow' }) +
  handler('orders', 'SelectionChange', {
    name: 'Items',
    code: 'SELECT id, qty FROM items WHERE order_id = :id',
    target: 'Items _RightWindow',
  });

test('three levels edit and save together, keep their edits as the master moves, and survive a crash', async ({
  sheet,
  launch,
}) => {
  const { db, win } = await sheet('postgres', SHOP + PANES);
  const [orders, items] = [pane(win, 'Orders'), pane(win, 'Items')];
  await win.cell(0, 'name').click();
  await orders.cell(1, 'note').click();
  await items.cell(0, 'qty').filter({ hasText: '22' }).click();
  await win.type('23\n24\n');
  await win.cell(1, 'name').click();
  await expect(orders.cell(0, 'note')).toHaveText('b1');
  await expect(items.cell(0, 'qty')).toHaveText('33');
  await expect(items).toContainText('2 rows out of sight');
  await expectAccessible(win, '.dock');
  await orders.cell(1, 'note').click();
  await win.type('b2');
  await win.press('Shift+Tab');
  await expect(orders.cell(1, 'customer_id')).toHaveText('Bob');
  await expect(items).toContainText('Save the new row in Orders first.');
  await expect(win.status).toContainText('3 unsaved');
  await win.kill();

  const again = await launch();
  await expect(again.status).toContainText('3 unsaved');
  await pane(again, 'Orders').cell(1, 'note').filter({ hasText: 'a2' }).click();
  await expect(pane(again, 'Items').cell(1, 'qty')).toHaveText('24');
  await again.button('Preview SQL').click();
  await expect(again.dialog).toContainText('INSERT INTO "public"."orders"');
  await again.button('Save to database').click();
  await expect(again.status).not.toContainText('unsaved');
  expect(await db.rows('SELECT order_id, qty FROM items ORDER BY id')).toEqual([
    ['1', '11'],
    ['2', '23'],
    ['3', '33'],
    ['2', '24'],
  ]);
  expect(await db.rows('SELECT customer_id, note FROM orders WHERE id > 3')).toEqual([['2', 'b2']]);
});

test('a refused save takes the keyboard to the pane at fault, and all the tab’s edits are listed', async ({
  sheet,
}) => {
  const { db, win } = await sheet('sqlite', SHOP.replace('qty integer', 'qty integer CHECK (qty > 0)') + PANES);
  const [orders, items] = [pane(win, 'Orders'), pane(win, 'Items')];
  await win.cell(0, 'name').click();
  await orders.cell(1, 'note').click();
  await items.cell(0, 'qty').filter({ hasText: '22' }).click();
  await win.type('-5\n');
  await win.cell(0, 'name').click();
  await win.press('F8');
  await expect(win.page.getByRole('region', { name: 'Pending changes' })).toContainText('-5');
  await win.press('Control+s');
  await expect(items).toContainText('Not saved.');
  await win.type('7\n');
  await win.save();
  expect(await db.rows('SELECT name, qty FROM t, items WHERE t.id = 1 AND items.id = 2')).toEqual([['Ann', '7']]);
});

test('a held arrow key drops stale queries, and the pane never shows another row’s details', async ({ sheet }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t AS SELECT generate_series(1, 60) AS id; CREATE SEQUENCE asked;` +
      CONFIGURATION +
      handler('t', 'SelectionChange', {
        name: 'Slow',
        code: "SELECT :id AS owner, nextval('asked') AS n FROM pg_sleep(0.15)",
        target: 'Slow _BottomWindow',
      }),
  );
  await win.cell(0, 'id').click();
  await expect(pane(win, 'Slow').cell(0, 'owner')).toHaveText('1');
  await win.page.evaluate(() => {
    const wrong: string[] = [];
    Object.assign(window, { wrong });
    const check = () => {
      const [address, owner] = ['.address', '[row-index="0"] [col-id=owner]'].map(
        (selector) => document.querySelector(selector)?.textContent,
      );
      if (owner && address !== `A${owner}`) wrong.push(`${address}: ${owner}`);
      requestAnimationFrame(check);
    };
    check();
  });
  for (let step = 0; step < 40; step++) await win.page.keyboard.down('ArrowDown');
  await win.page.keyboard.up('ArrowDown');
  await expect(pane(win, 'Slow').cell(0, 'owner')).toHaveText('41');
  expect(await win.page.evaluate(() => (window as unknown as { wrong: string[] }).wrong)).toEqual([]);
  expect(Number((await db.rows('SELECT last_value FROM asked'))[0]?.[0])).toBeLessThan(30);
});

test('a pane is resized, popped out into a window where it edits and saves, docked again, and closed', async ({
  sheet,
}) => {
  const { db, win } = await sheet('sqlite', SHOP + PANES);
  await win.cell(0, 'name').click();
  const before = (await pane(win, 'Orders').boundingBox())?.height ?? 0;
  await win.page.getByRole('separator', { name: 'Size of Orders' }).press('ArrowUp');
  await expect.poll(async () => (await pane(win, 'Orders').boundingBox())?.height).toBeGreaterThan(before + 10);
  const [popped] = await Promise.all([win.app.waitForEvent('window'), win.button('Open Orders in a window').click()]);
  const orders = pane(win, 'Orders', popped);
  await expect(orders.cell(1, 'note')).toHaveText('a2');
  await win.cell(1, 'name').click();
  await orders.cell(0, 'note').filter({ hasText: 'b1' }).click();
  await popped.keyboard.type('changed');
  await popped.keyboard.press('Tab');
  await orders.cell(0, 'note').click({ button: 'right' });
  await popped.getByRole('menuitem', { name: 'Duplicate Rows' }).click();
  await expect(win.status).toContainText('2 unsaved');
  await popped.keyboard.press('Control+s');
  await expect(win.status).not.toContainText('unsaved');
  expect(await db.rows('SELECT note FROM orders WHERE customer_id = 2')).toEqual([['changed'], ['changed']]);
  await popped.close();
  await expect(pane(win, 'Orders').cell(1, 'note')).toHaveText('changed');
  await win.button('Close Orders').click();
  await win.cell(0, 'name').click();
  await win.button('Actions').click();
  await expect(pane(win, 'Orders')).toHaveCount(0);
  await win.page.getByRole('menuitem', { name: 'Show Orders' }).click();
  await expect(pane(win, 'Orders').cell(0, 'note')).toHaveText('a1');
});

test('with no configuration, foreign keys lead to the referenced row and to the related ones', async ({ sheet }) => {
  const { db, win } = await sheet('mysql', SHOP);
  await win.cell(1, 'name').click({ button: 'right' });
  await win.page.getByRole('menuitem', { name: 'Show Related Rows' }).click();
  const orders = pane(win, 'orders');
  await expect(orders.cell(0, 'note')).toHaveText('b1');
  await orders.cell(1, 'note').click();
  await win.type('b2\n');
  await win.save();
  expect(await db.rows("SELECT customer_id FROM orders WHERE note = 'b2'")).toEqual([['2']]);
  await win.open('items');
  await win.cell(2, 'order_id').click({ button: 'right' });
  await win.page.getByRole('menuitem', { name: 'Go to the Referenced Row' }).click();
  await expect(win.page.getByRole('tabpanel', { name: 'orders' })).toBeVisible();
  await expect(win.address).toHaveText('A3');
});
