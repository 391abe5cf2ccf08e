import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { createSecureContext } from 'node:tls';
import type { Profile } from '../../../common/connection.ts';
import { DbeditError } from '../../../common/errors.ts';
import { hostOf } from './dial.ts';

export interface TlsSettings {
  rejectUnauthorized: boolean;
  /** Whether the certificate must name the host. */
  verifyIdentity: boolean;
  ca?: Buffer;
  cert?: Buffer;
  key?: Buffer;
}

export function isThisComputer(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\/.*)$/i.test(host);
}

/** Null when the connection is not to be encrypted. */
export function tlsSettings(profile: Profile): TlsSettings | null {
  const { mode = 'auto', caFile, certFile, keyFile } = profile.tls ?? {};
  if (mode === 'off' || (mode === 'auto' && !caFile && !certFile && !keyFile && isThisComputer(hostOf(profile))))
    return null;
  return {
    rejectUnauthorized: mode !== 'no-verify',
    // Anyone can get a certificate from a public CA, so there the name is all that proves anything.
    verifyIdentity: mode !== 'no-verify' && !(mode === 'verify-ca' && caFile),
    ca: caFile ? readCertificate(caFile, 'CA certificate') : undefined,
    ...clientIdentity(certFile, keyFile),
  };
}

/** OpenSSL would skip what it cannot read, and the server would get the blame. */
function readCertificate(path: string, what: string): Buffer {
  const content = readKeyFile(path, what);
  if (content.includes('CERTIFICATE-----')) return content;
  throw new DbeditError('tls', `${path} is not a certificate in PEM format. Choose or convert the ${what}.`);
}

function clientIdentity(certFile?: string, keyFile?: string): Pick<TlsSettings, 'cert' | 'key'> {
  if (!certFile && !keyFile) return {};
  if (!certFile || !keyFile) throw new DbeditError('tls', 'Give both the client certificate and its key.');
  const identity = { cert: readCertificate(certFile, 'client certificate'), key: readKeyFile(keyFile, 'client key') };
  try {
    createSecureContext(identity);
  } catch (error) {
    const message = `${certFile} and ${keyFile} do not belong together, or the key has a passphrase. Check both files.`;
    throw new DbeditError('tls', message, { detail: String(error) });
  }
  return identity;
}

export function readKeyFile(path: string, what: string): Buffer {
  try {
    return readFileSync(path.replace(/^~(?=[\\/])/, homedir()));
  } catch (error) {
    throw new DbeditError('file', `The ${what} file ${path} cannot be read. Check the path.`, {
      detail: String(error),
    });
  }
}

/** Words for a failed TLS handshake; null when the text describes something else. */
export function tlsFailure(detail: string, profile: Profile): DbeditError | null {
  const host = hostOf(profile);
  const fail = (message: string): DbeditError => new DbeditError('tls', message, { detail });
  if (/does not support (?:SSL|secure)/i.test(detail)) {
    return fail(`${host} does not offer TLS. If you trust the network, turn TLS off (sslmode=disable in a URL).`);
  }
  if (/altnames|does not match certificate|is not cert's CN/i.test(detail)) {
    return fail(`The server's certificate is not made out to ${host}. Connect by the name on the certificate.`);
  }
  if (/certificate has expired/i.test(detail))
    return fail(`The certificate of ${host} has expired. Tell its administrator.`);
  if (/self.signed|unable to (?:verify|get)|certificate signature/i.test(detail)) {
    return fail(`The certificate of ${host} cannot be verified. Give its CA certificate (sslrootcert=FILE in a URL).`);
  }
  if (/insecure transport|no encryption|SSL off/i.test(detail) && !tlsSettings(profile)) {
    return fail(`${host} refuses this user without TLS. Turn TLS on (sslmode=verify-full in a URL).`);
  }
  return /SSL routines|PEM routines|TLS connection/i.test(detail)
    ? fail(`No TLS connection could be made to ${host}. Check the TLS settings and files.`)
    : null;
}
