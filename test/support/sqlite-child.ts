import Sqlite from 'better-sqlite3';

/** The tests' own SQLite connection. It has a process to itself, since the driver crashes Node 20. */

let database: Sqlite.Database | undefined;

function cellText(value: unknown): string | null {
  if (value === null) return null;
  return value instanceof Uint8Array ? `0x${Buffer.from(value).toString('hex')}` : String(value);
}

process.on('message', ({ file, sql, wantsRows }: { file: string; sql: string; wantsRows: boolean }) => {
  try {
    database ??= new Sqlite(file).defaultSafeIntegers();
    if (!wantsRows) database.exec(sql);
    const rows = wantsRows ? (database.prepare(sql).raw().all() as unknown[][]) : [];
    process.send?.({ rows: rows.map((row) => row.map(cellText)) });
  } catch (error) {
    process.send?.({ error: String(error) });
  }
});
