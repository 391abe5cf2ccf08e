import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createDatabase, type TestDatabase } from '../../support/databases.ts';
import { cookieOf, LOGIN, routine, SIGN_IN, textOf } from '../../support/endpoints.ts';
import { startProxy } from '../../support/proxy.ts';
import { startServer, type TestServer } from '../../support/server.ts';

const Rules = {
  letters: { Type: 'Regex', Pattern: '^\\p{L}+$', Message: '{0}, {1}, {2}', StatusCode: 422 },
  nested: { Type: 'Regex', Pattern: '^(a+)+$' },
  filled: { Type: 'NotEmpty' },
  three: { Type: 'MinLength', MinLength: 3 },
  five: { Type: 'MaxLength', MaxLength: 5 },
};
const RULES = ['not_null', 'not_empty', 'required', 'email', ...Object.keys(Rules)];

let db: TestDatabase;
let server: TestServer;

function checked(name: string, ...comment: string[]): string {
  return routine(`${name}(_the_value text default null) returns text`, `select 'ran'`, 'HTTP POST', ...comment);
}

async function verdict(name: string, theValue: string | null | undefined, at = server): Promise<string> {
  const response = await at.fetch(`/api/${name.replaceAll('_', '-')}`, { json: { theValue } });
  return response.ok ? response.text() : `${response.status} ${((await response.json()) as { title: string }).title}`;
}

beforeAll(async () => {
  db = await createDatabase('postgres');
  await db.run(`${LOGIN}
    ${RULES.map((rule) => checked(`by_${rule}`, `@validate _the_value using ${rule}`)).join('\n')}
    ${checked('several', '@validate theValue using required, three', 'validation _the_value using EMAIL')}
    ${checked('guarded', '@authorize', '@validate _the_value using required')}
    ${checked('no_rule', '@validate _the_value using missing')}
    ${checked('no_parameter', '@validate _other using required')}
    ${checked('no_using', '@validate _the_value required')}
    ${routine('claimed(_user_name text) returns text', 'select _user_name', '@user_params', '@validate _user_name using three')}
    ${routine('echo(_the_value text) returns text', 'select _the_value', 'HTTP GET', '@internal')}
    ${checked('relayed', '@proxy GET /api/echo', '@validate _the_value using five')}
    create table typo (title text);
    comment on table typo is E'HTTP\\n@validate titel using not_empty';
    create table notes (id int primary key, title text);
    comment on table notes is E'HTTP\\n@validate title using not_empty';`);
  server = await startServer({
    db: db.url,
    settings: {
      ...SIGN_IN,
      ValidationOptions: { Rules },
      NpgsqlRest: { CrudSource: { Enabled: true }, ProxyOptions: { Enabled: true } },
    },
  });
});

afterAll(async () => {
  await server?.close();
  await db?.drop();
});

describe('@validate', () => {
  const failed = "400 Validation failed for parameter '_the_value'";

  it('lets no second value past it to a proxy’s upstream', async () => {
    const json = { theValue: 'short' };
    expect(await (await server.fetch('/api/relayed?theValue=short', { json })).text()).toBe('short');
    expect((await server.fetch('/api/relayed?theValue=much+too+long', { json })).status).toBe(400);
  });

  it.each([
    ['not_null', '', 'ran'],
    ['not_null', null, "400 Parameter '_the_value' cannot be null"],
    ['not_null', undefined, "400 Parameter '_the_value' cannot be null"],
    ['filled', null, 'ran'],
    ['filled', '', failed],
    ['not_empty', null, 'ran'],
    ['not_empty', '', "400 Parameter '_the_value' cannot be empty"],
    ['required', '0', 'ran'],
    ['required', '', "400 Parameter '_the_value' is required"],
    ['required', null, "400 Parameter '_the_value' is required"],
    ['email', 'a@example.com', 'ran'],
    ['email', 'a@example.com\n', "400 Parameter '_the_value' must be a valid email address"],
    ['email', null, "400 Parameter '_the_value' must be a valid email address"],
    ['letters', 'Žluť', 'ran'],
    ['letters', 'a1', '422 _the_value, theValue, letters'],
    ['three', 'abc', 'ran'],
    ['three', '😀😀', failed],
    ['three', null, failed],
    ['five', '😀😀😀😀😀', 'ran'],
    ['five', 'abcdef', failed],
    ['five', null, 'ran'],
  ])('judges by %s the value %j', async (rule, value, expected) => {
    expect(await verdict(`by_${rule}`, value)).toBe(expected);
  });

  it('gets through a pattern that would make a backtracking engine hang', async () => {
    expect(await verdict('by_nested', `${'a'.repeat(50_000)}!`)).toBe(failed);
  });

  it('takes the rules in order, and stops at the first that fails', async () => {
    expect(await verdict('several', '')).toContain('is required');
    expect(await verdict('several', 'ab')).toBe(failed);
    expect(await verdict('several', 'abc')).toContain('email');
  });

  it('comes before sign-in, except for a claim', async () => {
    expect(await verdict('guarded', '')).toContain('400');
    expect(await verdict('guarded', 'x')).toContain('401');
    expect(await textOf(server, '/api/claimed', { headers: await cookieOf(server, 'long') })).toBe('long');
    expect((await server.fetch('/api/claimed', { headers: await cookieOf(server, 'no') })).status).toBe(400);
  });

  it('guards a table’s writes, and leaves its other operations open', async () => {
    expect((await server.fetch('/api/notes', { method: 'PUT', json: { id: 1, title: '' } })).status).toBe(400);
    await textOf(server, '/api/notes', { method: 'PUT', json: { id: 1, title: 'a' } });
    await textOf(server, '/api/notes?id=1', { method: 'DELETE' });
    expect(await db.rows('select * from notes')).toEqual([]);
  });

  it('answers while the database is away', async () => {
    const link = await startProxy(db);
    const other = await startServer({ db: link.url });
    try {
      link.down();
      expect(await verdict('by_required', '', other)).toContain('is required');
      expect(await verdict('by_required', 'x', other)).toMatch(/^50\d/);
    } finally {
      await other.close();
      await link.close();
    }
  });

  it.each([
    ['no_rule', 'the rule missing'],
    ['no_parameter', '_other, which is not one of its parameters'],
    ['typo', 'titel, which is not one of its parameters'],
    ['no_using', 'PARAMETER using RULE'],
  ])('reports %s, and keeps it closed', async (name, words) => {
    expect(server.logged.filter((line) => line.includes(name))).toEqual([expect.stringContaining(words)]);
    expect(await verdict(name, 'x')).not.toBe('ran');
  });
});

describe('ValidationOptions', () => {
  it('can be turned off, and says so', async () => {
    const other = await startServer({ db: db.url, settings: { ValidationOptions: { Enabled: false } } });
    expect(await verdict('by_required', '', other).finally(other.close)).toBe('ran');
    expect(other.logged).toContainEqual(expect.stringMatching(/by_required.*ValidationOptions.Enabled is false/));
  });

  it('lets a rule replace a built-in one', async () => {
    const settings = { ValidationOptions: { Rules: { Required: { Type: 'Required', Message: 'Fill in {1}' } } } };
    const other = await startServer({ db: db.url, settings });
    expect(await verdict('by_required', '', other).finally(other.close)).toBe('400 Fill in theValue');
  });

  it.each([
    [{ Type: 'Regex', Pattern: '(?=a)' }, 'Pattern cannot be used'],
    [{ Type: 'Regex' }, 'Pattern must be given'],
    [{ Type: 'MinLength' }, 'MinLength must be given'],
    [{ Type: 'Odd' }, 'Type must be one of'],
    [{ Type: 'NotNull', StatusCode: 200 }, 'StatusCode must be'],
  ])('stops the start for the rule %j', async (bad, words) => {
    await expect(startServer({ db: db.url, settings: { ValidationOptions: { Rules: { bad } } } })).rejects.toThrow(
      `ValidationOptions.Rules.bad.${words}`,
    );
  });
});
