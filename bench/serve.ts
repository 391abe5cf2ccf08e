/** `dbedit serve`, against a hand-written route and against itself. It has a database of its own. */
import { deepStrictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { createDatabase } from '../test/support/databases.ts';
import { ROOT } from '../test/support/window.ts';
import { median, type Report, repeat } from './figures.ts';
import { PRINT_PEAK, type Target } from './processes.ts';

const CONNECTIONS = 20;
/** Short turns, taken in rotation, share a machine's slow spells out evenly. */
const TURNS = 3;

const SCHEMA = `
  CREATE TABLE customers AS SELECT n AS id, 'Customer ' || n AS full_name, 'City ' || n % 500 AS city,
    round(n * 31 % 100000 / 100.0, 2) AS balance, n % 3 = 0 AS active FROM generate_series(1, 10000) n;
  ALTER TABLE customers ADD PRIMARY KEY (id);
  ANALYZE customers;
  CREATE FUNCTION get_customers(_from int, _count int) RETURNS SETOF customers LANGUAGE plpgsql STABLE
    AS 'BEGIN RETURN QUERY SELECT * FROM customers WHERE id >= _from AND id < _from + _count; END';
  CREATE FUNCTION get_many(_times int) RETURNS SETOF customers LANGUAGE sql STABLE
    AS 'SELECT c.* FROM generate_series(1, _times), customers c';
  COMMENT ON FUNCTION get_customers IS 'HTTP GET';
  COMMENT ON FUNCTION get_many IS 'HTTP GET'`;

/** Runs a server for the work, and learns its peak memory as it ends. */
async function withServer<T>(
  command: string[],
  work: (url: string) => Promise<T>,
): Promise<{ result: T; peakMb: number }> {
  const child = spawn(process.execPath, ['--import', PRINT_PEAK, ...command], { stdio: ['ignore', 'pipe', 'pipe'] });
  const messages = text(child.stderr);
  const failed = messages.then((said) => Promise.reject(new Error(`The server ended: ${said}`)));
  const [url] = await Promise.race([once(child.stdout, 'data'), failed]);
  const result = await work(String(url).trim()).finally(() => child.kill('SIGTERM'));
  return { result, peakMb: Number((await messages).trim().split('\n').at(-1)) / 1024 };
}

async function rate(url: string, duration: number): Promise<number> {
  const result = await autocannon({ url, connections: CONNECTIONS, duration });
  if (result.errors + result.non2xx > 0) throw new Error(`${result.errors + result.non2xx} requests to ${url} failed.`);
  return result['2xx'] / result.duration;
}

async function compare(ours: string, theirs: string, count: number, runs: number, report: Report): Promise<void> {
  const query = `?from=4000&count=${count}`;
  const urls = [`${ours}/api/get-customers`, `${theirs}/plain`, `${theirs}/prepared`].map((url) => url + query);
  const rowsAt = async (url: string): Promise<unknown> =>
    JSON.parse(await (await fetch(url)).text(), (key, value) => (key === 'balance' ? Number(value) : value));
  const [expected, ...others] = await Promise.all(urls.map(rowsAt));
  for (const rows of others) deepStrictEqual(rows, expected);
  const round = async (seconds: number): Promise<number[]> => {
    const rates: number[] = [];
    for (const url of urls) rates.push(await rate(url, seconds));
    return rates;
  };
  await round(2);
  const rounds = await repeat(runs * TURNS, () => round(1));
  const [value = 0, ...baselines] = urls.map((_, at) => median(rounds.map((rates) => rates[at] ?? 0)));
  for (const [at, of] of ['Fastify and pg', 'the same, prepared'].entries()) {
    const measure = `A function endpoint, ${count === 1 ? 'one row' : `${count} rows`}`;
    report({ measure, value, unit: 'requests/s', baseline: { of, value: baselines[at] ?? 0 }, least: 0.9 });
  }
}

/** The reader stops for a while, in which a server without back-pressure would take in the whole result. */
async function download(url: string, rows: number): Promise<number> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => get(url, resolve).on('error', reject));
  await sleep(2000);
  const start = performance.now();
  let found = 0;
  for await (const piece of response as AsyncIterable<Buffer>) {
    for (let at = piece.indexOf('{'); at >= 0; at = piece.indexOf('{', at + 1)) found++;
  }
  if (found !== rows) throw new Error(`${found} rows arrived, of ${rows}.`);
  return performance.now() - start;
}

export async function serving({ engine }: Target, runs: number, report: Report): Promise<void> {
  if (engine !== 'postgres') return;
  const db = await createDatabase(engine);
  try {
    await db.run(SCHEMA);
    const command = [join(ROOT, 'dist/node/cli.js'), 'serve', db.url, '--port', '0'];
    await withServer(command, (ours) =>
      withServer([join(ROOT, 'bench/plain-server.ts'), db.url], async (theirs) => {
        for (const count of [1, 100]) await compare(ours, theirs, count, runs, report);
      }),
    );
    const stream = (rows: number, ...flags: string[]) =>
      withServer([...flags, ...command], (url) => download(`${url}/api/get-many?times=${rows / 10_000}`, rows));
    const million = await stream(1_000_000);
    report({ measure: 'Stream a million rows as JSON', value: million.result, unit: 'ms' });
    report({ measure: 'Its peak memory', value: million.peakMb, unit: 'MB' });
    // Under any long load V8 enlarges its young generation, up to a ceiling, which says nothing of what is kept.
    const peak = async (rows: number): Promise<number> => (await stream(rows, '--max-semi-space-size=8')).peakMb;
    report({
      measure: 'Peak memory of five million, with a fixed young generation',
      value: await peak(5_000_000),
      unit: 'MB',
      baseline: { of: '100,000 rows', value: await peak(100_000) },
      target: 1.2,
    });
  } finally {
    await db.drop();
  }
}
