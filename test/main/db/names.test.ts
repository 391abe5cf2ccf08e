import { chmodSync, copyFileSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createDatabase, ENGINES, type TestDatabase } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { Client, insert, numbers, remove, saved, update, useDatabase } from './harness.ts';

const NAMES = '\' \'\' , - @ @@ ` `` " "" ] [ [] + * % %% = ; : <> & . ..'.split(' ');
const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

/** Inserts, updates and deletes rows whose every cell names its column, singly and in a batch. */
async function exerciseQuotes(client: Client, db: TestDatabase, names: string[]) {
  const before = await db.rows('SELECT * FROM quotes');
  const cells = (tag: string, list = names) => Object.fromEntries(list.map((name) => [name, `${tag}${name}`]));
  const added = () => db.rows(`SELECT * FROM quotes WHERE "-" LIKE 'k%' ORDER BY "-"`);
  for (const count of [1, 12]) {
    const tags = numbers(count).map((n) => `k${n.padStart(2, '0')}`);
    saved(await client.save('quotes', ...tags.map((tag) => insert(cells(tag)))));
    expect(await added()).toEqual(tags.map((tag) => names.map((name) => tag + name)));
    saved(await client.save('quotes', ...tags.map((tag) => update(cells(tag), cells('new', names.slice(6))))));
    const expected = tags.map((tag) => names.map((name, index) => (index < 6 ? tag : 'new') + name));
    expect(await added()).toEqual(expected);
    const loaded = await client.load('quotes', { search: 'new', sort: [{ column: '"', descending: false }] });
    expect(loaded.rows).toEqual(expected);
    expect(loaded.description.key).toEqual(names.slice(0, 6));
    saved(await client.save('quotes', ...loaded.records.map(remove)));
    expect(await db.rows('SELECT * FROM quotes')).toEqual(before);
  }
}

describe.each(ENGINES)('%s', (engine) => {
  const f = useDatabase(engine);

  test('a table whose columns are named with punctuation', async () => {
    const names = [...NAMES, '?', '??', '\\', '--', '/*', '$1', ':x', 'column1', '__proto__', 'é'];
    const columns = names.map((name, index) => `${quoted(name)} varchar(20) ${index < 6 ? 'NOT NULL' : ''}`);
    await f.db.run(`CREATE TABLE quotes (${columns}, PRIMARY KEY (${names.slice(0, 6).map(quoted)}))`);
    await exerciseQuotes(f, f.db, names);
  });

  test.each(['v', 'a.b', 'x"y`z', "it's?", 'back\\slash', 'select'])('a table named %s', async (name) => {
    await f.db.run(`CREATE TABLE ${quoted(name)} (v int PRIMARY KEY, t int)`);
    const ids = numbers(12);
    saved(await f.save(name, ...ids.map((v) => insert({ v }))));
    saved(await f.save(name, ...ids.map((v) => update({ v }, { t: v }))));
    saved(await f.save(name, ...ids.slice(1).map((v) => remove({ v }))));
    expect(await f.stored(`SELECT * FROM ${quoted(name)}`)).toEqual(['1|1']);
  });
});

const SHARED = new URL('../../../../shared/', import.meta.url);
const IMITATED = ['sqlite', 'mssql', 'sqlce', 'pgsql', 'mysql', 'oracle', 'db2', 'nuodb'];

if (existsSync(SHARED)) {
  describe('the vendor’s sample13.db', () => {
    let db: TestDatabase;
    let client: Client;
    beforeAll(async () => {
      const sample = fileURLToPath(new URL('data/vendor-samples/sample13.db', SHARED));
      if (!existsSync(sample)) throw new Error(`These tests need ${sample}, which is missing.`);
      db = await createDatabase('sqlite');
      copyFileSync(sample, db.url);
      chmodSync(db.url, 0o600);
      client = await Client.open(startEngine(), db);
    });
    afterAll(async () => {
      await client?.engine.close();
      await db?.drop();
    });

    test('quotes', () => exerciseQuotes(client, db, NAMES));

    test.each(IMITATED)('datatypes_%s keeps every value and its storage class', async (imitated) => {
      const table = `datatypes_${imitated}`;
      const { description, records } = await client.load(table);
      const [id = '', ...names] = description.columns.map(({ name }) => name);
      const stored = (key: unknown) =>
        db.rows(`SELECT ${names.map((name) => `quote(${quoted(name)})`)} FROM ${table} WHERE rowid = ${key}`);
      const nulls = Object.fromEntries(names.map((name) => [name, null]));
      expect(records.length).toBeGreaterThan(0);
      for (const { [id]: source, ...values } of records) {
        const original = await stored(source);
        for (const count of [1, 12]) {
          const result = saved(await client.save(table, ...numbers(count).map(() => insert(values))));
          const keys = result.sets[0]?.rows.map((row) => ({ [id]: row?.[0] ?? null })) ?? [];
          const last = keys.at(-1)?.[id];
          expect(await stored(last)).toEqual(original);
          saved(await client.save(table, ...keys.map((key) => update({ ...key, ...values }, nulls))));
          expect(await stored(last)).toEqual([names.map(() => 'NULL')]);
          saved(await client.save(table, ...keys.map((key) => update({ ...key, ...nulls }, values))));
          expect(await stored(last)).toEqual(original);
          saved(await client.save(table, ...keys.map((key) => remove({ ...key, ...values }))));
          expect(await stored(last)).toEqual([]);
        }
      }
    });
  });
} else {
  process.stderr.write('\nWARNING: there is no ../shared folder, so the vendor’s sample13.db is NOT tested.\n\n');
}
