/** An index's whole option chain comes as one line. */
export const MAX_LINE_LENGTH = 4 * 1024 * 1024;

/** Gives a function that takes text in chunks cut anywhere. A line past the limit is dropped without being kept. */
export function lineSplitter(
  onLine: (line: string) => void,
  onTooLong: () => void,
  limit = MAX_LINE_LENGTH,
): (chunk: string) => void {
  /** Null while the rest of a long line goes by. */
  let begun: string | null = '';
  function append(text: string): void {
    if (begun === null) return;
    begun = begun.length + text.length > limit ? null : begun + text;
    if (begun === null) onTooLong();
  }
  return (chunk) => {
    let from = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', from)) {
      append(chunk.slice(from, end));
      const line = begun?.endsWith('\r') ? begun.slice(0, -1) : begun;
      begun = '';
      from = end + 1;
      if (line) onLine(line);
    }
    append(chunk.slice(from));
  };
}
