import { provideElectron } from '../electron/dist.ts';
import { inCache, inRoot } from '../system/paths.ts';
import { run, tool, toStderr } from '../system/run.ts';

export interface PackedApp {
  readonly folder: string;
  /** Such a package is for trying the packaging, and must never be given to anyone. */
  readonly onTestRuntime: boolean;
}

/** Packs dist/, as it stands, with electron-builder, for this system. */
export async function electronBuilder(...args: string[]): Promise<void> {
  await run(tool('electron-builder', 'electron-builder', '--publish', 'never', ...args), {
    ...toStderr,
    env: { ...process.env, NO_UPDATE_NOTIFIER: '1' },
  });
}

export async function packLinuxFolder(): Promise<PackedApp> {
  const { folder, version } = await provideElectron();
  await electronBuilder('--linux', 'dir', `-c.electronDist=${folder}`, `-c.electronVersion=${version}`);
  const name = process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`;
  return { folder: inRoot('release', name), onTestRuntime: folder.startsWith(inCache('')) };
}
