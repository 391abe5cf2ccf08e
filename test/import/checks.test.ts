import fc from 'fast-check';
import { expect, it } from 'vitest';
import { resultColumn } from '../../common/catalog.ts';
import { checkInput } from '../../common/values/check.ts';
import { fromNeutralText } from '../../common/values/meaning.ts';
import { columnType as mysqlType } from '../../main/db/mysql/types.ts';
import { columnType as postgresType } from '../../main/db/postgres/types.ts';
import { columnType as sqliteType } from '../../main/db/sqlite/types.ts';
import { quickCheck } from '../../main/import/quick-check.ts';
import { Repeats } from '../../main/import/repeats.ts';
import { seeded } from '../support/seeded.ts';

const MYSQL =
  'tinyint|tinyint unsigned|bigint|bit(3)|year|decimal(5,2)|decimal(3,3)|decimal(4,0) unsigned|float|double|double(6,2)|date|datetime|timestamp(2)|char(3)|varchar(3)|tinytext';
const TYPES = [
  ...MYSQL.split('|').map((name) => mysqlType(name, 'utf8mb4')),
  ...['integer', 'decimal(9,2)', 'real', 'text', '', 'guid', 'date', 'datetime'].map((name) => sqliteType(name)),
  ...[20, 21, 25, 700, 701, 1082, 1114, 1700].map((oid) => postgresType({ oid, modifier: -1, name: '' })),
];

it('passes quickly only what the full check passes unchanged', () => {
  const texts = fc.oneof(
    fc.stringMatching(/^-?\d{1,4}(\.\d{1,4})?$/),
    fc.stringMatching(/^-?\d{8,20}(\.\d{1,8})?$/),
    fc.stringMatching(
      /^(19[67]\d|20[0-4]\d)-(0\d|1[0-3])-(0[01]|2[89]|3[0-2])( [0-2]\d:[0-6]\d:[0-6]\d(\.\d{1,7})?)?$/,
    ),
    fc.string({ unit: fc.constantFrom('a', ' ', '0', 'x', '\0', '😀', '\ud83d', 'é'), maxLength: 5 }),
  );
  const checks = TYPES.map((type) => ({ type, isSure: quickCheck(type) }));
  let passed = 0;
  fc.assert(
    fc.property(texts, (text) =>
      checks.every(({ type, isSure }) => {
        if (!isSure(text)) return true;
        passed++;
        return fromNeutralText(type, text) === text && checkInput(resultColumn('', type), text) === null;
      }),
    ),
    seeded(4000),
  );
  expect(passed).toBeGreaterThan(10_000);
});

it('suspects every repeated key, and hardly any other', () => {
  const repeats = new Repeats();
  for (let key = 0; key < 300_000; key++) repeats.note(`number ${key}`);
  expect(repeats.suspects.size).toBeLessThan(3);
  repeats.note('number 77');
  expect(repeats.suspects).toContain('number 77');
});
