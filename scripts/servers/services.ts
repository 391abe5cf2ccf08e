import { mariaDbAccepts, mariaDbUrl, startMariaDb } from './mariadb.ts';
import { postgresAccepts, postgresUrl, startPostgres } from './postgres.ts';
import type { PrivateServer } from './private-server.ts';
import { redisAccepts, redisUrl, startRedis } from './redis.ts';

export interface Service {
  /** The variable that gives the tests its URL. */
  readonly variable: string;
  readonly usualPort: number;
  url(port: number): string;
  accepts(port: number): Promise<boolean>;
  start(): Promise<PrivateServer>;
}

export const services: readonly Service[] = [
  {
    variable: 'DBEDIT_TEST_POSTGRES',
    usualPort: 5432,
    url: postgresUrl,
    accepts: postgresAccepts,
    start: startPostgres,
  },
  { variable: 'DBEDIT_TEST_MYSQL', usualPort: 3306, url: mariaDbUrl, accepts: mariaDbAccepts, start: startMariaDb },
  { variable: 'DBEDIT_TEST_REDIS', usualPort: 6379, url: redisUrl, accepts: redisAccepts, start: startRedis },
];

/**
 * Calls `work` with `env` plus a URL for each service: the one already there, or else that of a
 * running server, or else that of a private one, which is stopped afterwards.
 */
export async function withServices(
  wanted: readonly Service[],
  env: NodeJS.ProcessEnv,
  work: (env: NodeJS.ProcessEnv) => Promise<void>,
): Promise<void> {
  const urls: NodeJS.ProcessEnv = {};
  const started: PrivateServer[] = [];
  try {
    for (const service of wanted.filter(({ variable }) => !env[variable])) {
      const server = (await service.accepts(service.usualPort)) ? undefined : await service.start();
      if (server) started.push(server);
      urls[service.variable] = server?.url ?? service.url(service.usualPort);
      console.error(`${service.variable}=${urls[service.variable]} (${server ? 'private' : 'already running'})`);
    }
    await work({ ...env, ...urls });
  } finally {
    await Promise.all(started.map((server) => server.stop()));
  }
}
