import { describe, expect, test } from 'vitest';
import { DEFAULT } from '../../../common/values/value.ts';
import { ENGINES } from '../../support/databases.ts';
import { insert, numbers, remove, saved, update, useDatabase } from '../db/harness.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('the preview writes nothing, and running it does what the save does', async () => {
    const build = async () => {
      await f.db.run(`DROP TABLE IF EXISTS t;
        CREATE TABLE t (id int PRIMARY KEY, u int NOT NULL UNIQUE, v varchar(30) DEFAULT 'usual')`);
      await f.fill('t', 40, "n, n, 'old'");
    };
    const text = "'; -- \\' /* ? $1\n😀";
    const changes = [
      update({ id: '1' }, { u: '2', v: DEFAULT }),
      update({ id: '2' }, { u: '1', id: '-2' }),
      ...numbers(12).map((n) => update({ id: String(10 + Number(n)) }, { v: text + n })),
      ...numbers(12).map((n) => remove({ id: String(25 + Number(n)) })),
      ...numbers(12).map((n) => insert({ id: `10${n}`, u: `-${n}`, v: n === '3' ? null : text })),
    ];
    await build();
    const before = await f.stored();
    const { sql, problems, conflicts } = await f.preview('t', ...changes);
    expect([problems, conflicts, await f.stored()]).toEqual([[], [], before]);
    await f.db.run(sql);
    const byPreview = await f.stored();
    await build();
    expect(saved(await f.save('t', ...changes))).toMatchObject({ inserted: 12, updated: 14, deleted: 12 });
    expect(await f.stored()).toEqual(byPreview);
    expect(byPreview).toEqual(expect.arrayContaining(['-2|1|old', '1|2|usual', `11|11|${text}1`, '103|-3|NULL']));
  });

  test('only the changed columns are written', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, a int, b int); INSERT INTO t VALUES (1, 1, 1)');
    const { sql } = await f.preview('t', update({ id: '1', a: '1', b: '1' }, { a: '2', b: '1' }));
    expect(sql).toMatch(/^UPDATE \S+ SET .a. = 2\nWHERE .id. = 1;\n$/);
  });

  test('the preview tells of the conflicts and problems that a save would meet', async () => {
    await f.db.run('CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1)');
    expect(await f.preview('t', update({ id: '1', a: '0' }, { a: '2' }), insert({ id: 'x' }))).toMatchObject({
      conflicts: [{ at: { change: 0 }, columns: ['a'] }],
      problems: [{ at: { change: 1 }, columns: ['id'] }],
    });
  });
});
