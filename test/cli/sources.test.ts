import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { configure, entry, rule, SHOP } from '../main/config/app.ts';
import { restServer } from '../main/sources/support.ts';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';
import { createDatabase } from '../support/databases.ts';

async function shop(...rows: Parameters<typeof configure>[1]) {
  const db = await createDatabase('postgres');
  onTestFinished(() => db.drop());
  await db.run(`${SHOP(db)}; CREATE TABLE days (id int PRIMARY KEY, day date)`);
  await configure(db, rows);
  return db;
}

test('a TEXT object needs --trust, and is merged once a flag has settled its dates', async () => {
  const db = await shop(entry('feed', { type: 'TEXT', code: 'feed.csv', insert: 'days' }));
  const cwd = folderWith({});
  writeFileSync(join(cwd, 'feed.csv'), 'id,day\n1,01/02/2026\n');
  expect(await dbedit(['query', db.url, 'feed'], { cwd })).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/feed\.csv needs your approval\. Add --trust/),
  });
  const doubtful = await dbedit(['query', db.url, 'feed', '--trust'], { cwd });
  expect([JSON.parse(doubtful.stdout).rows, doubtful.stderr]).toEqual([
    [['1', '01/02/2026']],
    expect.stringContaining('--dates dmy'),
  ]);
  const merge = ['apply', db.url, 'feed', '-', '--trust'];
  expect((await dbedit(merge, { cwd, input: '{}' })).status).toBe(1);
  expect(await dbeditJson([...merge, '--dates', 'dmy'], { cwd, input: '{}' })).toMatchObject({ inserted: 1 });
  expect(await db.rows('SELECT * FROM days')).toEqual([['1', '2026-02-01']]);
}, 30_000);

test('describe, run and apply reach a site only with --trust', async () => {
  const server = await restServer({ items: [{ id: 1, name: 'saw' }] });
  const update = 'PUT {$url}/{id}\n\n{@json_row_values}';
  const db = await shop(
    entry('items', { type: 'HTTP', code: `${server.url}/items`, update }),
    rule('t', 'Actions', { name: 'Find', type: 'HTTP', code: `${server.url}/items?name={name}`, target: '_popup' }),
  );
  const find = ['run', db.url, 't', 'Find', '--row', '{"id":1}'];
  const input = '{"update":[{"row":{"id":1},"set":{"name":"axe"}}]}';
  expect((await dbedit(find)).status).toBe(1);
  expect((await dbedit(['apply', db.url, 'items', '-'], { input })).status).toBe(1);
  expect((await dbeditJson(['describe', db.url, 'items'])).warnings.join()).toContain('--trust');
  expect(server.requests).toEqual([]);
  expect((await dbeditJson([...find, '--trust'])).rows).toEqual([['1', 'saw']]);
  expect((await dbeditJson(['describe', db.url, 'items', '--trust'])).save).toMatchObject({
    mode: 'web',
    update: true,
  });
  expect((await dbedit(['apply', db.url, 'items', '-', '--trust'], { input })).status).toBe(0);
  expect(server.data().items).toEqual([{ id: 1, name: 'axe' }]);
}, 30_000);
