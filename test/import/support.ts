import { afterAll, beforeAll } from 'vitest';
import type { ImportPreview, ImportRequest, ImportResult } from '../../common/import/plan.ts';
import { placeOfProblem } from '../../common/import/words.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import { Connections } from '../../main/connections/connections.ts';
import { Database } from '../../main/db/database.ts';
import { describeImport, type ImportOptions, previewImport, runImport } from '../../main/import/import.ts';
import { bufferBytes, readSource } from '../../main/sources/read/read.ts';
import { createDatabase, type EngineName, type TestDatabase } from '../support/databases.ts';
import { launchWorker, startEngine } from '../support/engine.ts';

type More = Partial<ImportRequest> & ImportOptions & { read?: ReadOptions; on?: Database };

/** One database for a suite, with ways to import delimited text into it. */
export function importing(engine: EngineName) {
  const host = startEngine();
  const opened: Database[] = [];
  const state = {} as { db: TestDatabase; database: Database };
  const open = async (url: string, readOnly = false): Promise<Database> => {
    const connections = new Connections(host.home, launchWorker);
    const { profile, secrets } = connections.resolve(url);
    opened.push(await Database.open({ ...profile, readOnly }, secrets, connections.host));
    return opened.at(-1) as Database;
  };
  beforeAll(async () => {
    state.db = await createDatabase(engine);
    state.database = await open(state.db.url);
  });
  afterAll(async () => {
    for (const database of opened) await database.close();
    await host.close();
    await state.db.drop();
  });
  const using =
    <T>(work: (...inputs: Parameters<typeof runImport>) => Promise<T>) =>
    async (
      job: ImportRequest['job'],
      name: string,
      text: string,
      { read = {}, on, signal, onProgress, ...more }: More = {},
    ) => {
      const source = await readSource([bufferBytes('test.csv', Buffer.from(text))], read);
      return work(
        on ?? state.database,
        source,
        { job, table: { schema: state.db.schema, name }, ...more },
        { signal, onProgress },
      );
    };
  const tables = async (): Promise<string[]> => {
    const { objects } = await state.database.use((session) => state.database.driver.catalog(session));
    return objects.filter(({ schema }) => schema === state.db.schema).map(({ name }) => name);
  };
  return {
    state,
    open,
    tables,
    sql: (script: string) => state.db.run(script.replaceAll('AUTO_ID', state.db.autoId)),
    /** Each row as its values between bars. */
    rows: async (select: string) =>
      (await state.db.rows(select)).map((row) => row.map((cell) => cell ?? 'NULL').join('|')),
    plan: using(describeImport),
    preview: using(previewImport),
    run: using(runImport),
  };
}

/** A refusal's lines, as the command prints them. */
export function faults(result: ImportResult | ImportPreview): string[] {
  if (result.status !== 'refused') return [result.status];
  return result.problems.map((problem) => [placeOfProblem(problem), problem.message].filter(Boolean).join(': '));
}

export function numbered(count: number, line: (number: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join('');
}
