import { Connections } from '../main/connections/connections.ts';
import type { Database } from '../main/db/database.ts';
import { forkLauncher } from '../main/db/fork-launcher.ts';
import type { Installation } from '../main/installation.ts';
import { type Connection, connectTo } from '../main/services/kinds.ts';
import { databaseOf } from '../main/services/operations.ts';
import { homeFolder } from '../main/storage/home.ts';
import { withSecrets } from './secrets.ts';

async function open(connections: Connections, address: string): Promise<Connection> {
  const { profile, secrets } = connections.resolve(address);
  const { DBEDIT_TOKEN } = process.env;
  if (profile.url !== undefined) {
    const { web } = connections.host.outside;
    web.signInAdvice = 'Put a user and password in the URL, or a bearer token in DBEDIT_TOKEN.';
    if (DBEDIT_TOKEN) web.useBearer(profile.url, DBEDIT_TOKEN);
  }
  return withSecrets(secrets, (known) => connectTo(profile, known, connections.host));
}

export interface ConnectOptions {
  /** Approves, for this run, the files and hosts that the configuration names. */
  trust?: boolean;
}

/** Opens `DB` for one command. */
export async function withConnection(
  installation: Installation,
  address: string,
  work: (connection: Connection) => Promise<void>,
  { trust }: ConnectOptions = {},
): Promise<void> {
  const connections = new Connections(homeFolder(), forkLauncher(installation.workerScript));
  connections.host.outside.trusted = trust;
  const connection = await open(connections, address);
  try {
    await work(connection);
  } finally {
    await connection.close();
  }
}

/** For a command that needs SQL. */
export function withDatabase(
  installation: Installation,
  address: string,
  work: (database: Database) => Promise<void>,
  options?: ConnectOptions,
): Promise<void> {
  return withConnection(installation, address, (connection) => work(databaseOf(connection)), options);
}
