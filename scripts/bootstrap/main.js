// Plain JavaScript, because on a fresh clone it runs on the system's Node, before there is one that reads TypeScript.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installState } from './installed.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const windows = process.platform === 'win32';

/**
 * @param {import('node:child_process').ChildProcess} child
 * @returns {Promise<number>} its exit status
 */
function follow(child) {
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (status, signal) => resolve(signal ? 128 + constants.signals[signal] : (status ?? 1)));
  });
}

/** @returns {Promise<number>} */
async function main() {
  const state = installState(root);
  if (state !== 'fresh') {
    console.error('Installing dependencies…');
    // `ci` empties node_modules first, which would throw away a downloaded Electron and a compiled addon.
    const verb = state === 'missing' ? ['ci'] : ['install', '--no-save'];
    // npm would warn of each package that wants a newer Node than its own, though they run on the one that it installs.
    const args = [...verb, '--include=dev', '--include=optional', '--loglevel=error'];
    const status = await follow(spawn('npm', args, { cwd: root, stdio: ['ignore', 2, 2], shell: windows }));
    if (status !== 0) return status;
  }

  const bundled = join(root, 'node_modules', 'node', 'bin', windows ? 'node.exe' : 'node');
  const node = existsSync(bundled) ? bundled : process.execPath;
  if (node !== bundled && Number.parseInt(process.versions.node, 10) < 24) {
    console.error('These scripts need Node 24, and the npm package "node" did not bring it.');
    console.error('Run "npm ci" with install scripts enabled, or install Node 24 or later.');
    return 1;
  }
  return follow(spawn(node, [join(root, 'scripts', 'main.ts'), ...process.argv.slice(2)], { stdio: 'inherit' }));
}

/** npm signals only the shell between it and us, and dash dies without passing the signal on. */
function endWithParent() {
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.kill(process.pid, 'SIGTERM');
  }, 100).unref();
}

if (process.env.npm_lifecycle_event) endWithParent();
process.exitCode = await main();
