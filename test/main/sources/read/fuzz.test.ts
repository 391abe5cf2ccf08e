import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvField } from '../../../../common/csv.ts';
import { DbeditError } from '../../../../common/errors.ts';
import { checkInput } from '../../../../common/values/check.ts';
import { CsvParser } from '../../../../main/sources/read/csv-parser.ts';
import { seeded } from '../../../support/seeded.ts';
import { numberCell, read, rowOf, textCell, workbookParts, zipOf } from './support.ts';

const RUNS = seeded(100);
const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
const cell = textOf('a', 'ë', '😀', ',', ';', '"', '\n', '\r', ' ', '1', '=');

function parseInPieces(text: string, separator: string, size: number) {
  const parser = new CsvParser({ separator, keepsEmpty: true });
  const batches = Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
    parser.push(text.slice(at * size, at * size + size), false),
  );
  batches.push(parser.push('', true));
  return { rows: batches.flatMap(({ rows }) => rows), lines: batches.flatMap(({ lines }) => lines) };
}

test('the parser agrees with csv-parse, wherever the pieces are cut', () => {
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 6 });
  fc.assert(
    fc.property(
      table,
      fc.constantFrom(',', ';'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 1, max: 20 }),
      (rows, delimiter, ending, size) => {
        const text = rows
          .map((row) => row.map((each) => csvField(each, false, delimiter)).join(delimiter) + ending)
          .join('');
        const expected = parse(text, { delimiter, record_delimiter: ending, relax_column_count: true });
        expect(parseInPieces(text, delimiter, size).rows).toEqual(expected);
      },
    ),
    RUNS,
  );
});

test('text that breaks the rules reads the same in pieces as whole', () => {
  const outcome = (text: string, size: number) => {
    try {
      return parseInPieces(text, ',', size);
    } catch (error) {
      return String(error);
    }
  };
  fc.assert(
    fc.property(fc.array(cell), fc.integer({ min: 1, max: 9 }), (parts, size) => {
      expect(outcome(parts.join(''), size)).toEqual(outcome(parts.join(''), 1000));
    }),
    RUNS,
  );
});

test('text survives our own CSV export', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.option(cell), { minLength: 1 }), async (texts) => {
      const cells = [...texts, 'plain'];
      const { rows } = await read(`id,text\n${cells.map((text, at) => `${at},${csvField(text, true)}\n`).join('')}`);
      expect(rows.map((row) => row[1])).toEqual(cells);
    }),
    RUNS,
  );
});

/** It is read, with every value fitting its column's type, or refused with a message. */
async function expectSound(content: string | Uint8Array): Promise<void> {
  const reading = await read(content).catch((error: unknown) => {
    if (!(error instanceof DbeditError)) throw error;
  });
  if (!reading) return;
  const { rows, columns, names, rowCount } = reading;
  expect(rows.length).toBe(rowCount);
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
  for (const row of rows) {
    expect(row.length).toBe(columns.length);
    expect(row).not.toContain(undefined);
    for (const [at, column] of columns.entries()) {
      const whole = { ...column, default: null, generated: null } as Parameters<typeof checkInput>[0];
      if (column.type.kind !== 'text') expect(checkInput(whole, row[at] ?? null)).toBeNull();
    }
  }
}

test('every value fits the type inferred for its column', async () => {
  const value = textOf(
    '1',
    '0',
    '12',
    '234',
    '2024',
    '01',
    '.',
    ',',
    '-',
    '/',
    ':',
    ' ',
    '$',
    '%',
    'e',
    'Z',
    '2024-01-02',
    '10:30',
  );
  const short = value.map((text) => text.slice(0, 1 + (text.length % 7) * 3));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(fc.oneof(short, value), { minLength: 30, maxLength: 30 }), { minLength: 1, maxLength: 2 }),
      (rows) => expectSound([rows[0]?.map((_, at) => `c${at}`), ...rows].map((row) => row?.join('\t')).join('\n')),
    ),
    RUNS,
  );
});

const SHEET =
  rowOf(textCell('a'), textCell('b')) +
  rowOf(numberCell('1.5'), numberCell('45322', 1), '<c r="D2" t="s"><v>0</v></c>');
const bookWith = (rows: string) =>
  zipOf(workbookParts([{ name: 'S', rows }], { formats: [14], strings: '<si><t>x</t></si>' }), 0);
const asBytes = (text: string) => Buffer.from(text, 'latin1');

test.each<[string, string, (text: string) => Uint8Array]>([
  ['CSV', 'Title\n\nid;name;day\n1,5;"Zo\xeb ""Z""";31.01.2024\n2;;01.02.2024\n', asBytes],
  ['JSON', '{"data":[{"a":1,"b":{"c":[{"d":"x"},[2]]}},{"a":null,"b":[]}],"rows":[[1,"a"],[2]]}', asBytes],
  ['JSON Lines', '{"a":1,"b":{"c":2}}\n{"a":"x"}\n[1,2]\n', asBytes],
  ['XML', '<?xml version="1.0"?><a><p id="1"><n>x</n><n>&amp;</n></p><p><n k="2">y</n>z</p></a>', asBytes],
  ['HTML', '<table><tr><th colspan=2>a<th rowspan=3>b<tr><td>1<td><table><tr><td>2</table><tr><td>3</table>', asBytes],
  ['a sheet', SHEET, bookWith],
  ['a workbook', Buffer.from(bookWith(SHEET)).toString('latin1'), asBytes],
])('damaged %s is read or refused', async (_, sample, pack) => {
  const place = fc.nat(sample.length);
  const edit = fc.tuple(
    place,
    fc.nat(4),
    fc.oneof(
      textOf('"', '<', '>', '[', '}', ',', '9', '-', '\n', '\0', '\xff'),
      place.map((at) => sample.slice(at, at + 12)),
    ),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) =>
      expectSound(
        pack(edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), sample)),
      ),
    ),
    RUNS,
  );
});
