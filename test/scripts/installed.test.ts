import { expect, test } from 'vitest';
import { installState } from '../../scripts/bootstrap/installed.js';
import { folderWith } from './folder.ts';

const lock = JSON.stringify({
  packages: {
    '': { version: '0.1.0' },
    'node_modules/grid': { version: '2.0.0' },
    'node_modules/grid-darwin': { version: '2.0.0', optional: true },
  },
});

function record(packages: Record<string, { version: string }>): Record<string, string> {
  return { 'node_modules/.package-lock.json': JSON.stringify({ packages }) };
}

const current = record({ 'node_modules/grid': { version: '2.0.0' } });
const onDisk = { 'node_modules/grid/index.js': '' };

test.each([
  ['a fresh clone', {}, 'missing'],
  ['an install that was cut short', onDisk, 'missing'],
  ["a whole install, less another platform's binary", { ...onDisk, ...current }, 'fresh'],
  ['an older version', { ...onDisk, ...record({ 'node_modules/grid': { version: '1.0.0' } }) }, 'stale'],
  ['a newly locked package', record({}), 'stale'],
  ['a package deleted by hand', current, 'stale'],
])('%s', (_situation, files, state) => {
  expect(installState(folderWith({ 'package-lock.json': lock, ...files }))).toBe(state);
});
