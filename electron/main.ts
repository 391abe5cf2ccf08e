import { join } from 'node:path';
import { app, type BrowserWindow, Menu, protocol } from 'electron';
import { installationOf } from '../main/installation.ts';
import { homeFolder } from '../main/storage/home.ts';
import { becomeOnlyInstance, openRequestsIn } from './instance.ts';
import { installMenu } from './menu.ts';
import { SCHEME, servePage } from './page.ts';
import { openWindow } from './window.ts';
import { utilityLauncher } from './workers.ts';

const installation = installationOf(import.meta.url);
const home = homeFolder();
const target = commandLineTarget();

/** The database or workbook named after `electron [-r preload] APP`, or after the packaged program. */
function commandLineTarget(): string | undefined {
  const words = process.argv.slice(1).filter((word, index, all) => !word.startsWith('-') && all[index - 1] !== '-r');
  return words[process.defaultApp ? 1 : 0];
}

app.setPath('userData', join(home, 'chromium'));
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
]);
// The page never uses Chromium's network, so that need not have a process of its own.
const features = [app.commandLine.getSwitchValue('enable-features'), 'NetworkServiceInProcess2'];
app.commandLine.appendSwitch('enable-features', features.filter(Boolean).join());
// The page's script would otherwise be interrupted by collections all through its start.
app.commandLine.appendSwitch('js-flags', `--min-semi-space-size=16 ${app.commandLine.getSwitchValue('js-flags')}`);
Menu.setApplicationMenu(null);

function start(): void {
  const launchWorker = utilityLauncher(installation.workerScript, !target?.includes('://'));
  // This process serves the page, so the engine waits until the page has its script to be busy with.
  const engine = servePage(installation).then(async () => {
    return (await import('./engine.ts')).startEngine({ ...installation, home, target, launchWorker });
  });
  const window: BrowserWindow = openWindow(installation, engine);
  setImmediate(decorate, window);
  openRequestsIn(window, engine);
  app.on('window-all-closed', () => void engine.then((started) => started.close()).finally(() => app.quit()));
}

function decorate(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  installMenu(window);
  if (process.platform !== 'darwin') window.setIcon(join(installation.resources, 'icon-128.png'));
  app.setAboutPanelOptions({
    applicationName: 'dbedit',
    applicationVersion: installation.version,
    copyright: 'MIT licence',
  });
}

if (becomeOnlyInstance(target)) void app.whenReady().then(start);
else app.exit();
