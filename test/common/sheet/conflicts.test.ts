import { expect, test } from 'vitest';
import type { Field } from '../../../common/changes.ts';
import { finish } from '../../../common/job.ts';
import { pendingChanges } from '../../../common/sheet/change-set.ts';
import { clashesOf, isMoot, resolveClash, type Side } from '../../../common/sheet/conflicts.ts';
import { people, type } from './support.ts';

function resolved(theirs: Field[] | null, side: Side) {
  const data = people();
  type(data, 0, 2, '11');
  const clashes = clashesOf(data, 0, { at: { set: 0, change: 0 }, theirs, columns: ['n'] });
  const moot = clashes.map((clash) => isMoot(data, clash));
  for (const clash of clashes) resolveClash(data, clash, side);
  return { data, moot, changes: finish(pendingChanges(data))?.changeSet.changes };
}

test('keeping mine overwrites the value that was seen, and no later one', () => {
  const { moot, changes } = resolved([['n', '12']], 'mine');
  expect(moot).toEqual([false]);
  expect(changes).toEqual([
    {
      op: 'update',
      row: [
        ['id', '1'],
        ['n', '12'],
      ],
      set: [['n', '11']],
    },
  ]);
});

test('taking theirs shows their value and leaves nothing to save or undo', () => {
  const { data, changes } = resolved([['n', '12']], 'theirs');
  expect([data.current(0, 'n'), changes, data.log.canUndo]).toEqual(['12', [], false]);
});

test('there is nothing to ask when both wrote the same number', () => {
  expect(resolved([['n', '11.0']], 'theirs').moot).toEqual([true]);
});

test('a row that is gone is added again, or let go', () => {
  expect(resolved(null, 'mine').changes).toEqual([
    {
      op: 'insert',
      row: [],
      set: [
        ['id', '1'],
        ['name', 'Ann'],
        ['n', '11'],
      ],
    },
  ]);
  const { data, changes } = resolved(null, 'theirs');
  expect([data.store.has(0), changes]).toEqual([false, []]);
});
