/** Importing a large CSV file, against PostgreSQL's own loader. It has a database of its own. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createDatabase, type TestDatabase } from '../test/support/databases.ts';
import { ROOT } from '../test/support/window.ts';
import { alternate, medianOf, type Report } from './figures.ts';
import type { Target } from './processes.ts';

const run = promisify(execFile);
const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/** The columns and values of the benchmark's table. */
const TABLE = `DROP TABLE IF EXISTS imported; CREATE TABLE imported (id bigint PRIMARY KEY, account integer NOT NULL,
  customer text NOT NULL, city text, qty integer, price numeric(12,2), paid boolean, day date, stamp timestamp, note text)`;
const ROW = `n AS id, n % 1000 AS account, 'Customer ' || (n * 7919 % 100000) AS customer, 'City ' || (n % 500) AS city,
  n % 97 AS qty, round((n * 31 % 1000000) / 100.0, 2) AS price, (n % 3 = 0)::text AS paid, date '2020-01-01' + (n % 2000)::int AS day,
  timestamp '2020-01-01' + n * interval '1 minute' AS stamp, CASE WHEN n % 5 > 0 THEN 'Order note number ' || n END AS note`;

function psql({ url }: TestDatabase, command: string, cwd: string): Promise<unknown> {
  return run('psql', ['-X', '-v', 'ON_ERROR_STOP=1', '-c', command.replaceAll('\n', ' '), url], { cwd });
}

/** From the start of the program to its exit, into an empty table. */
async function timed<T>(db: TestDatabase, rows: number, load: () => Promise<T>): Promise<{ ms: number; result: T }> {
  await db.run(TABLE);
  const start = performance.now();
  const result = await load();
  const ms = performance.now() - start;
  const [[count] = []] = await db.rows('SELECT count(*) FROM imported');
  if (count !== String(rows)) throw new Error(`${count} rows arrived, of ${rows}.`);
  return { ms, result };
}

async function measure(db: TestDatabase, folder: string, rows: number, runs: number) {
  await psql(db, `\\copy (SELECT ${ROW} FROM generate_series(1::bigint, ${rows}) n) TO rows.csv CSV HEADER`, folder);
  const command = ['--import', PRINT_PEAK, join(ROOT, 'dist/node/cli.js'), 'import', db.url, 'imported', 'rows.csv'];
  const [theirs, ours] = await alternate(
    runs,
    () => timed(db, rows, () => psql(db, '\\copy imported FROM rows.csv CSV HEADER', folder)),
    () => timed(db, rows, () => run(process.execPath, command, { cwd: folder })),
  );
  return {
    copy: medianOf(theirs, ({ ms }) => ms),
    ms: medianOf(ours, ({ ms }) => ms),
    peakMb: medianOf(ours, ({ result }) => Number(result.stderr.trim().split('\n').at(-1)) / 1024),
  };
}

export async function importing({ engine }: Target, runs: number, report: Report): Promise<void> {
  if (engine !== 'postgres') return;
  const db = await createDatabase(engine);
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-bench-'));
  try {
    const small = await measure(db, folder, 100_000, runs);
    const { ms, copy, peakMb } = await measure(db, folder, 1_000_000, runs);
    const large = await measure(db, folder, 3_000_000, 1);
    report({
      measure: 'Import a million rows of CSV',
      value: ms,
      unit: 'ms',
      baseline: { of: 'psql \\copy', value: copy },
      target: 3,
    });
    report({
      measure: 'The same, against a tenth of the rows',
      value: ms,
      unit: 'ms',
      baseline: { of: '100,000 rows', value: small.ms },
      target: 12,
    });
    report({
      measure: 'Peak memory of importing three million',
      value: large.peakMb,
      unit: 'MB',
      baseline: { of: 'a million', value: peakMb },
      target: 1.2,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
    await db.drop();
  }
}
