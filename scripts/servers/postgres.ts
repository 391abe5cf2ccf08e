import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import type { Need } from '../system/debian.ts';
import { findProgram, requireProgram } from '../system/programs.ts';
import { type PrivateServer, startPrivateServer } from './private-server.ts';

export interface PostgresOptions {
  /** As in postgresql.conf. A relative path is taken from the data directory. */
  settings?: Record<string, string>;
  /** The whole of pg_hba.conf. Without it, every local login is trusted. */
  hba?: string;
  /** Name → content, written into the data directory for the server's eyes only. */
  files?: Record<string, string>;
}

/** Debian keeps the server's programs off the PATH, in a folder per version. Newest first. */
function debianFolders(): string[] {
  const base = '/usr/lib/postgresql';
  const versions = existsSync(base) ? readdirSync(base) : [];
  return versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(base, version, 'bin'));
}

export const postgresNeed: Need = {
  debianPackage: 'postgresql',
  met: () => findProgram('initdb', debianFolders()) !== undefined,
};

export function postgresUrl(port: number): string {
  return `postgres://postgres@127.0.0.1:${port}/postgres`;
}

export async function postgresAccepts(port: number): Promise<boolean> {
  const client = new pg.Client({
    host: '127.0.0.1',
    port,
    user: 'postgres',
    database: 'postgres',
    connectionTimeoutMillis: 3000,
  });
  try {
    await client.connect();
    return true;
  } catch {
    return false;
  } finally {
    await client.end();
  }
}

export function startPostgres({ settings, hba, files }: PostgresOptions = {}): Promise<PrivateServer> {
  return startPrivateServer({
    name: 'PostgreSQL',
    files: hba === undefined ? files : { ...files, 'pg_hba.conf': hba },
    stopSignal: 'SIGQUIT',
    initialise: (directory) => [
      requireProgram('initdb', debianFolders()),
      `--pgdata=${directory}`,
      '--username=postgres',
      '--auth=trust',
      '--encoding=UTF8',
      `--locale=${process.platform === 'linux' ? 'C.UTF-8' : 'en_US.UTF-8'}`,
      '--no-sync',
    ],
    serve: (directory, port) => {
      const all = { listen_addresses: '127.0.0.1', unix_socket_directories: directory, ...settings, port };
      const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
      return [requireProgram('postgres', debianFolders()), '-D', directory, ...flags];
    },
    // The server publishes its state in this file, which is what pg_ctl waits on.
    isReady: async (directory) =>
      /^ready/m.test(await readFile(join(directory, 'postmaster.pid'), 'utf8').catch(() => '')),
    url: postgresUrl,
  });
}
