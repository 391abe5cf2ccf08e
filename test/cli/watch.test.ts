import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { dbedit, startDbedit } from '../support/cli.ts';
import { createDatabase, ENGINES } from '../support/databases.ts';
import { startIqFeedServer } from '../support/iqfeed-server.ts';
import { startSocketServer } from '../support/socket-server.ts';

const valuesIn = (text: string) => text.split('\n').flatMap((line) => (line ? [JSON.parse(line).value] : []));

function watching(...args: string[]) {
  const { output, ended, child } = startDbedit(['watch', ...args]);
  const sees = (...values: (string | null)[]) =>
    expect.poll(() => valuesIn(output.stdout), { timeout: 10_000 }).toEqual(values);
  const says = (text: string) => expect.poll(() => output.stderr, { timeout: 10_000 }).toContain(text);
  return { sees, says, ended, child };
}

test.each([
  ['=0.1+0.2', '0.3', ''],
  ['=DATE(2026,12,31)+1', '2027-01-01', ''],
  ['=1+', '#NAME?', 'Expected a value'],
  ['=TOS|LAST!IBM', '#N/A', 'TOS'],
  ['=RTD("quotein.rtd",,"IBM","LAST")', '#N/A', 'feed'],
])('%s prints %s', async (formula, value, said) => {
  const { status, stdout, stderr } = await dbedit(['watch', formula, '--count', '1']);
  expect({ status, stdout }).toEqual({ status: 0, stdout: `${JSON.stringify({ value })}\n` });
  expect(stderr).toContain(said);
});

test('the simulator says what it is, and wrong usage is refused', async () => {
  const { stdout, stderr } = await dbedit(['watch', '=S|LAST!IBM', '--feed', 'S=sim:?rate=100', '--count', '3']);
  expect([valuesIn(stdout), stderr]).toEqual([
    Array(3).fill(expect.stringMatching(/^2\d\d(\.\d\d?)?$/)),
    'These values are simulated.\n',
  ]);
  for (const flags of [
    ['--count', '0'],
    ['--feed', 'ws://127.0.0.1'],
  ])
    expect((await dbedit(['watch', '=1', ...flags])).status).toBe(2);
});

test.each(ENGINES)('it follows a row of %s', async (engine) => {
  const db = await createDatabase(engine);
  onTestFinished(() => db.drop());
  await db.run(
    "CREATE TABLE q (symbol varchar(9) PRIMARY KEY, price decimal(9,2)); INSERT INTO q VALUES ('IBM', 1.25)",
  );
  const watch = watching(
    '=RTD("gartle.rtd",,"db","q","IBM","price")*2',
    '--feed',
    `db=${db.url}`,
    '--interval',
    '30',
    '--count',
    '3',
  );
  await watch.sees('2.5');
  await db.run('UPDATE q SET price = 2');
  await watch.sees('2.5', '4');
  await db.run('DELETE FROM q');
  await watch.sees('2.5', '4', '#N/A');
  expect((await watch.ended).status).toBe(0);
});

test('it follows IQFeed through a loss and a return, until it is interrupted', async () => {
  const server = await startIqFeedServer({ quotes: { IBM: { Last: '150.25' } } });
  onTestFinished(() => server.stop());
  const watch = watching('=RTD("quotein.rtd",,"IBM","LAST","IQ")', '--feed', `IQ=${server.url}`);
  await watch.sees('150.25');
  await server.stop();
  await watch.says('Out of date');
  await server.start();
  await watch.says('Current again');
  server.tick('IBM', { Last: '151' });
  await watch.sees('150.25', '151');
  watch.child.kill('SIGINT');
  expect((await watch.ended).status).toBe(0);
});

test('it follows a WebSocket, and prints every change of a burst', async () => {
  const server = await startSocketServer({ products: { 'BTC-USD': '1' } });
  onTestFinished(() => server.stop());
  const watch = watching('=RTD("quotein.rtd",,"BTC-USD")', '--feed', `CB=${server.url}`, '--count', '3');
  await watch.sees('1');
  for (const price of ['2', '2', '3']) server.tick('BTC-USD', { price });
  await watch.sees('1', '2', '3');
});

test('a value that one process puts reaches another through Redis', async () => {
  const feed = ['--feed', `DESK=${process.env.DBEDIT_TEST_REDIS ?? 'redis://127.0.0.1:6379'}`];
  const symbol = `S${randomUUID().slice(0, 8).toUpperCase()}`;
  const put = (value: number) =>
    dbedit([
      'watch',
      `=RTD("quotein.rtd",,"TYPE=PUT|FEED=DESK|SYMBOL=${symbol}|FIELD=TARGET|VALUE=",${value})`,
      ...feed,
      '--count',
      '1',
    ]);
  expect(valuesIn((await put(250)).stdout)).toEqual(['250']);
  const watch = watching(`=DESK|TARGET!${symbol}`, ...feed, '--count', '2');
  await watch.sees('250');
  await put(251);
  await watch.sees('250', '251');
});

test('with no Redis, a value that is put can be read in the same process', async () => {
  const formula = '=RTD("quotein.rtd",,"TYPE=PUT|FEED=D|SYMBOL=A|FIELD=F|VALUE=7")+D|F!A';
  expect(valuesIn((await dbedit(['watch', formula, '--count', '1'])).stdout)).toEqual(['14']);
});
