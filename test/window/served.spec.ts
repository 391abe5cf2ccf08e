import { configure, entry, rule } from '../main/config/app.ts';
import { startServer } from '../support/server.ts';
import { expectAccessible } from './accessible.ts';
import { expect, test } from './fixtures.ts';

test('signs in to dbedit serve, saves, and settles a conflict', async ({ database, launch }) => {
  const db = await database(
    'postgres',
    `CREATE TABLE "price list" (id AUTO_ID, name varchar(20) NOT NULL, "unit price" numeric(24,2), cost int,
       stock int DEFAULT 5, seen timestamptz);
     INSERT INTO "price list" (name, "unit price", seen) VALUES ('Tea', 1.50, '2026-01-02 03:04+00'), ('Jam', 3, NULL);
     CREATE FUNCTION sign_in(login text, given text, OUT auth_name text, OUT message text) LANGUAGE sql
       AS $$ SELECT login, CASE WHEN given <> 'open sesame' THEN 'No' END $$`,
  );
  await configure(db, [rule('price list.cost', 'DoNotSelect'), entry('me', { code: 'SELECT :auth_name AS name' })]);
  const own = { Auth: 'JWT', SignIn: 'sign_in', AuthContextParams: 'auth_name' };
  const server = await startServer({ db: db.url, odata: true, settings: { ConnectionStrings: { default: own } } });
  try {
    const win = await launch();
    await expect(win.status).toContainText('rows');
    await win.menu('connection.new');
    await win.dialog.getByLabel('Engine').selectOption({ label: 'OData v4' });
    await win.dialog.getByLabel('Service URL').fill(`${server.url}/odata/default/`);
    await win.dialog.getByLabel('User', { exact: true }).fill('ann');
    await win.dialog.getByLabel('Password', { exact: true }).fill('wrong');
    await win.button('Test').click();
    await expect(win.dialog).toContainText('did not accept the password of ann: No.');
    await expectAccessible(win, '.dialog');
    await win.dialog.getByLabel('Password', { exact: true }).fill('open sesame');
    await win.button('Connect').click();
    await win.open('me');
    await win.expectColumn('name', ['ann']);
    await win.open('price list');
    await expect(win.header('cost')).toHaveCount(0);

    await win.enter(0, 'unit_x0020_price', '12345678901234567890.25');
    await win.button('Add Row').click();
    await win.enter(2, 'name', 'Oats');
    await win.save();
    await win.expectColumn('stock', ['5', '5', '5']);

    await win.enter(1, 'name', 'Mine');
    await db.run(`UPDATE "price list" SET name = 'Theirs', stock = 8 WHERE id = 2`);
    await win.button('Save').click();
    await win.dialog.getByRole('radio', { name: 'Mine: Mine' }).check();
    await win.button('Save my choices').click();
    await expect(win.status).not.toContainText('unsaved');
    expect(await db.rows('SELECT name, "unit price", stock FROM "price list" ORDER BY id')).toEqual([
      ['Tea', '12345678901234567890.25', '5'],
      ['Mine', '3.00', '8'],
      ['Oats', null, '5'],
    ]);

    await db.run(`CREATE OR REPLACE FUNCTION sign_in(login text, given text, OUT auth_name text, OUT message text)
      LANGUAGE sql AS $$ SELECT login, CASE WHEN given <> 'anew' THEN 'It has expired' END $$`);
    await win.enter(0, 'stock', '6');
    await win.button('Save').click();
    await expect(win.dialog).toContainText('It has expired');
    await expectAccessible(win, '.dialog');
    await win.type('anew\n');
    await expect(win.status).not.toContainText('unsaved');
    expect(await db.rows('SELECT stock FROM "price list" WHERE id = 1')).toEqual([['6']]);
  } finally {
    await server.close();
  }
});
