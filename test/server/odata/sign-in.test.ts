import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startPostgres } from '../../../scripts/servers/postgres.ts';
import type { PrivateServer } from '../../../scripts/servers/private-server.ts';
import { configure, entry } from '../../main/config/app.ts';
import { Client, saved, update } from '../../main/db/harness.ts';
import { dbedit, dbeditJson } from '../../support/cli.ts';
import { createDatabase, ENGINES, SERVERS, type TestDatabase, uniqueName } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { basic, Caller } from './support.ts';

const SigningKey = 'a key of at least thirty-two characters';
/** It would change the database if it were put into a connection string. */
const PASSWORD = 'pä;Database=x:@/"';

/** The shared PostgreSQL may trust every login, so this one asks for passwords. */
let postgres: PrivateServer;
const shared = SERVERS.postgres;
beforeAll(async () => {
  postgres = await startPostgres({
    hba: 'host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 md5\n',
    settings: { password_encryption: 'md5' },
  });
  SERVERS.postgres = postgres.url;
});
afterAll(async () => {
  SERVERS.postgres = shared;
  await postgres?.stop();
});

const VERDICT = `SELECT CASE WHEN secret = :given THEN id END AS auth_user_id, role,
  CASE WHEN secret = :given THEN '' ELSE 'Password not matched' END AS message FROM people WHERE name = :login`;

describe.each(ENGINES)('signing in on %s', (engine) => {
  const hasLogins = engine !== 'sqlite';
  const [reader, writer, judge] = [uniqueName(), uniqueName(), uniqueName()];
  let db: TestDatabase;
  let settings: object;
  let server: TestServer;
  let market: object;
  const service = (name: string, headers = {}) => new Caller().as(headers, { server, name });
  const tokenFor = async (name: string, username: string, password: string) => {
    const { json } = await service(name).send('$token', { json: { username, password } });
    expect(json).toMatchObject({ token_type: 'Bearer', expires_in: 600 });
    return json.access_token as string;
  };
  const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
  const account = (name: string) => (engine === 'mysql' ? `'${name}'@'%'` : name);

  beforeAll(async () => {
    db = await createDatabase(engine);
    await db.run(`
      CREATE TABLE people (id int PRIMARY KEY, name varchar(20), secret varchar(20), role varchar(9));
      INSERT INTO people VALUES (1, 'ann', 'ann-secret', 'Seller'), (2, 'bob', 'bob-secret', NULL), (3, 'cy', 'cy-secret', 'auth');
      CREATE TABLE goods (id int PRIMARY KEY, name varchar(20)); INSERT INTO goods VALUES (1, 'saw');
      CREATE TABLE posts (id int PRIMARY KEY, auth_user_id int)`);
    const verdict = VERDICT.replaceAll(':', '');
    if (engine === 'mysql') await db.run(`CREATE PROCEDURE sign_in(login varchar(20), given varchar(20)) ${verdict}`);
    if (engine === 'postgres')
      await db.run(`CREATE FUNCTION sign_in(login text, given text) RETURNS TABLE (auth_user_id int, role text, message text)
        LANGUAGE sql SECURITY DEFINER AS $$ ${verdict} $$`);
    await configure(db, [
      ...(hasLogins ? [] : [entry('sign_in', { code: `WITH one AS (SELECT :login) ${VERDICT}` })]),
      entry('me', { code: 'SELECT :auth_user_id + 0 AS id' }),
      entry('marked', { code: 'SELECT :_auth_user_id + 10 * :p_auth_user_id AS id' }),
      entry('posts', {
        type: 'TABLE',
        insert: 'INSERT INTO posts VALUES (:id, :auth_user_id)',
        remove: 'DELETE FROM posts WHERE id = :id',
      }),
    ]);
    const identified = engine === 'mysql' ? 'IDENTIFIED BY' : 'PASSWORD';
    for (const name of hasLogins ? [reader, writer, judge] : [])
      await db.run(`CREATE USER ${account(name)} ${identified} '${PASSWORD}';
        GRANT SELECT ON objects TO ${account(name)}`);
    if (hasLogins)
      await db.run(`GRANT SELECT ON goods TO ${account(reader)}; GRANT SELECT, UPDATE ON goods TO ${account(writer)};
        GRANT SELECT, INSERT ON posts TO ${account(writer)};
        GRANT EXECUTE ON ${engine === 'mysql' ? 'PROCEDURE' : 'FUNCTION'} sign_in TO ${account(judge)}, ${account(writer)}`);
    const { hostname, port } = new URL(hasLogins ? db.url : 'file:///');
    const place = hasLogins
      ? {
          ProviderName: engine === 'mysql' ? 'MySqlConnector' : 'Npgsql',
          ConnectionString: `Server=${hostname};Port=${port};Password=pass;User ID=user;Database=${db.name}`,
        }
      : { ConnectionString: `Data Source=${db.url}` };
    const login = (Username: string) => ({ Username, Password: PASSWORD });
    const RoleUsers = hasLogins ? { auth: login(judge), default: login(reader), seller: login(writer) } : undefined;
    market = {
      ...place,
      SignIn: `${db.schema ? `${db.schema}.` : ''}sign_in`,
      AuthContextParams: 'auth_user_id',
      RoleUsers,
    };
    const own = hasLogins ? { own: place, ownjwt: { ...place, Auth: 'jwt' } } : {};
    const ConnectionStrings = { ...own, market: { ...market, Auth: 'Basic' }, jwt: { ...market, Auth: 'JWT' } };
    settings = { SigningKey, ConnectionStrings, SignInLimit: { PerUser: 4 } };
    server = await startServer({ settings });
  });
  afterAll(async () => {
    await server?.close();
    if (engine === 'mysql') await db.run(`DROP USER IF EXISTS ${[reader, writer, judge].map(account)}`);
    await db.drop();
  });

  test('Basic answers 401, and JWT 403', async () => {
    for (const path of ['', '$metadata', 'goods', 'nothing', '$batch']) {
      const { status, headers } = await service('market').send(path);
      expect([status, headers.get('www-authenticate')]).toEqual([401, 'Basic realm="/odata/market/", charset="UTF-8"']);
      expect(await service('jwt').refusal(path)).toMatch(/^403 Sign in/);
    }
    expect(await service('market', basic('ann', 'wrong')).refusal('goods')).toBe('401 Password not matched');
    expect(await service('jwt', basic('ann', 'wrong')).refusal('goods')).toBe('403 Password not matched');
    for (const [user, password] of [
      ["x' OR 'a'='a", 'x'],
      ['bob', ''],
      ['x'.repeat(99), 'x'],
    ] as const)
      expect(await service('market', basic(user, password)).refusal('goods')).toBe(
        '401 The user name or the password is wrong.',
      );
    expect(await service('jwt', basic('ann', 'ann-secret')).column('goods')).toEqual([1]);
    expect(await service('market').refusal('$token', { method: 'POST' })).toMatch(/^404 This service gives no tokens/);
  });

  test('a service that needs no --odata is not warned of as empty', () => {
    expect(server.logged.filter((line) => line.startsWith('warn'))).toEqual([]);
  });

  test('AuthContextParams come from the procedure, and never from the client', async () => {
    const [ann, bob] = [service('market', basic('ann', 'ann-secret')), service('market', basic('bob', 'bob-secret'))];
    expect((await Promise.all([ann, bob, ann, bob].map((user) => user.column('me()')))).flat()).toEqual([1, 2, 1, 2]);
    for (const call of ['me(auth_user_id=2)', 'me(AUTH_USER_ID=2)', 'me?@auth_user_id=2'])
      expect(await ann.refusal(call)).toMatch(/^400 me has no parameter/);
    expect(await ann.refusal('me', { json: { auth_user_id: 2 } })).toMatch(/^400 me has no parameter/);
    expect((await ann.send('posts', { json: { id: 1, auth_user_id: 2 } })).json).toMatchObject({ auth_user_id: 1 });
    expect(await bob.column('marked()')).toEqual([22]);
    expect(await ann.refusal('marked(_auth_user_id=2)')).toMatch(/^400 marked has no parameter/);
    expect(await ann.get('$metadata')).not.toMatch(/sign_in|<Parameter Name="auth_user_id"/);
    expect(await ann.refusal('sign_in', { json: {} })).toMatch(/^404/);
  });

  test('a token works on a second instance with the key, for its own service, until it expires', async () => {
    const token = await tokenFor('jwt', 'bob', 'bob-secret');
    const [twin, stranger] = await Promise.all([
      startServer({ settings }),
      startServer({
        settings: { SigningKey: `another ${SigningKey}`, ConnectionStrings: { jwt: market }, Auth: 'JWT' },
      }),
    ]);
    onTestFinished(async () => void (await Promise.all([twin.close(), stranger.close()])));
    const user = service('jwt', bearer(token));
    expect(await user.as(user.headers, { server: twin }).column('me()')).toEqual([2]);
    expect(await user.as(user.headers, { server: stranger }).refusal('me()')).toMatch(/^403 The token has expired/);
    expect(await service(hasLogins ? 'ownjwt' : 'market', bearer(token)).refusal('goods')).toMatch(/^40[13]/);
    const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${token.split('.')[1]}.`;
    expect(await service('jwt', bearer(unsigned)).refusal('goods')).toMatch(/^403/);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect(await user.refusal('goods')).toMatch(/^403 The token has expired/);
  });

  test('guessing is cut short', async () => {
    const statuses: number[] = [];
    for (const guess of '12345') statuses.push((await service('market', basic('dee', guess)).send('goods')).status);
    expect(statuses).toEqual([401, 401, 401, 401, 429]);
  });

  test('the desktop signs in and saves, with Basic and with JWT', async () => {
    const desktop = startEngine();
    onTestFinished(() => desktop.close());
    const url = (name: string, login: string) => service(name).root.replace('//', `//${login}@`);
    for (const name of ['market', 'jwt']) {
      const app = await Client.open(desktop, { url: url(name, 'ann:ann-secret') });
      saved(await app.save('goods', update({ id: '1' }, { name })));
      expect((await app.load('goods')).rows).toEqual([['1', name]]);
      const wrong = await Client.open(desktop, { url: url(name, 'bob:wrong') });
      await expect(wrong.catalog()).rejects.toMatchObject({ failure: { code: 'password' } });
    }
  });

  if (engine === 'sqlite')
    test('the command takes a token, and says how to sign in', async () => {
      const env = { DBEDIT_TOKEN: await tokenFor('jwt', 'ann', 'ann-secret') };
      expect((await dbeditJson(['query', service('jwt').root, 'me'], { env })).rows).toEqual([['1']]);
      expect((await dbedit(['list', service('jwt').root])).stderr).toContain('asks you to sign in');
    });

  if (!hasLogins) return;

  test('RoleUsers gives each role its login, and never that of auth', async () => {
    const statusOf = async (name: string) =>
      (await service('market', basic(name, `${name}-secret`)).patch('goods(1)', { name })).status;
    expect([await statusOf('ann'), await statusOf('bob'), await statusOf('cy')]).toEqual([204, 403, 403]);
    expect(await service('market', basic('bob', 'bob-secret')).refusal('posts')).toMatch(/^404/);
  });

  test('a role’s login that does not work stops the start', async () => {
    const RoleUsers = {
      auth: { Username: judge, Password: PASSWORD },
      seller: { Username: writer, Password: 'wrong' },
    };
    await expect(
      startServer({ settings: { ConnectionStrings: { market: { ...market, RoleUsers } } } }),
    ).rejects.toThrow(/^\/odata\/market\/, RoleUsers\.seller: .*password/);
  });

  test('user and pass stand for the client’s own login', async () => {
    expect((await service('own', basic(writer, PASSWORD)).patch('goods(1)', { name: 'axe' })).status).toBe(204);
    expect((await service('own', basic(reader, PASSWORD)).patch('goods(1)', { name: 'no' })).status).toBe(403);
    for (const [user, password] of [
      [writer, 'wrong'],
      ['nobody', PASSWORD],
      ['user', 'pass'],
    ] as const)
      expect(await service('own', basic(user, password)).refusal('goods')).toBe(
        '401 The user name or the password is wrong.',
      );
    const token = await tokenFor('ownjwt', reader, PASSWORD);
    expect(await service('ownjwt', bearer(token)).column('goods', 'name')).toEqual(['axe']);
    const claims = JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
    expect(claims.sub).toBe(reader);
    expect([JSON.stringify(claims), Buffer.from(claims.pass, 'base64url'), ...server.logged].join()).not.toContain(
      'Database=x',
    );
  });
});
