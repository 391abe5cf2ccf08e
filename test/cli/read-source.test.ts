import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../scripts/folder.ts';
import { dbedit, dbeditJson } from '../support/cli.ts';

test('a file is printed in the shape of query, and comes back from a workbook', async () => {
  const cwd = folderWith({ 'a.csv': 'id;zip;price;ok\n1;007;1.234,5;TRUE\n2;;-3;false\n' });
  const table = {
    columns: ['id', 'zip', 'price', 'ok'],
    rows: [
      ['1', '007', '1234.5', 'true'],
      ['2', null, '-3', 'false'],
    ],
  };
  expect(await dbeditJson(['read', 'a.csv;CodePage=1252'], { cwd })).toEqual(table);
  await dbedit(['read', 'a.csv', '--format', 'xlsx', '--out', 'a.xlsx'], { cwd });
  expect(await dbeditJson(['read', 'a.xlsx'], { cwd })).toEqual(table);
});

test('doubts go to standard error with the flags that settle them', async () => {
  const input = Buffer.from('name,day\nZoë,01/02/2024\n', 'latin1');
  const { status, stdout, stderr } = await dbedit(['read', '-', '--format', 'csv'], { input });
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'name,day\nZoë,01/02/2024\n' });
  expect(stderr).toMatch(/--encoding windows-1252.*--dates dmy/s);
  const { rows } = await dbeditJson(['read', '-', '--encoding', '1252', '--dates', 'dmy'], { input });
  expect(rows).toEqual([['Zoë', '2024-02-01']]);
});

test('the pages of a URL are one table', async () => {
  const server = createServer(({ url }, response) => {
    if (url === '/') response.setHeader('Link', '</2>; rel="next"');
    response.end(url === '/' ? '[{"a":1}]' : '[{"a":2,"b":"x"}]');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { rows } = await dbeditJson(['read', `http://127.0.0.1:${(server.address() as AddressInfo).port}/`]);
  expect(rows).toEqual([
    ['1', null],
    ['2', 'x'],
  ]);
});

test('a source that cannot be read prints no rows', async () => {
  expect(await dbedit(['read', 'missing.csv'])).toMatchObject({ status: 1, stdout: '' });
  const cut = await dbedit(['read', '-'], { input: 'a,b\n1,2\n3,"x' });
  expect(cut).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('line 3') });
});
