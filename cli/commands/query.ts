import { existsSync, statSync } from 'node:fs';
import type { Description } from '../../common/catalog.ts';
import { type Chunk, rowsOf } from '../../common/chunk.ts';
import { csvField } from '../../common/csv.ts';
import { valueText } from '../../common/values/value.ts';
import type { Database } from '../../main/db/database.ts';
import { loadRows } from '../../main/query/load.ts';
import { chunkToCsv } from '../csv-rows.ts';
import { EXIT, Exit } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { withOutput } from '../output.ts';
import { type ObjectOptions, objectFor } from './catalog.ts';

export interface QueryOptions extends ObjectOptions {
  format: 'json' | 'csv';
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

function sameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
  return first.dev === second.dev && first.ino === second.ino;
}

export async function query(database: Database, name: string, options: QueryOptions): Promise<void> {
  if (sameFile(options.out ?? '', database.profile.file ?? '')) {
    throw new Exit(EXIT.usage, '--out names the database itself. Name another file.');
  }
  const { target } = await objectFor(database, name, options);
  const source = { kind: 'object' as const, ...(target ?? { schema: null, name }) };
  const layout = options.format === 'csv' ? csvLayout(!options.raw) : jsonLayout();
  await interruptible((interrupt) =>
    withOutput(options.out, interrupt, async (write, stop) => {
      const sink = {
        describe: ({ columns }: Description) => void write(layout.head(columns.map((column) => column.name))),
        chunk: (chunk: Chunk) => write(layout.rows(chunk)),
      };
      await loadRows(database, { source }, sink, stop);
      await write(layout.foot);
    }),
  );
}
