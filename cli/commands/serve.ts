import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Connections } from '../../main/connections/connections.ts';
import { forkLauncher } from '../../main/db/fork-launcher.ts';
import type { Installation } from '../../main/installation.ts';
import { decodeText, readText } from '../../main/storage/files.ts';
import { homeFolder } from '../../main/storage/home.ts';
import { hashPassword } from '../../server/auth/passwords.ts';
import type { Server } from '../../server/host/host.ts';
import type { Log } from '../../server/log.ts';
import { type SiteOptions, serve } from '../../server/serve.ts';
import { parseSettings } from '../../server/settings/read.ts';
import { EXIT, Exit, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { askSecret, withSecrets } from '../secrets.ts';

export interface ServeOptions {
  odata: boolean;
  config?: string;
  port?: number;
  hash?: boolean;
}

const DEFAULT_SETTINGS = 'appsettings.json';
/** How long the pools may take to close, past `ShutdownTimeout`. */
const CLOSING_MS = 3000;

const log: Log = { info: tell, warn: (text) => tell(`Warning: ${text}`), error: (text) => tell(`Error: ${text}`) };

async function printHash(): Promise<void> {
  const password = process.stdin.isTTY
    ? await askSecret('Password: ')
    : decodeText(await buffer(process.stdin), 'The password').replace(/\r?\n$/, '');
  if (!password) throw new Exit(EXIT.usage, 'The password is empty. Type one, or give it on standard input.');
  process.stdout.write(`${await hashPassword(password)}\n`);
}

/** Asks for the secrets of the command line's database, if those are what it lacks. */
function start(options: SiteOptions): Promise<Server> {
  const { database } = options;
  if (!database || database.profile.file) return serve(options);
  return withSecrets(database.secrets, (secrets) => serve({ ...options, database: { ...database, secrets } }));
}

export async function serveCommand(
  installation: Installation,
  address: string | undefined,
  { odata, config, port, hash }: ServeOptions,
): Promise<void> {
  if (hash) return printHash();
  const file = config ?? (existsSync(DEFAULT_SETTINGS) ? DEFAULT_SETTINGS : undefined);
  const settings = parseSettings(file === undefined ? '' : readText(file), file ?? '', process.env, log);
  if (address === undefined && Object.keys(settings.ConnectionStrings).length === 0 && !settings.StaticFiles.Enabled)
    throw new Exit(
      EXIT.usage,
      `Name a database: dbedit serve DB, or ConnectionStrings in ${file ?? DEFAULT_SETTINGS}.`,
    );
  const connections = new Connections(homeFolder(), forkLauncher(installation.workerScript));
  const database = address === undefined ? undefined : connections.resolve(address);
  const settingsFile = file && resolve(file);
  const folder = settingsFile ? dirname(settingsFile) : process.cwd();
  const server = await start({ settings, settingsFile, folder, database, host: connections.host, log, odata, port });
  await interruptible(async (signal) => {
    process.stdout.write(`${server.urls.join('\n')}\n`);
    await once(signal, 'abort');
  });
  // A database that has stopped answering must not keep the process alive.
  setTimeout(() => process.exit(EXIT.failed), settings.ShutdownTimeout + CLOSING_MS).unref();
  await server.close();
}
