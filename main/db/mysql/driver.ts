import type { Driver } from '../driver.ts';
import { readCatalog, readRelation, readRoutine } from './catalog.ts';
import { dialect } from './dialect.ts';
import { MysqlSession } from './session.ts';

export const mysql: Driver = {
  dialect,
  connect: (endpoint) => MysqlSession.connect(endpoint),
  async version(session) {
    const version = String((await session.query(['SELECT VERSION()']))[0]?.[0]);
    return `${version.includes('MariaDB') ? 'MariaDB' : 'MySQL'} ${version.split('-')[0]}`;
  },
  catalog: readCatalog,
  relation: readRelation,
  routine: readRoutine,
};
