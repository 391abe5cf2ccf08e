import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { PrivateServer } from '../../scripts/servers/private-server.ts';
import { PASSWORD, SERVER_ENGINES, startShop } from '../main/network/servers.ts';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';
import { createDatabase, type TestDatabase } from '../support/databases.ts';

let db: TestDatabase;
beforeAll(async () => {
  db = await createDatabase('sqlite');
  await db.run('CREATE TABLE t (n integer); INSERT INTO t VALUES (1)');
});
afterAll(() => db.drop());

function homeWith(...profiles: object[]) {
  const connections = profiles.map((profile, at) => ({ id: `c${at}`, name: 'Shop', engine: 'sqlite', ...profile }));
  return {
    DBEDIT_HOME: folderWith({
      'connections.json': JSON.stringify({ format: 'dbedit-connections', version: 1, connections }),
    }),
  };
}

test('--version and --help go to standard output', async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await dbedit(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect(await dbedit(['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/list.*describe.*query.*apply/s),
  });
  expect(await dbedit(['apply', '--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--dry-run') });
});

test.each([
  'list',
  'query a.db',
  'list a.db more',
  'query a.db t --format xml',
  'query a.db t --param x',
  'qeury a.db t',
  '--browser --port 70000',
  '--colour',
])('“%s” is wrong usage', async (line) => {
  expect(await dbedit(line.split(' '))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('--help'),
  });
});

test.each(['list shpo.db', 'apply shpo.db t -', 'shpo.db', '--browser shpo.db'])(
  '“%s” creates no file',
  async (line) => {
    const cwd = folderWith({});
    const result = await dbedit(line.split(' '), { cwd, env: { DBEDIT_HOME: cwd } });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('shpo.db does not exist') });
    expect(readdirSync(cwd)).toEqual([]);
  },
);

test.each([
  'postgres://ann:my hunter2@db.invalid/shop',
  'postgres://db.invalid/shop?password=hunter2',
  'host=db.invalid password=hunter2',
])('a misplaced %j shows no password', async (address) => {
  const lines = [
    ['list', address],
    ['query', db.url, address],
    ['query', db.url, 't', `--db=${address}`],
    ['apply', db.url, 't', address],
    ['--port', address],
  ];
  for (const line of lines) {
    const { status, stdout, stderr } = await dbedit(line);
    expect(status).toBeGreaterThan(0);
    expect(stdout + stderr).not.toContain('hunter2');
  }
});

test('it runs on the Node that npm runs on', async () => {
  const node = process.env.npm_node_execpath || process.execPath;
  expect(await dbeditJson(['query', db.url, 't'], { node })).toEqual({ columns: ['n'], rows: [['1']] });
});

describe('a saved connection', () => {
  test('is found by its name, even beside a folder of that name', async () => {
    const options = { env: homeWith({ file: db.url }), cwd: folderWith({ 'Shop/notes': '' }) };
    expect((await dbeditJson(['query', 'Shop', 't'], options)).rows).toEqual([['1']]);
  });

  test('is not guessed from two of one name', async () => {
    const result = await dbedit(['list', 'Shop'], { env: homeWith({ file: db.url }, { file: '/other.db' }) });
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Several connections are called “Shop”'),
    });
  });

  test('stays read-only', async () => {
    const options = { env: homeWith({ file: db.url, readOnly: true }), input: '{"delete": [{"row": {"n": 1}}]}' };
    expect(await dbedit(['apply', 'Shop', 't', '-'], options)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('read-only'),
    });
    expect(await db.rows('SELECT n FROM t')).toEqual([['1']]);
  });

  test('in a damaged file is reported as that', async () => {
    const env = { DBEDIT_HOME: folderWith({ 'connections.json': '{' }) };
    expect((await dbedit(['list', 'Shop'], { env })).stderr).toContain('connections.json is damaged');
    expect(await dbeditJson(['list', db.url], { env })).toHaveLength(1);
  });
});

describe.each(SERVER_ENGINES)('a password for %s', (engine) => {
  let server: PrivateServer;
  beforeAll(async () => {
    server = await startShop(engine);
  });
  afterAll(() => server.stop());
  const url = (login: string) => `${engine === 'mysql' ? 'mariadb' : engine}://${login}@127.0.0.1:${server.port}/shop`;

  test('comes from the URL first, and then from DBEDIT_PASSWORD', async () => {
    expect(await dbeditJson(['list', url(`ann:${PASSWORD}`)], { env: { DBEDIT_PASSWORD: 'wrong' } })).toEqual([]);
    const saved = homeWith({ engine, host: '127.0.0.1', port: server.port, user: 'ann', database: 'shop' });
    for (const name of [url('ann'), 'Shop']) {
      expect(await dbeditJson(['list', name], { env: { ...saved, DBEDIT_PASSWORD: PASSWORD } })).toEqual([]);
    }
  });

  test('that is missing or wrong is named, and not shown', async () => {
    const missing = await dbedit(['list', url('ann')], { env: { DBEDIT_PASSWORD: '' } });
    expect(missing).toMatchObject({ status: 1, stderr: expect.stringMatching(/needs a password.*DBEDIT_PASSWORD/) });
    const wrong = await dbedit(['list', url('ann:letmein')]);
    expect(wrong).toMatchObject({ status: 1, stderr: expect.stringContaining('password for “ann” is wrong') });
    expect(wrong.stderr).not.toContain('letmein');
  });
});
