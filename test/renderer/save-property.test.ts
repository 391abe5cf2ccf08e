import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finish } from '../../common/job.ts';
import { copyCells, paste } from '../../common/sheet/clipboard.ts';
import { typedEntry } from '../../common/sheet/draft.ts';
import { fillFromFirst, fillSeries } from '../../common/sheet/fill-gestures.ts';
import { replaceIn } from '../../common/sheet/find.ts';
import * as gestures from '../../common/sheet/gestures.ts';
import { addRow, deleteRows, duplicateRows, revertAll, revertCells } from '../../common/sheet/row-gestures.ts';
import type { Range } from '../../common/sheet/selection.ts';
import { DEFAULT, type Input, isDefault } from '../../common/values/value.ts';
import { cycleSort, setCriteria, setFilter } from '../../renderer/sheet/criteria.ts';
import { setOrder } from '../../renderer/sheet/layout.ts';
import type { Sheet } from '../../renderer/sheet/sheet.ts';
import { ENGINES } from '../support/databases.ts';
import { seeded } from '../support/seeded.ts';
import { LOCALE, load, restarted, save, shown, storedEdits, useDatabase } from './support.ts';

const RUNS = seeded(40);

/** Stands for a number that the database has yet to choose. */
const AUTO = 'auto';

const TABLES = [
  {
    name: 'auto_key',
    columns: "id AUTO_ID, n integer DEFAULT 5, s varchar(20) DEFAULT 'd', t varchar(20)",
    rows: "(1, 1, 'a', NULL), (2, NULL, '', 'b'), (3, 3, NULL, 'ab'), (4, 1, 'a', '')",
    defaults: [AUTO, '5', 'd', null],
    unique: [[0]],
  },
  {
    name: 'composite_key',
    columns:
      'a integer NOT NULL DEFAULT 9, b integer NOT NULL DEFAULT 8, u integer UNIQUE, s varchar(20), PRIMARY KEY (a, b)',
    rows: "(1, 1, 1, 'a'), (1, 2, 2, NULL), (2, 1, NULL, ''), (2, 2, NULL, 'ab')",
    defaults: ['9', '8', null, null],
    unique: [[0, 1], [2]],
  },
  {
    name: 'no_key',
    columns: "n integer, m integer DEFAULT 5, s varchar(20), t varchar(20) DEFAULT 'd'",
    rows: "(1, 1, 'a', NULL), (1, 1, 'a', NULL), (2, 1, 'a', NULL), (1, 1, 'A', NULL), (NULL, NULL, '', 'b'), (1, 1, 'a', NULL)",
    defaults: [null, '5', null, 'd'],
    unique: [],
  },
];
type Table = (typeof TABLES)[number];
type Row = (Input | undefined)[];

const number = fc.constantFrom('1', '2', '3', '4', '7', '11', '12', '25', '-6');
const text = fc.oneof({ weight: 7, arbitrary: number }, fc.constantFrom('a', 'A', 'a ', 'é', "o'\\", ''));
const weighted = (weight: number, ...names: string[]) => ({ weight, arbitrary: fc.constantFrom(...names) });
const step = fc.record({
  name: fc.oneof(
    weighted(6, 'type', 'paste', 'copy'),
    weighted(8, 'down', 'right', 'series', 'clear', 'null', 'default', 'empty', 'replace'),
    weighted(5, 'add', 'duplicate', 'delete', 'revert'),
    weighted(3, 'undo', 'undo', 'redo'),
    weighted(5, 'sort', 'filter', 'search', 'reorder', 'reload', 'restart'),
    weighted(3, 'save'),
  ),
  row: fc.nat(11),
  column: fc.nat(3),
  height: fc.constantFrom(1, 1, 2, 3),
  width: fc.constantFrom(1, 1, 1, 2, 4),
  texts: fc.tuple(text, text, text, text),
});
type Step = typeof step extends fc.Arbitrary<infer Shape> ? Shape : never;

function rangeOf({ size }: Sheet, { row, column, height, width }: Step): Range {
  const [top, left] = [row % size.rows, width === 4 ? 0 : column];
  return { top, left, bottom: Math.min(top + height, size.rows) - 1, right: Math.min(left + width, size.columns) - 1 };
}

function gestureOf(sheet: Sheet, step: Step): gestures.Gesture | undefined {
  const range = rangeOf(sheet, step);
  const ranges = [range];
  const [a, b, c, d] = step.texts;
  const copied = finish(copyCells(sheet.grid, [rangeOf(sheet, { ...step, row: step.row + 1 })], false));
  return {
    type: gestures.setCells(ranges, (column) => typedEntry(column, a, LOCALE)),
    paste: paste(ranges, step.width === 1 ? `${a}\n${b}\n${c}` : `${a}\t${b}\n${c}\t${d}`, null),
    copy: paste(ranges, copied.text, copied),
    down: fillFromFirst(ranges, 'down'),
    right: fillFromFirst(ranges, 'right'),
    series: fillSeries(range, { ...range, bottom: range.bottom + 2 }),
    clear: gestures.clearCells(ranges),
    null: gestures.setInput(ranges, null),
    default: gestures.setInput(ranges, DEFAULT),
    empty: gestures.setInput(ranges, ''),
    replace: replaceIn([{ ...range, top: 0 }], { text: a, matchCase: false, wholeCell: false }, b),
    add: addRow,
    duplicate: duplicateRows(ranges),
    delete: deleteRows(ranges),
    revert: revertCells(ranges),
  }[step.name];
}

/** Every row that the sheet says the table will hold, whether or not a filter hides it. */
function promised({ state: { data } }: Sheet): Row[] {
  const stored = [...Array(data.store.loadedCount).keys(), ...data.store.addedRows()].filter((row) =>
    data.store.has(row),
  );
  return [...new Set([...stored, ...data.log.rows.keys()])]
    .filter((row) => data.log.rows.get(row)?.op !== 'delete')
    .map((row) => data.columns.map(({ name }) => data.current(row, name)));
}

const bag = (rows: Row[]) => rows.map((row) => JSON.stringify(row)).sort();

function withDefaults(rows: Row[], { defaults }: Table): Row[] {
  return rows.map((row) => row.map((input, column) => (isDefault(input) ? defaults[column] : input)));
}

function breaksKey(rows: Row[], { unique }: Table): boolean {
  return unique.some((columns) => {
    const keys = rows
      .map((row) => columns.map((column) => row[column]))
      .filter((key) => !key.includes(null) && !key.includes(AUTO));
    return new Set(bag(keys)).size < keys.length;
  });
}

describe.each(ENGINES)('%s', (engine) => {
  const database = useDatabase(engine);

  /** Returns whether anything was written. */
  async function checkedSave(sheet: Sheet, table: Table): Promise<boolean> {
    const read = () => database.rows(`SELECT * FROM ${table.name}`);
    const [before, edits, expected] = [await read(), storedEdits(sheet), withDefaults(promised(sheet), table)];
    const flagged = edits.some(({ op, cells }) => op !== 'delete' && cells.some(({ problem }) => problem));
    const { status } = await save(sheet);
    const after = await read();
    if (status === 'refused') {
      expect(bag(after)).toEqual(bag(before));
      expect(storedEdits(sheet)).toEqual(edits);
      const reason = JSON.stringify(sheet.state.refusal);
      expect(reason).toContain('message');
      // Unique values that pass from row to row, or meet a number the database chose, may clash on the way.
      const touchesKey = (name: string) => table.unique.flat().includes(sheet.state.data.indexOf(name));
      const rekeyed = edits.filter(
        ({ op, cells }) => op === 'update' && cells.some(({ column }) => touchesKey(column)),
      );
      const mayClash = rekeyed.length > 1 || expected.some(([id]) => id === AUTO);
      expect(flagged || breaksKey(expected, table) || mayClash, reason).toBe(true);
      return false;
    }
    expect([status, flagged, sheet.editCount]).toEqual([edits.length > 0 ? 'saved' : 'nothing', false, 0]);
    const chosen = new Set(expected.map(([id]) => id));
    const masked = after.map(([id, ...rest]) => [table.defaults[0] === AUTO && !chosen.has(id) ? AUTO : id, ...rest]);
    expect(bag(masked)).toEqual(bag(expected));
    expect(bag(promised(sheet))).toEqual(bag(after));
    return status === 'saved';
  }

  async function perform(sheet: Sheet, step: Step): Promise<Sheet> {
    const before = bag(promised(sheet));
    const gesture = gestureOf(sheet, step);
    const names = sheet.state.columns.map(({ name }) => name);
    const [column = '', [operand]] = [names[step.column], step.texts];
    if (gesture) {
      const { revision } = sheet.state;
      await sheet.edit(gesture);
      const after = bag(promised(sheet));
      if (sheet.state.revision === revision) return sheet;
      await sheet.undo();
      expect(bag(promised(sheet))).toEqual(before);
      await sheet.redo();
      expect(bag(promised(sheet))).toEqual(after);
      return sheet;
    }
    if (step.name === 'undo' || step.name === 'redo') return sheet[step.name]().then(() => sheet);
    const filter = { kind: 'values' as const, column, values: [operand, null], exclude: step.width === 1 };
    if (step.name === 'sort') await cycleSort(sheet, column, step.width > 1);
    if (step.name === 'filter') await setFilter(sheet, column, step.height === 3 ? null : filter);
    if (step.name === 'search') await setCriteria(sheet, { search: step.height === 1 ? operand : '' });
    if (step.name === 'reorder') setOrder(sheet, [column, ...names.filter((name) => name !== column)]);
    if (step.name === 'reload') await load(sheet);
    const next = step.name === 'restart' ? await restarted(sheet) : sheet;
    expect(bag(promised(next))).toEqual(before);
    return next;
  }

  test.each(TABLES)('Save leaves $name as the grid showed it', { timeout: RUNS.numRuns * 2000 }, async (table) => {
    await database.run(`CREATE TABLE ${table.name} (${table.columns})`);
    // Numbers that the database chooses stay clear of those that are typed.
    if (table.defaults[0] === AUTO && engine === 'postgres')
      await database.run('ALTER TABLE auto_key ALTER id RESTART 1000');
    let saves = 0;
    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 20, size: 'max' }), async (steps) => {
      await database.run(`DELETE FROM ${table.name}; INSERT INTO ${table.name} VALUES ${table.rows}`);
      let sheet = await database.open(table.name);
      for (const step of steps) {
        if (step.name === 'save') saves += Number(await checkedSave(sheet, table));
        else sheet = await perform(sheet, step);
      }
      saves += Number(await checkedSave(sheet, table));
      if (sheet.editCount > 0) {
        // Correcting the flagged cells gives the other edits a second chance.
        await sheet.edit(
          gestures.simply((draft) => {
            for (const [row, { cells }] of draft.data.log.rows)
              for (const [name, { problem }] of cells) if (problem) draft.revertCell(row, name);
          }),
        );
        saves += Number(await checkedSave(sheet, table));
      }
      await sheet.edit(revertAll);
      await setCriteria(sheet, { filters: [], search: '' });
      expect(bag(shown(sheet))).toEqual(bag(await database.rows(`SELECT * FROM ${table.name}`)));
    });
    await fc.assert(property, RUNS);
    expect(saves).toBeGreaterThan(RUNS.numRuns / 5);
  });
});
