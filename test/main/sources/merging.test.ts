import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../../../common/sources/read-options.ts';
import { ENGINES } from '../../support/databases.ts';
import { entry, rule, STOCK, useApp } from '../config/app.ts';
import { insert, refusal, saved, update } from '../db/harness.ts';
import { allow, fileWith, restServer } from './support.ts';

describe.each(ENGINES)('merging a source on %s', (engine) => {
  const f = useApp(engine);

  /** Loads the sheet as a window does, and gives the query that its save would carry. */
  async function shown(read?: ReadOptions) {
    const source = { kind: 'object' as const, ...f.object('feed'), read };
    const sheet = await f.sheet(f.query(source, {}, { interactive: true }));
    return { sheet, query: f.query(source, {}, { interactive: true, seen: sheet.setup.outside?.mark }) };
  }

  async function feed(content: string, writer: string, ...rules: Parameters<typeof f.configure>) {
    const path = fileWith('feed.csv', content);
    await f.configure(entry('feed', { type: 'TEXT', code: path, insert: writer }), ...rules);
    await allow(f, path);
    return path;
  }

  it('merges into a table by its key, with the edits on top', async () => {
    await feed('ID;Name;Qty\n2;1,50;5\n3;2,5;6\n', 't');
    const { sheet, query } = await shown();
    expect([sheet.setup.saving.mode, sheet.key, sheet.lines]).toEqual(['merge', ['ID'], ['2|1,50|5', '3|2,5|6']]);
    const edits = [update({ ID: '3', Name: '2,5' }, { Name: 'a longer name' }), insert({ ID: '9', Name: 'new' })];
    expect(saved(await f.write(query, ...edits))).toMatchObject({ inserted: 2, updated: 1 });
    expect(await f.stored()).toEqual([STOCK[0], '2|1,50|5|2', '3|a longer name|6|NULL', '9|new|NULL|NULL']);
  });

  it('merges no row that the user has not seen', async () => {
    const path = await feed('id,name\n3,nut\n', 't');
    const { query } = await shown();
    writeFileSync(path, 'id,name\n3,pea\n');
    expect(refusal(await f.write(query))?.message).toMatch(/has changed since it was loaded/);
    expect(await f.stored()).toEqual(STOCK);
    saved(await f.write((await shown()).query));
    expect(await f.stored()).toEqual([...STOCK, '3|pea|NULL|NULL']);
  });

  it('names a row that does not fit, and writes nothing', async () => {
    await feed('id,qty\n3,1\n4,many\n', 't');
    expect(refusal(await f.write((await shown()).query))?.message).toBe('Row 2: qty must be a whole number.');
    expect(await f.stored()).toEqual(STOCK);
  });

  it('waits for a doubt about its dates to be settled', async () => {
    await f.db.run('CREATE TABLE days (id int PRIMARY KEY, day date)');
    await feed('id,day\n1,01.02.2026\n', 'days');
    expect(refusal(await f.write((await shown()).query))?.message).toMatch(/01\.02\.2026.*Choose in the bar/);
    saved(await f.write((await shown({ dates: 'mdy' })).query));
    expect(await f.stored('SELECT * FROM days')).toEqual(['1|2026-01-02']);
  });

  it('runs SQL for each row of a web source, with one merge_date, and reads the source once', async () => {
    await f.db.run(`CREATE TABLE seen (name text, price text, at ${engine === 'mysql' ? 'datetime' : 'timestamp'})`);
    const server = await restServer({
      rows: [
        { id: 1, name: "o'k", price: 1 },
        { id: 2, name: 'b', price: 2 },
      ],
    });
    const writer = 'INSERT INTO seen VALUES (:name, :price, :merge_date)';
    await f.configure(entry('feed', { type: 'HTTP', code: `${server.url}/rows`, insert: writer }));
    await allow(f, server.url);
    const { query } = await shown();
    saved(await f.write(query, update({ id: '2', name: 'b', price: '2' }, { price: '1234.125' })));
    expect(await f.stored('SELECT name, price FROM seen ORDER BY name')).toEqual(['b|1234.125', "o'k|1"]);
    expect(await f.stored('SELECT DISTINCT at FROM seen')).toEqual([
      expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/),
    ]);
    expect(server.requests).toHaveLength(2);
  });

  it.each(['t', 'INSERT INTO t (id, name, qty) VALUES (:id, :name, :qty)'])(
    'merges the results of formulas, also in a column that the source lacks, by %s',
    async (writer) => {
      const path = await feed(
        'id,name,packs\n3,nut,2\n4,pea,5\n',
        writer,
        rule('feed.name', 'Formula', { type: 'ATTRIBUTE', code: '="no. "&[@id]' }),
        rule('feed.qty', 'Formula', { type: 'ATTRIBUTE', code: '=60/[@packs]' }),
      );
      const { sheet, query } = await shown();
      expect(sheet.setup.warnings).toEqual([]);
      const { sets } = saved(await f.write(query));
      expect(sets[0]?.messages).toEqual(writer === 't' ? [] : ['The merge took 2 rows.']);
      const merged = [...STOCK, '3|no. 3|30|NULL', '4|no. 4|12|NULL'];
      expect(await f.stored()).toEqual(merged);
      writeFileSync(path, 'id,name,packs\n5,nut,2\n6,pea,0\n');
      expect(refusal(await f.write((await shown()).query))?.message).toMatch(/^Row 2: qty .*#DIV\/0!/);
      expect(await f.stored()).toEqual(merged);
    },
  );

  it('names the part of the table’s key that the source lacks', async () => {
    await f.db.run('CREATE TABLE pairs (a int, b int, c int, PRIMARY KEY (a, b))');
    await feed('b,c\n1,2\n', 'pairs');
    expect((await shown()).sheet.readOnlyReason).toContain('does not show a, part of the key of pairs');
  });

  it('takes new rows where the source has none', async () => {
    await feed('', 't');
    const { sheet, query } = await shown();
    expect(sheet.columns.map(({ name }) => name)).toEqual(['id', 'name', 'qty', 'kind_id']);
    saved(await f.write(query, insert({ id: '5', name: 'one' })));
    expect(await f.stored()).toEqual([...STOCK, '5|one|NULL|NULL']);
  });

  if (engine !== 'sqlite')
    it('reads each column as the routine that merges it takes it', async () => {
      await f.procedure('take', 'code varchar(20)', 'INSERT INTO log (line) VALUES (code)');
      await feed('code;other\n1,50;a\n2,25;b\n', 'take');
      saved(await f.write((await shown()).query));
      expect(await f.logged()).toEqual(['1,50', '2,25']);
    });
});
