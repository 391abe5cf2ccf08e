import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toFailure } from '../../../common/errors.ts';
import { readWorkbook, writeWorkbook } from '../../../main/workbook/file.ts';
import { fixture, fixtureContent } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';
import { seeded } from '../../support/seeded.ts';

const GOOD = fixture('v1/shop.dbedit');

function stored(text = GOOD) {
  const folder = folderWith({ 'shop.dbedit': text });
  return { folder, path: join(folder, 'shop.dbedit') };
}

function contentWith(file: string) {
  const content = fixtureContent('v1/shop.dbedit');
  content.connections[0].file = file;
  return content;
}

test('version 1 opens whole, and is written back the same', () => {
  const { folder, path } = stored();
  const { workbook } = readWorkbook(path);
  expect(workbook).toEqual(contentWith(join(folder, 'data', 'shop.db')));
  expect(writeWorkbook(path, workbook, true)).toEqual({ path, status: 'written' });
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(JSON.parse(GOOD));
  expect(readdirSync(folder)).toEqual(['shop.dbedit']);
});

test('panes, parked edits, named values and formulas open whole', () => {
  const { path } = stored(fixture('v1/application.dbedit'));
  expect(readWorkbook(path).workbook).toEqual(fixtureContent('v1/application.dbedit'));
});

test('only a database inside the workbook’s folder is named relative to it', () => {
  const { folder, path } = stored();
  const written = (file: string) => {
    writeWorkbook(path, contentWith(file), true);
    return JSON.parse(readFileSync(path, 'utf8')).connections[0].file;
  };
  expect(written(join(folder, '..odd.db'))).toBe('..odd.db');
  expect(written(join(folder, '..', 'other.db'))).toBe(join(folder, '..', 'other.db'));
});

test.each([
  ['cut short', GOOD.slice(0, 900), 'is damaged'],
  ['missing a comma', GOOD.replace('"version": 1,', '"version": 1'), 'is damaged near line 4'],
  ['newer', GOOD.replace('"version": 1', '"version": 2'), 'newer version'],
  ['of another kind', fixture('v1/settings.json'), 'is not a dbedit workbook'],
  ['holding a number for a value', GOOD.replace('"9007199254740993"', '9007199254740993'), 'sheets.0.edits.0.cells.0'],
  ['without a sheet’s connection', GOOD.replace('"id": "local"', '"id": "other"'), 'sheets.0.connection'],
  ['with one id for two sheets', GOOD.replace('"id": "s2"', '"id": "s1"'), 'sheets.1.id'],
])('a file %s is refused, and never overwritten', (_kind, text, message) => {
  const { path } = stored(text);
  expect(() => readWorkbook(path)).toThrow(message);
  expect(() => writeWorkbook(path, contentWith('/a.db'), true)).toThrow('under another name');
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('a workbook that could not be opened again is not written', () => {
  const { path } = stored();
  expect(() => writeWorkbook(path, { ...contentWith('/a.db'), connections: [] }, true)).toThrow('cannot be saved');
  expect(readFileSync(path, 'utf8')).toBe(GOOD);
});

test('overwriting needs consent for that very file', () => {
  const { folder, path } = stored();
  expect(writeWorkbook(path, contentWith('/a.db'), false)).toEqual({ path, status: 'exists' });
  expect(writeWorkbook(join(folder, 'shop'), contentWith('/a.db'), true)).toEqual({ path, status: 'exists' });
  expect(readFileSync(path, 'utf8')).toBe(GOOD);
});

test('the empty file that a dialog made can be filled', () => {
  const { path } = stored('');
  writeWorkbook(path, contentWith('/a.db'), true);
  expect(readWorkbook(path).workbook).toEqual(contentWith('/a.db'));
});

test('a password that strays into a profile is not written', () => {
  const { path } = stored();
  const content = contentWith('/a.db');
  content.connections[1].password = 'hunter2';
  writeWorkbook(path, content, true);
  expect(readFileSync(path, 'utf8')).not.toContain('hunter2');
});

test('however a workbook is damaged, it opens and can be written again, or is refused by name', () => {
  const { path } = stored();
  const TOKEN = /"(?:[^"\\]|\\.)*"|[\w.-]+|\S/g;
  const whole = fc.constantFrom(GOOD, fixture('v1/application.dbedit')).map((text) => text.match(TOKEN) ?? []);
  const deep = '['.repeat(20_000) + ']'.repeat(20_000);
  const stray = fc.constantFrom('', 'null', '-1', '1e999', '""', '"\\u0000"', '"__proto__"', '[]', '{}', ',', deep);
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(whole, fc.array(fc.tuple(fc.nat(), stray), { minLength: 1, maxLength: 2 }), (tokens, damage) => {
      const strays = new Map(damage.map(([place, text]) => [place % tokens.length, text]));
      writeFileSync(path, tokens.map((token, place) => strays.get(place) ?? token).join(' '));
      let opened: ReturnType<typeof readWorkbook>;
      try {
        opened = readWorkbook(path);
      } catch (error) {
        expect(toFailure(error)).toMatchObject({ code: 'file', message: expect.stringContaining(path) });
        outcomes.add('refused');
        return;
      }
      writeWorkbook(path, opened.workbook, true);
      expect(readWorkbook(path)).toEqual(opened);
      outcomes.add('opened');
    }),
    seeded(300),
  );
  expect([...outcomes].sort()).toEqual(['opened', 'refused']);
});
