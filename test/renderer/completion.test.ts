import { expect, test } from 'vitest';
import { complete } from '../../renderer/sql/completion.ts';
import { named, tableOf } from '../common/sheet/support.ts';
import { MYSQL, POSTGRES } from '../common/sql/syntaxes.ts';

const TABLES = [
  { schema: 'public', name: 'orders', columns: ['total', 'order'] },
  { schema: 'public', name: 'My Table', columns: ['a"b`c'] },
  { schema: 'archive', name: 'orders', columns: ['closed'] },
].map((table) => ({ ...table, type: 'table' as const, label: table.name, comment: null }));

/** What is offered at the `|`. */
async function offered(sql: string, kind?: string, syntax = POSTGRES) {
  const catalog = {
    defaultSchema: 'public',
    schemas: ['public', 'archive'],
    otherDatabases: [],
    objects: TABLES,
    syntax,
  };
  const completions = await complete(sql.replace('|', ''), sql.indexOf('|'), catalog, async (object) =>
    tableOf(TABLES.find((table) => table === object)?.columns.map((name) => named(name, 'text')) ?? []),
  );
  return completions.filter((one) => !kind || one.kind === kind).map(({ text }) => text);
}

test.each([
  ['SELECT * FROM |', ['orders', '"My Table"', 'public', 'archive']],
  ['SELECT * FROM archive.or|', ['orders']],
  ['SELECT o.| FROM orders o JOIN archive.orders AS a', ['total', '"order"']],
  ['SELECT A.cl| FROM orders o, archive.orders AS a', ['closed']],
  ['SELECT "My Table".| FROM "My Table"', ['"a""b`c"']],
  ["SELECT 'or|' FROM orders", []],
  ['SELECT 1 -- or|', []],
])('%s', async (sql, expected) => {
  expect(await offered(sql)).toEqual(expected);
});

test('columns come from the statement at the cursor', async () => {
  expect(await offered('SELECT 1 FROM orders; SELECT | FROM archive.orders; TABLE orders', 'column')).toEqual([
    'closed',
  ]);
});

test('names are quoted in the way of the engine', async () => {
  expect(await offered('SELECT | FROM `My Table`', 'column', MYSQL)).toEqual(['`a"b``c`']);
});
