const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const SCIENTIFIC = /^([^e]+)e([+-]?\d{1,6})$/i;

/** Both lie beyond what any database gives, and keep the sum's length in bounds. */
const MAX_EXPONENT = 1000;
const MAX_LENGTH = 150_000;

const EXTRA_AVERAGE_PLACES = 6;
/** A quotient that terminates does so within this many places, for any count below 2^53. */
const TERMINATING_PLACES = 53;

/** Adds decimals as on paper: it tallies the digits of each place, and carries only when asked for the sum. */
export class ExactSum {
  /** Units, tens, hundreds and so on. */
  readonly #whole: number[] = [];
  /** Tenths, hundredths and so on. */
  readonly #fraction: number[] = [];
  #count = 0;

  get count(): number {
    return this.#count;
  }

  /** False, with nothing added, when the text is not a number or has an exponent beyond ±1000. */
  add(text: string): boolean {
    if (text.length > MAX_LENGTH) return false;
    if (PLAIN.test(text)) {
      this.#tally(text, 0);
      return true;
    }
    const [, mantissa = '', exponent] = SCIENTIFIC.exec(text) ?? [];
    if (!PLAIN.test(mantissa) || Math.abs(Number(exponent)) > MAX_EXPONENT) return false;
    this.#tally(mantissa, Number(exponent));
    return true;
  }

  /** With as many decimal places as the longest addend. */
  sum(): string {
    return spellScaled(this.#total(), this.#fraction.length);
  }

  /** Exact when it terminates; otherwise rounded, at least six places past those of the sum. */
  average(): string | null {
    if (this.#count === 0) return null;
    const total = this.#total();
    const count = BigInt(this.#count);
    const scale = this.#fraction.length;
    for (let extra = 0, scaled = total; extra <= TERMINATING_PLACES; extra++, scaled *= 10n) {
      if (scaled % count === 0n) return spellScaled(scaled / count, scale + extra);
    }
    const size = total < 0n ? -total : total;
    const leadingZeros = size < count ? String(count / size).length - 1 : 0;
    const extra = EXTRA_AVERAGE_PLACES + leadingZeros;
    const rounded = (2n * size * 10n ** BigInt(extra) + count) / (2n * count);
    return spellScaled(total < 0n ? -rounded : rounded, scale + extra);
  }

  #tally(text: string, exponent: number): void {
    const whole = this.#whole;
    const fraction = this.#fraction;
    const sign = text[0] === '-' ? -1 : 1;
    const first = sign < 0 || text[0] === '+' ? 1 : 0;
    const dot = text.indexOf('.');
    let place = (dot < 0 ? text.length : dot) - first + exponent;
    while (whole.length < place) whole.push(0);
    while (fraction.length < (dot < 0 ? 0 : text.length - dot - 1) - exponent) fraction.push(0);
    for (let at = first; at < text.length; at++) {
      if (at === dot) continue;
      const digit = sign * (text.charCodeAt(at) - 0x30);
      if (--place >= 0) whole[place] = (whole[place] ?? 0) + digit;
      else fraction[-place - 1] = (fraction[-place - 1] ?? 0) + digit;
    }
    this.#count++;
  }

  /** In units of the last decimal place. */
  #total(): bigint {
    const digits: number[] = [];
    let carry = 0;
    for (const tally of [...this.#fraction.toReversed(), ...this.#whole]) {
      const amount = tally + carry;
      carry = Math.floor(amount / 10);
      digits.push(amount - carry * 10);
    }
    return BigInt(carry) * 10n ** BigInt(digits.length) + BigInt(digits.reverse().join(''));
  }
}

/** `units × 10^-places`, with exactly that many decimal places. */
export function spellScaled(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`;
}
