import { type Chunk, rowsOf } from '../../common/chunk.ts';
import { csvField } from '../../common/csv.ts';
import type { Description } from '../../common/description.ts';
import { overflowNote } from '../../common/export.ts';
import { valueText } from '../../common/values/value.ts';
import { Database } from '../../main/db/database.ts';
import { XlsxWriter } from '../../main/export/xlsx.ts';
import type { LoadSink } from '../../main/query/sink.ts';
import type { Connection } from '../../main/services/kinds.ts';
import { operationsOf } from '../../main/services/operations.ts';
import { chunkToCsv } from '../csv-rows.ts';
import { EXIT, Exit, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { type ObjectOptions, refuseUnknown, serviceQuery, settledQuery, withObject } from '../object.ts';
import { refuseDatabaseFile, type Write, withOutput } from '../output.ts';

export interface QueryOptions extends ObjectOptions {
  format: 'json' | 'csv' | 'xlsx';
  out?: string;
  raw?: boolean;
}

interface Layout {
  head(names: string[]): string;
  rows(chunk: Chunk): string | Buffer;
  foot: string;
}

function jsonLayout(): Layout {
  let separator = '\n';
  return {
    head: (names) => `{"columns":${JSON.stringify(names)},"rows":[`,
    rows(chunk) {
      const text =
        separator +
        rowsOf(chunk)
          .map((row) => JSON.stringify(row.map(valueText)))
          .join(',\n');
      separator = ',\n';
      return text;
    },
    foot: '\n]}\n',
  };
}

function csvLayout(guard: boolean): Layout {
  return {
    head: (names) => `${names.map((name) => csvField(name, guard)).join(',')}\n`,
    rows: (chunk) => chunkToCsv(chunk, guard),
    foot: '',
  };
}

/** Takes a load's rows, and then `end`. */
type Printer = LoadSink & { end(): Promise<void> | undefined };

function textPrinter(layout: Layout, write: Write): Printer {
  return {
    describe: ({ columns }: Description) => void write(layout.head(columns.map((column) => column.name))),
    chunk: (chunk: Chunk) => write(layout.rows(chunk)),
    end: () => write(layout.foot),
  };
}

function xlsxPrinter(write: Write): Printer {
  const workbook = new XlsxWriter(write);
  let rowCount = 0;
  return {
    describe: ({ name, columns }) =>
      workbook.sheet(
        name,
        columns.map(({ name: label, type }) => ({ label, type })),
      ),
    chunk(chunk) {
      const rows = rowsOf(chunk);
      rowCount += rows.length;
      // A failure comes again from `end`, where it can be caught.
      return workbook.rows(rows)?.catch(() => {});
    },
    async end() {
      await workbook.end();
      const note = overflowNote(rowCount);
      if (note) tell(note);
    },
  };
}

export async function query(connection: Connection, name: string, options: QueryOptions): Promise<void> {
  if (options.out !== undefined && connection instanceof Database) refuseDatabaseFile(connection, options.out);
  if (options.format === 'xlsx' && options.out === undefined && process.stdout.isTTY)
    throw new Exit(EXIT.usage, 'A workbook cannot be shown on a terminal. Add --out FILE.');
  const settled =
    connection instanceof Database
      ? await withObject(connection, name, options, { for: 'rows' }, async (opened) => {
          refuseUnknown(opened, options.param);
          return settledQuery(opened);
        })
      : await serviceQuery(connection, name, options);
  const layout = options.format === 'csv' ? csvLayout(!options.raw) : jsonLayout();
  await interruptible((interrupt) =>
    withOutput(options.out, interrupt, async (write, stop) => {
      const printer = options.format === 'xlsx' ? xlsxPrinter(write) : textPrinter(layout, write);
      await operationsOf(connection).load({ ...settled, bare: true, quick: true }, printer, stop);
      await printer.end();
    }),
  );
}
