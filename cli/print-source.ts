import { existsSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { csvField } from '../common/csv.ts';
import { overflowNote } from '../common/export.ts';
import type { Reading } from '../common/sources/reading.ts';
import { XlsxWriter } from '../main/export/xlsx.ts';
import { bufferBytes, fileBytes, readSource, splitCodePage } from '../main/sources/read/read.ts';
import type { CellReader, SourceBytes, SourceTable } from '../main/sources/read/table.ts';
import { EXIT, Exit, tell } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { type Write, withOutput } from './output.ts';
import { type ReadFlags, readOptionsOf, tellReading } from './read-options.ts';
import { type WebFlags, webOf } from './web-options.ts';

export interface ReadCommandFlags extends ReadFlags, WebFlags {
  format: 'json' | 'csv' | 'xlsx';
  out?: string;
  raw?: boolean;
}

type Rows = (string | null)[][];

interface Printer {
  rows(rows: Rows): Promise<void> | undefined;
  end(): Promise<void> | undefined;
}

function printerOf({ format, raw }: ReadCommandFlags, { columns, rowCount }: Reading, write: Write): Printer {
  const names = columns.map(({ name }) => name);
  if (format === 'xlsx') {
    const workbook = new XlsxWriter(write);
    workbook.sheet(
      'Sheet1',
      columns.map(({ name, type }) => ({ label: name, type })),
    );
    const note = overflowNote(rowCount);
    if (note) tell(note);
    return workbook;
  }
  if (format === 'csv') {
    const rows = (all: Rows) =>
      write(all.map((row) => `${row.map((cell) => csvField(cell, !raw)).join(',')}\n`).join(''));
    void rows([names]);
    return { rows, end: () => undefined };
  }
  void write(`{"columns":${JSON.stringify(names)},"rows":[`);
  let separator = '\n';
  return {
    rows(rows) {
      const text = separator + rows.map((row) => JSON.stringify(row)).join(',\n');
      separator = ',\n';
      return write(text);
    },
    end: () => write('\n]}\n'),
  };
}

/** With no database to spell them, booleans are printed as words. */
function readersOf(table: SourceTable, { format }: ReadCommandFlags): CellReader[] {
  return table.reading.columns.map(({ type }, at) =>
    table.readerOf(at, type.kind === 'boolean' && format !== 'xlsx' ? { ...type, booleans: ['false', 'true'] } : type),
  );
}

async function pagesOf(name: string, flags: WebFlags): Promise<SourceBytes[]> {
  if (name === '-') return [bufferBytes('Standard input', await buffer(process.stdin))];
  if (!/^https?:\/\//i.test(name)) return [fileBytes(name)];
  return interruptible((signal) => webOf(flags, name).pages({ url: name, signal }));
}

export async function printSource(source: string, flags: ReadCommandFlags): Promise<void> {
  if (flags.format === 'xlsx' && flags.out === undefined && process.stdout.isTTY)
    throw new Exit(EXIT.usage, 'A workbook cannot be shown on a terminal. Add --out FILE.');
  const { name, encoding } = existsSync(source) ? { name: source } : splitCodePage(source);
  const table = await readSource(await pagesOf(name, flags), { encoding, ...readOptionsOf(flags) });
  tellReading(table.reading);
  const readers = readersOf(table, flags);
  await interruptible((interrupt) =>
    withOutput(flags.out, interrupt, async (write, stop) => {
      const printer = printerOf(flags, table.reading, write);
      for await (const { rows } of table.batches(stop)) {
        for (const row of rows) {
          for (const [at, read] of readers.entries()) {
            const cell = row[at] ?? null;
            const value = cell === null ? null : read(cell);
            if (value !== undefined) row[at] = value;
          }
        }
        await printer.rows(rows);
      }
      await printer.end();
    }),
  );
}
