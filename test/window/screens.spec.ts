import type { CommandId } from '../../common/commands.ts';
import type { Desktop } from '../support/window.ts';
import { expectAccessible } from './accessible.ts';
import { expect, test } from './fixtures.ts';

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
    await win.app.evaluate(({ BrowserWindow }, factor) => {
      const [window] = BrowserWindow.getAllWindows();
      window?.setContentSize(1280, 720);
      window?.webContents.setZoomFactor(factor);
    }, zoom);
    await expect.poll(() => win.page.evaluate(() => innerWidth)).toBe(1280 / zoom);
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
