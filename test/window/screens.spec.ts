import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandId } from '../../common/commands.ts';
import type { Desktop } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { CONFIGURATION, handler, pane } from './configuration.ts';
import { expect, PEOPLE, test } from './fixtures.ts';
import { resize } from './resize.ts';

const DIALOGS: CommandId[] = [
  'view.palette',
  'app.settings',
  'help.keys',
  'connection.new',
  'workbook.names',
  'filter.column',
  'column.format',
  'cell.expand',
  'data.timer',
  'data.preview',
  'data.discard',
];

const PANELS: [CommandId, string][] = [
  ['edit.replace', '.find-bar'],
  ['view.form', '.panel'],
  ['view.pending', '.panel'],
];

async function expectUsable(win: Desktop, selector: string) {
  await expect(win.page.locator(selector)).toBeInViewport({ ratio: 0.99 });
  await expectAccessible(win, selector);
}

for (const [theme, zoom] of [
  ['light', 2],
  ['dark', 1],
] as const)
  test(`the general screens fit 1280×720 and pass axe, in ${theme} at ${zoom * 100}%`, async ({ launch }) => {
    test.slow();
    const win = await launch();
    await expect(win.status).toHaveText('120 rows');
    await resize(win, 1280, zoom);
    if (theme === 'dark') await win.menu('view.theme');
    await win.enter(0, 'company', 'Groß');
    await expect(win.status).toContainText('1 unsaved');
    await expectUsable(win, '.app');

    for (const id of DIALOGS) {
      await win.menu(id);
      await expectUsable(win, '[role=dialog]');
      await win.press('Escape');
      await expect(win.dialog).toHaveCount(0);
    }
    await win.press('Shift+F10');
    await expectUsable(win, '[role=menu]');
    await win.press('Escape');
    for (const [id, selector] of PANELS) {
      await win.menu(id);
      await expectUsable(win, selector);
    }
    await win.save();
    await win.menu('sheet.sql');
    await expect(win.page.locator('.monaco-editor')).toBeVisible();
    await expectUsable(win, '.sql-pane');
    await win.menu('sheet.close');
    await win.menu('workbook.new');
    await expectUsable(win, '.welcome');
  });

test('at 200% a pane shows several rows, the toolbar keeps to a line, and a doubt shows whole', async ({
  sheet,
  home,
}) => {
  const { win } = await sheet(
    'sqlite',
    `${PEOPLE} CREATE TABLE notes (id AUTO_ID, t_id integer REFERENCES t (id));
     INSERT INTO notes (t_id) SELECT a.id FROM t a, t b;` +
      CONFIGURATION +
      handler('t', 'SelectionChange', { name: 'notes', type: 'TABLE', target: 'Notes _BottomWindow' }) +
      handler('t', 'Change', {
        column: 'city',
        name: 'Move',
        code: 'UPDATE t SET name = NULL WHERE id = :id',
        target: '_commit',
      }),
  );
  await resize(win, 1280, 2);
  await win.press('ArrowDown');
  await expect(pane(win, 'Notes').cell(2, 't_id')).toBeInViewport({ ratio: 0.9 });
  await expect(win.cell(3, 'name')).toBeInViewport({ ratio: 0.9 });

  await win.enter(1, 'city', 'Pisa');
  await expect(win.alert).toBeInViewport({ ratio: 0.99 });
  await win.button('Dismiss').click();

  const opened = win.app.waitForEvent('window');
  await win.button('Open Notes in a window').click();
  const popped = await opened;
  await expect.poll(() => popped.evaluate(() => devicePixelRatio)).toBe(2);
  await popped.getByRole('button', { name: 'Dock Notes' }).click({ noWaitAfter: true });
  await win.cell(0, 'name').click();

  const toolbar = win.page.getByRole('toolbar');
  await toolbar.getByLabel('Search rows').focus();
  for (let width = 640; width <= 1200; width += 40) {
    await resize(win, width, 1);
    expect((await toolbar.boundingBox())?.height, `in a window of ${width}`).toBeLessThan(48);
  }
  await resize(win, 1280, 2);
  await expectUsable(win, '[role=toolbar]');

  writeFileSync(join(home, 'days.csv'), 'day\n01/02/2026\n03/04/2026\n');
  await win.willPick(join(home, 'days.csv'));
  await win.menu('source.file');
  for (const name of ['Day first: 2026-02-01', 'Month first: 2026-01-02'])
    await expect(win.button(name)).toBeInViewport({ ratio: 0.99 });
  await expect(win.cell(1, 'day')).toBeInViewport({ ratio: 0.9 });
});

test('zooming keeps the rows that were scrolled to', async ({ sheet }) => {
  const { win } = await sheet(
    'sqlite',
    'CREATE TABLE t AS WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 1000) SELECT n FROM s',
  );
  await win.cell(0, 'n').hover();
  await win.page.mouse.wheel(0, 500 * 26);
  for (const zoom of [1, 2, 1]) {
    await resize(win, 1280, zoom);
    await expect(win.cell(503, 'n')).toBeInViewport();
  }
});
