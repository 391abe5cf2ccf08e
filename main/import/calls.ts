import type { InputOf } from '../../common/api.ts';
import { cancelled, DbeditError } from '../../common/errors.ts';
import type { Cells, FirstRows, IMPORT_INPUTS } from '../../common/import/api.ts';
import type { Answers, Services } from '../calls.ts';
import type { Database } from '../db/database.ts';
import type { SourceTable } from '../sources/read/table.ts';
import type { ImportOptions } from './import.ts';
import { sheetSource } from './sheet-source.ts';

const SHOWN_ROWS = 5;
const SHOWN_CHARACTERS = 200;
/** A window that is reloaded never closes its sources. */
const MOST_KEPT = 3;

async function firstRows(source: SourceTable, signal: AbortSignal): Promise<FirstRows> {
  const rows: Cells[] = [];
  const lines: number[] = [];
  for await (const batch of source.batches(signal)) {
    const wanted = SHOWN_ROWS - rows.length;
    rows.push(...batch.rows.slice(0, wanted));
    lines.push(...batch.lines.slice(0, wanted));
    if (rows.length === SHOWN_ROWS) break;
  }
  return { rows: rows.map((row) => row.map((cell) => cell?.slice(0, SHOWN_CHARACTERS) ?? null)), lines };
}

export function importCalls({ databases, tasks, web }: Services): Answers<keyof typeof IMPORT_INPUTS> {
  const sources = new Map<string, SourceTable>();

  const open = async ({ source }: InputOf<'import.read'>, signal: AbortSignal): Promise<SourceTable> => {
    if ('sheet' in source) return sheetSource(source.sheet);
    const { fileBytes, readSource } = await import('../sources/read/read.ts');
    const { address, options } = source;
    const pages = /^https?:\/\//i.test(address) ? await web.pages({ url: address, signal }) : [fileBytes(address)];
    return readSource(pages, options, signal);
  };

  const job =
    <T>(
      work: (
        engine: typeof import('./import.ts'),
      ) => (
        database: Database,
        source: SourceTable,
        request: InputOf<'import.run'>['request'],
        options: ImportOptions,
      ) => Promise<T>,
    ) =>
    ({ task: taskId, id, connection, request }: InputOf<'import.run'>): Promise<T> =>
      tasks.run(taskId, (task) => {
        const source = sources.get(id);
        if (!source) throw new DbeditError('invalid', 'The source is no longer open. Read it again.');
        const onProgress = (fraction: number): void => {
          task.progress = Math.max(fraction, task.progress ?? 0);
        };
        return databases.holding(connection, async (database) =>
          work(await import('./import.ts'))(database, source, request, { signal: task.signal, onProgress }),
        );
      });

  return {
    'import.read': (input) =>
      tasks.run(input.task, async ({ signal }) => {
        const source = await open(input, signal);
        const first = await firstRows(source, signal);
        if (signal.aborted) throw cancelled();
        sources.delete(input.id);
        for (const id of [...sources.set(input.id, source).keys()].slice(0, -MOST_KEPT)) sources.delete(id);
        return { reading: source.reading, ...first };
      }),
    'import.plan': job(({ describeImport }) => describeImport),
    'import.check': job(({ previewImport }) => previewImport),
    'import.run': job(({ runImport }) => runImport),
    'import.close': ({ id }) => void sources.delete(id),
  };
}
