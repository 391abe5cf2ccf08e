import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Profile } from '../../../common/connection.ts';
import { Approvals } from '../../../main/handlers/approvals.ts';
import { fixture } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';

const local: Profile = { id: 'a', name: 'A', engine: 'sqlite', file: '/a.db' };
const live: Profile = { id: 'b', name: 'B', engine: 'postgres', host: 'db.example', database: 'shop' };

test('version 1 of the approvals opens', () => {
  const approvals = new Approvals(folderWith({ 'approvals.json': fixture('v1/approvals.json') }));
  expect([approvals.has(local, 'notepad.exe notes.txt'), approvals.trouble]).toEqual([true, null]);
});

test('an approval holds for one text, connection and database, and its text is not stored', () => {
  const home = folderWith({});
  new Approvals(home).add(live, 'echo secret');
  const approvals = new Approvals(home);
  expect(approvals.has({ ...live, name: 'Renamed' }, 'echo secret')).toBe(true);
  expect(approvals.has(live, 'echo secret ')).toBe(false);
  for (const change of [{ id: 'c' }, { host: 'other.example' }, { database: 'other' }])
    expect(approvals.has({ ...live, ...change }, 'echo secret')).toBe(false);
  expect(readFileSync(join(home, 'approvals.json'), 'utf8')).not.toContain('secret');
});

test('the oldest of 5,000 makes way for a new one, and not for a repeated one', () => {
  const stored = JSON.parse(fixture('v1/approvals.json'));
  stored.approvals.unshift(
    ...Array.from({ length: 4998 }, (_, n) => ({ connection: 'z', database: '', text: `${n}` })),
  );
  const approvals = new Approvals(folderWith({ 'approvals.json': JSON.stringify(stored) }));
  const keepsOldest = (text: string): boolean => {
    approvals.add(local, text);
    return approvals.has(local, 'notepad.exe notes.txt');
  };
  expect(['one', 'one', 'two'].map(keepsOldest)).toEqual([true, true, false]);
});
