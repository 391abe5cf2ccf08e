/** Numbers from 0 up to 1 that depend on the seed and the label alone. */
export function seeded(seed: number, label: string): () => number {
  let state = seed | 0;
  for (let at = 0; at < label.length; at++) state = Math.imul(state ^ label.charCodeAt(at), 0x01000193) + 1;
  // A counter, scrambled by MurmurHash3's final mix.
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
