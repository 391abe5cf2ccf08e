import { provideElectron } from './electron/dist.ts';
import { inRoot } from './system/paths.ts';
import { run, tool, toStderr } from './system/run.ts';

export const packedBinary: string = inRoot('release', 'linux-unpacked', 'dbedit');

/** Packs dist/, as it stands, into the unpacked Linux folder, and returns the path of the binary. */
export async function packDirectory(): Promise<string> {
  const { folder, version } = await provideElectron();
  const electron = [`-c.electronDist=${folder}`, `-c.electronVersion=${version}`];
  await run(tool('electron-builder', 'electron-builder', '--linux', 'dir', '--publish', 'never', ...electron), {
    ...toStderr,
    env: { ...process.env, NO_UPDATE_NOTIFIER: '1' },
  });
  return packedBinary;
}
