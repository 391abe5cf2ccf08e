import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startJsonServer } from '../support/json-server.ts';
import type { Desktop } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { expect, PEOPLE, test } from './fixtures.ts';

const items = ['One', 'Two', 'Three'].map((name, at) => ({ id: at + 1, name, place: { zip: '0150' } }));

async function openUrl(win: Desktop, url: string): Promise<void> {
  await win.menu('source.url');
  await win.dialog.getByRole('textbox').fill(url);
  await win.press('Enter');
}

test('a site that wants a sign-in asks for one, which can be removed again', async ({ sheet }) => {
  const server = await startJsonServer({ items }, ({ headers }, response, next) =>
    headers.authorization === `Basic ${btoa('ann:hush')}` ? next() : response.writeHead(401).end(),
  );
  try {
    const { win } = await sheet('sqlite', PEOPLE);
    await openUrl(win, `${server.url}/items`);
    await expect(win.dialog.getByLabel('User name', { exact: true })).toBeFocused();
    await win.type('ann\twrong\n');
    await expect(win.dialog.getByRole('alert')).toContainText('did not accept the sign-in');
    await expectAccessible(win, '.dialog');
    await expect(win.dialog.getByLabel('Password', { exact: true })).toBeFocused();
    await win.type('hush\n');
    await win.expectColumn('place.zip', ['0150']);

    await win.menu('web.logins');
    await expect(win.dialog).toContainText(server.url);
    await expectAccessible(win, '.dialog');
    await win.button(`Remove ${server.url}`).click();
    await win.button('Remove').click();
    await expect(win.dialog).toContainText('No sign-ins yet');
    await win.button('Close').click();
    await win.button('Reload').click();
    await expect(win.dialog).toContainText('asks you to sign in');
  } finally {
    await server.close();
  }
});

test('a key in a typed URL can become a sign-in, and stays out of the workbook', async ({ home, sheet }) => {
  const server = await startJsonServer({ items });
  try {
    const { win } = await sheet('sqlite', PEOPLE);
    await openUrl(win, `${server.url}/items?api_key=hu%2Bsh&name=Two`);
    await expect(win.button('Make it a sign-in')).toBeVisible();
    await expectAccessible(win, '.dialog');
    await win.button('Make it a sign-in').click();
    await win.expectColumn('name', ['Two']);
    expect(new Set(server.requests)).toEqual(new Set(['GET /items?name=Two&api_key=hu%2Bsh']));
    const book = join(home, 'book.dbedit');
    await win.willPick(book);
    await win.menu('workbook.save');
    await expect(win.page.getByText('Wrote the workbook file')).toBeVisible();
    expect(readFileSync(book, 'utf8')).toContain('/items?name=Two"');
    expect(readFileSync(book, 'utf8')).not.toContain('api_key');
  } finally {
    await server.close();
  }
});

test('a REST save keeps only its failed rows, and asks before it repeats a POST', async ({ sheet }) => {
  const server = await startJsonServer({ items }, ({ body }, response, next) => {
    const { name } = body as { name?: string };
    if (name === 'Lost') response.destroy();
    else if (name === 'Bad') response.writeHead(422).end('{"message":"That name is taken"}');
    else next();
  });
  const writes = (): string[] => server.requests.filter((request) => !request.startsWith('GET'));
  try {
    const { win } = await sheet('sqlite', PEOPLE);
    await openUrl(win, `${server.url}/items`);
    await win.expectColumn('name', ['One']);
    await win.button('Set up saving…').click();
    await win.dialog.getByLabel('Update a row').fill('PUT {$url}/{id}\nX-API-Key: hush');
    await expect(win.dialog).toContainText('saved as plain text');
    await expectAccessible(win, '.dialog');
    await win.dialog.getByLabel('Update a row').fill('PUT {$url}/{key}\n\n{@json_row_values}');
    await expect(win.dialog).toContainText('{key} is neither a column nor a parameter');
    await expect(win.button('Apply')).toBeDisabled();
    await win.dialog.getByLabel('Update a row').fill('PUT {$url}/{id}\n\n{@json_row_values}');
    await expect(win.dialog).toContainText(`PUT ${server.url}/items/1`);
    await win.button('Apply').click();
    await expect(win.cell(3, 'name')).toBeVisible();

    await win.enter(0, 'name', 'Bad');
    await win.enter(1, 'name', 'Due');
    await win.enter(3, 'name', 'Lost');
    await win.button('Save').click();
    await expect(win.dialog).toContainText('no transaction');
    await win.button('Send').click();
    await win.button('Allow').click();
    await expect(win.alert).toContainText('That name is taken');
    await expect(
      win.page.getByText('Saved 1 of 3 rows. Still pending: 1 failed, 1 may have been saved.'),
    ).toBeVisible();
    await expect(win.status).toContainText('2 unsaved');
    const [tally, banner] = [await win.page.getByText('Saved 1 of 3').boundingBox(), await win.alert.boundingBox()];
    expect((tally?.y ?? 0) + (tally?.height ?? 0)).toBeLessThanOrEqual(banner?.y ?? 0);

    await win.enter(0, 'name', 'Uno');
    await win.enter(3, 'name', 'Four');
    await win.button('Save').click();
    await expect(win.dialog).toContainText('may already be saved');
    expect(writes()).toEqual(['PUT /items/1', 'PUT /items/2', 'POST /items']);
    await win.button('Save anyway').click();
    await win.expectColumn('id', ['1', '2', '3', '4']);
    expect(writes().slice(3)).toEqual(['PUT /items/1', 'POST /items']);
    expect(server.data().items).toEqual([
      { ...items[0], name: 'Uno' },
      { ...items[1], name: 'Due' },
      items[2],
      { id: 4, name: 'Four' },
    ]);
  } finally {
    await server.close();
  }
});

test('deleting a row that has only left the URL’s filter does not pass for done', async ({ sheet }) => {
  const server = await startJsonServer({ items });
  try {
    const { win } = await sheet('sqlite', PEOPLE);
    await openUrl(win, `${server.url}/items?name=Two`);
    await win.expectColumn('name', ['Two']);
    await win.button('Set up saving…').click();
    await win.button('Apply').click();
    await expect(win.cell(1, 'name')).toBeVisible();
    await win.rowNumber(0).click();
    await win.menu('row.delete');
    Object.assign(server.data().items?.[1] ?? {}, { name: 'Due' });
    await win.button('Save').click();
    await win.button('Send').click();
    await expect(win.dialog).toContainText('It may still exist outside its filter');
    expect(server.data().items).toHaveLength(3);
  } finally {
    await server.close();
  }
});
