import { expect, test } from './fixtures.ts';

test('a thousand columns scroll, edit and save', async ({ sheet }) => {
  const names = Array.from({ length: 999 }, (_, index) => `c${index + 1} integer DEFAULT ${index + 1}`);
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t (id integer PRIMARY KEY, ${names}); INSERT INTO t (id) SELECT generate_series(1, 400)`,
  );
  await win.press('Control+End');
  await expect(win.cell(399, 'c999')).toHaveText('999');
  await win.type('7\n');
  await win.save();
  expect(await db.rows('SELECT id FROM t WHERE c999 = 7')).toEqual([['400']]);
});

test('a cell of many megabytes arrives whole', async ({ sheet }) => {
  const { db, win } = await sheet(
    'postgres',
    `CREATE TABLE t (id AUTO_ID, body text); INSERT INTO t (body) VALUES (repeat('aé😀', 3000000) || 'end'), ('next')`,
  );
  await win.expectColumn('body', [`${'aé😀'.repeat(75)}`, 'next']);
  await win.cell(0, 'id').click();
  await win.button('Duplicate Rows').click();
  await win.save();
  expect(await db.rows('SELECT count(*), count(DISTINCT body) FROM t')).toEqual([['3', '2']]);
});

test('more rows than a sheet holds are shown in part, and sorted in the database', async ({ sheet }) => {
  const { db, win } = await sheet(
    'sqlite',
    `CREATE TABLE t (id integer PRIMARY KEY, v text);
     WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 2000100) INSERT INTO t SELECT n, NULL FROM s`,
  );
  await expect(win.status).toHaveText('2,000,000 rows: only a part');
  await win.press('Control+End');
  await expect(win.cell(1_999_999, 'id')).toHaveText('2000000');
  await expect(win.cell(1_999_999, 'id')).toBeInViewport();
  await win.press('Control+Home');
  await win.menu('sort.descending');
  await expect(win.cell(0, 'id')).toHaveText('2000100', { timeout: 30_000 });
  await win.enter(0, 'v', 'last');
  await win.save();
  expect(await db.rows('SELECT id FROM t WHERE v IS NOT NULL')).toEqual([['2000100']]);
});

test('scrolling keeps the rows in order, and does not move those that stay', async ({ sheet }) => {
  const { win } = await sheet(
    'postgres',
    'CREATE TABLE t (id integer PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 500)',
  );
  await expect(win.cell(10, 'id')).toHaveText('11');
  const { moved, order } = await win.page.evaluate(async () => {
    const viewport = document.querySelector('[role=tabpanel] .ag-grid-viewport') as HTMLElement;
    const rows = () => [...viewport.querySelectorAll('.ag-row')];
    const taken: Node[] = [];
    new MutationObserver((records) => taken.push(...records.flatMap(({ removedNodes }) => [...removedNodes]))).observe(
      viewport,
      { subtree: true, childList: true },
    );
    for (const top of [200, 400, 300]) {
      viewport.scrollTop = top;
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    }
    return {
      moved: rows().filter((row) => taken.includes(row)).length,
      order: rows().map((row) => Number(row.getAttribute('row-index'))),
    };
  });
  expect(order[0]).toBeGreaterThan(0);
  expect(order).toEqual(order.toSorted((a, b) => a - b));
  expect(moved).toBe(0);
});
