import { randomInt } from 'node:crypto';
import type { Desktop } from '../test/support/window.ts';
import { type Arrangement, clientSideModel } from './client-side.ts';
import { configured } from './configured.ts';
import { alternate, median, medianOf, type Report, repeat } from './figures.ts';
import { formulas, quotes } from './formulas.ts';
import { importing } from './import.ts';
import { lifetime } from './lifetime.ts';
import { bareDriver, queryCommand, type Target } from './processes.ts';
import { serving } from './serve.ts';
import {
  cell,
  clickObject,
  closeSheet,
  memoryMb,
  rest,
  type Sight,
  status,
  type Timing,
  time,
  withWindow,
} from './stopwatch.ts';
import { WIDE_COLUMNS } from './tables.ts';

type Measure = (target: Target, runs: number, report: Report) => Promise<void>;

const LOADED = status(/^1,000,000 rows/);
const firstRow = (table: string): Sight => cell(table, 'id', /^20$/, 19);

function reportFreeze(report: Report, during: string, timings: Timing[]): void {
  report({
    measure: `Longest freeze, ${during}`,
    value: medianOf(timings, ({ freeze }) => freeze),
    unit: 'ms',
    target: 100,
  });
}

async function firstRows(win: Desktop, table: string): Promise<number> {
  const { ms } = await time(win, clickObject(win, table), firstRow(table));
  await closeSheet(win);
  return ms;
}

async function reportFirstRows({ url }: Target, table: string, what: string, report: Report): Promise<void> {
  const [small, large] = await withWindow(url, (win) =>
    alternate(
      7,
      async () => {
        // Closing a sheet in mid-load ends its connection, and the baseline should not pay for the next.
        await firstRows(win, 'small');
        return firstRows(win, 'small');
      },
      () => firstRows(win, table),
    ),
  );
  const baseline = { of: '100 rows', value: median(small) };
  report({
    measure: `Click to first rows, ${what}`,
    value: median(large),
    unit: 'ms',
    baseline,
    target: 1.5,
  });
}

async function loadWhole(win: Desktop, table: string, done: Sight): Promise<Timing & { mb: number }> {
  const before = await memoryMb(win);
  const timing = await time(win, clickObject(win, table), done);
  return { ...timing, mb: (await memoryMb(win)) - before };
}

const load: Measure = async (target, runs, report) => {
  await reportFirstRows(target, 'bench', 'a million', report);
  const [bare, loads] = await alternate(
    runs,
    () => bareDriver(target, 'read'),
    () => withWindow(target.url, (win) => loadWhole(win, 'bench', LOADED)),
  );
  const baseline = { of: 'bare driver', value: medianOf(bare, ({ work }) => work) };
  report({ measure: 'All million rows', value: medianOf(loads, ({ ms }) => ms), unit: 'ms', baseline, target: 1.5 });
  report({ measure: 'Memory that they add', value: medianOf(loads, ({ mb }) => mb), unit: 'MB', target: 400 });
  reportFreeze(report, 'loading', loads);
};

async function arrangeInWindow(win: Desktop): Promise<Record<Arrangement, Timing>> {
  const clear = async (): Promise<void> => {
    await win.menu('filter.clear');
    await win.cell(1, 'id').getByText(/^2$/).waitFor();
    await rest(win);
  };
  await time(win, clickObject(win, 'bench'), LOADED);
  await rest(win);
  const text = await time(win, () => win.header('customer').click(), cell('bench', 'customer', /^Customer 0$/));
  await clear();
  const number = await time(win, () => win.header('price').click(), cell('bench', 'id', /^1000000$/));
  await clear();
  await win.header('customer').locator('.filter').click();
  await win.button('By condition').click();
  await win.dialog.getByRole('combobox').first().selectOption('contains');
  await win.page.getByLabel('Condition: value', { exact: true }).fill('777');
  await rest(win);
  return { text, number, filter: await time(win, () => win.press('Enter'), status(/^2,800 of/)) };
}

const arrange: Measure = async ({ url }, runs, report) => {
  const [theirs, ours] = await alternate(
    runs,
    () => clientSideModel(url),
    () => withWindow(url, arrangeInWindow),
  );
  const names = { text: 'Sort by text', number: 'Sort by number', filter: 'Filter by text' };
  for (const kind of ['text', 'number', 'filter'] as const) {
    const baseline = { of: 'AG Grid', value: medianOf(theirs, (run) => run[kind]) };
    report({ measure: names[kind], value: medianOf(ours, (run) => run[kind].ms), unit: 'ms', baseline, target: 0.2 });
  }
  const worst = ours.map((run) => Object.values(run).reduce((a, b) => (a.freeze > b.freeze ? a : b)));
  reportFreeze(report, 'sorting and filtering', worst);
};

/** Pastes new quantities into the first rows, and saves them. */
async function pasteAndSave(win: Desktop, rows: number): Promise<{ paste: Timing; save: Timing }> {
  const first = randomInt(1000, 2 ** 30);
  const text = Array.from({ length: rows }, (_, row) => first + row).join('\r\n');
  await win.cell(0, 'qty').click();
  await win.app.evaluate(async ({ clipboard }, copied) => clipboard.writeText(copied), text);
  await rest(win);
  const paste = await time(
    win,
    () => win.press('Control+v'),
    status(new RegExp(` ${rows.toLocaleString('en-US')} unsaved`)),
  );
  await rest(win);
  const save = await time(win, () => win.button('Save').click(), status(/rows\s*$/));
  await rest(win);
  return { paste, save };
}

const save: Measure = async (target, runs, report) => {
  const [bare, results] = await alternate(
    runs,
    () => bareDriver(target, 'update'),
    () =>
      withWindow(target.url, async (win) => {
        await time(win, clickObject(win, 'bench'), LOADED);
        return { few: await pasteAndSave(win, 10_000), many: await pasteAndSave(win, 100_000) };
      }),
  );
  const few = medianOf(results, (result) => result.few.save.ms);
  const many = medianOf(results, (result) => result.many.save.ms);
  const baseline = { of: 'bare updates', value: medianOf(bare, ({ work }) => work) };
  // SQLite has no round trips to spare.
  report({
    measure: 'Save 10,000 rows',
    value: few,
    unit: 'ms',
    baseline,
    target: target.engine === 'sqlite' ? undefined : 0.6,
  });
  report({
    measure: 'Save 100,000 rows',
    value: many,
    unit: 'ms',
    baseline: { of: '10,000 rows', value: few },
    target: 12,
  });
  reportFreeze(
    report,
    'pasting 100,000 cells',
    results.map((result) => result.many.paste),
  );
  const freeze = medianOf(results, (result) => result.many.save.freeze);
  report({ measure: 'Longest freeze, saving 100,000 rows', value: freeze, unit: 'ms' });
};

const csv: Measure = async (target, runs, report) => {
  const [bare, queries] = await alternate(
    runs,
    () => bareDriver(target, 'read'),
    () => queryCommand(target, 'bench'),
  );
  const baseline = { of: 'bare driver', value: medianOf(bare, ({ whole }) => whole) };
  report({
    measure: '`dbedit query` as CSV',
    value: medianOf(queries, ({ ms }) => ms),
    unit: 'ms',
    baseline,
    target: 1.2,
  });
};

const huge: Measure = async (target, _runs, report) => {
  await reportFirstRows(target, 'huge', 'ten million', report);
  await withWindow(target.url, async (win) => {
    const loaded = await loadWhole(win, 'huge', status(/only a part/));
    report({ measure: 'Memory that ten million add', value: loaded.mb, unit: 'MB', target: 400 });
    reportFreeze(report, 'ten million', [loaded]);
    const sorted = await time(win, () => win.header('customer').click(), cell('huge', 'customer', /^Customer 0$/));
    report({ measure: 'Ten million sorted in the database, to first rows', value: sorted.ms, unit: 'ms' });
    const stopped = await time(win, () => win.button('Cancel').click(), status(/only a part/));
    report({ measure: 'Cancel that load', value: stopped.ms, unit: 'ms', target: 1000 });
  });
  const [million, ten] = [await queryCommand(target, 'bench'), await queryCommand(target, 'huge')];
  const baseline = { of: 'a million', value: million.peakMb };
  report({ measure: 'Peak memory of `dbedit query`, ten million', value: ten.peakMb, unit: 'MB', baseline });
};

const shapes: Measure = async ({ url }, runs, report) => {
  const results = await repeat(runs, () =>
    withWindow(url, async (win) => {
      const wide = await time(win, clickObject(win, 'wide'), firstRow('wide'), status(/^5,000 rows/));
      await rest(win);
      const end = await time(win, () => win.press('End'), cell('wide', `c${WIDE_COLUMNS - 1}`, /\d/));
      await closeSheet(win);
      const heavy = await time(win, clickObject(win, 'heavy'), status(/^2 rows/));
      await rest(win);
      const onto = await time(win, () => win.press('ArrowRight'), ['.address', /B1/]);
      return { wide, end, heavy, onto };
    }),
  );
  const reportTime = (measure: string, read: (result: (typeof results)[number]) => number): void =>
    report({ measure, value: medianOf(results, read), unit: 'ms' });
  reportTime('1,000 columns: click to first rows', ({ wide }) => wide.times[0] ?? Number.NaN);
  reportTime('1,000 columns: longest freeze while loading', ({ wide }) => wide.freeze);
  reportTime('1,000 columns: jump to the last', ({ end }) => end.ms);
  reportTime('50 MB cell: click to rows', ({ heavy }) => heavy.ms);
  reportTime('50 MB cell: longest freeze while loading', ({ heavy }) => heavy.freeze);
  reportTime('50 MB cell: move onto it', ({ onto }) => onto.ms);
};

export const MEASURES = {
  load,
  arrange,
  // Before the saves, which change the quantities that it multiplies.
  formulas,
  save,
  csv,
  shapes,
  huge,
  configured,
  quotes,
  import: importing,
  serve: serving,
  lifetime,
};
