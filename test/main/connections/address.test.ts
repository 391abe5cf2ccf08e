import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAddress } from '../../../main/connections/address.ts';
import { SEEDED, textOf } from '../../common/support.ts';

const SHOP = { engine: 'postgres', user: 'ann', password: 'pw', host: 'db.invalid', port: 6432, database: 'shop' };
const URL = 'postgres://ann:pw@db.invalid:6432/shop';

function flat(text: string) {
  const { profile, secrets } = parseAddress(text);
  return { ...profile, ...secrets };
}

test.each([
  URL,
  `  "${URL}"\n`,
  `DATABASE_URL=${URL}`,
  `export DATABASE_URL="${URL}"`,
  `psql '${URL}'`,
  `${URL}/`,
  `${URL}?schema=public&channel_binding=require&application_name=a@b`,
  'POSTGRESQL://ann:pw@db.invalid:6432/shop',
  'postgresql+psycopg2://ann:pw@db.invalid:6432/shop',
  'jdbc:postgresql://db.invalid:6432/shop?user=ann&password=pw',
  'postgres://?host=db.invalid&port=6432&dbname=shop&user=ann&password=pw',
])('reads %j', (text) => {
  expect(flat(text)).toMatchObject(SHOP);
});

test.each([
  ['mariadb://root@localhost', { engine: 'mysql', user: 'root', password: undefined, port: undefined }],
  ['mysql://ann@corp:pw@[::1]:3307/my%20shop', { user: 'ann@corp', host: '::1', port: 3307, database: 'my shop' }],
  ['postgres://%2Frun%2Fpg/shop', { host: '/run/pg' }],
  ['mysql://root@/shop?unix_socket=/run/my.sock', { host: '/run/my.sock' }],
  ['postgres://h/shop?password=a@b', { host: 'h', password: 'a@b' }],
  [`${URL}?sslmode=require`, { tls: { mode: 'verify' } }],
  [`${URL}?sslmode=verify-ca&sslrootcert=ca.pem`, { tls: { mode: 'verify-ca', caFile: resolve('ca.pem') } }],
  ['mysql://h/shop?ssl-mode=VERIFY_IDENTITY', { tls: { mode: 'verify' } }],
  ['mysql://h/shop?ssl={"rejectUnauthorized":true}', { tls: { mode: 'verify' } }],
  ['jdbc:mysql://h/shop?useSSL=false', { tls: { mode: 'off' } }],
  ['my 100%.db', { engine: 'sqlite', name: 'my 100%.db', file: resolve('my 100%.db') }],
  ['~/shop.db', { file: join(homedir(), 'shop.db') }],
  ['sqlite:shop.db', { file: resolve('shop.db') }],
  ['jdbc:sqlite:/data/shop.db', { file: '/data/shop.db' }],
  ['file:///data/my%20shop.db?mode=ro', { file: '/data/my shop.db', readOnly: true }],
  ['file://localhost/data/shop.db', { file: '/data/shop.db' }],
])('reads %j', (text, expected) => {
  expect(flat(text)).toMatchObject(expected);
});

test('reads a password with any signs, encoded or not', () => {
  fc.assert(
    fc.property(textOf([...'@:/?#=&[] é', 'a']), (tail) => {
      // A bare @ followed by ?name= reads just as well as a host with options.
      const password = `p${tail}`;
      const spellings = [encodeURIComponent(password), ...(/@.*\?a+=/.test(password) ? [] : [password])];
      for (const text of spellings) expect(flat(URL.replace('pw', text))).toMatchObject({ ...SHOP, password });
    }),
    SEEDED,
  );
  expect(flat(URL.replace('pw', '100%')).password).toBe('100%');
  expect(flat(URL.replace('pw', 'a?b=c')).password).toBe('a?b=c');
});

test.each([
  ['oracle://ann:hunter2@h/shop', 'is not a database that dbedit opens'],
  ['postgres://ann:hunter2', 'cannot be read'],
  ['postgres:/ann:hunter2@h/shop', 'cannot be read'],
  ['ann:hunter2@tcp(h:3306)/shop', 'cannot be read'],
  ['host=h dbname=shop password=hunter2', 'cannot be read'],
  ['Server=h;Database=shop;Pwd=hunter2', 'cannot be read'],
  ['postgres://ann:hunter2@h:70000/shop', 'The port must be'],
  ['postgres://ann:hunter2@h/shop?port=x', 'The port must be'],
  ['postgres://ann:hunter2@h/shop?sslmode=yes', 'sslmode must be'],
  ['postgres://ann:hunter2@h/shop?schema=sales', 'schema.name'],
  ['postgres://ann:hunter2@h/shop?options=-c%20search_path%3Dsales', 'schema.name'],
  [' ', 'Give a database'],
])('refuses %j without repeating it', (text, message) => {
  expect(() => parseAddress(text)).toThrow(message);
  expect(() => parseAddress(text)).not.toThrow('hunter2');
});
