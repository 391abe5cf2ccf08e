import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Connections } from '../../main/connections/connections.ts';
import { serve } from '../../server/serve.ts';
import { parseSettings } from '../../server/settings/read.ts';
import { launchWorker } from './engine.ts';

export interface ServerOptions {
  /** The `DB` of the command. */
  db?: string;
  odata?: boolean;
  settings?: object;
  /** Beside the settings, by relative path. */
  files?: Record<string, string | Buffer>;
  env?: NodeJS.ProcessEnv;
}

/** The real server, in this process, on a free port of loopback. The caller closes it. */
export async function startServer({ db, odata = false, settings = {}, files = {}, env = {} }: ServerOptions) {
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-server-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const logged: string[] = [];
  const keep = (level: string) => (message: string) => void logged.push(`${level}: ${message}`);
  const log = { info: keep('info'), warn: keep('warn'), error: keep('error') };
  const connections = new Connections(join(folder, '.home'), launchWorker);
  try {
    const server = await serve({
      settings: parseSettings(JSON.stringify(settings), 'appsettings.json', env, log),
      database: db === undefined ? undefined : connections.resolve(db),
      host: connections.host,
      folder,
      log,
      odata,
      port: 0,
    });
    /** With `json`, a POST unless told otherwise. */
    const fetchPath = (path: string, { json, ...init }: RequestInit & { json?: unknown } = {}) =>
      fetch(server.url + path, {
        redirect: 'manual',
        ...(json === undefined ? {} : { method: 'POST', body: JSON.stringify(json) }),
        ...init,
        headers: { ...(json === undefined ? {} : { 'content-type': 'application/json' }), ...init.headers },
      });
    return {
      url: server.url,
      urls: server.urls,
      folder,
      logged,
      fetch: fetchPath,
      close: () => server.close().finally(remove),
    };
  } catch (error) {
    remove();
    throw error;
  }
}

export type TestServer = Awaited<ReturnType<typeof startServer>>;
