import { expect, onTestFinished, test } from 'vitest';
import { resultColumn } from '../../../common/catalog.ts';
import { dialect } from '../../../main/db/postgres/dialect.ts';
import { renderSql, sql } from '../../../main/db/sql.ts';
import { createDatabase } from '../../support/databases.ts';

test('PostgreSQL compares a whole column by its index, and with any number', async () => {
  const db = await createDatabase('postgres');
  onTestFinished(() => db.drop());
  await db.run('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 5000); ANALYZE t');
  const id = resultColumn('id', { name: 'integer', kind: 'integer' });
  const above = (value: string) =>
    renderSql(sql`SELECT id FROM t WHERE id > ${dialect.operand(id, value)} ORDER BY id LIMIT 1`, dialect.literal);
  expect((await db.rows(`EXPLAIN ${above('4000')}`)).join()).toContain('Index Cond');
  const firsts = [];
  for (const value of ['4000', '1.5', '1e3', '-9223372036854775808', '-9223372036854775809', '3000000000'])
    firsts.push((await db.rows(above(value))).join());
  expect(firsts).toEqual(['4001', '2', '1001', '1', '1', '']);
});
