import { describe, expect, test } from 'vitest';
import { Csdl, childrenOf, nameOf } from '../../../main/odata/csdl.ts';
import { resourceOf } from '../../../main/odata/resources.ts';
import { configure, entry, rule, translation } from '../../main/config/app.ts';
import { Client } from '../../main/db/harness.ts';
import { ENGINES, type TestDatabase } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { useService } from './support.ts';

const ROUTINES = {
  postgres: `
    CREATE FUNCTION plus(a bigint, b bigint DEFAULT 1) RETURNS bigint LANGUAGE sql AS 'SELECT a + b';
    CREATE FUNCTION above(low int) RETURNS TABLE (id int, name varchar) LANGUAGE sql
      AS 'SELECT id, name FROM staff WHERE id > low ORDER BY id';
    CREATE PROCEDURE note(what text) LANGUAGE sql AS 'INSERT INTO log (line) VALUES (what)';
    CREATE FUNCTION noted() RETURNS int LANGUAGE sql AS $$ INSERT INTO log (line) VALUES ('deep') RETURNING 1 $$;
    CREATE FUNCTION wrapped() RETURNS int LANGUAGE sql AS 'SELECT noted()';
    CREATE PROCEDURE visits_update(id int, place text) LANGUAGE sql AS 'INSERT INTO log (line) VALUES (place)'`,
  mysql: `
    CREATE FUNCTION plus(a bigint, b bigint) RETURNS bigint RETURN a + coalesce(b, 1);
    CREATE PROCEDURE above(low int) SELECT id, name FROM staff WHERE id > low ORDER BY id;
    CREATE PROCEDURE note(what text) INSERT INTO log (line) VALUES (what);
    CREATE FUNCTION noted() RETURNS int BEGIN INSERT INTO log (line) VALUES ('deep'); RETURN 1; END;
    CREATE FUNCTION wrapped() RETURNS int RETURN noted();
    CREATE PROCEDURE visits_update(id int, place text) INSERT INTO log (line) VALUES (place)`,
};

async function prepare(db: TestDatabase) {
  await db.run(`
    CREATE TABLE staff (id ${db.autoId}, name varchar(20), pay int, grade varchar(9), team varchar(9));
    INSERT INTO staff (name, pay, grade, team) VALUES ('Ann', 10, 'a', 'red'), ('Bob', 20, 'b', 'blue');
    CREATE TABLE log (n ${db.autoId}, line text);
    CREATE TABLE stock (id ${db.autoId}, qty int);
    CREATE TABLE visits (id int PRIMARY KEY, place varchar(20));
    INSERT INTO visits VALUES (1, 'here');
    CREATE TABLE rates (id int PRIMARY KEY); CREATE TABLE secrets (id int PRIMARY KEY); CREATE TABLE tucked (id int PRIMARY KEY);
    CREATE VIEW roster AS SELECT id, upper(name) AS shout FROM staff`);
  if (db.engine !== 'sqlite') await db.run(ROUTINES[db.engine]);
  await configure(db, [
    rule('staff.pay', 'DoNotSelect'),
    rule('staff.grade', 'DoNotChange'),
    rule('staff.team', 'ValidationList', { type: 'VALUES', code: 'red,blue' }),
    rule('staff.team', 'DefaultValue', { type: 'ATTRIBUTE', code: 'red' }),
    rule('rates', 'DoNotChange'),
    rule('secrets', 'DoNotSelect'),
    rule('stock.qty', 'Change', { name: 'tell', code: "INSERT INTO log (line) VALUES ('counted')" }),
    entry('tucked', { type: 'HIDDEN' }),
    entry('roster', {
      insert: 'INSERT INTO staff (name) VALUES (lower(:shout))',
      update: 'UPDATE staff SET name = lower(:shout) WHERE id = :id',
      remove: 'DELETE FROM staff WHERE id = :id',
    }),
    entry('named', { code: 'SELECT id, name, pay FROM staff WHERE name = :who' }),
    rule('named.pay', 'DoNotSelect'),
    entry('jot', { code: 'INSERT INTO log (line) VALUES (:what)' }),
    entry('from_file', { type: 'TEXT', code: 'prices.csv' }),
    entry('from_web', { type: 'HTTP', code: 'http://127.0.0.1:1/prices' }),
    rule('staff', 'Actions', { name: 'command', type: 'CMD', code: 'echo run' }),
    translation('staff.name', 'en', 'Full name'),
  ]);
}

describe.each(ENGINES)('the configuration on %s', (engine) => {
  const f = useService(engine, prepare);
  const logged = async () => {
    const lines = await f.stored('SELECT line FROM log ORDER BY n');
    await f.db.run('DELETE FROM log');
    return lines;
  };

  test('decides what is published, and describing runs nothing that writes', async () => {
    const csdl = new Csdl(await f.get('$metadata'), '');
    const names = (tag: string) => childrenOf(csdl.container, tag).map(nameOf).sort().join(' ');
    expect(names('EntitySet')).toBe('log rates roster staff stock visits');
    expect(names('FunctionImport')).toBe(engine === 'sqlite' ? 'named' : 'above named plus wrapped');
    expect(names('ActionImport')).toBe(engine === 'sqlite' ? 'jot' : 'jot note noted');
    const staff = resourceOf(csdl, 'staff', false).description.columns;
    expect(staff.map(({ label, canUpdate }) => `${label} ${canUpdate}`)).toEqual([
      'id false',
      'Full name true',
      'grade false',
      'team true',
    ]);
    expect(await logged()).toEqual([]);
    for (const name of [
      'secrets',
      'tucked',
      'handlers',
      'objects',
      'from_file',
      'from_web',
      'command',
      'visits_update',
    ])
      expect([await f.refusal(name), await f.refusal(name, { json: {} })].join()).toMatch(/^404 .*,404 /);
  });

  test('a hidden column cannot be read, searched or written', async () => {
    expect((await f.get('staff?$format=application/json;odata.metadata=none')).value).toEqual([
      { id: 1, name: 'Ann', grade: 'a', team: 'red' },
      { id: 2, name: 'Bob', grade: 'b', team: 'blue' },
    ]);
    const refused = '400 staff has no property “pay”.';
    for (const option of ['$select=pay', '$filter=pay gt 10', '$orderby=pay'])
      expect(await f.refusal(`staff?${option}`)).toBe(refused);
    expect(await f.refusal('staff(1)', { method: 'PATCH', json: { pay: 99 } })).toBe(refused);
    expect((await f.send('staff(2)', { method: 'PUT', json: { name: 'Bob', grade: 'b', team: 'blue' } })).status).toBe(
      204,
    );
    expect(await f.stored('SELECT pay FROM staff ORDER BY id')).toEqual(['10', '20']);
  });

  test('read-only rules and lists refuse a change', async () => {
    expect(await f.refusal('staff(1)', { method: 'PATCH', json: { grade: 'z' } })).toBe('403 grade is read-only.');
    expect(await f.refusal('staff(1)', { method: 'PATCH', json: { team: 'green' } })).toMatch(/^400 .*team/);
    expect(await f.refusal('rates', { json: { id: 1 } })).toMatch(
      /^403 The database’s configuration switches saving off/,
    );
  });

  test('change handlers run, and their table still answers with its rows', async () => {
    const { status, json } = await f.send('stock', { json: { qty: 1 } });
    expect([status, json]).toMatchObject([201, { id: 1, qty: 1 }]);
    expect((await f.patch('stock(1)', { qty: 2 }, { 'if-match': json['@odata.etag'] })).status).toBe(204);
    expect(await logged()).toEqual(['counted']);
  });

  test('a view saves by its configured SQL', async () => {
    const before = await f.get('roster(2)');
    const { json } = await f.patch(
      'roster(2)',
      { shout: 'Cy' },
      { 'if-match': before['@odata.etag'], prefer: 'return=representation' },
    );
    expect(json).toMatchObject({ id: 2, shout: 'CY' });
    expect((await f.send('roster', { json: { shout: 'DI' } })).status).toBe(204);
    expect(await f.stored('SELECT name FROM staff ORDER BY id')).toEqual(['Ann', 'cy', 'di']);
    expect((await f.send('roster(3)', { method: 'DELETE' })).status).toBe(204);
    await f.patch('roster(2)', { shout: 'bob' });
    expect(await f.stored('SELECT name FROM staff ORDER BY id')).toEqual(['Ann', 'bob']);
  });

  test('configured SQL is a function or an action', async () => {
    expect((await f.get("named(who='Ann')")).value).toEqual([{ id: 1, name: 'Ann' }]);
    expect((await f.get("named?@who='x'' OR ''a''=''a'")).value).toEqual([]);
    expect(await f.refusal('named(whom=1)')).toBe('400 named has no parameter “whom”. It takes who.');
    expect(await f.refusal("named(who='Ann')?$filter=false")).toBe('400 $filter does not apply to a routine’s result.');
    expect(await f.refusal("jot(what='x')")).toBe('405 jot is an action. Call it with POST.');
    expect((await f.send('jot', { json: { what: "it's \\ kept" } })).status).toBe(204);
    const requests = ['jot', 'log'].map((url) => ({ id: url, atomicityGroup: 'g', method: 'post', url, body: {} }));
    expect((await f.send('$batch', { json: { requests } })).json.responses).toMatchObject([
      { status: 501 },
      { status: 424 },
    ]);
    expect(await logged()).toEqual(["it's \\ kept"]);
  });

  if (engine === 'sqlite') return;

  test('routines are functions and actions', async () => {
    expect((await f.send('plus(a=9007199254740992)')).text).toMatch(/#Edm.Int64","value":9007199254740993}$/);
    expect(await f.refusal('plus(a=1.5)')).toBe('400 The parameter a must be a whole number.');
    expect(await f.get('above(low=0)?$select=name&$top=1&$count=true')).toMatchObject({
      '@odata.count': 2,
      value: [{ name: 'Ann' }],
    });
    expect((await f.send('note', { json: { what: 'one' } })).status).toBe(204);
    await f.send('wrapped()');
    expect(await logged()).toEqual(['one']);
    expect((await f.send('wrapped', { method: 'POST' })).json.value).toBe(1);
    await f.patch('visits(1)', { place: 'there' });
    expect([await logged(), await f.column('visits', 'place')]).toEqual([['deep', 'there'], ['here']]);
  });

  if (engine === 'postgres')
    test('a function’s rows may come by a cursor', async () => {
      await f.db.run(`CREATE FUNCTION ids() RETURNS refcursor LANGUAGE plpgsql
        AS $$ DECLARE c refcursor; BEGIN OPEN c FOR SELECT id FROM staff ORDER BY 1; RETURN c; END $$;
        CREATE FUNCTION flood() RETURNS SETOF int LANGUAGE sql AS 'SELECT generate_series(0, 100000)'`);
      expect(await f.column('ids()')).toEqual([1, 2]);
      expect(await f.refusal('flood()')).toMatch(/^507 flood ran, but its result has more than 100,000 rows/);
    });

  test('the desktop opens a function as a sheet', async () => {
    const desktop = startEngine();
    try {
      const { connection } = await Client.open(desktop, { url: f.root });
      const source = { kind: 'object', schema: null, name: 'above' } as const;
      await desktop.api('rows.open', {
        task: 't',
        connection,
        source,
        parameters: [['low', '1']],
        criteria: null,
        mayWrite: false,
      });
      expect((await Object.assign(new Client(), { engine: desktop }).drain('t')).rows).toEqual([['2', 'bob']]);
    } finally {
      await desktop.close();
    }
  });
});
