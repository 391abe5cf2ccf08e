import { expect, test } from 'vitest';
import type { RowsStep } from '../../common/api.ts';
import { packRows } from '../../common/chunk.ts';
import { apiOver } from '../../common/transport.ts';
import { setCriteria } from '../../renderer/sheet/criteria.ts';
import { loadSheet } from '../../renderer/sheet/loading.ts';
import { breathe, runJob } from '../../renderer/sheet/run-job.ts';
import { named, tableOf } from '../common/sheet/support.ts';
import { shown, unloadedSheet } from './support.ts';

const END: RowsStep = { chunk: null, partial: false, changed: 0 };
const chunkOf = (...cells: string[]): RowsStep => ({
  chunk: packRows(
    cells.map((cell) => [cell]),
    1,
  ),
});

/** A sheet whose rows arrive when the test says so. */
function fedSheet() {
  const waiting: ((step: RowsStep) => void)[] = [];
  const server = { isDown: false };
  const api = apiOver(async (name) => {
    if (name === 'rows.next') return { result: await new Promise((resolve) => waiting.push(resolve)) };
    if (server.isDown) return { failure: { code: 'disconnected', message: 'The server is down.' } };
    return { result: tableOf([named('s', 'text')]) };
  });
  async function feed(step: RowsStep) {
    while (waiting.length === 0) await breathe();
    waiting.shift()?.(step);
    await breathe();
  }
  return { sheet: unloadedSheet(api), feed, server };
}

test('a sort that is under way when the last rows arrive leaves none out', async () => {
  const { sheet, feed } = fedSheet();
  const loading = loadSheet(sheet);
  await feed(chunkOf('b'));
  let ended = false;
  const sort = [{ column: 's', descending: false }];
  sheet.set({ layout: { ...sheet.state.layout, criteria: { ...sheet.state.layout.criteria, sort } } });
  const sorting = sheet.perform('Sorting', function* () {
    while (!ended) yield;
    sheet.refresh({}, Uint32Array.of(0));
  });
  await feed(chunkOf('a'));
  await feed(END);
  ended = true;
  await Promise.all([loading, sorting]);
  expect(shown(sheet)).toEqual([['a'], ['b']]);
});

test('a filter set during a load applies to the later rows too', async () => {
  const { sheet, feed } = fedSheet();
  const loading = loadSheet(sheet);
  await feed(chunkOf('a', 'b'));
  await setCriteria(sheet, { search: 'a' });
  await feed(chunkOf('ab', 'c'));
  await feed(END);
  await loading;
  expect(shown(sheet)).toEqual([['a'], ['ab']]);
});

test('a reload of an empty table does not lose the edit that is under way', async () => {
  const { sheet, feed } = fedSheet();
  await Promise.all([loadSheet(sheet), feed(END)]);
  const loading = loadSheet(sheet);
  let ended = false;
  const editing = sheet.edit(function* ({ data }, draft) {
    draft.set(data.nextRow, named('s', 'text'), { value: 'mine' });
    while (!ended) yield;
    return undefined;
  });
  await feed(END);
  ended = true;
  await Promise.all([loading, editing]);
  expect(shown(sheet)).toEqual([['mine']]);
});

test('rows of an interrupted load are marked as a part when the next load fails', async () => {
  const { sheet, feed, server } = fedSheet();
  const first = loadSheet(sheet);
  await feed(chunkOf('a'));
  server.isDown = true;
  await Promise.all([first, loadSheet(sheet), feed(END)]);
  expect(sheet.state).toMatchObject({ part: 'stopped', failure: { code: 'disconnected' } });
});

test('a job that was cancelled while it waited does not start', async () => {
  const job = (function* () {
    yield;
  })();
  await expect(runJob(job, { signal: AbortSignal.abort() })).rejects.toThrow();
});
