/** Finds a key that occurs twice, in memory of a fixed size however many keys there are. */

const BITS = 2 ** 27;
const PROBES = 4;
const MOST_SUSPECTS = 20_000;

/** A Bloom filter, which knows for sure only that a key is new. The others are suspects, for a second reading to settle. */
export class Repeats {
  readonly suspects = new Set<string>();
  readonly #bits = new Uint8Array(BITS / 8);

  get full(): boolean {
    return this.suspects.size >= MOST_SUSPECTS;
  }

  note(key: string): void {
    let [first, step] = [0x811c9dc5, 0x9747b28c];
    for (let at = 0; at < key.length; at++) {
      first = Math.imul(first ^ key.charCodeAt(at), 0x01000193);
      step = Math.imul(step ^ (step >>> 15) ^ key.charCodeAt(at), 0x5bd1e995);
    }
    first ^= first >>> 15;
    step = (step ^ (step >>> 13)) | 1;
    let isNew = false;
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = (first + Math.imul(probe, step)) & (BITS - 1);
      const byte = this.#bits[bit >>> 3] ?? 0;
      isNew ||= (byte & (1 << (bit & 7))) === 0;
      this.#bits[bit >>> 3] = byte | (1 << (bit & 7));
    }
    if (!isNew) this.suspects.add(key);
  }
}
