/** Gives the value that lies a number of steps past the end of the seed, from 1 on. */
export type Series = (steps: number) => string;

export type Direction = 1n | -1n;

/** The terms after the given ones; null when their step varies or is zero. A lone term takes `loneStep`. */
export function progression(terms: readonly bigint[], loneStep: bigint): ((steps: number) => bigint) | null {
  const [first, second] = terms;
  if (first === undefined) return null;
  const step = second === undefined ? loneStep : second - first;
  if (step === 0n || terms.some((term, index) => term !== first + step * BigInt(index))) return null;
  return (steps) => first + step * BigInt(terms.length - 1 + steps);
}

/** The remainder that is never negative. */
export function wrap(number: bigint, period: bigint): bigint {
  return ((number % period) + period) % period;
}

/** Null unless every text can be read. */
export function readAll<T>(texts: readonly string[], read: (text: string) => T | null): T[] | null {
  const items = texts.map(read);
  return items.every((item) => item !== null) ? items : null;
}
