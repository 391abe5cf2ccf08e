import type { Driver } from '../driver.ts';
import { readCatalog, readChildren, readRelation } from './catalog.ts';
import { dialect } from './dialect.ts';
import { expressions } from './expressions.ts';
import { importer } from './importer.ts';
import { readRoutine } from './routines.ts';
import { MysqlSession } from './session.ts';
import { readSurvey } from './survey.ts';

export const mysql: Driver = {
  dialect,
  expressions,
  importer,
  connect: (endpoint) => MysqlSession.connect(endpoint),
  async version(session) {
    const version = String((await session.query(['SELECT VERSION()']))[0]?.[0]);
    return `${version.includes('MariaDB') ? 'MariaDB' : 'MySQL'} ${version.split('-')[0]}`;
  },
  catalog: readCatalog,
  relation: readRelation,
  routine: readRoutine,
  children: readChildren,
  survey: readSurvey,
};
