import { readFileSync, writeFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { inRoot } from './system/paths.ts';

/** Built once here, so that a first start only copies it. The sample fills the tables that the framework creates. */
export function buildSample(): void {
  const database = new Sqlite(':memory:');
  for (const script of ['framework/sqlite.sql', 'sample.sql'])
    database.exec(readFileSync(inRoot('resources', script), 'utf8'));
  writeFileSync(inRoot('dist', 'sample.db'), database.serialize());
  database.close();
}
