import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';

const script = readFileSync(new URL('../../resources/sample.sql', import.meta.url), 'utf8');

function openSample(): Database.Database {
  const db = new Database(':memory:');
  onTestFinished(() => void db.close());
  return db.exec(script);
}

function values(db: Database.Database, sql: string): unknown[] {
  return db.prepare(sql).pluck().all();
}

test('the sample is sound, and leaves no scaffolding behind', () => {
  const db = openSample();
  expect(values(db, 'PRAGMA integrity_check')).toEqual(['ok']);
  expect(values(db, 'PRAGMA foreign_key_check')).toEqual([]);
  expect(values(db, 'SELECT name FROM sqlite_temp_schema')).toEqual([]);
  expect(db.inTransaction).toBe(false);
});

test.each([
  ['customers', 120],
  ['products', 60],
  ['orders', 900],
  ['order_lines', 2751],
  ['cashbook', 577],
  ['watchlist', 15],
  ['monthly_sales', 12],
  ['price_list', 60],
])('%s has %i rows', (name, count) => {
  expect(values(openSample(), `SELECT count(*) FROM ${name}`)).toEqual([count]);
});

test('every run makes the same database', () => {
  expect(openSample().serialize().equals(openSample().serialize())).toBe(true);
});

test.each([
  ['an address with an accent', "SELECT email FROM customers WHERE email GLOB '*[^a-z.@]*'"],
  ['an address at a real domain', "SELECT email FROM customers WHERE email NOT LIKE '%@example.com'"],
  ['a city in two countries', 'SELECT city FROM customers GROUP BY city HAVING count(DISTINCT country) > 1'],
  ['an order without lines', 'SELECT id FROM orders EXCEPT SELECT order_id FROM order_lines'],
  ['an order outside 2026', "SELECT id FROM orders WHERE ordered_on NOT LIKE '2026-%'"],
  ['an order shipped before it was placed', 'SELECT id FROM orders WHERE shipped_at < ordered_on'],
  ['an entry on both sides or neither', 'SELECT id FROM cashbook WHERE (debit IS NULL) = (credit IS NULL)'],
])('there is no such thing as %s', (_fault, sql) => {
  expect(values(openSample(), sql)).toEqual([]);
});

test('the price list writes through to the products, and the summary refuses', () => {
  const db = openSample();
  const added = "SELECT price FROM products WHERE sku = 'NEW'";
  db.exec("INSERT INTO price_list (sku, name, price) VALUES ('NEW', 'House blend', 9.5)");
  expect(values(db, added)).toEqual([9.5]);
  db.exec("UPDATE price_list SET price = 11 WHERE sku = 'NEW'");
  expect(values(db, added)).toEqual([11]);
  db.exec("DELETE FROM price_list WHERE sku = 'NEW'");
  expect(values(db, added)).toEqual([]);
  expect(() => db.exec('DELETE FROM monthly_sales')).toThrow(/is a view/);
});
