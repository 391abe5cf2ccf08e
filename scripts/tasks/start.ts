import { build, cliEntry } from '../build.ts';
import { isBuildFresh } from '../build-freshness.ts';
import { fitSqliteAddon } from '../electron/sqlite-addon.ts';
import { root } from '../system/paths.ts';
import { exitStatus } from '../system/run.ts';

export async function startTask(args: string[]): Promise<void> {
  if (!isBuildFresh(root)) await build();

  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) await fitSqliteAddon(override);

  // npm moves to the project's root, but a relative path in the arguments means where it was typed.
  process.exitCode = await exitStatus([process.execPath, cliEntry, ...args], { cwd: process.env.INIT_CWD });
}
