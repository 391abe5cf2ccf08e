/** One app runs for each home folder. A later start hands it what to open, and ends. */
import { app, type BrowserWindow } from 'electron';
import { CHANNELS } from '../common/bridge.ts';
import { ownShell, type Shell } from '../main/connections/shell.ts';
import type { Engine } from '../main/engine.ts';

function textIn(data: unknown, key: 'target' | keyof Shell): string | undefined {
  const value: unknown = Object(data)[key];
  return typeof value === 'string' ? value : undefined;
}

/** Requests can come before the window, as when macOS starts the app for a file. */
const early: [target: string | undefined, shell: Shell][] = [];
let receive = (target: string | undefined, shell: Shell): void => void early.push([target, shell]);

/** False when another instance runs, and has been given the target. */
export function becomeOnlyInstance(target: string | undefined): boolean {
  app.on('second-instance', (_event, _words, _folder, data) => {
    receive(textIn(data, 'target'), {
      folder: textIn(data, 'folder') ?? process.cwd(),
      password: textIn(data, 'password'),
    });
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    receive(path, ownShell());
  });
  // Sent apart from the command line, whose words Chromium reorders on the way.
  return app.requestSingleInstanceLock(JSON.parse(JSON.stringify({ target, ...ownShell() })));
}

export function openRequestsIn(window: BrowserWindow, engine: Promise<Engine>): void {
  receive = (target, shell) => {
    if (window.isDestroyed()) return;
    if (window.isMinimized()) window.restore();
    window.focus();
    if (target === undefined) return;
    void engine.then((started) => {
      started.handOver(target, shell);
      if (!window.isDestroyed()) window.webContents.send(CHANNELS.launch);
    });
  };
  for (const request of early.splice(0)) receive(...request);
}
