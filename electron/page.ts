/** Serves the page's files, and says what it may ask of Chromium. */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ipcMain, protocol, session } from 'electron';
import { CHANNELS } from '../common/bridge.ts';
import type { Installation } from '../main/installation.ts';
import { pageFile } from '../main/page.ts';

/** Workers cannot load from `file:`, so the page has a scheme of its own. */
export const SCHEME = 'dbedit';

/** A window that is out of sight draws no frame. */
const PATIENCE_MS = 1000;

/** The page takes a script piece by piece, and begins on it only when this process has told it of the end. */
function scriptSent(): Promise<void> {
  const { webRequest } = session.defaultSession;
  return new Promise((resolve) => {
    webRequest.onCompleted(({ resourceType }) => {
      if (resourceType !== 'script') return;
      // The page is told once this listener has returned.
      setTimeout(() => {
        webRequest.onCompleted(null);
        resolve();
      });
    });
  });
}

/** Resolves once the page can do without this process for a while: it has its script, and a surface to draw on. */
export function servePage(installation: Installation): Promise<unknown> {
  const deadline = sleep(PATIENCE_MS);
  // Until its first frame the page has to ask this process for a surface, and a script would put that frame off.
  const framed = Promise.race([once(ipcMain, CHANNELS.firstFrame), deadline]);
  // `protocol.handle` would first load Node's `fetch`, which adds a tenth of a second to every start.
  protocol.registerBufferProtocol(SCHEME, async ({ url }, answer) => {
    const file = await pageFile(installation.root, new URL(url).pathname.slice(1));
    if (url.endsWith('.js')) await framed;
    const mimeType = file?.headers['content-type']?.split(';')[0];
    answer(file ? { data: file.body, headers: file.headers, mimeType } : { statusCode: 404, data: Buffer.alloc(0) });
  });
  const permitted = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  session.defaultSession.setPermissionRequestHandler((_page, permission, answer) => answer(permitted(permission)));
  session.defaultSession.setPermissionCheckHandler((_page, permission) => permitted(permission));
  // Otherwise Chromium fetches dictionaries from the network.
  session.defaultSession.setSpellCheckerLanguages([]);
  return Promise.race([scriptSent(), deadline]);
}
