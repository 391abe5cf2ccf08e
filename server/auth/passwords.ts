/** PBKDF2-SHA256, stored as NpgsqlRest stores it: the salt and then the hash, in Base64. */
import { pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { Problem } from '../problem.ts';

const SALT_BYTES = 16;
const HASH_BYTES = 32;
const ITERATIONS = 600_000;
/** Half of Node's thread pool, which files and name look-ups need too. */
const AT_ONCE = 2;
const MOST_WAITING = 100;

let running = 0;
const waiting: (() => void)[] = [];

async function stretch(password: string, salt: Buffer): Promise<Buffer> {
  if (running < AT_ONCE) running++;
  else if (waiting.length < MOST_WAITING) await new Promise<void>((start) => waiting.push(start));
  else
    throw new Problem(503, undefined, {
      detail: 'Too many passwords are waiting to be checked. Try again shortly.',
      headers: { 'retry-after': '5' },
    });
  try {
    return await promisify(pbkdf2)(password, salt, ITERATIONS, HASH_BYTES, 'sha256');
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

export function isPasswordHash(text: string): boolean {
  return /^[A-Za-z\d+/]{64}$/.test(text);
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  return Buffer.concat([salt, await stretch(password, salt)]).toString('base64');
}

/** With no hash it takes just as long, so that the time does not tell which users exist. */
export async function verifyPassword(hash: string | null, password: string): Promise<boolean> {
  const trimmed = hash?.trim() ?? '';
  const stored = isPasswordHash(trimmed) ? Buffer.from(trimmed, 'base64') : randomBytes(SALT_BYTES + HASH_BYTES);
  return timingSafeEqual(await stretch(password, stored.subarray(0, SALT_BYTES)), stored.subarray(SALT_BYTES));
}
