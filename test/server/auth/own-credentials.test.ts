import { expect, test } from 'vitest';
import { parseAddress } from '../../../main/connections/address.ts';
import { ownCredentials } from '../../../server/auth/configured-schemes.ts';
import { settingsSchema } from '../../../server/settings/schema.ts';

test.each([
  [{ ConnectionStrings: { a: 'Host=db;Username=app;Password=passable' } }, []],
  [{ ConnectionStrings: { a: 'Host=db;Username=user;Password=pass' } }, ['basic']],
  [{ ConnectionStrings: { a: 'postgres://user:p%61ss@db/shop' } }, ['basic']],
  [{ ConnectionStrings: { a: 'postgres://user:pass@db/shop' } }, ['basic']],
  [{ ConnectionStrings: { a: { ConnectionString: 'Host=db', Auth: 'JWT' } } }, ['basic', 'bearer']],
  [{ ODataDB: { Auth: 'Basic' } }, ['basic']],
  [{ Auth: { JwtAuth: true } }, ['bearer']],
])('with %j, the Authorization that a proxy must not pass on is %j', (settings, schemes) => {
  expect(ownCredentials({ settings: settingsSchema.parse(settings), folder: '.' }).schemes).toEqual(schemes);
});

test("the placeholders count in the command line's database too", () => {
  const database = parseAddress('postgres://user:pass@db/shop');
  expect(ownCredentials({ settings: settingsSchema.parse({}), folder: '.', database }).schemes).toEqual(['basic']);
});
