import { expect, test } from 'vitest';
import { ownCredentials } from '../../../server/auth/configured-schemes.ts';
import { settingsSchema } from '../../../server/settings/schema.ts';

test.each([
  [{ ConnectionStrings: { a: 'Host=db;Username=app;Password=passable' } }, []],
  [{ ConnectionStrings: { a: 'Host=db;Username=user;Password=pass' } }, ['basic']],
  [{ ConnectionStrings: { a: 'postgres://user:pass@db/shop' } }, ['basic']],
  [{ ConnectionStrings: { a: { Auth: 'JWT' } } }, ['basic', 'bearer']],
  [{ ODataDB: { Auth: 'Basic' } }, ['basic']],
  [{ Auth: { JwtAuth: true } }, ['bearer']],
])('with %j, the Authorization that a proxy must not pass on is %j', (settings, schemes) => {
  expect(ownCredentials(settingsSchema.parse(settings)).schemes).toEqual(schemes);
});
