import { describe, expect, test } from 'vitest';
import { valueText } from '../../../common/values/value.ts';
import { ENGINES } from '../../support/databases.ts';
import { insert, numbers, remove, saved, update, useDatabase } from './harness.ts';
import { KEYS, SET_UP, TYPES } from './type-samples.ts';

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);
  /** Shows what a plain SELECT would round or hide. */
  const exact = (type: string) =>
    engine === 'sqlite' ? 'quote(v)' : engine === 'mysql' && type.startsWith('float') ? 'v + 0e0' : 'v';

  test.each(TYPES[engine])('%s round-trips', async (type, ...samples) => {
    const literals = [...samples.map((sample) => (typeof sample === 'string' ? sample : sample[0])), 'NULL'];
    await f.db.run(`${SET_UP[engine]} CREATE TABLE source (id int PRIMARY KEY, v ${type});
      CREATE TABLE t (id int PRIMARY KEY, v ${type}); CREATE TABLE keyless (v ${type}, n int);
      ${literals.map((literal, index) => `INSERT INTO source VALUES (${index}, ${literal});`).join('')}
      INSERT INTO keyless SELECT v, 0 FROM source`);
    const column = (table: string) => f.stored(`SELECT ${exact(type)} FROM ${table} ORDER BY id`);
    const original = await column('source');
    const values = (await f.load('source')).rows.map(([, value = null]) => value);
    for (const [index, sample] of samples.entries()) {
      if (typeof sample !== 'string') expect(valueText(values[index] ?? null)).toBe(sample[1]);
    }
    const at = (index: number) => values[index % values.length] ?? null;

    // Fewer than ten rows get a statement each, and more share one.
    for (const count of [values.length, 12 * values.length]) {
      const ids = numbers(count);
      const shifted = (by: number) => ids.map((_, index) => original[(index + by) % values.length]);
      const copies = saved(await f.save('t', ...ids.map((id, index) => insert({ id, v: at(index) }))));
      expect(await column('t')).toEqual(shifted(0));
      expect(copies.sets[0]?.rows).toEqual(ids.map((id, index) => [id, at(index)]));

      saved(await f.save('t', ...ids.map((id, index) => update({ id, v: at(index) }, { v: at(index + 1) }))));
      expect(await column('t')).toEqual(shifted(1));

      const preview = await f.preview('t', ...ids.map((id, index) => update({ id }, { v: at(index + 2) })));
      await f.db.run(engine === 'mysql' ? preview.sql.replaceAll('`', '"') : preview.sql);
      expect(await column('t')).toEqual(shifted(2));

      expect((await f.save('t', update({ id: '1', v: at(1) }, { id: '0' }))).status).toBe('conflict');
      saved(await f.save('t', ...ids.map((id, index) => remove({ id, v: at(index + 2) }))));
    }

    saved(await f.save('keyless', ...values.map((v, index) => update({ v, n: '0' }, { n: String(index + 1) }))));
    expect(await f.stored(`SELECT ${exact(type)} FROM keyless WHERE n > 0 ORDER BY n`)).toEqual(original);

    const filters = [{ kind: 'values' as const, column: 'v', values: [at(0)], exclude: false }];
    expect((await f.load('source', { filters })).rows).toEqual([['0', at(0)]]);
  });

  test.each(KEYS[engine])('%s serves as a key, singly and in a batch', async (type, literal) => {
    const ids = numbers(24);
    await f.db.run(`CREATE TABLE t (k ${type} PRIMARY KEY, n int, v int);
      INSERT INTO t VALUES ${ids.map((n) => `(${literal(Number(n))}, ${n}, 0)`).join()}`);
    const { records } = await f.load('t');
    const keyOf = (n: string) => ({ k: records.find((record) => record.n === n)?.k ?? null });
    const odd = ids.filter((n) => Number(n) % 2 === 1);
    const result = saved(await f.save('t', ...odd.map((n) => update(keyOf(n), { v: n }))));
    expect(result.sets[0]?.rows).toEqual(odd.map((n) => [keyOf(n).k, n, n]));
    saved(await f.save('t', update(keyOf('2'), { v: '2' }), remove(keyOf('4'))));
    expect(await f.stored('SELECT n FROM t WHERE v = n ORDER BY n')).toEqual(['1', '2', ...odd.slice(1)]);
    saved(await f.save('t', ...odd.map((n) => remove(keyOf(n)))));
    expect(await f.stored('SELECT n FROM t ORDER BY n')).toEqual(ids.filter((n) => !odd.includes(n) && n !== '4'));
  });

  test('a column that has become text since the last save takes its text as it is', async () => {
    for (const [type, v] of [
      ['int', '7'],
      ['varchar(5)', '007'],
    ] as const) {
      await f.db.run(`DROP TABLE IF EXISTS t; CREATE TABLE t (id int PRIMARY KEY, v ${type})`);
      saved(await f.save('t', insert({ id: '1', v })));
      expect(await f.stored()).toEqual([`1|${v}`]);
    }
  });

  test('an all-NULL row of columns named after types is loaded, copied, edited and deleted', async () => {
    await f.db.run(`CREATE TABLE t ("date" date, "set" text, "char" char(1)); INSERT INTO t VALUES (NULL, NULL, NULL)`);
    const empty = { date: null, set: null, char: null };
    expect((await f.load('t')).records).toEqual([empty]);
    saved(await f.save('t', update(empty, { char: 'x' }), insert(empty)));
    expect(await f.stored('SELECT * FROM t ORDER BY "char" IS NULL')).toEqual(['NULL|NULL|x', 'NULL|NULL|NULL']);
    saved(await f.save('t', remove(empty)));
    expect(await f.stored()).toEqual(['NULL|NULL|x']);
  });

  test('a keyless table of a thousand columns can be edited', async () => {
    const names = numbers(1000).map((n) => `c${n}`);
    await f.db.run(`CREATE TABLE t (${names.map((name) => `${name} int DEFAULT 0`)}); INSERT INTO t (c1) VALUES (1)`);
    const [row = {}] = (await f.load('t')).records;
    saved(await f.save('t', update(row, { c1000: '7' })));
    expect(await f.stored('SELECT c1, c1000 FROM t')).toEqual(['1|7']);
  });
});
