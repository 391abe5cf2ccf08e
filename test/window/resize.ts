import type { Desktop } from '../support/window.ts';
import { expect } from './fixtures.ts';

/** Makes the window 720 pixels high. */
export async function resize(win: Desktop, width: number, zoom: number) {
  await win.app.evaluate(
    async ({ BrowserWindow }, wanted) => {
      const [window] = BrowserWindow.getAllWindows();
      window?.setContentSize(wanted.width, 720);
      window?.webContents.setZoomFactor(wanted.zoom);
    },
    { width, zoom },
  );
  await expect.poll(() => win.page.evaluate(() => innerWidth)).toBe(width / zoom);
}
