/** What a configuration costs. These measures have a database of their own, so that the others run with none. */
import { createDatabase, type TestDatabase } from '../test/support/databases.ts';
import type { Desktop } from '../test/support/window.ts';
import { median, type Report, repeat } from './figures.ts';
import type { Target } from './processes.ts';
import { cell, clickObject, closeSheet, rest, time, withWindow } from './stopwatch.ts';

const MOVES = 21;
const DETAILS = 'SELECT id, master_id, note FROM details WHERE master_id =';

/** The numbers from 1 to a power of ten, as `n`. */
function series(digits: number): string {
  const places = Array.from({ length: digits }, (_, place) => place);
  const sum = places.map((place) => `${10 ** place} * p${place}.d`).join(' + ');
  return `(SELECT 1 + ${sum} AS n FROM ${places.map((place) => `digits p${place}`).join(', ')}) s`;
}

function createTables(db: TestDatabase): Promise<void> {
  return db.run(`
    CREATE TABLE digits (d integer); INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
    CREATE TABLE small (id integer PRIMARY KEY, note varchar(20)); INSERT INTO small SELECT n, 'Row ' || n FROM ${series(2)};
    CREATE TABLE masters (id integer PRIMARY KEY); INSERT INTO masters SELECT id FROM small;
    CREATE TABLE details (id integer PRIMARY KEY, master_id integer, note varchar(20));
    INSERT INTO details SELECT n, 1 + n % 500, 'Line ' || n FROM ${series(4)}; CREATE INDEX by_master ON details (master_id);
    CREATE TABLE parts (id integer PRIMARY KEY, name varchar(20)); INSERT INTO parts SELECT n, 'Part ' || n FROM ${series(6)};
    CREATE TABLE uses (id integer PRIMARY KEY, part_id integer, FOREIGN KEY (part_id) REFERENCES parts (id));
    INSERT INTO uses SELECT id, id * 9000 FROM small`);
}

/** Twenty of the rows are about the sheet that is opened. */
function configure(db: TestDatabase): Promise<void> {
  return db.run(`
    CREATE TABLE handlers (table_schema text, table_name text, column_name text, event_name text, handler_schema text,
      handler_name text, handler_type text, handler_code text, target_worksheet text, menu_order integer, edit_parameters integer);
    INSERT INTO handlers (table_name, event_name, handler_name, handler_type, handler_code, menu_order)
      SELECT CASE WHEN n % 500 = 0 THEN 'small' ELSE 'object_' || (n % 500) END, 'Actions', 'Item ' || n, 'CODE', 'SELECT ' || n, n
      FROM ${series(4)};
    INSERT INTO handlers (table_name, event_name, handler_name, handler_type, handler_code, target_worksheet)
      VALUES ('masters', 'SelectionChange', 'Lines', 'CODE', '${DETAILS} :id', 'Lines _BottomWindow')`);
}

async function openSmall(win: Desktop): Promise<number> {
  const times = await repeat(9, async () => {
    const { ms } = await time(win, clickObject(win, 'small'), cell('small', 'id', /^20$/, 19));
    await closeSheet(win);
    return ms;
  });
  return median(times);
}

async function moveMaster(win: Desktop): Promise<number> {
  await win.open('masters');
  await win.cell(0, 'id').click();
  await win.cell(0, 'master_id').waitFor();
  let master = 1;
  const times = await repeat(MOVES, async () => {
    await rest(win);
    return (await time(win, () => win.press('ArrowDown'), cell('masters', 'master_id', new RegExp(`^${++master}$`))))
      .ms;
  });
  await closeSheet(win);
  return median(times);
}

/** From the last key of a search to its first item. */
async function searchList(win: Desktop, text: string): Promise<number> {
  const times = await repeat(5, async () => {
    await win.cell(0, 'part_id').click();
    await win.page.keyboard.insertText('?');
    await win.page.getByText('Searching…').waitFor({ state: 'detached' });
    await win.page.locator('.cell-editor').selectText();
    const typing = async (): Promise<void> => {
      await win.press('Shift');
      await win.page.keyboard.insertText(text);
    };
    const { ms } = await time(win, typing, ['[role=option]', new RegExp(text)]);
    await win.press('Escape');
    return ms;
  });
  return median(times);
}

export async function configured({ engine }: Target, _runs: number, report: Report): Promise<void> {
  const db = await createDatabase(engine);
  try {
    await createTables(db);
    const plain = await withWindow(db.url, openSmall);
    await configure(db);
    const queries = await repeat(MOVES, async () => {
      const start = performance.now();
      await db.rows(`${DETAILS} 7`);
      return performance.now() - start;
    });
    await withWindow(db.url, async (win) => {
      const baseline = { of: 'no configuration', value: plain };
      report({
        measure: 'Open a sheet, with 10,000 handler rows',
        value: await openSmall(win),
        unit: 'ms',
        baseline,
        target: 1.5,
      });
      const later = (await moveMaster(win)) - median(queries);
      report({ measure: 'Detail pane, later than its bare query', value: later, unit: 'ms', target: 50 });
      await win.open('uses');
      report({
        measure: 'Search a list of a million, for a common text',
        value: await searchList(win, '77'),
        unit: 'ms',
      });
      report({ measure: 'The same, for its last item', value: await searchList(win, 'Part 999999'), unit: 'ms' });
    });
  } finally {
    await db.drop();
  }
}
