import { fork } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import type { JournalRecord } from '../../../common/workbook.ts';
import { Journal } from '../../../main/workbook/journal.ts';
import { JournalState, recordLines } from '../../../main/workbook/replay.ts';
import { fixture, fixtureContent } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';
import { edits, valuesOf, windowOf } from './records.ts';

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  return { ...real, writeSync: vi.fn(real.writeSync), writeFileSync: vi.fn(real.writeFileSync) };
});
afterEach(() => void vi.resetAllMocks());

const GOOD = fixture('v1/journal.jsonl');

function diskFull(): never {
  throw Object.assign(new Error('full'), { code: 'ENOSPC' });
}

async function start(home: string, smallestToCompact?: number) {
  const journal = new Journal(home, smallestToCompact);
  onTestFinished(() => journal.close());
  const recovery = await journal.start();
  return { ...recovery, journal, append: (...records: JournalRecord[]) => journal.append(recovery.lease, records) };
}

const filesOf = (home: string) => fs.readdirSync(join(home, 'recovery')).map((name) => join(home, 'recovery', name));

/** What a crash at this moment would leave. */
function onDisk(home: string) {
  return filesOf(home).map((path) => valuesOf(JournalState.read(fs.readFileSync(path), path).workbook()));
}

test('version 1 opens whole', async () => {
  const { recovered, notices } = await start(folderWith({ 'recovery/dead.jsonl': GOOD }));
  expect(recovered).toEqual({ workbook: fixtureContent('v1/shop.dbedit'), path: '/books/shop.dbedit', modified: true });
  expect(notices).toEqual([]);
});

test.each([
  ['newer', GOOD.replace('"version":1', '"version":2'), 'newer version'],
  ['damaged in its first line', `x${GOOD}`, 'is damaged'],
  ['of no known kind', 'notes', 'is damaged'],
])('a journal that is %s is reported and left untouched', async (_kind, text, message) => {
  const home = folderWith({ 'recovery/dead.jsonl': text });
  expect(await start(home)).toMatchObject({
    recovered: null,
    notices: [{ message: expect.stringContaining(message) }],
  });
  expect(fs.readFileSync(join(home, 'recovery', 'dead.jsonl'), 'utf8')).toBe(text);
});

test('a damaged line is reported, the others count, and the file is kept', async () => {
  const [before, after] = [
    recordLines([windowOf(['a']), edits('a', { 0: 'x' })]),
    recordLines([edits('a', { 2: 'z' })]),
  ];
  const text = `${new JournalState().bytes()}${before}\0\0\0\n${after}`;
  const home = folderWith({ 'recovery/dead.jsonl': text });
  const { recovered, notices } = await start(home);
  expect(valuesOf(recovered)).toEqual({ a: ['x', 'z'] });
  expect(notices[0]?.message).toContain('Check the pending changes');
  expect(fs.readFileSync(join(home, 'recovery', 'dead.jsonl.damaged'), 'utf8')).toBe(text);
});

test('every acknowledged edit is inherited from a killed process, and none from a living one', async () => {
  const home = folderWith({});
  const child = fork(fileURLToPath(new URL('journal-child.ts', import.meta.url)), [home], { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let acknowledged = 0;
  child.on('message', (count) => {
    acknowledged = Number(count);
  });
  await vi.waitUntil(() => acknowledged > 100, 30_000);
  expect((await start(home)).recovered).toBeNull();
  child.kill('SIGKILL');
  await once(child, 'close');
  const values = valuesOf((await start(home)).recovered).a;
  expect(values?.slice(0, acknowledged)).toEqual(Array.from({ length: acknowledged }, (_, row) => String(row)));
  expect((await start(home)).recovered).toBeNull();
});

test('two dead windows are merged, and only one heir gets them', async () => {
  const home = folderWith({});
  const [first, second] = [await start(home), await start(home)];
  first.append(windowOf(['a']), edits('a', { 0: 'x' }));
  second.append(windowOf(['b']), edits('b', { 0: 'y' }));
  await Promise.all([first.journal.close(), second.journal.close()]);
  const heirs = await Promise.all([start(home), start(home)]);
  const sheets = heirs.flatMap(({ recovered }) => Object.entries(valuesOf(recovered)));
  expect(sheets.sort()).toEqual([
    ['a', ['x']],
    ['b', ['y']],
  ]);
});

test('a new window gets the sheets, less an unfinished group, and the old one can write no more', async () => {
  const home = folderWith({});
  const { journal, append } = await start(home);
  append(windowOf(['a']), edits('a', { 0: 'x' }), edits('a', { 1: 'half' }, { reset: true, continues: true }));
  const { lease, recovered } = await journal.start();
  expect(valuesOf(recovered)).toEqual({ a: ['x'] });
  expect(() => append(edits('a', { 0: 'late' }))).toThrow('open in another window');
  journal.append(lease, [edits('a', { 2: 'y' })]);
  expect(onDisk(home)).toEqual([{ a: ['x', 'y'] }]);
});

test('nothing is written without a lease', () => {
  expect(() => new Journal(folderWith({})).append('', [windowOf([])])).toThrow('open in another window');
});

test('two windows that start at once both get the recovered sheets', async () => {
  const home = folderWith({ 'recovery/dead.jsonl': GOOD });
  const journal = new Journal(home);
  onTestFinished(() => journal.close());
  const starts = await Promise.all([journal.start(), journal.start()]);
  expect(starts.map(({ recovered }) => valuesOf(recovered).s1?.length)).toEqual([3, 3]);
  expect(onDisk(home).map(({ s1 }) => s1?.length)).toEqual([3]);
});

test('compaction bounds the file, and never splits a group', async () => {
  const home = folderWith({});
  const { append } = await start(home, 100);
  append(windowOf(['a']));
  for (let round = 0; round < 200; round++) {
    append(edits('a', { 0: `first ${round}` }, { reset: true, continues: true }));
    append();
    append(edits('a', { 1: `second ${round}` }));
    expect(onDisk(home)).toEqual([{ a: [`first ${round}`, `second ${round}`] }]);
  }
  expect(fs.statSync(filesOf(home)[0] ?? '').size).toBeLessThan(5000);
});

test('a torn append is reported, and made good by the next', async () => {
  const home = folderWith({});
  const { append } = await start(home);
  append(windowOf(['a']), edits('a', { 0: 'saved since', 1: 'this too' }));
  const real = await vi.importActual<typeof fs>('node:fs');
  const half = (file: number, bytes: Buffer, at: number, length: number, position: number) =>
    real.writeSync(file, bytes, at, length >> 1, position);
  vi.mocked(fs.writeSync)
    .mockImplementationOnce(half as typeof fs.writeSync)
    .mockImplementationOnce(diskFull);
  expect(() => append(edits('a', { 0: 'x' }, { reset: true }))).toThrow('the disk is full');
  expect(onDisk(home)).toEqual([{ a: ['saved since', 'this too'] }]);
  append(edits('a', { 2: 'y' }));
  expect(onDisk(home)).toEqual([{ a: ['x', 'y'] }]);
});

test('with the disk full at the start, the inherited file stays until ours is written', async () => {
  const home = folderWith({ 'recovery/dead.jsonl': GOOD });
  vi.mocked(fs.writeFileSync).mockImplementationOnce(diskFull);
  const { notices, append } = await start(home);
  expect(notices[0]?.message).toContain('would not survive a crash');
  expect(onDisk(home).map(({ s1 }) => s1?.length)).toEqual([3]);
  append(edits('s1', { 9: 'x' }));
  expect(onDisk(home).map(({ s1 }) => s1?.length)).toEqual([4]);
});

test('a journal that is deleted under a running window is written again', async () => {
  const home = folderWith({});
  const { append } = await start(home);
  append(windowOf(['a']), edits('a', { 0: 'x' }));
  fs.rmSync(join(home, 'recovery'), { recursive: true });
  append(edits('a', { 1: 'y' }));
  expect(onDisk(home)).toEqual([{ a: ['x', 'y'] }]);
});
