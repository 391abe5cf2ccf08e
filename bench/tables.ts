import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createDatabase, type EngineName, type TestDatabase } from '../test/support/databases.ts';

export const WIDE_COLUMNS = 1000;
const CELL_BYTES = 50 * 2 ** 20;

function benchScript(engine: EngineName): string {
  const name = `bench.${engine === 'mysql' ? 'mariadb' : engine}.sql`;
  const file = fileURLToPath(new URL(`../../shared/data/${name}`, import.meta.url));
  if (!existsSync(file)) throw new Error(`The benchmark needs ${file}, which is missing.`);
  return readFileSync(file, 'utf8');
}

/** The benchmark table under another name, with another number of rows. */
function resized(script: string, name: string, rows: number): string {
  return script.replaceAll(/\bbench\b/g, name).replace(/(?<=, |_to_|< )1000000(?=\) n|;|\))/, String(rows));
}

/** `bench`, its copies `small` and `huge`, `wide` and `heavy`, in a new database. */
export async function createTables(engine: EngineName, withHuge: boolean): Promise<TestDatabase> {
  const script = benchScript(engine);
  const db = await createDatabase(engine);
  try {
    await db.run(script);
    await db.run(resized(script, 'small', 100));
    if (withHuge) await db.run(resized(script, 'huge', 10_000_000));
    const names = Array.from({ length: WIDE_COLUMNS - 1 }, (_, index) => `c${index + 1}`);
    await db.run(`CREATE TABLE wide (id integer PRIMARY KEY, ${names.map((name) => `${name} integer`)});
      INSERT INTO wide SELECT id, ${names.map((_, index) => `id + ${index}`)} FROM bench WHERE id <= 5000`);
    const text = {
      postgres: `repeat('x', ${CELL_BYTES})`,
      // The server makes no longer value than its packet limit.
      mysql: `REPEAT('x', LEAST(${CELL_BYTES}, @@max_allowed_packet - 1024))`,
      sqlite: `printf('%.*c', ${CELL_BYTES}, 'x')`,
    }[engine];
    await db.run(`CREATE TABLE heavy (id integer PRIMARY KEY, body ${engine === 'mysql' ? 'longtext' : 'text'});
      INSERT INTO heavy VALUES (1, ${text}), (2, 'short')`);
  } catch (error) {
    await db.drop();
    throw error;
  }
  return db;
}
