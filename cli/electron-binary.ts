import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { tell } from './exit.ts';

const DOWNLOAD_TIMEOUT_MS = 10 * 60_000;

/** The installer writes path.txt last. */
function binaryIn(folder: string): string | undefined {
  const pointer = join(folder, 'path.txt');
  return existsSync(pointer)
    ? [join(folder, 'dist', readFileSync(pointer, 'utf8').trim())].find(existsSync)
    : undefined;
}

/** The `electron` package comes without its binary, which is downloaded at the first use. */
export async function electronBinary(root: string): Promise<string | undefined> {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) {
    return ['electron', 'electron.exe', 'Electron.app/Contents/MacOS/Electron']
      .map((name) => join(override, name))
      .find(existsSync);
  }
  const places = createRequire(join(root, 'package.json')).resolve.paths('electron') ?? [];
  const installer = places.map((place) => join(place, 'electron', 'install.js')).find(existsSync);
  if (!installer) return undefined;
  if (!binaryIn(dirname(installer))) {
    tell('Downloading Electron, once…');
    await promisify(execFile)(process.execPath, [installer], { timeout: DOWNLOAD_TIMEOUT_MS }).catch(() =>
      tell(`The download failed, or its folder is read-only. To see why, run: node "${installer}"`),
    );
  }
  return binaryIn(dirname(installer));
}
