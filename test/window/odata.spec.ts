import { startCap } from '../support/cap.ts';
import { expect, test } from './fixtures.ts';

test('connects to an OData service, saves, and settles a conflict', async ({ launch }) => {
  const cap = await startCap();
  try {
    await cap.send('POST', 'Products', { ID: 1, name: 'Tea', price: '1.50' });
    await cap.send('POST', 'Products', { ID: 2, name: 'Jam', price: '3.00' });
    const win = await launch();
    await expect(win.status).toContainText('rows');
    await win.menu('connection.new');
    await win.dialog.getByLabel('Engine').selectOption({ label: 'OData v4' });
    await win.dialog.getByLabel('Service URL').fill(cap.url);
    await win.button('Test').click();
    await expect(win.dialog).toContainText('Connected to an OData 4.0 service.');
    await win.button('Connect').click();
    await win.open('Products');
    await expect(win.button('New SQL sheet')).toHaveCount(0);

    await win.enter(0, 'price', '2.25');
    await win.button('Add Row').click();
    await win.type('3\tOats\n');
    await win.button('Preview SQL').click();
    await expect(win.dialog.locator('.monaco-editor')).toContainText(/PATCH\sProducts\(1\).*"2.25".*POST\sProducts/s);
    await win.press('Escape');
    await win.save();
    await win.expectColumn('stock', ['5', '5', '5']);
    expect((await cap.send('GET', 'Products')).value).toMatchObject([{ price: '2.25' }, {}, { ID: 3, name: 'Oats' }]);

    await win.enter(1, 'name', 'Mine');
    await cap.send('PATCH', 'Products(2)', { name: 'Theirs', stock: 8 });
    await win.open('Orders');
    await win.menu('data.saveAll');
    await expect(win.dialog.getByRole('row', { name: /^Product name/ })).toContainText(
      /Products: Row 2.*Jam.*Theirs.*Mine/,
    );
    await win.dialog.getByRole('radio', { name: 'Mine: Mine' }).check();
    await win.button('Save my choices').click();
    await expect(win.page.getByText('Saved 1 change')).toBeVisible();
    await win.open('Products');
    await expect(win.cell(1, 'stock')).toHaveText('8');
    expect(await cap.send('GET', 'Products(2)')).toMatchObject({ name: 'Mine', stock: 8 });

    await win.open('greet');
    await win.page.getByRole('tabpanel').getByLabel('name', { exact: true }).fill('Ann');
    await win.press('Enter');
    await expect(win.cell(0, 'value')).toHaveText('Hello, Ann');
  } finally {
    await cap.stop();
  }
});
