import { existsSync } from 'node:fs';
import { inRoot } from '../system/paths.ts';
import { exitStatus, tool } from '../system/run.ts';

const downloadTimeoutMs = 10 * 60_000;

/** The folder of the Electron release that package.json names, downloaded if need be; undefined if that fails. */
export async function officialElectron(): Promise<string | undefined> {
  const folder = inRoot('node_modules', 'electron');
  // The installer writes path.txt last.
  if (existsSync(`${folder}/path.txt`) && existsSync(`${folder}/dist`)) return `${folder}/dist`;

  console.error('Downloading Electron…');
  const status = await exitStatus(tool('electron', 'install-electron'), {
    stdio: 'ignore',
    timeout: downloadTimeoutMs,
  });
  if (status === 0) return `${folder}/dist`;
  console.error('The download failed. "npx install-electron" shows why.');
  return undefined;
}
