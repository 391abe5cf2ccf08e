import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { type Need, program } from '../system/debian.ts';
import { requireProgram } from '../system/programs.ts';
import { firstReply } from './ports.ts';
import { type PrivateServer, startPrivateServer } from './private-server.ts';

export interface MariaDbOptions {
  /** More options for mariadbd. A relative path is taken from the data directory. */
  args?: string[];
  /** Name → content, written into the data directory for the server's eyes only. */
  files?: Record<string, string>;
}

export const mariaDbNeed: Need = program('mariadb-install-db', 'mariadb-server');

export function mariaDbUrl(port: number): string {
  return `mysql://root@127.0.0.1:${port}/`;
}

export async function mariaDbAccepts(port: number): Promise<boolean> {
  try {
    const connection = await createConnection({ host: '127.0.0.1', port, user: 'root', connectTimeout: 3000 });
    await connection.end();
    return true;
  } catch {
    return false;
  }
}

/** The first option has to be --no-defaults, which keeps the machine's own configuration out. */
function storageOptions(directory: string): string[] {
  return ['--no-defaults', `--datadir=${directory}`, `--tmpdir=${directory}`, '--innodb-log-file-size=32M'];
}

export function startMariaDb({ args = [], files }: MariaDbOptions = {}): Promise<PrivateServer> {
  return startPrivateServer({
    name: 'MariaDB',
    files,
    stopSignal: 'SIGKILL',
    initialise: (directory) => [
      requireProgram('mariadb-install-db'),
      ...storageOptions(directory),
      '--auth-root-authentication-method=normal',
      '--skip-test-db',
    ],
    serve: (directory, port) => [
      requireProgram('mariadbd'),
      ...storageOptions(directory),
      `--socket=${join(directory, 'mariadb.sock')}`,
      '--bind-address=127.0.0.1',
      // As Debian configures it. The built-in default is latin1.
      '--character-set-server=utf8mb4',
      ...args,
      `--port=${port}`,
    ],
    isReady: async (_directory, port) => (await firstReply(port)) !== '',
    url: mariaDbUrl,
  });
}
