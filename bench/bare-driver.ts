/** A process that does the work with the driver alone, and prints the milliseconds that it took once connected. */
import type { EngineName } from '../test/support/databases.ts';

interface Bare {
  /** Rows as arrays of unparsed text. */
  read(sql: string): Promise<unknown[]>;
  /** A statement with two parameters, written `?`. */
  run(sql: string, values?: number[]): Promise<unknown>;
}

async function connect(engine: EngineName, url: string): Promise<Bare> {
  if (engine === 'postgres') {
    const { default: pg } = await import('pg');
    const client = new pg.Client({ connectionString: url, types: { getTypeParser: () => (text: string) => text } });
    await client.connect();
    return {
      read: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
      run: (sql, values) => client.query(sql.replace('?', '$1').replace('?', '$2'), values),
    };
  }
  if (engine === 'mysql') {
    const { createConnection } = await import('mysql2/promise');
    const asText = { dateStrings: true, supportBigNumbers: true, bigNumberStrings: true };
    const connection = await createConnection({ uri: url, rowsAsArray: true, ...asText });
    return {
      read: async (sql) => (await connection.query(sql))[0] as unknown[],
      run: (sql, values) => (values ? connection.execute(sql, values) : connection.query(sql)),
    };
  }
  const { default: Sqlite } = await import('better-sqlite3');
  const database = new Sqlite(url);
  return {
    read: async (sql) => database.prepare(sql).raw().all(),
    run: async (sql, values = []) => database.prepare(sql).run(values),
  };
}

const [engine, url = '', work] = process.argv.slice(2);
const bare = await connect(engine as EngineName, url);
const start = performance.now();
if (work === 'read') {
  await bare.read('SELECT * FROM bench');
} else {
  await bare.run('BEGIN');
  for (let id = 1; id <= 10_000; id++) await bare.run('UPDATE bench SET qty = ? WHERE id = ?', [(start % 97) | 0, id]);
  await bare.run('COMMIT');
}
process.stdout.write(String(performance.now() - start), () => process.exit());
