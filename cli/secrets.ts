import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { Secrets } from '../common/connection.ts';
import { cancelled, DbeditError, hasCode } from '../common/errors.ts';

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

/** Runs `open` again each time that it fails for a secret which has not been given yet, once that has been asked for. */
export async function withSecrets<Opened>(given: Secrets, open: (known: Secrets) => Promise<Opened>): Promise<Opened> {
  const known: Secrets = { ...given, sshPassword: process.env.DBEDIT_SSH_PASSWORD || undefined };
  for (;;) {
    try {
      return await open(known);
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
