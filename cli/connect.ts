import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { Secrets } from '../common/connection.ts';
import { cancelled, DbeditError, hasCode } from '../common/errors.ts';
import { Connections } from '../main/connections/connections.ts';
import { Database } from '../main/db/database.ts';
import { forkLauncher } from '../main/db/fork-launcher.ts';
import type { Installation } from '../main/installation.ts';
import { homeFolder } from '../main/storage/home.ts';

async function askSecret(question: string): Promise<string> {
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

async function open(connections: Connections, address: string): Promise<Database> {
  const { profile, secrets } = connections.resolve(address);
  const known: Secrets = { ...secrets, sshPassword: process.env.DBEDIT_SSH_PASSWORD || undefined };
  for (;;) {
    try {
      return await Database.open(profile, known, connections.host);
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

/** Opens `DB` for one command. */
export async function withDatabase(
  installation: Installation,
  address: string,
  work: (database: Database) => Promise<void>,
): Promise<void> {
  const database = await open(new Connections(homeFolder(), forkLauncher(installation.workerScript)), address);
  try {
    await work(database);
  } finally {
    await database.close();
  }
}
