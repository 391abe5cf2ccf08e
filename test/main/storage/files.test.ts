import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { decodeText, readText, writeAtomically } from '../../../main/storage/files.ts';
import { folderWith } from '../../scripts/folder.ts';

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  return { ...real, writeFileSync: vi.fn(real.writeFileSync) };
});

const TEXT = '{"name": "Zoë 😀"}';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16LE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
])('reads %s', (_name, bytes) => {
  expect(decodeText(bytes, 'a.json')).toBe(TEXT);
});

test('refuses a code page rather than guess it', () => {
  expect(() => decodeText(Buffer.from('"Zoë"', 'latin1'), 'a.json')).toThrow('a.json is not UTF-8 text');
});

test('says why a file cannot be read or written', () => {
  const folder = folderWith({ file: '' });
  expect(() => readText(join(folder, 'none'))).toThrow('does not exist');
  expect(() => readText(folder)).toThrow('it is a folder');
  expect(() => writeAtomically(join(folder, 'none', 'a'), '')).toThrow('does not exist');
  expect(() => writeAtomically(join(folder, 'file', 'a'), '')).toThrow('does not exist');
});

test('a replaced file keeps its permissions, and a link stays a link', () => {
  const folder = folderWith({ real: 'old' });
  const [real, link] = [join(folder, 'real'), join(folder, 'link')];
  fs.chmodSync(real, 0o666);
  fs.symlinkSync(real, link);
  writeAtomically(link, 'new');
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect([readText(real), fs.statSync(real).mode & 0o777]).toEqual(['new', 0o666]);
  expect(fs.readdirSync(folder)).toEqual(['link', 'real']);
});

test('a write that fails half way leaves the old file and nothing else', async () => {
  const folder = folderWith({ file: 'old' });
  const real = await vi.importActual<typeof fs>('node:fs');
  vi.mocked(fs.writeFileSync)
    .mockImplementationOnce(real.writeFileSync)
    .mockImplementationOnce((path) => {
      real.writeFileSync(path, 'ne');
      throw Object.assign(new Error('full'), { code: 'ENOSPC' });
    });
  expect(() => writeAtomically(join(folder, 'file'), 'new')).toThrow('the disk is full');
  expect([fs.readdirSync(folder), readText(join(folder, 'file'))]).toEqual([['file'], 'old']);
});
