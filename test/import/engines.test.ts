import { describe, expect, it, onTestFinished } from 'vitest';
import { MYSQL_COMMIT } from '../support/mysql-itself.ts';
import { startProxy } from '../support/proxy.ts';
import { faults, importing, numbered } from './support.ts';

describe('PostgreSQL', () => {
  const { sql, rows, run, open, state } = importing('postgres');

  it('moves a serial’s sequence forward only, through a view too', async () => {
    await sql(`CREATE TABLE s (id serial PRIMARY KEY, data bytea); CREATE VIEW v AS SELECT id AS number, data FROM s`);
    await run('append', 'v', 'number,data\n40,0x00ff\n');
    await sql('INSERT INTO s DEFAULT VALUES; DELETE FROM s WHERE id = 41');
    await run('append', 's', 'id,data\n3,0x5c\n');
    await sql('INSERT INTO s DEFAULT VALUES');
    expect(await rows('SELECT * FROM s ORDER BY 1')).toEqual(['3|0x5c', '40|0x00ff', '42|NULL']);
  });

  it('does not COPY past an identity, or a rule', async () => {
    await sql(`CREATE TABLE always (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a text); CREATE TABLE log (a text);
      CREATE RULE noted AS ON INSERT TO always DO ALSO INSERT INTO log VALUES (NEW.a)`);
    await run('append', 'always', 'id,a\n9,x\n');
    expect(await rows('SELECT * FROM always, log')).toEqual(['1|x|x']);
    expect(faults(await run('merge', 'always', 'id,a\n1,y\n9,z\n'))).toEqual([
      'Line 3, id “9”: id is set by the database. Leave it empty in a new row.',
    ]);
  });

  it('lets a deferred key point ahead, and names the row that breaks one', async () => {
    await sql(
      'CREATE TABLE tree (id integer PRIMARY KEY, parent integer REFERENCES tree DEFERRABLE INITIALLY DEFERRED)',
    );
    expect(await run('append', 'tree', `id,parent\n${numbered(8100, (n) => `${n},8100`)}`)).toMatchObject({
      inserted: 8100,
    });
    expect(faults(await run('append', 'tree', 'id,parent\n9001,1\n9002,99999\n'))).toEqual([
      'Line 3, parent “99999”: No row of tree matches “99999” in column parent.',
    ]);
  });

  it('sees no change in another spelling of a value', async () => {
    await sql(`CREATE TABLE spelled (id integer PRIMARY KEY, at timestamptz, doc jsonb, code char(5));
      INSERT INTO spelled VALUES (1, '2026-01-01 12:00Z', '{"a": 1}', 'ab'), (2, '2026-01-01 12:00Z', '{}', 'ab')`);
    const text = 'id,at,doc,code\n1,2026-01-01 14:00:00+02,"{""a"":1}",ab\n2,2026-01-01 15:00:00+02,{},ab\n';
    expect(await run('merge', 'spelled', text)).toMatchObject({ updated: 1, unchanged: 1 });
  });

  it('learns what became of a lost COMMIT, and survives a cut during COPY', async () => {
    await sql('CREATE TABLE lost (id integer)');
    const proxy = await startProxy(state.db);
    onTestFinished(() => proxy.close());
    const on = await open(proxy.url);
    void proxy.cutAfter('COMMIT\0');
    expect(await run('append', 'lost', 'id\n1\n', { on })).toMatchObject({ status: 'imported', inserted: 1 });
    for (const text of ['COMMIT\0', 'FROM STDIN', '7777\n']) {
      void proxy.cutBefore(text);
      expect(faults(await run('append', 'lost', `id\n${numbered(9000, String)}`, { on }))[0]).toMatch(
        /connection .* was lost/,
      );
    }
    expect(await rows('SELECT * FROM lost')).toEqual(['1']);
  });
});

describe('MariaDB', () => {
  const { sql, rows, run, plan, open, tables, state } = importing('mysql');

  it('warns of a table without transactions, checks first, and tells what stayed', async () => {
    await sql('CREATE TABLE old (id integer PRIMARY KEY) ENGINE = MyISAM; INSERT INTO old VALUES (3)');
    expect((await plan('append', 'old', 'id\n1\n')).warnings[0]).toMatch(/no transactions/);
    expect(await run('append', 'old', `id\n${numbered(9000, (n) => `${n + 10}`)}x\n`)).toMatchObject({
      status: 'refused',
      written: 0,
    });
    expect(await run('append', 'old', 'id\n1\n2\n3\n4\n')).toMatchObject({ written: 2, problems: [{ line: 4 }] });
    expect(await rows('SELECT * FROM old ORDER BY 1')).toEqual(['1', '2', '3']);
  });

  it('takes keys that its collation finds equal for a repeat', async () => {
    await sql(`CREATE TABLE codes (code varchar(5) PRIMARY KEY, qty integer); INSERT INTO codes VALUES ('ab', 0)`);
    expect(faults(await run('merge', 'codes', 'code,qty\nAB,1\nAb,2\n'))[0]).toMatch(/Lines 2 and 3/);
  });

  it('says that a lost COMMIT is unknown, and drops its working table after a cut', async () => {
    await sql('CREATE TABLE lost (id integer)');
    const proxy = await startProxy(state.db);
    onTestFinished(() => proxy.close());
    const on = await open(proxy.url);
    void proxy.cutAfter(MYSQL_COMMIT);
    expect(await run('append', 'lost', 'id\n1\n', { on })).toMatchObject({ status: 'unknown' });
    const before = await tables();
    void proxy.cutAfter(MYSQL_COMMIT);
    expect(faults(await run('create', 'cut', 'id\n1\n', { on }))[0]).toMatch(/was lost/);
    expect(await tables()).toEqual(before);
  });
});
