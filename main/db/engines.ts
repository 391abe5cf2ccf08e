import type { EngineInfo } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Driver } from './driver.ts';

interface Engine {
  info: EngineInfo;
  /** Loaded on first use, so that starting costs only the driver in use. */
  load(): Promise<Driver>;
}

const ENGINES: Engine[] = [
  {
    info: { id: 'postgres', label: 'PostgreSQL', defaultPort: 5432, schemes: ['postgres', 'postgresql'] },
    load: async () => (await import('./postgres/driver.ts')).postgres,
  },
  {
    info: { id: 'mysql', label: 'MySQL / MariaDB', defaultPort: 3306, schemes: ['mysql', 'mariadb'] },
    load: async () => (await import('./mysql/driver.ts')).mysql,
  },
  {
    info: { id: 'sqlite', label: 'SQLite', defaultPort: null, schemes: ['sqlite', 'file'] },
    load: async () => (await import('./sqlite/driver.ts')).sqlite,
  },
];

export const ENGINE_INFO: EngineInfo[] = ENGINES.map((engine) => engine.info);

/** The engine that opens a bare path. */
export const FILE_ENGINE = 'sqlite';

export function engineOf(id: string): Engine {
  const engine = ENGINES.find(({ info }) => info.id === id);
  if (engine) return engine;
  const known = ENGINE_INFO.map((info) => info.label).join(', ');
  throw new DbeditError('invalid', `This version cannot open “${id}” databases. It opens ${known}.`);
}
