import { join } from 'node:path';
import { app, Menu, protocol } from 'electron';
import { Engine } from '../main/engine.ts';
import { installationOf } from '../main/installation.ts';
import { homeFolder } from '../main/storage/home.ts';
import { becomeOnlyInstance, openRequestsIn } from './instance.ts';
import { installMenu } from './menu.ts';
import { keychain, pickFile, printPdf, utilityLauncher } from './services.ts';
import { openWindow, SCHEME, servePage } from './window.ts';

const installation = installationOf(import.meta.url);
const home = homeFolder();

/** The database or workbook named after `electron [-r preload] APP`, or after the packaged program. */
function commandLineTarget(): string | undefined {
  const words = process.argv.slice(1).filter((word, index, all) => !word.startsWith('-') && all[index - 1] !== '-r');
  return words[process.defaultApp ? 1 : 0];
}

app.setPath('userData', join(home, 'chromium'));
protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
]);
Menu.setApplicationMenu(null);

function start(): void {
  const engine = new Engine({
    ...installation,
    home,
    launchWorker: utilityLauncher(installation.workerScript),
    target: commandLineTarget(),
    systemLocale: app.getSystemLocale(),
    keychain,
    pickFile,
    printPdf,
  });
  app.setAboutPanelOptions({
    applicationName: 'dbedit',
    applicationVersion: installation.version,
    copyright: 'MIT licence',
  });
  servePage(installation);
  const window = openWindow(installation, engine);
  installMenu(window);
  openRequestsIn(window, engine);
  app.on('window-all-closed', () => void engine.close().finally(() => app.quit()));
}

if (becomeOnlyInstance(commandLineTarget())) void app.whenReady().then(start);
else app.exit();
