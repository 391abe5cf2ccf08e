import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { rowsOf } from '../../../common/chunk.ts';
import type { Profile } from '../../../common/connection.ts';
import { freePort } from '../../../scripts/servers/ports.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';
import { startProxy } from '../../support/proxy.ts';
import { attempt, shopProfile } from './attempt.ts';
import { makeCertificates } from './certificates.ts';
import { PASSWORD, SERVER_ENGINES, startShop } from './servers.ts';
import { PASSPHRASE, startSshd } from './sshd.ts';

const sshd = await startSshd();
const certificates = makeCertificates('IP:127.0.0.1');
const servers = {} as Record<string, PrivateServer>;
beforeAll(async () => {
  for (const engine of SERVER_ENGINES) servers[engine] = await startShop(engine, certificates.serverFiles);
});
afterAll(async () => {
  certificates.remove();
  await Promise.all([sshd, ...Object.values(servers)].map((server) => server.stop()));
});

const line = (key: string, port = sshd.port) => `[127.0.0.1]:${port} ${sshd.publicKey(key)}`;

/** An engine for a user with this `~/.ssh/known_hosts`, and no agent. */
function engineKnowing(knownHosts: string) {
  const home = folderWith({ '.ssh/known_hosts': knownHosts });
  vi.stubEnv('HOME', home).stubEnv('SSH_AUTH_SOCK', undefined);
  const engine = startEngine();
  onTestFinished(engine.close);
  return { ...engine, usersFile: join(home, '.ssh', 'known_hosts') };
}

function tunnelled(ssh: Partial<Profile['ssh']> = {}, engine = 'postgres', more: Partial<Profile> = {}) {
  const settings = {
    host: '127.0.0.1',
    port: sshd.port,
    user: userInfo().username,
    keyFile: sshd.path('plain'),
    ...ssh,
  };
  return shopProfile(engine, servers[engine]?.port ?? 0, { ssh: settings, ...more });
}

describe('host keys', () => {
  test('an unknown one is shown, and works once it is trusted', async () => {
    const { api, usersFile } = engineKnowing('');
    const [profile, { fingerprint }] = [tunnelled(), sshd];
    await expect(api('connections.trustHost', { profile, fingerprint })).rejects.toThrow('has not offered');
    await expect(api('connections.test', { profile, secrets: {} })).rejects.toMatchObject({
      failure: { code: 'ssh-unknown-host', fingerprint },
    });
    await expect(api('connections.trustHost', { profile, fingerprint: 'SHA256:x' })).rejects.toThrow('has not offered');
    await api('connections.trustHost', { profile, fingerprint });
    expect(await attempt(api, profile)).toBe('connected');
    expect(readFileSync(usersFile, 'utf8')).toBe('');
  });

  test('a changed one is refused, and cannot be trusted', async () => {
    const { api } = engineKnowing(line('stranger'));
    expect(await attempt(api, tunnelled())).toMatch(/^ssh-changed-host: /);
    await expect(
      api('connections.trustHost', { profile: tunnelled(), fingerprint: sshd.fingerprint }),
    ).rejects.toThrow();
  });

  test('a hashed one is found', async () => {
    const { api, usersFile } = engineKnowing(line('host'));
    execFileSync('ssh-keygen', ['-H', '-f', usersFile], { stdio: 'pipe' });
    expect(readFileSync(usersFile, 'utf8')).toMatch(/^\|1\|/);
    expect(await attempt(api, tunnelled())).toBe('connected');
  });

  test.each([
    ['of a second kind', line('host-ecdsa'), 'connected'],
    ['in a list, with Windows line ends', `other,${line('host').trim()}\r\n`, 'connected'],
    ['under a pattern', line('host').replace('0.0.1', '*'), 'connected'],
    ['under a pattern, but changed', line('stranger').replace('0.0.1', '*'), 'ssh-changed-host'],
    ['excepted from a pattern', `*,!${line('host')}`, 'ssh-unknown-host'],
    ['commented out', `#other,${line('host')}`, 'ssh-unknown-host'],
    ['for another port', line('host', 2), 'ssh-unknown-host'],
    ['revoked', `${line('host')}@revoked * ${sshd.publicKey('host')}`, 'ssh-changed-host'],
  ])('one that is %s', async (_kind, text, outcome) => {
    expect((await attempt(engineKnowing(text).api, tunnelled())).split(':')[0]).toBe(outcome);
  });
});

describe('logging in', () => {
  test('by a key with a passphrase', async () => {
    const { api } = engineKnowing(line('host'));
    const tried = (sshPassword?: string) =>
      attempt(api, tunnelled({ keyFile: sshd.path('locked') }), { password: PASSWORD, sshPassword });
    expect(await tried()).toMatch(/^ssh-password: .* needs its passphrase/);
    expect(await tried('open barley')).toMatch(/^ssh-password: The passphrase .* is wrong/);
    expect(await tried(PASSPHRASE)).toBe('connected');
  });

  test('names a wrong key, SSH port or database port', async () => {
    const { api } = engineKnowing(line('host'));
    const withKey = (name: string) => attempt(api, tunnelled({ keyFile: sshd.path(name) }));
    expect(await withKey('stranger')).toMatch('ssh: The SSH server does not accept this key');
    expect(await withKey('plain.pub')).toMatch(/^ssh: .* is not a private SSH key/);
    expect(await withKey('none')).toMatch('file: The SSH key file');
    const port = await freePort();
    expect(await attempt(api, tunnelled({ port }))).toMatch(/^host: .* SSH host .* was refused/);
    expect(await attempt(api, tunnelled({}, 'postgres', { port }))).toMatch('host: The SSH server cannot reach');
  });

  test.each(['password', 'keyboard-interactive'] as const)('by %s', async (method) => {
    const server = new ssh2.Server({ hostKeys: [readFileSync(sshd.path('host'))] }, (client) => {
      client.on('error', () => {});
      client.on('authentication', (login) => {
        const check = (given?: string) => (given === PASSPHRASE ? login.accept() : login.reject([method]));
        if (login.method !== method) check();
        else if (login.method === 'password') check(login.password);
        else login.prompt([{ prompt: 'Password: ', echo: false }], ([answer]) => check(answer));
      });
      client.on('tcpip', (accept) => {
        const channel = accept();
        channel.pipe(connect(servers.postgres?.port ?? 0, '127.0.0.1').on('error', () => {})).pipe(channel);
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const { port } = server.address() as AddressInfo;
    const { api } = engineKnowing(line('host', port));
    const tried = (sshPassword?: string) =>
      attempt(api, tunnelled({ port, keyFile: undefined }), { password: PASSWORD, sshPassword });
    expect(await tried()).toMatch(/^ssh-password: .* needs a password/);
    expect(await tried('open barley')).toMatch(/^ssh-password: .* does not accept the password/);
    expect(await tried(PASSPHRASE)).toBe('connected');
  });
});

describe.each(SERVER_ENGINES)('%s through a tunnel', (engine) => {
  const tls = { mode: 'verify' as const, caFile: certificates.path('ca.pem') };
  const sleep = engine === 'postgres' ? 'SELECT pg_sleep(600)' : 'SELECT sleep(600)';
  const sleepers =
    engine === 'postgres'
      ? `SELECT count(*) FROM pg_stat_activity WHERE query LIKE '${sleep}%' AND state = 'active'`
      : `SELECT count(*) FROM information_schema.processlist WHERE info LIKE '${sleep}%'`;

  async function connected(more: Partial<Profile>) {
    const proxy = await startProxy({ engine, url: `ssh://127.0.0.1:${sshd.port}` });
    onTestFinished(proxy.close);
    const { api } = engineKnowing(line('host', proxy.port));
    const profile = tunnelled({ port: proxy.port }, engine, more);
    await api('connections.save', { profile, secrets: { password: PASSWORD }, remember: false });
    const rows = async (sql: string, task = sql) => {
      await api('rows.open', {
        task,
        connection: 'shop',
        source: { kind: 'sql', sql },
        criteria: null,
        mayWrite: false,
      });
      const all = [];
      for (let step = await api('rows.next', { task }); step.chunk; step = await api('rows.next', { task })) {
        all.push(...rowsOf(step.chunk));
      }
      return all;
    };
    return { api, proxy, rows };
  }

  test('verifies TLS inside it', async () => {
    const { api } = engineKnowing(line('host'));
    expect(await attempt(api, tunnelled({}, engine, { user: 'tina', tls }))).toBe('connected');
    expect(await attempt(api, tunnelled({}, engine, { user: 'tina', tls, host: 'localhost' }))).toMatch(
      'not made out to',
    );
  });

  test('reaches a socket on the other side', async () => {
    const host = join(servers[engine]?.directory ?? '', engine === 'mysql' ? 'mariadb.sock' : '');
    expect(await attempt(engineKnowing(line('host')).api, tunnelled({}, engine, { host }))).toBe('connected');
  });

  describe.each([
    ['plain', {}],
    ['with TLS', { tls }],
  ])('%s', (_kind, more) => {
    test('streams many rows', async () => {
      const { rows } = await connected(more);
      const numbers = engine === 'postgres' ? 'generate_series(1, 300000) AS seq' : 'seq_1_to_300000';
      const all = await rows(`SELECT seq, repeat('x', 30) FROM ${numbers}`);
      expect([all.length, all.at(-1)?.[0]]).toEqual([300_000, '300000']);
    });

    test('cancels on the server', async () => {
      const { api, rows } = await connected(more);
      const sleeping = rows(sleep).catch((error) => error.message);
      await expect.poll(() => rows(sleepers), { timeout: 20_000 }).toEqual([['1']]);
      await api('task.cancel', { task: sleep });
      expect(await sleeping).toBe('Cancelled.');
      await expect.poll(() => rows(sleepers), { timeout: 20_000 }).toEqual([['0']]);
    });

    test('reports a break, and reconnects after it', async () => {
      const { proxy, rows } = await connected(more);
      const nap = sleep.replace('600', '30');
      const napping = rows(nap).catch((error) => error.failure.code);
      await expect.poll(() => rows(sleepers.replace(sleep, nap)), { timeout: 20_000 }).not.toEqual([['0']]);
      proxy.cut();
      expect(await napping).toBe('disconnected');
      expect(await rows('SELECT 1')).toEqual([['1']]);
      proxy.cut();
      expect(await rows('SELECT 2')).toEqual([['2']]);
    });
  });
});
