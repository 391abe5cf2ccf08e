import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { Secrets } from '../common/connection.ts';
import { cancelled, DbeditError, hasCode } from '../common/errors.ts';
import { Connections } from '../main/connections/connections.ts';
import type { Database } from '../main/db/database.ts';
import { forkLauncher } from '../main/db/fork-launcher.ts';
import type { Installation } from '../main/installation.ts';
import { type Connection, connectTo } from '../main/services/kinds.ts';
import { databaseOf } from '../main/services/operations.ts';
import { homeFolder } from '../main/storage/home.ts';

export async function askSecret(question: string): Promise<string> {
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silent, terminal: true });
  // Asked only once echo is off, or a quick typist's first letters would show.
  process.stderr.write(question);
  try {
    return await new Promise((resolve, reject) => {
      // Ctrl+C and Ctrl+D both close it.
      terminal.once('line', resolve).once('close', () => reject(cancelled()));
    });
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

async function open(connections: Connections, address: string): Promise<Connection> {
  const { profile, secrets } = connections.resolve(address);
  const { DBEDIT_TOKEN } = process.env;
  if (profile.url !== undefined) {
    const { web } = connections.host.outside;
    web.signInAdvice = 'Put a user and password in the URL, or a bearer token in DBEDIT_TOKEN.';
    if (DBEDIT_TOKEN) web.useBearer(profile.url, DBEDIT_TOKEN);
  }
  const known: Secrets = { ...secrets, sshPassword: process.env.DBEDIT_SSH_PASSWORD || undefined };
  for (;;) {
    try {
      return await connectTo(profile, known, connections.host);
    } catch (error) {
      if (!(error instanceof DbeditError) || !hasCode(error, 'password', 'ssh-password')) throw error;
      const secret = hasCode(error, 'password') ? 'password' : 'sshPassword';
      if (known[secret] !== undefined) throw error;
      if (!process.stdin.isTTY) {
        const way =
          secret === 'password' ? 'Put it in the URL or in DBEDIT_PASSWORD.' : 'Put it in DBEDIT_SSH_PASSWORD.';
        throw new DbeditError(error.failure.code, `${error.message} ${way}`, error.failure);
      }
      known[secret] = await askSecret(secret === 'password' ? 'Password: ' : 'SSH password or passphrase: ');
    }
  }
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
