import { resolve } from 'node:path';
import { electronBinary } from '../../cli/electron-binary.ts';
import { Failure } from '../system/failure.ts';
import { inRoot, root } from '../system/paths.ts';
import { fitSqliteAddon } from './sqlite-addon.ts';
import { electronVersion } from './version.ts';

export interface ElectronDist {
  readonly folder: string;
  readonly version: string;
}

async function locate(): Promise<string> {
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return resolve(override);
  if (await electronBinary(root)) return inRoot('node_modules', 'electron', 'dist');
  // Loaded late: it brings Vite and the packaging libraries with it.
  return (await import('./test-runtime.ts')).testRuntime();
}

/** The Electron to test and pack with: the override, or the official one, or as a last resort the test runtime. */
export async function provideElectron(): Promise<ElectronDist> {
  const folder = await locate();
  const version = electronVersion(folder);
  if (version === undefined) throw new Failure(`${folder} holds no Electron: it has no "version" file.`);
  await fitSqliteAddon(folder);
  return { folder, version };
}
