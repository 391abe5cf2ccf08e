import type { Driver } from '../driver.ts';
import { bind, sql } from '../sql.ts';
import { readCatalog, readChildren, readRelation, readSurvey } from './catalog.ts';
import { dialect } from './dialect.ts';
import { expressions } from './expressions.ts';
import { importer } from './importer.ts';
import { readRoutine, streamResults } from './routines.ts';
import { PostgresSession } from './session.ts';

export const postgres: Driver = {
  dialect,
  expressions,
  importer,
  connect: (endpoint) => PostgresSession.connect(endpoint),
  version: async (session) =>
    `PostgreSQL ${String((await session.query(['SHOW server_version']))[0]?.[0]).split(' ')[0]}`,
  catalog: readCatalog,
  relation: readRelation,
  routine: readRoutine,
  children: readChildren,
  survey: readSurvey,
  results: streamResults,
  publish: async (endpoint, options) => (await import('./publish/publisher.ts')).openPublisher(endpoint, options),
  witness: {
    mark: async (session) => String((await session.query(['SELECT txid_current()']))[0]?.[0]),
    async outcome(session, mark) {
      const status = (await session.query(sql`SELECT txid_status(${bind(mark)}::bigint)`))[0]?.[0];
      return status === 'committed' || status === 'aborted' ? status : 'open';
    },
  },
};
