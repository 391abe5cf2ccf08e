/** The numbers in text such as `5, 12`, or null if it holds anything else. */
export function parseLines(text: string): number[] | null {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  return words.every((word) => /^[1-9]\d{0,14}$/.test(word)) ? [...new Set(words.map(Number))] : null;
}
