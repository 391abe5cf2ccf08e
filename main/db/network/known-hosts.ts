import { createHash, createHmac } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { DbeditError } from '../../../common/errors.ts';
import { readKeyFile } from './tls.ts';

interface Entry {
  revoked: boolean;
  type: string;
  key: string;
}

/** SSH host keys, in OpenSSH's format: the user's own file is read, and ours is added to. */
export class KnownHosts {
  readonly #ownFile: string;
  readonly #files: string[];
  /** The lines that would trust the unknown keys seen so far, by fingerprint and host. */
  readonly #offered = new Map<string, string>();

  constructor(ownFile: string, otherFiles: string[]) {
    this.#ownFile = ownFile;
    this.#files = [ownFile, ...otherFiles];
  }

  /** The kinds of key on record, so that the server can be asked for one of those. */
  typesFor(host: string, port: number): string[] {
    return this.#entries(hostLabel(host, port)).map((entry) => entry.type);
  }

  /** Null when the key is the one on record. */
  objection(host: string, port: number, key: Buffer): DbeditError | null {
    const label = hostLabel(host, port);
    const encoded = key.toString('base64');
    const fingerprint = `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
    const entries = this.#entries(label);
    const matching = entries.filter((entry) => entry.key === encoded);
    if (matching.length > 0 && !matching.some((entry) => entry.revoked)) return null;
    if (matching.length > 0 || entries.some((entry) => !entry.revoked)) {
      return new DbeditError(
        'ssh-changed-host',
        `The SSH host key of ${label} is not the one on record, so someone may be intercepting the connection. ` +
          `If your administrator confirms the new key (${fingerprint}), remove the old line from ${this.#files.join(' or ')}.`,
      );
    }
    const type = key
      .subarray(4, 4 + key.readUInt32BE(0))
      .toString()
      .replace(/[^\w@.-]/g, '');
    this.#offered.set(`${fingerprint} ${label}`, `${label} ${type} ${encoded}\n`);
    return new DbeditError(
      'ssh-unknown-host',
      `The SSH host ${label} is new to this computer. Its key is ${fingerprint}. ` +
        'Confirm it in the dbedit window, or by connecting once with ssh.',
      { fingerprint },
    );
  }

  trust(host: string, port: number, fingerprint: string): void {
    const line = this.#offered.get(`${fingerprint} ${hostLabel(host, port)}`);
    if (!line) throw new DbeditError('invalid', 'That host has not offered this key. Connect again.');
    mkdirSync(dirname(this.#ownFile), { recursive: true, mode: 0o700 });
    // A file edited by hand may lack its last line feed.
    appendFileSync(this.#ownFile, /[^\n]$/.test(textOf(this.#ownFile)) ? `\n${line}` : line, { mode: 0o600 });
  }

  #entries(label: string): Entry[] {
    const lines = this.#files.flatMap((file) => textOf(file).split('\n'));
    return lines.flatMap((line) => {
      const words = line.trim().split(/\s+/);
      const revoked = words[0] === '@revoked';
      const [hosts = '', type = '', key = ''] = words.slice(revoked ? 1 : 0);
      const patterns = hosts.split(',');
      const excepted = patterns.some((pattern) => pattern.startsWith('!') && namesHost(pattern.slice(1), label));
      const named = !hosts.startsWith('#') && patterns.some((pattern) => namesHost(pattern, label));
      return named && !excepted ? [{ revoked, type, key }] : [];
    });
  }
}

function textOf(file: string): string {
  return existsSync(file) ? readKeyFile(file, 'known hosts').toString() : '';
}

function hostLabel(host: string, port: number): string {
  return port === 22 ? host.toLowerCase() : `[${host.toLowerCase()}]:${port}`;
}

function namesHost(pattern: string, label: string): boolean {
  if (!pattern.startsWith('|1|')) {
    const source = pattern.replace(/\W/g, (sign) => (sign === '*' ? '.*' : sign === '?' ? '.' : `\\${sign}`));
    return new RegExp(`^${source}$`, 'i').test(label);
  }
  const [, , salt = '', hash] = pattern.split('|');
  return createHmac('sha1', Buffer.from(salt, 'base64')).update(label).digest('base64') === hash;
}
