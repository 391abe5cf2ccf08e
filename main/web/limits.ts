export const WEB_LIMITS = {
  connectMs: 15_000,
  /** How long a server may send nothing. */
  silenceMs: 60_000,
  /** Of one answer, and of all the pages of a source together, once unpacked. */
  bytes: 500 * 2 ** 20,
  /** How many times its size a compressed answer may grow to, once it is past `freeBytes`. */
  expansion: 200,
  freeBytes: 64 * 2 ** 20,
  redirects: 10,
  pages: 10_000,
  retries: 5,
  /** The longest `Retry-After` that is waited for. */
  waitMs: 60_000,
};

export type WebLimits = typeof WEB_LIMITS;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20)} MB`;
}
