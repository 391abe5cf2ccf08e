import { join } from 'node:path';
import { z } from 'zod';
import { type Profile, profileSchema, type Secrets, secretsSchema } from '../../common/connection.ts';
import type { Failure } from '../../common/errors.ts';
import { JsonStore } from '../storage/json-store.ts';
import { loginOf } from './identity.ts';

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

/** The login is sealed with its secrets, so that no change to the file can send them elsewhere. */
const sealedSchema = secretsSchema.extend({ login: z.string() });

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

  secrets(profile: Profile): Secrets {
    const sealed = this.#store.read().connections.find(({ id }) => id === profile.id)?.sealed;
    if (!sealed || !this.#keychain?.available()) return {};
    try {
      const { login, ...secrets } = sealedSchema.parse(JSON.parse(this.#keychain.decrypt(sealed)));
      return login === loginOf(profile) ? secrets : {};
    } catch {
      // Sealed by another user or machine: the password is asked for again.
      return {};
    }
  }

  /** Puts the profile first, with the secrets to remember. */
  put(profile: Profile, secrets: Secrets): void {
    const keychain = this.#keychain?.available() ? this.#keychain : undefined;
    const plain = JSON.stringify({ ...secrets, login: loginOf(profile) });
    const fresh = Object.values(secrets).some(Boolean) ? keychain?.encrypt(plain) : undefined;
    this.#store.update(({ connections }) => {
      const before = connections.find(({ id }) => id === profile.id);
      // A host with no keychain leaves alone what the desktop app sealed.
      const kept = !keychain && before && loginOf(before) === loginOf(profile) ? before.sealed : undefined;
      return { connections: [{ ...profile, sealed: fresh ?? kept }, ...connections.filter((one) => one !== before)] };
    });
  }

  markUsed(id: string): void {
    this.#store.update(({ connections }) => ({
      connections: connections.toSorted((a, b) => Number(b.id === id) - Number(a.id === id)),
    }));
  }

  remove(id: string): void {
    this.#store.update(({ connections }) => ({ connections: connections.filter((saved) => saved.id !== id) }));
  }
}
