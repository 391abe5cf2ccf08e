import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A CA, an unrelated one, and certificates from the first for the client `carl` and a server of the given names. */
export function makeCertificates(serverNames: string) {
  const folder = mkdtempSync(join(tmpdir(), 'dbedit-tls-'));
  const make = (name: string, ...more: string[]) => {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`;
    const args = [...`${request} -keyout ${name}.key -out ${name}.pem`.split(' '), ...more];
    execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
  };
  const signed = ['-CA', 'ca.pem', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  make('ca');
  make('stranger');
  make('carl', ...signed);
  make('server', ...signed, '-addext', `subjectAltName=${serverNames}`);
  const path = (name: string) => join(folder, name);
  const serverFiles = ['ca.pem', 'server.pem', 'server.key'].map((name) => [name, readFileSync(path(name), 'utf8')]);
  return {
    path,
    serverFiles: Object.fromEntries(serverFiles),
    remove: () => rmSync(folder, { recursive: true }),
  };
}
