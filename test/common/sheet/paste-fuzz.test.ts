import fc from 'fast-check';
import { expect, test } from 'vitest';
import { paste } from '../../../common/sheet/clipboard.ts';
import { checkInput } from '../../../common/values/check.ts';
import { SEEDED, textOf } from '../support.ts';
import { apply, dataOf, named, range, tableOf } from './support.ts';

const KINDS = ['decimal', 'date', 'integer', 'datetime', 'float', 'time', 'json', 'bytes', 'uuid', 'text'] as const;
const TABLE = tableOf(KINDS.map((kind) => named(kind, kind)));
const PIECES = [
  ...'\t\t\t\n"0129.,:/-+e%€( )\'\0\u00a0٣',
  '\r\n',
  '31.12.',
  '2026',
  '1.200',
  'Mar',
  'PM',
  '0x',
  '\ud800',
];

test('whatever is pasted, each cell holds a value of its column, or is flagged and keeps its text', () => {
  const seen = { read: 0, flagged: 0 };
  const locale = fc.constantFrom('en-US', 'de-DE', 'fr-CH', 'ja-JP', 'ar-EG');
  fc.assert(
    fc.property(textOf(PIECES, 60), fc.nat(KINDS.length - 1), locale, (text, left, tag) => {
      const data = dataOf(TABLE, [KINDS.map(() => null)]);
      apply(data, paste([range(0, left)], text, null), tag);
      for (const { cells } of data.log.rows.values()) {
        for (const column of TABLE.columns) {
          const cell = cells.get(column.name);
          if (!cell) continue;
          seen[cell.problem ? 'flagged' : 'read']++;
          if (cell.problem) expect(text.replaceAll(/["\r]/g, '')).toContain(cell.typed?.replaceAll(/["\r]/g, ''));
          else expect(checkInput(column, cell.value)).toBeNull();
        }
      }
    }),
    SEEDED,
  );
  expect(Math.min(seen.read, seen.flagged)).toBeGreaterThan(0);
});
