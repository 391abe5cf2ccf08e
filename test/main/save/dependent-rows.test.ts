import { describe, expect, test } from 'vitest';
import { ENGINES } from '../../support/databases.ts';
import { insert, numbers, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';

const family = (action = '') => `CREATE TABLE p (id int PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
  CREATE TABLE t (id int PRIMARY KEY, p int, v int, FOREIGN KEY (p) REFERENCES p (id) ${action});
  INSERT INTO p VALUES (1, 'one'), (2, 'two'); INSERT INTO t VALUES (10, 1, 0), (20, 2, 0)`;

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('a parent and its child are added and deleted in either order', async () => {
    await f.db.run(family());
    saved(await f.saveAll({ t: [insert({ id: '30', p: '3' })], p: [insert({ id: '3', name: 'three' })] }));
    saved(await f.saveAll({ p: [remove({ id: '1' })], t: [remove({ id: '10' })] }));
    expect(await f.stored('SELECT t.id, name FROM p LEFT JOIN t ON p = p.id ORDER BY 1')).toEqual([
      '20|two',
      '30|three',
    ]);
  });

  test('a refusal in one change set rolls back the others', async () => {
    await f.db.run(family());
    const result = await f.saveAll({ p: [insert({ id: '3', name: 'three' })], t: [insert({ id: '30', p: '4' })] });
    expect(refusal(result)).toMatchObject({ at: { set: 1, change: 0 }, code: 'foreign-key', columns: ['p'] });
    expect(await f.stored('SELECT id FROM p ORDER BY id')).toEqual(['1', '2']);
  });

  test('a chain of self-references is added child first and deleted parent first', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, boss int, FOREIGN KEY (boss) REFERENCES t (id))');
    const ids = numbers(25);
    saved(await f.save('t', ...ids.map((id) => insert({ id, boss: id === '25' ? null : String(Number(id) + 1) }))));
    expect(await f.stored('SELECT count(boss) FROM t')).toEqual(['24']);
    saved(await f.save('t', ...ids.toReversed().map((id) => remove({ id }))));
    expect(await f.stored()).toEqual([]);
  });

  test.each(['', 'ON DELETE CASCADE'])('a child moves to a new parent as the old one goes (%s)', async (action) => {
    await f.db.run(family(action));
    const p = [remove({ id: '1' }), insert({ id: '3', name: 'three' })];
    saved(await f.saveAll({ p, t: [update({ id: '10' }, { p: '3' })] }));
    expect(await f.stored()).toEqual(['10|3|0', '20|2|0']);
  });

  test.each(['', 'ON DELETE CASCADE'])('a new parent that needs the old one’s name is refused (%s)', async (action) => {
    await f.db.run(family(action));
    const p = [remove({ id: '1' }), insert({ id: '3', name: 'one' })];
    expect(refusal(await f.saveAll({ p, t: [update({ id: '10' }, { p: '3' })] }))?.message).toMatch(/two steps/);
    expect(await f.stored('SELECT t.id, p, name FROM t JOIN p ON p = p.id ORDER BY 1')).toEqual([
      '10|1|one',
      '20|2|two',
    ]);
  });

  test('a grandchild moves away before a cascade reaches it', async () => {
    await f.db.run(`${family('ON DELETE CASCADE')};
      CREATE TABLE g (id int PRIMARY KEY, t int, FOREIGN KEY (t) REFERENCES t (id) ON DELETE CASCADE);
      INSERT INTO g VALUES (100, 10)`);
    saved(await f.saveAll({ p: [remove({ id: '1' })], g: [update({ id: '100' }, { t: '20' })] }));
    expect(await f.stored('SELECT * FROM g')).toEqual(['100|20']);
  });

  test('an edit that a cascade in the same save would wipe out is refused', async () => {
    await f.db.run(family('ON DELETE CASCADE'));
    const edited = await f.saveAll({ p: [remove({ id: '1' })], t: [update({ id: '10' }, { v: '5' })] });
    expect(refusal(edited)).toMatchObject({
      at: { set: 1, change: 0 },
      message: expect.stringContaining('removes this row'),
    });
    const t = [update({ id: '10' }, { p: '2' }), update({ id: '20' }, { p: '1' })];
    expect(refusal(await f.saveAll({ p: [remove({ id: '1' })], t }))?.at).toEqual({ set: 1, change: 1 });
    expect(await f.stored()).toEqual(['10|1|0', '20|2|0']);
  });

  test('rows that a cascade has already removed count as deleted', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, boss int, FOREIGN KEY (boss) REFERENCES t (id) ON DELETE CASCADE);
      INSERT INTO t VALUES (1, NULL); INSERT INTO t VALUES (2, 1); INSERT INTO t VALUES (3, 2)`);
    expect(saved(await f.save('t', remove({ id: '1' }), remove({ id: '3' }))).deleted).toBe(2);
    expect(await f.stored()).toEqual([]);
  });

  test('a child whose key follows its parent’s is never read back as another row', async () => {
    await f.db.run(`CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1), (2);
      CREATE TABLE t (p int PRIMARY KEY, was int, v int, FOREIGN KEY (p) REFERENCES p (id) ON UPDATE CASCADE);
      INSERT INTO t VALUES (1, 1, 0), (2, 2, 0)`);
    const p = [update({ id: '1' }, { id: '2' }), update({ id: '2' }, { id: '1' })];
    const { sets } = saved(await f.saveAll({ p, t: [update({ p: '1' }, { v: '5' })] }));
    expect(await f.stored()).toEqual(['1|2|0', '2|1|5']);
    expect(sets[1]?.rows).toEqual([null]);
  });

  test('a grandchild whose key follows a shift of keys gets its own edit', async () => {
    await f.db.run(`CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1), (2);
      CREATE TABLE c (p int PRIMARY KEY, FOREIGN KEY (p) REFERENCES p (id) ON UPDATE CASCADE); INSERT INTO c VALUES (1), (2);
      CREATE TABLE t (c int PRIMARY KEY, was int, u int UNIQUE, FOREIGN KEY (c) REFERENCES c (p) ON UPDATE CASCADE);
      INSERT INTO t VALUES (1, 1, 1), (2, 2, 2)`);
    const p = [update({ id: '2' }, { id: '3' }), update({ id: '1' }, { id: '2' })];
    const late = [update({ c: '1' }, { u: '9' }), update({ c: '2' }, { u: '1' })];
    expect(refusal(await f.saveAll({ p, t: late }))?.message).toMatch(/one after the other/);
    const { sets } = saved(await f.saveAll({ p, t: [update({ c: '2' }, { u: '5' })] }));
    expect([await f.stored(), sets[1]?.rows]).toEqual([['2|1|1', '3|2|5'], [null]]);
  });

  test('a delete frees a unique value for a chain of edits', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, u int NOT NULL UNIQUE)');
    await f.fill('t', 30, 'n, n');
    const chain = numbers(29).map((id) => update({ id }, { u: String(Number(id) + 1) }));
    saved(await f.save('t', insert({ id: '0', u: '1' }), ...chain, remove({ id: '30' })));
    expect(await f.stored('SELECT count(*) FROM t WHERE u = id + 1')).toEqual(['30']);
  });

  test.each([
    ['int NOT NULL', '1', '2'],
    ['int', '1', '2'],
    ['varchar(1) NOT NULL', 'a', 'b'],
    ['date NOT NULL', '2020-01-01', '2020-01-02'],
    ['double precision NOT NULL', '1.5', '2.5'],
  ])('two rows swap a unique %s', async (type, a, b) => {
    await f.db.run(
      `CREATE TABLE t (id int PRIMARY KEY, u ${type}, UNIQUE (u)); INSERT INTO t VALUES (1, '${a}'), (2, '${b}')`,
    );
    saved(await f.save('t', update({ id: '1' }, { u: b }), update({ id: '2' }, { u: a })));
    expect(await f.stored()).toEqual([`1|${b}`, `2|${a}`]);
  });

  test('children follow a swap of the nullable unique values that they refer to', async () => {
    await f.db.run(`CREATE TABLE p (id int PRIMARY KEY, code int UNIQUE); INSERT INTO p VALUES (1, 1), (2, 2);
      CREATE TABLE t (id int PRIMARY KEY, code int, FOREIGN KEY (code) REFERENCES p (code) ON UPDATE CASCADE);
      INSERT INTO t VALUES (1, 1), (2, 2)`);
    saved(await f.save('p', update({ id: '1' }, { code: '2' }), update({ id: '2' }, { code: '1' })));
    expect(await f.stored()).toEqual(['1|2', '2|1']);
  });

  test.each([
    ['int NOT NULL CHECK (u IN (1, 2))', '1', '2'],
    ['int CHECK (u < 3)', '1', '2'],
    ['date NOT NULL', '1971-01-01', '2020-01-02'],
    ['time NOT NULL', '01:00:00', '02:00:00'],
    // SQLite enforces neither limit, so it has room for a stand-in.
    ...(engine === 'sqlite'
      ? []
      : [
          ['varchar(1) NOT NULL', '0', 'b'],
          ['bigint NOT NULL', '9223372036854775807', '1'],
        ]),
  ])('a swap of %s that finds no stand-in value is refused, and says what to do', async (type, a, b) => {
    await f.db.run(
      `CREATE TABLE t (id int PRIMARY KEY, u ${type}, UNIQUE (u)); INSERT INTO t VALUES (1, '${a}'), (2, '${b}')`,
    );
    const result = await f.save('t', update({ id: '1' }, { u: b }), update({ id: '2' }, { u: a }));
    expect(refusal(result)?.message).toMatch(/two steps/);
    expect(await f.stored()).toEqual([`1|${a}`, `2|${b}`]);
  });

  test('a parent in a view is ordered with a child in a table', async () => {
    await f.db.run(`${family()}; CREATE VIEW v AS SELECT id AS number, name FROM p`);
    if (engine === 'sqlite') {
      await f.db.run('CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO p VALUES (NEW.number, NEW.name); END');
    }
    saved(await f.saveAll({ t: [insert({ id: '30', p: '3' })], v: [insert({ number: '3', name: 'three' })] }));
    expect(await f.stored('SELECT p FROM t WHERE id = 30')).toEqual(['3']);
  });
});

describe.each(['postgres', 'sqlite'] as const)('%s, with a deferred foreign key', (engine) => {
  const f = useDatabase(engine);
  const table = 'CREATE TABLE t (id int PRIMARY KEY, mate int REFERENCES t (id) DEFERRABLE INITIALLY DEFERRED)';

  test('two new rows may refer to each other', async () => {
    await f.db.run(table);
    saved(await f.save('t', insert({ id: '1', mate: '2' }), insert({ id: '2', mate: '1' })));
    expect(await f.stored()).toEqual(['1|2', '2|1']);
  });

  test('a broken reference, which the database finds only at the end, writes nothing', async () => {
    await f.db.run(`${table}; INSERT INTO t VALUES (8, NULL), (9, 8)`);
    const rows = [insert({ id: '1', mate: '2' }), insert({ id: '2', mate: '8' }), insert({ id: '3', mate: '4' })];
    expect(refusal(await f.save('t', ...rows))?.code).toBe('foreign-key');
    expect(refusal(await f.save('t', insert({ id: '1' }), remove({ id: '8' })))?.code).toBe('foreign-key');
    expect(await f.stored()).toEqual(['8|NULL', '9|8']);
  });
});
