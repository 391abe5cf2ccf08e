import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Files that mock a module, the clock or the environment get a process each. The rest share, and load modules once. */
const mocking = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((path) => join('test', path).replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.test.ts') && /\bvi\.(?:mock|stub|spyOn|useFake)/.test(readFileSync(path, 'utf8')));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: mocking, isolate: false } },
      { extends: true, test: { name: 'alone', include: mocking } },
    ],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Its own second is too short on a busy machine.
    expect: { poll: { timeout: 30_000 } },
    // Many tests wait for a database or a timeout, so this keeps two cores busy.
    maxWorkers: 3,
    // Hundreds of SQLite workers start from source, in half the time with this.
    env: { NODE_COMPILE_CACHE: resolve('node_modules/.cache/compiled') },
  },
});
