import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { firstReply, freePort } from '../../../scripts/servers/ports.ts';
import { isRoot, requireProgram } from '../../../scripts/system/programs.ts';

export const PASSPHRASE = 'open sesame';

/** OpenSSH's server on loopback, with two host keys. It accepts the keys `plain` and `locked`, and not `stranger`. */
export async function startSshd() {
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-ssh-'));
  const path = (name: string) => join(folder, name);
  const publicKey = (name: string) => readFileSync(path(`${name}.pub`), 'utf8');
  for (const name of ['host', 'host-ecdsa', 'plain', 'locked', 'stranger']) {
    const [type, passphrase] = [name === 'host-ecdsa' ? 'ecdsa' : 'ed25519', name === 'locked' ? PASSPHRASE : ''];
    execFileSync('ssh-keygen', ['-q', '-a', '1', '-t', type, '-N', passphrase, '-f', path(name)]);
  }
  writeFileSync(path('authorized'), publicKey('plain') + publicKey('locked'));
  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${path('host')}`,
    `HostKey ${path('host-ecdsa')}`,
    `AuthorizedKeysFile ${path('authorized')}`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'PidFile none',
    // Without it, an account that has no password counts as locked.
    `UsePAM ${isRoot() ? 'yes' : 'no'}`,
  ];
  writeFileSync(path('config'), settings.join('\n'));
  // Started by root, it insists on the empty folder that its service would have made.
  if (isRoot()) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const child = spawn(requireProgram('sshd'), ['-D', '-e', '-f', path('config')], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  await vi.waitUntil(async () => (await firstReply(port, 'SSH-2.0-probe\r\n')).startsWith('SSH'), 20_000);
  return {
    port,
    path,
    publicKey,
    fingerprint: execFileSync('ssh-keygen', ['-lf', path('host.pub')], { encoding: 'utf8' }).split(' ')[1] ?? '',
    async stop() {
      child.kill();
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
