// Runs inside the test runtime, in place of the launcher that a stock Electron has for `electron APP`.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { app } from 'electron';

/** Electron has these two for its own launcher, and leaves them out of its types. */
interface LauncherApi {
  setAppPath(path: string): void;
  setVersion(version: string): void;
}

const launcher = app as typeof app & LauncherApi;
const load = createRequire(import.meta.url);

function adoptIdentity(manifestFile: string): void {
  const manifest: Partial<Record<string, string>> = JSON.parse(readFileSync(manifestFile, 'utf8'));
  app.setName(manifest.productName ?? manifest.name ?? app.name);
  launcher.setVersion(manifest.version ?? app.getVersion());
}

/** Loads each `-r` module, which is how Playwright gets in, and stops at the app: the rest is the app's. */
function findApp(): string {
  const options = { require: { type: 'string', short: 'r' } } as const;
  for (const token of parseArgs({ args: process.argv.slice(1), options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') return resolve(token.value);
    if (token.kind === 'option' && token.name === 'require' && token.value) load(resolve(token.value));
  }
  throw new Error('Name the folder or the script to run.');
}

try {
  const location = findApp();
  const entry = load.resolve(location);
  const manifestFile = join(location, 'package.json');
  const isPackage = existsSync(manifestFile);
  if (isPackage) adoptIdentity(manifestFile);
  launcher.setAppPath(isPackage ? location : dirname(entry));
  Object.assign(process, { defaultApp: true });
  // Electron holds back 'ready' until this module ends, so the app still gets to run first.
  await import(pathToFileURL(entry).href);
} catch (error) {
  console.error(error);
  app.exit(1);
}
