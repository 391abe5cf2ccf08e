import type { Duplex } from 'node:stream';
import ssh2, { type Client, type ServerHostKeyAlgorithm } from 'ssh2';
import type { Profile, Secrets } from '../../../common/connection.ts';
import { DbeditError } from '../../../common/errors.ts';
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

  constructor(settings: SshSettings, secrets: Secrets, knownHosts: KnownHosts) {
    this.#settings = settings;
    this.#secrets = secrets;
    this.#knownHosts = knownHosts;
  }

  async forward(host: string, port: number): Promise<Duplex> {
    this.#client ??= this.#connect().catch((error: unknown) => {
      this.#client = null;
      throw error;
    });
    const client = await this.#client;
    return new Promise((resolve, reject) => {
      client.forwardOut('127.0.0.1', 0, host, port, (error, channel) => {
        if (!error) return resolve(channel);
        const message = `The SSH server cannot reach the database host ${host}:${port}. Give the address as that server sees it.`;
        reject(new DbeditError('host', message, { detail: error.message }));
      });
    });
  }

  close(): void {
    this.#client?.then(
      (client) => client.end(),
      () => {},
    );
  }

  async #connect(): Promise<Client> {
    const { host, port = 22, user } = this.#settings;
    const credentials = this.#credentials();
    const known = this.#knownHosts.typesFor(host, port);
    const serverHostKey = HOST_KEY_ALGORITHMS.toSorted(
      ([, a], [, b]) => Number(known.includes(b)) - Number(known.includes(a)),
    ).map(([algorithm]) => algorithm);
    const sock = await dialDirect(host, port);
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
      client.on('ready', () => {
        client.on('close', () => {
          this.#client = null;
        });
        resolve(client);
      });
      client.connect({
        ...credentials,
        sock,
        username: user,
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
      throw new DbeditError('ssh-password', `The SSH key ${keyFile} needs its passphrase.`, { detail });
    }
    if (parsed instanceof Error || !parsed.isPrivateKey()) {
      throw new DbeditError('ssh', `${keyFile} is not a private SSH key. Choose the file without “.pub”.`, { detail });
    }
    return { privateKey, passphrase: secret };
  }

  #refusal(error: Error & { level?: string }): DbeditError {
    const { host, user, keyFile } = this.#settings;
    const detail = error.message;
    if (error.level !== 'client-authentication') {
      return new DbeditError('ssh', `No SSH connection could be made to ${host}. Check its host and port.`, { detail });
    }
    return keyFile
      ? new DbeditError('ssh', `The SSH server does not accept this key for “${user}”.`, { detail })
      : new DbeditError('ssh-password', `The SSH server does not accept the password for “${user}”.`, { detail });
  }
}
