import { describe, expect, test } from 'vitest';
import { checkInput } from '../../../common/values/check.ts';
import { insert, useDatabase } from './harness.ts';

const DAYS = [
  '2026-12-31',
  '0000-01-01',
  '0001-01-01',
  '1950-06-01',
  '2040-01-01',
  '10000-01-01',
  '02026-01-01',
  '300000-01-01',
  '9999999-01-01',
  '0000-00-00',
  '2026-00-31',
  '2026-00-99',
  '2026-13-00',
  '2026-02-30',
];
const TIMES = [
  '14:30',
  '00:00',
  '14:30:05 ',
  '00:00:00.000000000',
  '24:00',
  '9:05',
  '14:30Z',
  '14:30 +0530',
  '14:30+053015',
  '14:30:00-15:59:59',
  '14:30+16',
  '14:30+99:99',
  '14:30+05:60',
];
const SPELLINGS = [
  ...DAYS.flatMap((day) => [day, `${day} BC`, `${day} 10:11:12`]),
  ...TIMES.flatMap((time) => [time, `2026-12-31 ${time}`, `2026-12-31T${time}`, `0044-03-15 ${time} BC`]),
  ...['0001-02-29 BC', '0004-02-29 BC', '5000-01-01 BC', 'Infinity', '-838:59:59', '839:00'],
];

describe.each([
  ['postgres', ['date', 'time', 'timetz', 'timestamp', 'timestamptz']],
  ['mysql', ['date', 'time', 'datetime', 'datetime(3)', 'timestamp NULL']],
] as const)('%s', (engine, types) => {
  const f = useDatabase(engine);

  test.each(types)('the server takes every %s that the check passes', async (type) => {
    await f.db.run(`CREATE TABLE t (v ${type})`);
    const [column] = (await f.describe('t')).columns;
    const passed = SPELLINGS.filter((text) => column && checkInput(column, text) === null);
    const refused: string[] = [];
    for (const v of passed) if ((await f.save('t', insert({ v }))).status !== 'saved') refused.push(v);
    expect(refused).toEqual([]);
    expect(passed.length).toBeGreaterThan(3);
  });
});
