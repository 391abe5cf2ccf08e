import { copyFileSync, cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { program, satisfy } from '../system/debian.ts';
import { Failure } from '../system/failure.ts';
import { inCache, inRoot } from '../system/paths.ts';
import { run, toStderr } from '../system/run.ts';
import { withScratchBeside } from '../system/scratch.ts';
import { electronVersion } from './version.ts';

/** Electron 35 brought Node 22.14, and with it Node-API 10, which better-sqlite3's own binaries ask for. */
const firstElectronWithNodeApi10 = 35;
const sqlitePackage = inRoot('node_modules', 'better-sqlite3');
/** The package looks here before it looks at the binaries it ships. */
const addonPath = join('build', 'Release', 'better_sqlite3.node');

/** Prefers the headers of the system's Node: they are already here, and older than those of the scripts' Node. */
function headersOption(): NodeJS.ProcessEnv {
  const prefix = dirname(dirname(process.env.npm_node_execpath ?? process.execPath));
  return existsSync(join(prefix, 'include', 'node', 'node_api.h')) ? { npm_config_nodedir: prefix } : {};
}

async function compile(target: string): Promise<void> {
  console.error('Compiling better-sqlite3 for this older Electron. It takes a few minutes, once…');
  await satisfy([program('g++'), program('make'), program('python3')]);
  await withScratchBeside(target, async (scratch) => {
    const addonApi = dirname(createRequire(join(sqlitePackage, 'package.json')).resolve('node-addon-api'));
    cpSync(sqlitePackage, scratch, { recursive: true });
    cpSync(addonApi, join(scratch, 'node_modules', 'node-addon-api'), { recursive: true });

    // The addon keeps references to strings. Before Node-API 10, only an experimental build may.
    const gypFile = join(scratch, 'binding.gyp');
    const gyp = readFileSync(gypFile, 'utf8');
    const patched = gyp.replace(/NAPI_VERSION=\d+/, 'NAPI_EXPERIMENTAL');
    if (patched === gyp) throw new Failure("better-sqlite3's binding.gyp no longer sets NAPI_VERSION.");
    writeFileSync(gypFile, patched);

    const env = { ...headersOption(), JOBS: 'max', ...process.env };
    await run(['npm', 'run', '--silent', 'build-release'], { ...toStderr, cwd: scratch, env });
    renameSync(join(scratch, addonPath), target);
  });
}

/** Gives better-sqlite3 an addon that the Electron in `dist` can load, unless the shipped one will do. */
export async function fitSqliteAddon(dist: string): Promise<void> {
  const electron = electronVersion(dist);
  if (electron === undefined || Number.parseInt(electron, 10) >= firstElectronWithNodeApi10) return;

  const { version }: { version: string } = JSON.parse(readFileSync(join(sqlitePackage, 'package.json'), 'utf8'));
  const cached = inCache(`better_sqlite3-${version}.node`);
  if (!existsSync(cached)) await compile(cached);

  const installed = join(sqlitePackage, addonPath);
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(cached))) return;
  // Writing over the old file would crash any process that has it loaded.
  await withScratchBeside(installed, async (scratch) => {
    copyFileSync(cached, join(scratch, 'addon'));
    renameSync(join(scratch, 'addon'), installed);
  });
}
