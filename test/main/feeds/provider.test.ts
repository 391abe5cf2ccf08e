import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DEFAULT_HOURS, type Hours } from '../../../common/quotes/feeds.ts';
import { readProvider } from '../../../main/feeds/database/provider.ts';
import { phaseAt } from '../../../main/feeds/database/schedule.ts';
import { fixture } from '../../fixtures/index.ts';
import { createDatabase } from '../../support/databases.ts';
import { commandHub, gartle, tempHome, watch } from '../../support/quotes.ts';

const SAMPLE = fixture('rtd-mysql.config');

const config = (provider: string, text: string): string =>
  `<configuration><connectionStrings><add connectionString="${text}" providerName="${provider}"/></connectionStrings></configuration>`;

function read(content: string | Buffer) {
  const path = join(tempHome(), 'p.config');
  writeFileSync(path, content);
  return readProvider(path);
}

test.each([
  ['UTF-8', SAMPLE],
  ['a mark and CRLF', `\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le')],
])('a provider in %s', (_name, content) => {
  expect(read(content)).toMatchObject({
    profile: { name: 'p', engine: 'mysql', host: 'db.example', port: 3307, user: 'rtd', database: 'rtd' },
    secrets: { password: 'se;cret' },
    polling: {
      refreshMs: 2000,
      requestDelayMs: 250,
      defaultSchema: 'börse',
      hours: { ...DEFAULT_HOURS, dataStart: '09:30:00 -05:00', sunday: 'never' },
    },
  });
});

test('an Npgsql string', () => {
  expect(read(config('Npgsql', 'Host=h:5433; Username=u; SSL Mode=Disable; Search Path=rtd,public;'))).toMatchObject({
    profile: { engine: 'postgres', host: 'h', port: 5433, user: 'u', tls: { mode: 'off' } },
    polling: { defaultSchema: 'rtd', refreshMs: 5000 },
  });
});

test.each([
  [config('System.Data.SqlServerCe.4.0', 'Data Source=rtd.sdf'), /SqlServerCe.4.0, which dbedit does not open/],
  [config('Npgsql', 'AQAAANCMnd8BFdERjHoAwE=='), /encrypted/],
  ['<configuration><connectionStrings><EncryptedData/></connectionStrings></configuration>', /encrypted/],
  [config('System.Data.SQLite', 'Data Source=%DBEDIT_UNSET%\\a.db'), /%DBEDIT_UNSET%, which is not set/],
  [SAMPLE.replace('00:00:02', 'fast'), /RefreshInterval cannot be “fast”/],
  [SAMPLE.slice(0, -20), /not valid XML near line/],
])('a provider that cannot be used says why (%#)', (content, reason) => expect(() => read(content)).toThrow(reason));

test('a file in DataProviders is a feed, and an interval overrides its hours', async () => {
  const [db, home] = [await createDatabase('sqlite'), tempHome()];
  onTestFinished(() => db.drop().finally(vi.unstubAllEnvs));
  await db.run('CREATE TABLE t (id PRIMARY KEY, v); INSERT INTO t VALUES (1, 5)');
  vi.stubEnv('DBEDIT_RTD', join(db.url, '..'));
  mkdirSync(join(home, 'DataProviders'));
  writeFileSync(
    join(home, 'DataProviders', 'rtd.config'),
    config('System.Data.SQLite', `Data Source=%DBEDIT_RTD%\\${db.name}.db`),
  );
  await watch(commandHub([], home, 50), gartle('RTD', 't', '1', 'v')).shows({ value: '5' });
});

const NIGHT = { dataStart: '18:00 -05:00', dataEnd: '07:00 Z' };

test.each<[string, Partial<Hours>, string]>([
  ['21T09:19:59', {}, 'once'],
  ['21T09:20:00', {}, 'always'],
  ['21T16:30:00', {}, 'once'],
  ['21T23:59:59', {}, 'once'],
  ['21T20:00:00', { loadEnd: '20:00:00 -05:00' }, 'never'],
  ['26T12:00:00', {}, 'once'],
  ['26T12:00:00', { saturday: 'always' }, 'always'],
  ['27T12:00:00', { sunday: 'never' }, 'never'],
  ['26T01:59:00', NIGHT, 'always'],
  ['22T02:00:00', NIGHT, 'once'],
])('on 2026-12-%s with %j it loads %s', (time, hours, load) => {
  expect(phaseAt({ ...DEFAULT_HOURS, ...hours }, Date.parse(`2026-12-${time}-05:00`)).load).toBe(load);
});
