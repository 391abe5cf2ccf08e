import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Connections } from '../../main/connections/connections.ts';
import { forkLauncher } from '../../main/db/fork-launcher.ts';
import { Engine } from '../../main/engine.ts';
import type { Installation } from '../../main/installation.ts';
import { homeFolder } from '../../main/storage/home.ts';
import { serveWindow } from '../browser-host.ts';
import { electronBinary } from '../electron-binary.ts';
import { EXIT, Exit, tell } from '../exit.ts';

export interface WindowOptions {
  browser?: boolean;
  port: number;
  open: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const STARTUP_MS = 3000;

function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** False when Electron could not even start. */
function runDesktop(binary: string, root: string, target: string | undefined): Promise<boolean> {
  // Chromium's sandbox refuses to run as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(binary, [root, ...flags, ...(target === undefined ? [] : [target])], { stdio: 'inherit', env });
  const started = Date.now();
  for (const signal of SIGNALS) process.once(signal, () => child.kill(signal));
  return new Promise((resolve) => {
    child.once('error', () => resolve(false));
    child.once('exit', (status) => resolve(status === 0 || child.killed || Date.now() - started > STARTUP_MS));
  });
}

function openInBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [command = 'xdg-open', ...flags] = openers[process.platform] ?? [];
  spawn(command, [...flags, url], { stdio: 'ignore', detached: true })
    .on('error', () => tell('No browser could be started. Open the address yourself.'))
    .unref();
}

export async function openWindow(
  installation: Installation,
  target: string | undefined,
  options: WindowOptions,
): Promise<void> {
  const home = homeFolder();
  const launchWorker = forkLauncher(installation.workerScript);
  const file = target === undefined ? undefined : new Connections(home, launchWorker).resolve(target).profile.file;
  if (file !== undefined && !existsSync(file)) {
    throw new Exit(
      EXIT.failed,
      `The file ${file} does not exist, and no connection or command has that name. See dbedit --help.`,
    );
  }
  if (!options.browser) {
    const binary = hasDisplay() ? await electronBinary(installation.root) : undefined;
    if (binary && (await runDesktop(binary, installation.root, target))) return;
    const reason = !hasDisplay()
      ? 'There is no display'
      : binary
        ? 'Electron did not start'
        : 'There is no Electron binary';
    tell(`${reason}, so the same window is served to a browser instead.`);
  }
  const engine = new Engine({ ...installation, home, launchWorker, target });
  const { url, server } = await serveWindow(engine, installation.root, options.port);
  const stopped = new Promise((stop) => {
    for (const signal of SIGNALS) process.once(signal, stop);
  });
  process.stdout.write(`${url}\n`);
  tell('Press Ctrl+C to stop.');
  if (options.open && hasDisplay()) openInBrowser(url);
  await stopped;
  server.close().closeAllConnections();
  await engine.close();
}
