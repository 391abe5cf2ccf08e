import type { Driver } from '../driver.ts';
import { readCatalog, readChildren, readRelation, readSurvey } from './catalog.ts';
import { dialect } from './dialect.ts';
import { expressions } from './expressions.ts';
import { importer } from './importer.ts';
import { SqliteSession } from './session.ts';

export const sqlite: Driver = {
  dialect,
  expressions,
  importer,
  // Each session is a process, which takes about this long to start.
  patienceMs: 150,
  connect: (endpoint) => SqliteSession.connect(endpoint),
  version: async (session) => `SQLite ${String((await session.query(['SELECT sqlite_version()']))[0]?.[0])}`,
  catalog: readCatalog,
  relation: readRelation,
  children: readChildren,
  survey: readSurvey,
  // SQLite has no stored routines.
  routine: () => Promise.resolve(null),
};
