import { join } from 'node:path';
import { z } from 'zod';
import { type Profile, profileSchema, type Secrets, secretsSchema } from '../../common/connection.ts';
import type { Failure } from '../../common/errors.ts';
import { JsonStore } from '../storage/json-store.ts';

/** The operating system's keychain, as the host offers it. */
export interface Keychain {
  available(): boolean;
  encrypt(text: string): string;
  decrypt(sealed: string): string;
}

const schema = z.object({
  /** The most recently used first. `sealed` holds the secrets, encrypted by the keychain. */
  connections: z.array(profileSchema.extend({ sealed: z.string().optional() })),
});

/** The connections that the user has made. */
export class SavedConnections {
  readonly #store: JsonStore<z.infer<typeof schema>>;
  readonly #keychain: Keychain | undefined;

  constructor(home: string, keychain?: Keychain) {
    const format = { id: 'dbedit-connections', noun: 'connections file', version: 1, schema };
    this.#store = new JsonStore(join(home, 'connections.json'), format, { connections: [] });
    this.#keychain = keychain;
  }

  get trouble(): Failure | null {
    return this.#store.trouble;
  }

  list(): Profile[] {
    return this.#store.read().connections.map(({ sealed: _sealed, ...profile }) => profile);
  }

  secrets(id: string): Secrets {
    const sealed = this.#store.read().connections.find((saved) => saved.id === id)?.sealed;
    if (!sealed || !this.#keychain?.available()) return {};
    try {
      return secretsSchema.parse(JSON.parse(this.#keychain.decrypt(sealed)));
    } catch {
      // Sealed by another user or machine: the password is asked for again.
      return {};
    }
  }

  /** Puts the profile first. Null forgets its secrets, and leaving them out keeps those stored. */
  put(profile: Profile, secrets?: Secrets | null): void {
    this.#store.update(({ connections }) => {
      const kept = secrets === undefined ? connections.find(({ id }) => id === profile.id)?.sealed : undefined;
      const keychain = secrets && Object.values(secrets).some(Boolean) ? this.#keychain : undefined;
      const sealed = keychain?.available() ? keychain.encrypt(JSON.stringify(secrets)) : kept;
      return { connections: [{ ...profile, sealed }, ...connections.filter(({ id }) => id !== profile.id)] };
    });
  }

  remove(id: string): void {
    this.#store.update(({ connections }) => ({ connections: connections.filter((saved) => saved.id !== id) }));
  }
}
