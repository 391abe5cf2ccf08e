import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Log } from '../log.ts';
import type { Settings } from '../settings/schema.ts';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Makes tokens that their holder can neither read nor change (AES-256-GCM). Any instance with the key opens them. */
export class Sealer<Content> {
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
  }

  seal(content: Content, lifetimeMs: number): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#key, nonce);
    const hidden = [cipher.update(JSON.stringify([Date.now() + lifetimeMs, content])), cipher.final()];
    return Buffer.concat([nonce, cipher.getAuthTag(), ...hidden]).toString('base64url');
  }

  /** Undefined for a token that is forged, expired, or made for another purpose. */
  open(token: string): Content | undefined {
    const bytes = Buffer.from(token, 'base64url');
    if (bytes.length <= NONCE_BYTES + TAG_BYTES || bytes.toString('base64url') !== token) return undefined;
    const decipher = createDecipheriv('aes-256-gcm', this.#key, bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    try {
      const plain = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
      const [expires, content] = JSON.parse(plain.toString()) as [number, Content];
      return Date.now() < expires ? content : undefined;
    } catch {
      return undefined;
    }
  }
}

export function configuredKey({ SigningKey, Auth }: Settings): string | null {
  return SigningKey ?? (typeof Auth === 'string' ? null : Auth.JwtSecret);
}

/** Each purpose has a key of its own, so a token made for one is worthless for another. */
export class Keys {
  readonly #log: Log;
  #secret: string | Buffer | null;

  constructor(settings: Settings, log: Log) {
    this.#secret = configuredKey(settings);
    this.#log = log;
  }

  /** 32 bytes. Ask while mounting, so that the notice of a random key comes at the start. */
  derive(purpose: string): Buffer {
    if (this.#secret === null) {
      this.#secret = randomBytes(32);
      this.#log.info(
        'No SigningKey is set, so sign-ins end when the server stops, and no other instance accepts them.',
      );
    }
    return Buffer.from(hkdfSync('sha256', this.#secret, 'dbedit serve', purpose, 32));
  }

  sealer<Content>(purpose: string): Sealer<Content> {
    return new Sealer(this.derive(`seal ${purpose}`));
  }
}
