import { BYTES_FLAG, type Chunk, NULL_FLAG, OFFSET_MASK, type PackedColumn } from '../common/chunk.ts';
import { csvField } from '../common/csv.ts';

const [COMMA, LINE_FEED] = [0x2c, 0x0a];

/** 1 for the ASCII characters that can stand anywhere in a field without quotes. */
const PLAIN = new Uint8Array(0x80).map((_, code) => Number(!'",\r\n'.includes(String.fromCharCode(code))));

/** True of `=`, `@`, and everything up to `-`, which takes in the other signs and white space. */
function mayStartFormula(code: number): boolean {
  return code <= 0x2d || code === 0x3d || code === 0x40;
}

/** The chunk's rows as UTF-8, each ending in a line feed. Bytes are `0x` and hex. */
export function chunkToCsv({ rowCount, columns }: Chunk, guard: boolean): Buffer {
  // A character takes three bytes at most, and a field adds two quotes, an apostrophe and a separator.
  const csv = Buffer.allocUnsafe(columns.reduce((sum, { text }) => sum + 3 * text.length + 4 * rowCount, rowCount));
  let at = 0;
  for (let row = 0; row < rowCount; row++) {
    for (let index = 0; index < columns.length; index++) {
      if (index > 0) csv[at++] = COMMA;
      const { text, ends } = columns[index] as PackedColumn;
      const marked = ends[row] as number;
      if (marked & NULL_FLAG) continue;
      const start = row === 0 ? 0 : (ends[row - 1] as number) & OFFSET_MASK;
      const end = marked & OFFSET_MASK;
      // Most fields are plain ASCII, and are copied without a string being made of them.
      let from = start;
      if (marked === end && !(guard && mayStartFormula(text.charCodeAt(start)))) {
        for (; from < end; from++) {
          const code = text.charCodeAt(from);
          if (code >= 0x80 || !PLAIN[code]) break;
          csv[at + from - start] = code;
        }
      }
      if (from === end && end > start) at += end - start;
      else
        at += csv.write(
          marked & BYTES_FLAG ? `0x${text.slice(start, end)}` : csvField(text.slice(start, end), guard),
          at,
        );
    }
    csv[at++] = LINE_FEED;
  }
  return csv.subarray(0, at);
}
