import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { RowChange } from '../../../common/changes.ts';
import { dbeditJson } from '../../support/cli.ts';
import { createDatabase } from '../../support/databases.ts';
import { startEngine } from '../../support/engine.ts';
import { Client, insert, refusal, remove, saved, update } from '../db/harness.ts';
import { columnOf, present } from './app.ts';

const SHARED = new URL('../../../../shared/', import.meta.url);

async function copyOf(file: string) {
  const db = await createDatabase('sqlite');
  writeFileSync(db.url, readFileSync(new URL(`data/vendor-samples/${file}`, SHARED)));
  const engine = startEngine();
  onTestFinished(() => engine.close().then(() => db.drop()));
  const client = await Client.open(engine, db);
  const inGerman = (name: string) =>
    engine.api('query.describe', {
      connection: client.connection,
      query: { source: { kind: 'object', schema: null, name }, context: { language: 'de' } },
      freshLists: false,
    });
  return { db, client, inGerman };
}

if (existsSync(SHARED)) {
  describe('the vendor’s samples', () => {
    test.each([
      ['sample01.db', 4, []],
      ['sample02.db', 17, ['code_cashbook', 'columns', 'item_companies']],
      ['sample13.db', 9, []],
    ])(
      'every object of %s opens, with its format, and takes an edit where it offers one',
      async (file, count, unedited) => {
        const { db, client } = await copyOf(file);
        const { objects, warnings, configTables } = await client.catalog();
        const hasFormats = configTables.some(({ kind }) => kind === 'formats');
        const formatted = hasFormats ? (await db.rows('SELECT TABLE_NAME FROM formats')).flat() : [];
        const shown = objects.filter(({ hidden }) => !hidden);
        expect([shown.length, warnings]).toEqual([count, []]);
        const readOnly = [];
        const passedOver = [];
        for (const { name } of shown) {
          const { description, records } = await client.load(name);
          const { setup, key, columns, readOnlyReason } = description;
          expect([name, setup?.warnings, setup?.format.layout !== null]).toEqual([name, [], formatted.includes(name)]);
          if (readOnlyReason) readOnly.push(name);
          const free = columns.filter((column) => column.canUpdate && !column.list && !key.includes(column.name));
          const column = free.find((own) => own.name === 'debit') ?? free.findLast(({ type }) => type.kind === 'text');
          const [row] = records;
          if (!column || !row || name === 'code_cashbook') {
            if (!readOnlyReason) passedOver.push(name);
            continue;
          }
          saved(await client.save(name, update(row, { [column.name]: '77' })));
          const edited = { ...row, [column.name]: '77' };
          expect((await client.load(name)).records, name).toContainEqual(edited);
          saved(await client.save(name, update(edited, { [column.name]: row[column.name] ?? null })));
        }
        expect(readOnly.sort()).toEqual(file === 'sample02.db' ? ['queries', 'usp_cash_by_months'] : []);
        expect(passedOver.sort()).toEqual(unedited);
      },
    );

    test.each([
      ['sample02.db', /^item_companies$/, 1],
      ['sample13.db', /./, 9],
    ])('rows of %s are deleted and put back as they were', async (file, wanted, count) => {
      const { client } = await copyOf(file);
      const names = (await client.catalog()).objects.map(({ name }) => name).filter((name) => wanted.test(name));
      expect(names).toHaveLength(count);
      for (const name of names) {
        const { records } = await client.load(name);
        expect(await client.save(name, ...records.map(remove)), name).toMatchObject({ deleted: records.length });
        saved(await client.save(name, ...records.map(insert)));
        expect((await client.load(name)).records, name).toEqual(records);
      }
    });

    test('sample02.db has its lists, parameters and German labels', async () => {
      const { client, inGerman } = await copyOf('sample02.db');
      for (const name of ['cashbook', 'view_cashbook', 'view_cashbook2', 'view_cashbook3', 'code_cashbook']) {
        expect(columnOf(await inGerman(name), 'company_id'), name).toMatchObject({
          label: 'Unternehmen',
          list: { labelled: true },
        });
      }
      const code = await inGerman('code_cashbook');
      expect(code.parameters.slice(0, 3).map(({ name, list }) => [name, present(list).items.length > 1])).toEqual([
        ['account_id', true],
        ['item_id', true],
        ['company_id', true],
      ]);
      expect(code.parameters).toContainEqual(expect.objectContaining({ label: 'Endtermin' }));
      expect(columnOf(code, 'company_id').list?.parent).toBe('item_id');
      expect((await client.catalog()).workbooks.length).toBeGreaterThan(0);
    });

    test('the mistyped UPDATE of code_cashbook fails, names its row and writes nothing', async () => {
      const { db, client } = await copyOf('sample02.db');
      const before = await db.rows('SELECT * FROM cashbook');
      const sound: RowChange[] = [remove({ id: '2' }), insert({ date: '2024-01-01', account_id: '1' })];
      expect(
        refusal(await client.save('code_cashbook', ...sound, update({ id: '1' }, { debit: '5' })))?.message,
      ).toContain('UPDATE_OBJECT of code_cashbook (objects, ID 2)');
      expect(await db.rows('SELECT * FROM cashbook')).toEqual(before);
      expect(await client.save('code_cashbook', ...sound)).toMatchObject({ inserted: 1, deleted: 1 });
    });

    test.each(['view_cashbook2', 'view_cashbook3'])('apply saves %s through its change handlers', async (name) => {
      const { db, client } = await copyOf('sample02.db');
      const [[company, label] = []] = await db.rows('SELECT id, name FROM companies WHERE id = 2');
      const input = JSON.stringify({
        update: [{ row: { id: 1 }, set: { debit: 12.5, date: '2024-03-05', company_id: label } }],
      });
      expect(await dbeditJson(['apply', db.url, name, '-'], { input })).toEqual({
        inserted: 0,
        updated: 1,
        deleted: 0,
      });
      expect(await db.rows('SELECT debit, date, company_id FROM cashbook WHERE id = 1')).toEqual([
        ['12.5', '2024-03-05', company],
      ]);
      expect(refusal(await client.save(name, remove({ id: '1' })))?.code).toBe('denied');
    });
  });
} else {
  test('there is no ../shared folder, so the vendor’s samples are NOT tested', ({ skip }) => {
    process.stderr.write('\nWARNING: there is no ../shared folder, so the vendor’s samples are NOT tested.\n\n');
    skip();
  });
}
