import { beforeAll, describe, expect, test } from 'vitest';
import { served } from '../rest/support.ts';
import { ACCOUNTS, cookieFrom, logIn } from './fixture.ts';

const table = (name: string, comment: string, more = '') =>
  `CREATE TABLE ${name} (id int PRIMARY KEY, body text${more}); COMMENT ON TABLE ${name} IS 'HTTP\n${comment}';`;

/** What an upsert gives a visitor, a user with no role, one of the staff, and one who is an admin too. */
const UPSERTS: [comment: string, statuses: number[]][] = [
  ['for insert\n@allow_anonymous', [401, 200, 200, 200]],
  ['@authorize admin\nfor insert\n@allow_anonymous', [401, 403, 403, 200]],
  ['for insert\n@authorize admin\nfor update\n@authorize', [401, 403, 403, 200]],
  ['for insert\n@authorize admin\nfor update\n@authorize staff', [401, 403, 403, 200]],
  ['for insert\n@authorize staff\nfor update\n@authorize admin', [401, 403, 403, 200]],
  ['for returning\n@authorize staff\nfor update\n@authorize admin', [401, 403, 403, 200]],
  ['for update\n@authorize admin\nfor on_conflict\n@authorize staff', [401, 403, 200, 200]],
  ['for insert, update\n@allow_anonymous', [200, 200, 200, 200]],
  ['for update\n@validate body using required', [400, 400, 400, 400]],
  ['for update\n@internal', [404, 404, 404, 404]],
];

const site = served(
  `${ACCOUNTS}
  ${UPSERTS.map(([comment], at) => table(`t${at}`, comment)).join('')}
  ${table('diary', '@user_params', ', _user_name text')}
  ${table('stamped', 'for insert, update\n@user_params', ', _user_name text')}
  ${table('member', '@param hash is hash of body', ', hash text, city text')}
  INSERT INTO diary VALUES (1, 'secret', 'ann'), (2, 'old', 'bob');
  INSERT INTO stamped VALUES (1, 'old', 'ann');
  INSERT INTO member VALUES (1, NULL, 'kept', 'Oslo');`,
  {
    settings: {
      Auth: { CookieAuth: true },
      NpgsqlRest: { RequiresAuthorization: true, CrudSource: { Enabled: true } },
    },
  },
);

const users = new Map<string, object>();
beforeAll(async () => {
  for (const name of ['admin', 'bob', 'ann']) users.set(name, cookieFrom(await logIn(site.server, name)));
});
const send = (user: string, method: string, path: string, json?: object) =>
  site.ask(`/api/${path}`, { method, json, headers: { ...users.get(user) } });

test.each(UPSERTS.map((row, at) => [...row, at] as const))(
  'an upsert is guarded as an insert and as an update: %j',
  async (_comment, statuses, at) => {
    const answers = ['visitor', 'admin', 'bob', 'ann'].map((user) =>
      send(user, 'PUT', `t${at}/on-conflict-do-update/returning`, { id: 1 }),
    );
    expect((await Promise.all(answers)).map((answer) => Number.parseInt(answer, 10))).toEqual(statuses);
  },
);

describe('a column that takes a claim', () => {
  test.each([
    ['POST', 'diary/returning'],
    ['PUT', 'diary/on-conflict-do-update/returning'],
  ])('keeps %s %s from another user’s row', async (method, path) => {
    expect(await send('bob', method, path, { id: 1, body: method })).toBe('200 []');
    expect(await send('bob', method, path, { id: 2, body: method })).toMatch(/^200 \[\{"id":2/);
    expect(await site.db.rows('SELECT body, _user_name FROM diary ORDER BY id')).toEqual([
      ['secret', 'ann'],
      [method, 'bob'],
    ]);
  });

  test('is only written, where selects do not take it', async () => {
    expect(await send('bob', 'POST', 'stamped', { id: 1, body: 'new' })).toBe('204');
    expect(await site.db.rows('SELECT body, _user_name FROM stamped')).toEqual([['new', 'bob']]);
  });
});

test('a hash column stays, and filters nothing, while its source is left out', async () => {
  expect(await send('bob', 'POST', 'member', { id: 1, city: 'Rome', hash: 'forged' })).toBe('204');
  expect(await send('bob', 'GET', 'member')).toBe('200 [{"id":1,"body":null,"hash":"kept","city":"Rome"}]');
});
