/** Files come with any of the three line endings. */
export const LINE_BREAK = /\r\n?|\n/;

export function breaksIn(text: string): number {
  return text.split(LINE_BREAK).length - 1;
}

/** Counted from 1. */
export function lineAt(text: string, offset: number): number {
  return breaksIn(text.slice(0, offset)) + 1;
}
