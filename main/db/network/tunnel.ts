import type { Duplex } from 'node:stream';
import ssh2, { type Client, type ServerHostKeyAlgorithm } from 'ssh2';
import type { Profile, Secrets } from '../../../common/connection.ts';
import { DbeditError, hasCode } from '../../../common/errors.ts';
import { connectionLost } from '../failures.ts';
import { CONNECT_TIMEOUT_MS, dialDirect } from './dial.ts';
import type { KnownHosts } from './known-hosts.ts';
import { readKeyFile } from './tls.ts';

type SshSettings = NonNullable<Profile['ssh']>;

const HOST_KEY_ALGORITHMS: [ServerHostKeyAlgorithm, keyType: string][] = [
  ['ssh-ed25519', 'ssh-ed25519'],
  ['ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp256'],
  ['ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp384'],
  ['ecdsa-sha2-nistp521', 'ecdsa-sha2-nistp521'],
  ['rsa-sha2-512', 'ssh-rsa'],
  ['rsa-sha2-256', 'ssh-rsa'],
];

/** Carries connections through SSH. No local port is opened, so no other program can use the tunnel. */
export class Tunnel {
  readonly #settings: SshSettings;
  readonly #secrets: Secrets;
  readonly #knownHosts: KnownHosts;
  #client: Promise<Client> | null = null;
  #closed = false;

  constructor(settings: SshSettings, secrets: Secrets, knownHosts: KnownHosts) {
    this.#settings = settings;
    this.#secrets = secrets;
    this.#knownHosts = knownHosts;
  }

  /** A host that starts with a slash is a socket on the SSH server. */
  async forward(host: string, port: number): Promise<Duplex> {
    const used = this.#client;
    try {
      return await this.#channel(host, port);
    } catch (error) {
      // A tunnel that died unnoticed, as over a laptop's sleep, gets one fresh try.
      if (used && hasCode(error, 'disconnected')) return this.#channel(host, port);
      throw error;
    }
  }

  close(): void {
    this.#closed = true;
    this.#client?.then(
      (client) => client.end(),
      () => {},
    );
  }

  async #channel(host: string, port: number): Promise<Duplex> {
    if (this.#closed) throw connectionLost('The SSH tunnel is closed');
    const opening = this.#client ?? this.#connect();
    this.#client = opening;
    const forget = (): void => {
      if (this.#client === opening) this.#client = null;
    };
    const client = await opening.catch((error: unknown) => {
      forget();
      throw error;
    });
    return new Promise((resolve, reject) => {
      const unreachable = (detail: string): void => {
        const address = host.startsWith('/') ? host : `${host}:${port}`;
        const message = `The SSH server cannot reach the database host ${address}. Give the address as that server sees it.`;
        reject(new DbeditError('host', message, { detail }));
      };
      const timer = setTimeout(unreachable, CONNECT_TIMEOUT_MS, 'Timed out');
      const answered = (error: Error | undefined, channel?: Duplex): void => {
        clearTimeout(timer);
        if (channel) {
          resolve(channel);
        } else if (error && 'reason' in error && error.reason) {
          unreachable(error.message);
        } else {
          // Only a refusal by the server has a reason; anything else means that the tunnel is gone.
          forget();
          client.destroy();
          reject(connectionLost(error?.message));
        }
      };
      try {
        if (host.startsWith('/')) client.openssh_forwardOutStreamLocal(host, answered);
        else client.forwardOut('127.0.0.1', 0, host, port, answered);
      } catch (error) {
        answered(error as Error);
      }
    });
  }

  async #connect(): Promise<Client> {
    const { host, port = 22, user } = this.#settings;
    const credentials = this.#credentials();
    const known = this.#knownHosts.typesFor(host, port);
    const serverHostKey = HOST_KEY_ALGORITHMS.toSorted(
      ([, a], [, b]) => Number(known.includes(b)) - Number(known.includes(a)),
    ).map(([algorithm]) => algorithm);
    const sock = await dialDirect(host, port, 'SSH host');
    return new Promise((resolve, reject) => {
      const client = new ssh2.Client();
      let objection: DbeditError | null = null;
      client.on('error', (error) => {
        // An agent that cannot help is no failure: the next method is tried.
        if (error.level === 'agent') return;
        sock.destroy();
        reject(objection ?? this.#refusal(error));
      });
      client.on('close', () => reject(objection ?? this.#refusal(new Error('The SSH server closed the connection'))));
      client.on('ready', () => resolve(client));
      // Many servers take a password only as the answer to a question.
      client.on('keyboard-interactive', (_name, _instructions, _language, prompts, answer) => {
        answer(prompts.map(({ echo }) => (echo ? '' : (credentials.password ?? ''))));
      });
      client.connect({
        ...credentials,
        sock,
        username: user,
        tryKeyboard: credentials.password !== undefined,
        readyTimeout: CONNECT_TIMEOUT_MS,
        keepaliveInterval: 15_000,
        algorithms: { serverHostKey },
        hostVerifier: (key: Buffer) => {
          objection = this.#knownHosts.objection(host, port, key);
          return objection === null;
        },
      });
    });
  }

  #credentials(): { password?: string; privateKey?: Buffer; passphrase?: string; agent?: string } {
    const { keyFile } = this.#settings;
    const secret = this.#secrets.sshPassword || undefined;
    if (!keyFile) return { password: secret, agent: process.env.SSH_AUTH_SOCK };
    const privateKey = readKeyFile(keyFile, 'SSH key');
    const parsed = ssh2.utils.parseKey(privateKey, secret);
    const detail = parsed instanceof Error ? parsed.message : undefined;
    if (detail && /passphrase/i.test(detail)) {
      const message = secret
        ? `The passphrase of ${keyFile} is wrong.`
        : `The SSH key ${keyFile} needs its passphrase.`;
      throw new DbeditError('ssh-password', message, { detail });
    }
    if (parsed instanceof Error || !parsed.isPrivateKey()) {
      const message = `${keyFile} is not a private SSH key in OpenSSH's format. Choose the file without “.pub”.`;
      throw new DbeditError('ssh', message, { detail });
    }
    return { privateKey, passphrase: secret };
  }

  #refusal(error: Error & { level?: string }): DbeditError {
    const { host, user, keyFile } = this.#settings;
    const detail = error.message;
    if (error.level !== 'client-authentication') {
      return new DbeditError('ssh', `No SSH connection could be made to ${host}. Check its host and port.`, { detail });
    }
    if (keyFile) return new DbeditError('ssh', `The SSH server does not accept this key for “${user}”.`, { detail });
    const message = this.#secrets.sshPassword
      ? `The SSH server does not accept the password for “${user}”.`
      : `The SSH user “${user}” needs a password.`;
    return new DbeditError('ssh-password', message, { detail });
  }
}
