import { join } from 'node:path';
import { BrowserWindow, nativeTheme, shell, type WebContents } from 'electron';
import { CHANNELS } from '../common/bridge.ts';
import { openableLink } from '../common/handlers/link.ts';
import type { Engine } from '../main/engine.ts';
import type { Installation } from '../main/installation.ts';
import { answerCalls } from './calls.ts';
import { SCHEME } from './page.ts';

/** A page that does not answer in this time is hung, and what it had is in the journal. */
const CLOSING_PATIENCE_MS = 3000;
const SHORTEST_LIFE_MS = 2000;

export function openWindow(installation: Installation, engine: Promise<Engine>): BrowserWindow {
  const window = new BrowserWindow({
    width: 1280,
    height: 800,
    minWidth: 640,
    minHeight: 400,
    title: 'dbedit',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#15191d' : '#ffffff',
    webPreferences: {
      preload: join(installation.root, 'dist', 'node', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const page = window.webContents;
  guardWindows(page);
  answerCalls(page, engine);
  page.ipc.on(CHANNELS.paste, () => (BrowserWindow.getFocusedWindow()?.webContents ?? page).paste());
  page.ipc.on(CHANNELS.theme, (_event, theme: unknown) => {
    nativeTheme.themeSource = theme === 'light' || theme === 'dark' ? theme : 'system';
  });
  let loaded = Date.now();
  // The journal brings the sheets back. A page that dies at once is not started again and again.
  page.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit' && Date.now() - loaded > SHORTEST_LIFE_MS) page.reload();
    loaded = Date.now();
  });
  closeWhenSettled(window);
  void window.loadURL(`${SCHEME}://app/index.html`);
  return window;
}

/** The page may open a blank window for a pane, and hand a link to the system. Nothing is ever navigated to. */
function guardWindows(page: WebContents): void {
  page.on('will-navigate', (event) => event.preventDefault());
  page.setWindowOpenHandler(({ url, frameName }) => {
    if (url === 'about:blank' && frameName.startsWith('pane-'))
      return {
        action: 'allow',
        overrideBrowserWindowOptions: { minWidth: 320, minHeight: 200, autoHideMenuBar: true },
      };
    const link = openableLink(url);
    if (link) shell.openExternal(link).catch(() => {});
    return { action: 'deny' };
  });
  page.on('did-create-window', ({ webContents }) => {
    guardWindows(webContents);
    webContents.once('did-finish-load', () => webContents.setZoomFactor(page.getZoomFactor()));
  });
}

/** Gives the page time to journal what is being typed, and to finish a save. */
function closeWhenSettled(window: BrowserWindow): void {
  const page = window.webContents;
  let patience: NodeJS.Timeout | undefined;
  const close = (): void => {
    if (!window.isDestroyed()) window.destroy();
  };
  window.on('close', (event) => {
    event.preventDefault();
    patience ??= setTimeout(close, CLOSING_PATIENCE_MS);
    page.send(CHANNELS.closing);
  });
  page.ipc.on(CHANNELS.closingHeard, () => {
    clearTimeout(patience);
    patience = undefined;
  });
  page.ipc.on(CHANNELS.mayClose, (_event, agreed: unknown) => agreed && close());
}
