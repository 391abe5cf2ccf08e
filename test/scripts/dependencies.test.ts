import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { expect, test } from 'vitest';

const root = new URL('../../', import.meta.url);
const read = (path: string) => readFileSync(new URL(path, root), 'utf8');

// In a checkout, a development dependency would stand in for a missing one.
test('the built engine imports only what an installed copy has', () => {
  const { dependencies, peerDependencies } = JSON.parse(read('package.json'));
  const imported = readdirSync(new URL('dist/node/', root)).flatMap((file) =>
    [
      ...read(`dist/node/${file}`).matchAll(
        /(?:^import [^;]*?from |^import |\b(?:import|require)\()"((?:@[\w-]+\/)?\w[\w:.-]*)/gm,
      ),
    ].map(([, name = '']) => name),
  );
  expect(imported).toEqual(expect.arrayContaining(['pg', 'fastify', 'better-sqlite3']));
  const installed = { ...dependencies, ...peerDependencies };
  expect([...new Set(imported)].filter((name) => !isBuiltin(name) && !(name in installed))).toEqual([]);
});
