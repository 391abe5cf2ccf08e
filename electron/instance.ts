/** One app runs for each home folder. A later start hands it what to open, and ends. */
import { app, type BrowserWindow } from 'electron';
import { z } from 'zod';
import { CHANNELS } from '../common/bridge.ts';
import { ownShell, type Shell } from '../main/connections/connections.ts';
import type { Engine } from '../main/engine.ts';

const requestSchema = z.object({ target: z.string().optional(), folder: z.string(), password: z.string().optional() });

/** Requests can come before the window, as when macOS starts the app for a file. */
const early: [target: string | undefined, shell: Shell][] = [];
let receive = (target: string | undefined, shell: Shell): void => void early.push([target, shell]);

/** False when another instance runs, and has been given the target. */
export function becomeOnlyInstance(target: string | undefined): boolean {
  app.on('second-instance', (_event, _words, _folder, data) => {
    const request = requestSchema.safeParse(data).data;
    receive(request?.target, request ?? ownShell());
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    receive(path, ownShell());
  });
  // Sent apart from the command line, whose words Chromium reorders on the way.
  return app.requestSingleInstanceLock(JSON.parse(JSON.stringify({ target, ...ownShell() })));
}

export function openRequestsIn(window: BrowserWindow, engine: Engine): void {
  receive = (target, shell) => {
    if (window.isDestroyed()) return;
    if (window.isMinimized()) window.restore();
    window.focus();
    if (target === undefined) return;
    engine.handOver(target, shell);
    window.webContents.send(CHANNELS.launch);
  };
  for (const request of early.splice(0)) receive(...request);
}
