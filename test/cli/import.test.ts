import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson, startDbedit } from '../support/cli.ts';
import { createDatabase, ENGINES, type EngineName, type TestDatabase } from '../support/databases.ts';

function fileWith(content: string | Buffer): string {
  const path = join(folderWith({}), 'rows.csv');
  writeFileSync(path, content);
  return path;
}

async function databaseWith(engine: EngineName, script: string): Promise<TestDatabase> {
  const db = await createDatabase(engine);
  onTestFinished(() => db.drop());
  await db.run(script);
  return db;
}

it.each(ENGINES)('matches id after a byte-order mark, and keeps a name in Windows-1252, on %s', async (engine) => {
  const db = await databaseWith(engine, 'CREATE TABLE t (id integer PRIMARY KEY, name varchar(20))');
  const text = 'id,name\r\n1,Zoë\r\n';
  for (const bytes of [Buffer.from(`\ufeff${text}`), Buffer.from(text, 'latin1')]) {
    await db.run('DELETE FROM t');
    const { status, stdout } = await dbedit(['import', db.url, 't', fileWith(bytes)]);
    expect([status, stdout]).toEqual([0, '{"inserted":1,"updated":0,"deleted":0}\n']);
    expect(await db.rows('SELECT * FROM t')).toEqual([['1', 'Zoë']]);
  }
});

describe('dbedit import', () => {
  let db: TestDatabase;
  beforeAll(async () => {
    db = await createDatabase('postgres');
  });
  afterAll(() => db.drop());
  const run = (input: string, table: string, ...flags: string[]) =>
    dbedit(['import', db.url, table, '-', ...flags], { input });

  it('creates from a URL, replaces with consent, and merges from standard input', async () => {
    const server = createServer((_request, response) => response.end('[{"sku": "A", "price": 1.25}]')).listen(
      0,
      '127.0.0.1',
    );
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const create = [
      'import',
      db.url,
      'public.prices',
      `http://127.0.0.1:${(server.address() as AddressInfo).port}/p.json`,
      '--create',
      '--key',
      'sku',
    ];
    await db.run('CREATE TABLE prices (old integer)');
    expect(await dbedit(create)).toMatchObject({ status: 1, stderr: expect.stringContaining('--replace') });
    expect(await dbeditJson([...create, '--replace', '--type', 'price=decimal(6,2)'])).toEqual({
      inserted: 1,
      updated: 0,
      deleted: 0,
    });
    const merge = ['Code;Price\nA;2,50\nB;3,75\n', 'prices', '--merge', '--map', 'code=sku'] as const;
    expect(JSON.parse((await run(...merge, '--dry-run')).stdout)).toMatchObject({
      inserted: 1,
      updated: 1,
      sample: [{ key: ['A'], cells: [{ column: 'price', old: '1.25', new: '2.50' }] }, { op: 'insert' }],
    });
    expect((await run(...merge)).stdout).toBe('{"inserted":1,"updated":1,"deleted":0}\n');
    expect(await db.rows('SELECT * FROM prices ORDER BY 1')).toEqual([
      ['A', '2.50'],
      ['B', '3.75'],
    ]);
  });

  it('names the flag that settles what stops it, and the row at fault', async () => {
    await db.run('CREATE TABLE days (day date, qty smallint)');
    const stopped = await run('day,qyt\n01/02/2026,1\n', 'days');
    expect(stopped).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/no column for “qyt”.*--skip-unmatched.*--dates dmy/s),
    });
    expect(await run('day,qty\n2026-01-01,1\n2026-01-02,99999\n', 'days')).toMatchObject({
      status: 1,
      stderr: 'Line 3, qty “99999”: qty must be between -32768 and 32767.\nNothing was written.\n',
    });
    expect(await run('day,qyt\n01/02/2026,1\n', 'days', '--skip-unmatched', '--dates', 'mdy')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('“qyt”'),
    });
    expect(await db.rows('SELECT * FROM days')).toEqual([['2026-01-02', null]]);
    expect((await run('', 'days', '--replace')).status).toBe(2);
  });

  it('cancels at Ctrl+C, on the server too', async () => {
    await db.run(`CREATE TABLE slow (id integer); CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(60); RETURN NEW; END $$;
      CREATE TRIGGER nap BEFORE INSERT ON slow FOR EACH ROW WHEN (NEW.id = 2) EXECUTE FUNCTION nap()`);
    const { child, ended } = startDbedit(['import', db.url, 'slow', fileWith('id\n1\n2\n')]);
    const sleepers = async () =>
      (await db.rows(`SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`))
        .length;
    await expect.poll(sleepers, { timeout: 20_000 }).toBe(1);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 1, stderr: 'Cancelled.\nNothing was written.\n' });
    await expect.poll(sleepers).toBe(0);
    expect(await db.rows('SELECT * FROM slow')).toEqual([]);
  });
});
