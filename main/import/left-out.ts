import type { SourceTable } from '../sources/read/table.ts';
import { Refused } from './refused.ts';

function refusal(message: string): Refused {
  return new Refused([{ code: 'invalid', message }]);
}

/** The source without the rows on these lines. Each must name exactly one row, so that no other is lost with it. */
export function withoutLines(source: SourceTable, skipped: number[] = []): SourceTable {
  if (skipped.length === 0) return source;
  const unwanted = new Set(skipped);
  return {
    ...source,
    async *batches(signal) {
      const unmet = new Set(unwanted);
      for await (const { rows, lines, progress } of source.batches(signal)) {
        for (const line of lines)
          if (unwanted.has(line) && !unmet.delete(line))
            throw refusal(`Line ${line} has several rows, so it cannot be left out. Correct the source instead.`);
        const isKept = (_: unknown, at: number): boolean => !unwanted.has(lines[at] ?? 0);
        yield { rows: rows.filter(isKept), lines: lines.filter(isKept), progress };
      }
      const [absent] = unmet;
      if (absent !== undefined) throw refusal(`No row starts on line ${absent}. Check the lines to leave out.`);
    },
  };
}
