import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Profile } from '../../../common/connection.ts';
import { tlsSettings } from '../../../main/db/network/tls.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { startEngine } from '../../support/engine.ts';
import { attempt, shopProfile } from './attempt.ts';
import { makeCertificates } from './certificates.ts';
import { SERVER_ENGINES, startShop } from './servers.ts';

const { api, close } = startEngine();
afterAll(close);

describe.each([
  ['its name', 'DNS:localhost', 'localhost', '127.0.0.1'],
  ['its address', 'IP:127.0.0.1', '127.0.0.1', 'localhost'],
])('with a certificate for %s', (_kind, names, host, otherHost) => {
  const { path, serverFiles, remove } = makeCertificates(names);
  const caFile = path('ca.pem');
  afterAll(remove);

  describe.each(SERVER_ENGINES)('%s', (engine) => {
    let server: PrivateServer;
    beforeAll(async () => {
      server = await startShop(engine, serverFiles);
    });
    afterAll(() => server.stop());
    // This user gets in over TLS only, so "connected" proves it.
    const tried = (tls: Profile['tls'], more: Partial<Profile> = {}) =>
      attempt(api, shopProfile(engine, server.port, { user: 'tina', host, tls, ...more }));

    test('is verified with its CA', async () => {
      expect(await tried({ mode: 'verify', caFile })).toBe('connected');
      expect(await tried({ mode: 'auto', caFile })).toBe('connected');
    });

    test('is refused under another name, unless only the CA is to be checked', async () => {
      expect(await tried({ mode: 'verify-ca', caFile }, { host: otherHost })).toBe('connected');
      expect(await tried({ mode: 'verify', caFile }, { host: otherHost })).toMatch(
        `tls: The server's certificate is not made out to ${otherHost}`,
      );
    });

    test('is refused with an unknown CA, unless nothing is to be checked', async () => {
      expect(await tried({ mode: 'no-verify' })).toBe('connected');
      expect(await tried({ mode: 'verify' })).toMatch(/^tls: .* cannot be verified/);
      expect(await tried({ mode: 'verify-ca', caFile: path('stranger.pem') })).toMatch(/^tls: .* cannot be verified/);
    });

    test('is not reached with TLS off', async () => {
      // MariaDB gives no other reason than for a wrong password.
      const reason = engine === 'postgres' ? /^tls: .* without TLS/ : /^password: /;
      expect(await tried({ mode: 'off' })).toMatch(reason);
    });

    test('takes a client certificate', async () => {
      const asCarl = (files: object) =>
        attempt(
          api,
          shopProfile(engine, server.port, { user: 'carl', host, tls: { mode: 'verify', caFile, ...files } }),
          {},
        );
      expect(await asCarl({ certFile: path('carl.pem'), keyFile: path('carl.key') })).toBe('connected');
      expect(await asCarl({})).toMatch(engine === 'postgres' ? /^denied: .* client certificate/ : /^password: /);
      expect(await asCarl({ certFile: path('carl.pem'), keyFile: path('ca.key') })).toMatch(
        /^tls: .* do not belong together/,
      );
      expect(await asCarl({ certFile: path('carl.pem') })).toMatch(/^tls: .* both/);
      expect(await asCarl({ certFile: path('stranger.pem'), keyFile: path('stranger.key') })).toMatch(/^tls: /);
    });

    test('names a file that is missing or is no certificate', async () => {
      expect(await tried({ mode: 'verify', caFile: path('none.pem') })).toMatch(
        /^file: The CA certificate file .*none.pem/,
      );
      expect(await tried({ mode: 'verify', caFile: path('ca.key') })).toMatch(/^tls: .*ca.key is not a certificate/);
    });
  });
});

test('by default any other computer is verified, and this one is not encrypted', () => {
  const settings = (host: string, tls?: Profile['tls']) => tlsSettings(shopProfile('postgres', 1, { host, tls }));
  const verified = { rejectUnauthorized: true, verifyIdentity: true };
  for (const host of ['db.invalid', 'localhost.invalid', '127.0.0.1.invalid']) expect(settings(host)).toEqual(verified);
  for (const host of ['', 'localhost', '127.0.0.1', '[::1]', '/run/pg']) expect(settings(host)).toBeNull();
  expect(settings('db.invalid', { mode: 'verify-ca' })).toEqual(verified);
});
