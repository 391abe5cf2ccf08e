/** Where the server is to listen, and with which certificates. */
import { lookup } from 'node:dns/promises';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { DbeditError, toFailure } from '../../common/errors.ts';
import { fileFailure } from '../../main/storage/files.ts';
import type { Settings } from '../settings/schema.ts';
import { isLoopback } from './addresses.ts';
import { type ListenUrl, parseListenUrl } from './listen-url.ts';

const DEFAULT_URL = 'http://127.0.0.1:8080';

type Certificate = Settings['Kestrel']['Certificates']['Default'];

export interface Binding extends ListenUrl {
  /** As in the settings. */
  written: string;
  /** What the name resolves to. */
  address: string | undefined;
  loopback: boolean;
  tls?: SecureContextOptions;
}

function readCertificate({ Path, KeyPath, Password }: Certificate, folder: string, url: string): SecureContextOptions {
  if (!Path)
    throw new DbeditError(
      'tls',
      `${url} needs a certificate. Set Kestrel.Certificates.Default.Path to a .pfx file, or Path and KeyPath to PEM files.`,
    );
  const read = (path: string): Buffer => {
    try {
      return readFileSync(resolve(folder, path));
    } catch (error) {
      throw fileFailure('read', resolve(folder, path), error);
    }
  };
  const cert = read(Path);
  const isPem = cert.includes('-----BEGIN');
  const files = isPem ? { cert, key: KeyPath ? read(KeyPath) : cert } : { pfx: cert };
  const options = { ...files, passphrase: Password ?? '' };
  try {
    createSecureContext(options);
  } catch (error) {
    const advice = isPem
      ? 'Check that KeyPath is its private key, and the Password'
      : 'Check its Password. If that is right, the file has an outdated encryption: export it again with AES, or as PEM';
    throw new DbeditError('tls', `The certificate ${Path} cannot be used. ${advice}.`, {
      detail: toFailure(error).message,
    });
  }
  return options;
}

async function addressOf(name: string | undefined): Promise<string | undefined> {
  if (name === undefined) return undefined;
  if (name === 'localhost') return '127.0.0.1';
  try {
    return (await lookup(name)).address;
  } catch {
    throw new DbeditError(
      'host',
      `Urls names ${name}, which has no address. Give an address of this machine, and put the name in AllowedHosts.`,
    );
  }
}

/** `port` replaces that of the first. As in ASP.NET, Kestrel's endpoints outrank `Urls`. */
export function bindingsOf({ Urls, Kestrel }: Settings, folder: string, port?: number): Promise<Binding[]> {
  const fallback = Kestrel.Certificates.Default;
  const endpoints = Object.values(Kestrel.Endpoints);
  const urls = (Urls.length > 0 ? Urls : [DEFAULT_URL]).map((Url) => ({ Url, Certificate: fallback }));
  return Promise.all(
    (endpoints.length > 0 ? endpoints : urls).map(async ({ Url, Certificate }, at) => {
      const url = parseListenUrl(Url);
      if (!url) throw new DbeditError('invalid', `${Url} is not an address to listen on.`);
      const address = await addressOf(url.name);
      return {
        ...url,
        written: Url,
        port: at === 0 ? (port ?? url.port) : url.port,
        address,
        loopback: address !== undefined && isLoopback(address),
        tls: url.secure ? readCertificate(Certificate.Path ? Certificate : fallback, folder, Url) : undefined,
      };
    }),
  );
}
