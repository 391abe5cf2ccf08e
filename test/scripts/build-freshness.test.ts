import { rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isBuildFresh } from '../../scripts/build-freshness.ts';
import { folderWith } from './folder.ts';

const programs = ['cli.js', 'electron.js', 'sqlite-worker.cjs', 'preload.cjs'].map((name) => `dist/node/${name}`);
const outputs = ['dist/renderer/index.html', ...programs, 'dist/sample.db'];

function builtProject(): string {
  const root = folderWith(Object.fromEntries(['main/db/a.ts', ...outputs].map((path) => [path, ''])));
  for (const path of ['main', 'main/db', 'main/db/a.ts']) utimesSync(join(root, path), 1000, 1000);
  for (const path of outputs) utimesSync(join(root, path), 2000, 2000);
  return root;
}

test('a build that is newer than its sources is fresh', () => {
  expect(isBuildFresh(builtProject())).toBe(true);
});

test.each<[string, (root: string) => void]>([
  ['an edited source', (root) => writeFileSync(join(root, 'main/db/a.ts'), 'changed')],
  ['a deleted source', (root) => rmSync(join(root, 'main/db/a.ts'))],
  ['a missing half', (root) => rmSync(join(root, 'dist/renderer'), { recursive: true })],
])('%s calls for a build', (_change, change) => {
  const root = builtProject();
  change(root);
  expect(isBuildFresh(root)).toBe(false);
});

test.each(programs)('a build that failed to make %s is not fresh', (program) => {
  const root = builtProject();
  rmSync(join(root, program));
  expect(isBuildFresh(root)).toBe(false);
});
