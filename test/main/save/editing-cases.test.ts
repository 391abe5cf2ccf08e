import { afterEach, describe, expect, test, vi } from 'vitest';
import { DEFAULT } from '../../../common/values/value.ts';
import { ENGINES } from '../../support/databases.ts';
import { IS_MYSQL_ITSELF } from '../../support/mysql-itself.ts';
import { insert, numbers, refusal, remove, saved, update, useDatabase } from '../db/harness.ts';
import { COUNT_REVISIONS } from './triggers.ts';

afterEach(() => void vi.unstubAllEnvs());

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('case 1: every digit reaches the preview and the database', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, n bigint, d numeric(30,20), f double precision);
      INSERT INTO t VALUES (1, 0, 0.123456789012, 0.123456789012)`);
    const set = { n: '9007199254740993', d: '0.123456789013', f: '0.123456789013' };
    const change = update({ id: '1', n: '0', d: '0.123456789012', f: '0.123456789012' }, set);
    expect((await f.preview('t', change)).sql).toMatch(/9007199254740993.*0\.123456789013.*0\.123456789013/);
    const expected = ['1', set.n, engine === 'sqlite' ? set.d : `${set.d}00000000`, set.f];
    expect(saved(await f.save('t', change)).sets[0]?.rows).toEqual([expected]);
    expect(await f.db.rows('SELECT * FROM t')).toEqual([expected]);
  });

  test.each([
    ['n', '9223372036854775808', 'must be between'],
    ['n', '1.5', 'must be a whole number'],
    ['d', '0.123456789012345678901', 'keeps only'],
    ['f', '9007199254740993', 'would round'],
  ])('case 1: %s = %s is refused, never rounded', async (column, value, why) => {
    await f.db.run('CREATE TABLE t (n bigint, d numeric(30,20), f double precision)');
    const problem = refusal(await f.save('t', insert({ [column]: value })));
    expect(problem).toMatchObject({ columns: [column], message: expect.stringContaining(why) });
    expect(await f.stored()).toEqual([]);
  });

  test('case 1: any spelling that the check accepts as a whole number is stored', async () => {
    await f.db.run('CREATE TABLE t (n bigint)');
    saved(await f.save('t', ...['1.0', '+2', '3e1', '9007199254740993.0'].map((n) => insert({ n }))));
    expect(await f.stored()).toEqual(['1', '2', '30', '9007199254740993']);
  });

  test('case 2: a time that the local zone skips is stored and shown', async () => {
    vi.stubEnv('TZ', 'America/New_York');
    await f.db.run(`CREATE TABLE t (ts ${engine === 'postgres' ? 'timestamp' : 'datetime'})`);
    saved(await f.save('t', insert({ ts: '2025-03-09 02:30:00' })));
    expect(await f.stored()).toEqual(['2025-03-09 02:30:00']);
    expect((await f.load('t')).rows).toEqual([['2025-03-09 02:30:00']]);
  });

  test('case 3: a timestamp given back as it was read writes nothing', async () => {
    vi.stubEnv('TZ', 'Asia/Kolkata');
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, ts ${engine === 'postgres' ? 'timestamptz' : 'timestamp(6)'}, rev int);
      INSERT INTO t VALUES (1, '2025-01-01 10:00:00.123456', 0); ${COUNT_REVISIONS[engine]}`);
    const before = await f.stored();
    const [row = {}] = (await f.load('t')).records;
    expect((await f.preview('t', update(row, row))).sql).toBe('');
    expect(saved(await f.save('t', update(row, row))).updated).toBe(0);
    expect(await f.stored()).toEqual(before);
  });

  test('case 4: NULL, the empty string and the default are three things', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, a text, b text, c varchar(9) DEFAULT 'usual')`);
    saved(await f.save('t', insert({ id: '1', b: '' }), insert({ id: '2', c: null }), insert({ id: '3', c: '' })));
    expect(await f.stored()).toEqual(['1|NULL||usual', '2|NULL|NULL|NULL', '3|NULL|NULL|']);
    saved(
      await f.save('t', update({ id: '1', a: null, b: '' }, { a: '', b: null }), update({ id: '2' }, { c: DEFAULT })),
    );
    expect(await f.stored()).toEqual(['1||NULL|usual', '2|NULL|NULL|usual', '3|NULL|NULL|']);
    expect((await f.save('t', update({ id: '3', c: null }, { c: 'x' }))).status).toBe('conflict');
  });

  test('case 5: of two identical rows, one changes or a refusal says why', async () => {
    await f.db.run(`CREATE TABLE t (a text, n int); INSERT INTO t VALUES ('x', 1), ('x', 1)`);
    const change = update({ a: 'x', n: '1' }, { n: '2' });
    expect(refusal(await f.save('t', change))?.message).toMatch(/More than one row/);
    expect(await f.stored()).toEqual(['x|1', 'x|1']);
    saved(await f.saveAll({ t: [change] }, { anyTwin: true }));
    expect(await f.stored('SELECT * FROM t ORDER BY n')).toEqual(['x|1', 'x|2']);
  });

  test('case 6: a composite key finds its one row', async () => {
    await f.db.run(
      'CREATE TABLE t (a int, b int, v int, PRIMARY KEY (a, b)); INSERT INTO t VALUES (1, 1, 0), (1, 2, 0)',
    );
    saved(await f.save('t', update({ a: '1', b: '2', v: '0' }, { v: '9' })));
    expect(refusal(await f.save('t', update({ a: '1' }, { v: '8' })))).toMatchObject({ code: 'invalid' });
    expect(await f.stored('SELECT * FROM t ORDER BY b')).toEqual(['1|1|0', '1|2|9']);
  });

  test('case 7: a binary key finds its row, and no match is no success', async () => {
    const type = { postgres: 'bytea', mysql: 'binary(16)', sqlite: 'blob' }[engine];
    const id = { hex: '00ff'.repeat(8) };
    await f.db.run(`CREATE TABLE t (id ${type} PRIMARY KEY, v int)`);
    saved(await f.save('t', insert({ id, v: '1' })));
    saved(await f.save('t', update({ id }, { v: '2' })));
    for (const change of [update({ id: { hex: '00fe'.repeat(8) } }, { v: '3' }), remove({ id: { hex: '' } })]) {
      expect(await f.save('t', change)).toMatchObject({ status: 'conflict', conflicts: [{ theirs: null }] });
    }
    expect(await f.stored()).toEqual([`0x${id.hex}|2`]);
  });

  test.each(['abc', '7x', '', '6.5'])('case 7: the key “%s” matches no number', async (id) => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (0, 0), (7, 0)');
    expect((await f.preview('t', remove({ id })).catch(() => null))?.conflicts).not.toEqual([]);
    expect((await f.save('t', remove({ id }))).status).not.toBe('saved');
    expect(await f.stored()).toEqual(['0|0', '7|0']);
  });

  test('case 8: an edited key is followed', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'a')`);
    const first = saved(await f.save('t', update({ id: '1', v: 'a' }, { id: '7', v: 'b' })));
    expect(first.sets[0]?.rows).toEqual([['7', 'b']]);
    saved(await f.save('t', update({ id: '7', v: 'b' }, { v: 'c' })));
    expect(await f.stored()).toEqual(['7|c']);
  });

  test('case 9: a generated column is never written, and shows its new value', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}, n int, g int GENERATED ALWAYS AS (n * 2) STORED)`);
    const result = saved(await f.save('t', insert({ id: null, n: '4', g: DEFAULT }), insert({ n: '5', g: null })));
    expect(result.sets[0]?.rows.map((row) => row?.join())).toEqual(['1,4,8', '2,5,10']);
    expect(refusal(await f.save('t', insert({ n: '4', g: '8' })))?.message).toBe('g is set by the database.');
    expect(await f.stored()).toEqual(['1|4|8', '2|5|10']);
  });

  test('case 10: an empty row is inserted, and its id appears', async () => {
    const id = engine === 'postgres' ? 'int GENERATED ALWAYS AS IDENTITY PRIMARY KEY' : f.db.autoId;
    await f.db.run(`CREATE TABLE t (id ${id})`);
    expect(saved(await f.save('t', insert({}), insert({}))).sets[0]?.rows).toEqual([['1'], ['2']]);
    expect(await f.stored()).toEqual(['1', '2']);
  });

  test('case 10: each of many new rows gets its own id back', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}, v int)`);
    const result = saved(await f.save('t', ...numbers(1500).map((n) => insert({ v: `-${n}` }))));
    expect(result.sets[0]?.rows).toEqual(await f.db.rows('SELECT * FROM t ORDER BY v DESC'));
  });

  test('case 10: a typed id of 0 stays 0, and an id is never reset to one', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}, v int)`);
    saved(await f.save('t', insert({ id: '5', v: '1' })));
    expect(refusal(await f.save('t', update({ id: '5' }, { id: DEFAULT })))?.columns).toEqual(['id']);
    expect(saved(await f.save('t', insert({ id: '0', v: '2' }))).sets[0]?.rows).toEqual([['0', '2']]);
    expect(await f.stored()).toEqual(['0|2', '5|1']);
  });

  test('case 11: the server fills a default, and 0 is not taken for nothing', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}, made timestamp DEFAULT CURRENT_TIMESTAMP, n int DEFAULT 5)`);
    const { sets } = saved(await f.save('t', insert({ n: '0' })));
    expect(sets[0]?.rows).toEqual([['1', expect.stringMatching(/^\d{4}-/), '0']]);
    expect(await f.db.rows('SELECT * FROM t')).toEqual(sets[0]?.rows);
  });

  test('case 12: JSON keeps its digits and key order', async () => {
    const json = (a: number) => `{"z":1.50,"2":9007199254740993,"a":${a}}`;
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, j json); INSERT INTO t VALUES (1, '${json(0)}')`);
    const { records, description } = await f.load('t');
    expect(description.columns[1]?.type.kind).toBe('json');
    saved(await f.save('t', update(records[0] ?? {}, { j: json(1) })));
    expect(refusal(await f.save('t', update({ id: '1' }, { j: '{' })))?.columns).toEqual(['j']);
    // MySQL stores JSON in a form of its own.
    const stored = engine === 'mysql' && IS_MYSQL_ITSELF ? '{"2": 9007199254740993, "a": 1, "z": 1.5}' : json(1);
    expect(await f.stored()).toEqual([`1|${stored}`]);
  });

  test('case 14: odd names each get their own value', async () => {
    await f.db.run(`CREATE TABLE "a.b" (id int PRIMARY KEY, "paid?" text, "x""y" text, "$1" text);
      INSERT INTO "a.b" (id) VALUES (1)`);
    saved(await f.save('a.b', update({ id: '1', 'paid?': null }, { 'paid?': '$1', 'x"y': '?', $1: "'" })));
    expect(await f.stored('SELECT * FROM "a.b"')).toEqual(["1|$1|?|'"]);
  });

  test('case 18: a duplicate writes nothing, and its cell is named', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, u int UNIQUE); INSERT INTO t VALUES (1, 1), (2, 2), (3, 3)');
    expect(await f.save('t', update({ id: '1' }, { u: '9' }), update({ id: '2' }, { u: '3' }))).toMatchObject({
      status: 'refused',
      written: [],
      problems: [{ at: { set: 0, change: 1 }, columns: ['u'], message: 'Another row already has “3” in column u.' }],
    });
    expect(await f.stored()).toEqual(['1|1', '2|2', '3|3']);
  });

  test('case 19: a change from elsewhere is a conflict that shows their value', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v text, w text);
      INSERT INTO t VALUES (1, 'a', 'w'), (2, 'theirs', 'w'), (3, 'A', 'w'), (4, 'a ', 'w')`);
    const result = await f.save('t', ...numbers(5).map((id) => update({ id, v: 'a' }, { v: 'mine' })));
    const clash = (change: number, v: string) => ({
      at: { set: 0, change },
      columns: ['v'],
      theirs: expect.arrayContaining([['v', v]]),
    });
    const gone = { at: { set: 0, change: 4 }, columns: [], theirs: null };
    expect(result).toEqual({
      status: 'conflict',
      conflicts: [clash(1, 'theirs'), clash(2, 'A'), clash(3, 'a '), gone],
    });
    expect(await f.stored('SELECT v FROM t ORDER BY id')).toEqual(['a', 'theirs', 'A', 'a ']);
  });

  test('case 19: a change to another column is kept, and is no conflict', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v text, w text); INSERT INTO t VALUES (1, 'a', 'theirs')`);
    const { sets } = saved(await f.save('t', update({ id: '1', v: 'a' }, { v: 'mine' })));
    expect(sets[0]?.rows).toEqual([['1', 'mine', 'theirs']]);
    expect(await f.stored()).toEqual(['1|mine|theirs']);
  });

  test('case 20: a trigger’s change is read back, and causes no conflict', async () => {
    await f.db.run(`CREATE TABLE t (id int PRIMARY KEY, v int, rev int); INSERT INTO t VALUES (1, 0, 0);
      ${COUNT_REVISIONS[engine]}`);
    const first = saved(await f.save('t', update({ id: '1', v: '0', rev: '0' }, { v: '5' })));
    const second = saved(await f.save('t', update({ id: '1', v: '5', rev: '1' }, { v: '6' })));
    expect([first, second].map(({ sets }) => sets[0]?.rows[0]?.[2])).toEqual(['1', '2']);
    expect(await f.stored()).toEqual(['1|6|2']);
  });
});

describe('mysql', () => {
  const f = useDatabase('mysql');

  test('case 10: ids beyond 63 bits appear exactly', async () => {
    await f.db.run(
      'CREATE TABLE t (id bigint unsigned AUTO_INCREMENT PRIMARY KEY) AUTO_INCREMENT = 9223372036854775809',
    );
    expect(saved(await f.save('t', insert({}))).sets[0]?.rows).toEqual([['9223372036854775809']]);
  });

  test('case 10: ids that a trigger hands out never pair a new row with another', async () => {
    await f.db.run(`CREATE TABLE t (id ${f.db.autoId}, v int);
      CREATE TRIGGER number BEFORE INSERT ON t FOR EACH ROW SET NEW.id = 100 - NEW.v`);
    const { sets } = saved(await f.save('t', ...numbers(12).map((v) => insert({ v }))));
    const wrong = sets[0]?.rows.filter((row, index) => row && row[1] !== String(index + 1));
    expect(wrong).toEqual([]);
  });

  test('case 13: bits are numbers', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, f bit(1), m bit(12)); INSERT INTO t VALUES (1, 1, 0)');
    saved(await f.save('t', update({ id: '1', f: '1', m: '0' }, { f: '0', m: '2049' })));
    expect(refusal(await f.save('t', update({ id: '1' }, { m: '4096' })))?.columns).toEqual(['m']);
    expect(await f.stored('SELECT f + 0, m + 0 FROM t')).toEqual(['0|2049']);
  });

  test('case 18: MyISAM warns first, and a refusal lists what stayed written', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, u int UNIQUE) ENGINE = MyISAM');
    await f.fill('t', 12, 'n, n');
    await f.db.run('CREATE VIEW v AS SELECT * FROM t; CREATE VIEW j AS SELECT a.id, b.u FROM t a JOIN t b USING (id)');
    for (const name of ['t', 'v', 'j']) {
      expect(await f.describe(name)).toMatchObject({ transactional: false, warnings: [expect.any(String)] });
    }
    const changes = numbers(11).map((id) => update({ id }, { u: id === '3' ? '12' : `-${id}` }));
    expect(await f.save('t', ...changes)).toMatchObject({
      problems: [{ at: { change: 2 }, columns: ['u'] }],
      written: [{ change: 0 }, { change: 1 }],
    });
    expect(await f.stored('SELECT id FROM t WHERE u <> id ORDER BY id')).toEqual(['1', '2']);
  });
});
