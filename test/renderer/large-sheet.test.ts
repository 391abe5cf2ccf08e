import { beforeEach, describe, expect, test } from 'vitest';
import { deleteRows } from '../../common/sheet/row-gestures.ts';
import { cycleSort, setCriteria, setFilter } from '../../renderer/sheet/criteria.ts';
import type { Sheet } from '../../renderer/sheet/sheet.ts';
import { ENGINES } from '../support/databases.ts';
import { cell, load, restarted, save, shown, type, useDatabase } from './support.ts';

const ids = (sheet: Sheet) => shown(sheet).map(([id]) => Number(id));
const descending = (sheet: Sheet) => setCriteria(sheet, { sort: [{ column: 'id', descending: true }] });

describe.each(ENGINES)('%s, with room for five rows', (engine) => {
  const database = useDatabase(engine, { sheetCapacity: { rows: 5, bytes: 2 ** 20 } });
  const changed = (table: string) => database.rows(`SELECT id, s FROM ${table} WHERE s <> 'old' ORDER BY id`);

  beforeEach(async () => {
    const rows = Array.from(
      { length: 20 },
      (_, index) => `(${index + 1}, 'old', ${index === 1 ? 'NULL' : 20 - index})`,
    );
    for (const [table, key] of [
      ['keyed', 'PRIMARY KEY'],
      ['loose', ''],
    ])
      await database.run(`DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (id integer ${key}, s varchar(20), n integer);
        INSERT INTO ${table} VALUES ${rows.join()}`);
  });

  test('the sheet is partial, and the database sorts and filters', async () => {
    const sheet = await database.open('keyed');
    expect([sheet.state.part, sheet.state.large, ids(sheet)]).toEqual(['limit', true, [1, 2, 3, 4, 5]]);
    await cycleSort(sheet, 'n', false);
    expect(ids(sheet)).toEqual([20, 19, 18, 17, 16]);
    await cycleSort(sheet, 'n', false);
    expect(ids(sheet)).toEqual([1, 3, 4, 5, 6]);
    await setFilter(sheet, 'id', {
      kind: 'conditions',
      column: 'id',
      conditions: [{ op: '>', operand: '17' }],
      any: false,
    });
    expect([sheet.state.part, sheet.state.large, ids(sheet)]).toEqual([null, true, [18, 19, 20]]);
    await setCriteria(sheet, { filters: [], sort: [] });
    expect([sheet.state.part, ids(sheet)]).toEqual(['limit', [1, 2, 3, 4, 5]]);
  });

  describe.each(['keyed', 'loose'])('%s', (table) => {
    async function editedOutOfSight() {
      const sheet = await database.open(table);
      await cycleSort(sheet, 'id', false);
      await type(sheet, 0, 1, 'first');
      await sheet.edit(deleteRows(cell(2, 0)));
      await descending(sheet);
      await type(sheet, 0, 1, 'last');
      return sheet;
    }

    test.each([false, true])('edits outside the loaded part are saved (after a restart: %s)', async (restart) => {
      const sheet = restart ? await restarted(await editedOutOfSight()) : await editedOutOfSight();
      expect(ids(sheet)).toEqual([20, 19, 18, 17, 16, 1, 3]);
      await type(sheet, 5, 1, 'again');
      expect(await save(sheet)).toMatchObject({ status: 'saved', rows: 3 });
      expect(shown(sheet).slice(5)).toEqual([['1', 'again', '20']]);
      expect(await changed(table)).toEqual([
        ['1', 'again'],
        ['20', 'last'],
      ]);
      expect(await database.rows(`SELECT count(*), sum(id) FROM ${table}`)).toEqual([['19', '207']]);
    });

    test('edits return to their rows when those are loaded again, and can be undone', async () => {
      const sheet = await editedOutOfSight();
      await setCriteria(sheet, { sort: [{ column: 'id', descending: false }] });
      expect([ids(sheet), shown(sheet)[0]?.[1]]).toEqual([[1, 2, 3, 4, 5, 20], 'first']);
      await sheet.undo();
      await save(sheet);
      expect(await changed(table)).toEqual([['1', 'first']]);
    });

    test('stored edits find their rows though others have moved them', async () => {
      const sheet = await editedOutOfSight();
      await database.run(`INSERT INTO ${table} VALUES (21, 'old', 0)`);
      expect(shown(await restarted(sheet)).slice(0, 2)).toEqual([
        ['21', 'old', '0'],
        ['20', 'last', '1'],
      ]);
    });

    test('a change by someone else to a row outside the loaded part is a conflict', async () => {
      const sheet = await editedOutOfSight();
      await database.run(`UPDATE ${table} SET s = 'theirs' WHERE id = 1`);
      expect(await save(await load(sheet))).toMatchObject({ status: 'conflict', clashes: { length: 1 } });
      expect([await changed(table), sheet.editCount]).toEqual([[['1', 'theirs']], 3]);
    });
  });
});
