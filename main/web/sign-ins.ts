import { join } from 'node:path';
import { z } from 'zod';
import type { Failure } from '../../common/errors.ts';
import { type ListedSignIn, signInSchema, typedSecretsSchema } from '../../common/web/sign-in.ts';
import type { Keychain } from '../connections/saved.ts';
import { JsonStore } from '../storage/json-store.ts';

const secretsSchema = typedSecretsSchema.extend({
  refreshToken: z.string().optional(),
  /** When `token` lapses, in milliseconds since 1970. */
  expires: z.number().optional(),
});
export type WebSecrets = z.infer<typeof secretsSchema>;

/** Sealed whole, so that no change to the file can send the secrets to another origin or token address. */
const loginSchema = z.object({ signIn: signInSchema, secrets: secretsSchema });
export type Login = z.infer<typeof loginSchema>;

const schema = z.object({ signIns: z.array(signInSchema.extend({ sealed: z.string() })) });

/** The sign-in of each origin: in the file where it is remembered, and otherwise until the program ends. */
export class SignIns {
  readonly #store: JsonStore<z.infer<typeof schema>>;
  readonly #keychain: Keychain | undefined;
  readonly #session = new Map<string, Login>();

  constructor(home: string, keychain?: Keychain) {
    const format = { id: 'dbedit-sign-ins', noun: 'sign-ins file', version: 1, schema };
    this.#store = new JsonStore(join(home, 'sign-ins.json'), format, { signIns: [] });
    this.#keychain = keychain;
  }

  get trouble(): Failure | null {
    return this.#store.trouble;
  }

  list(): ListedSignIn[] {
    const stored = this.#store
      .read()
      .signIns.filter(({ origin }) => !this.#session.has(origin))
      .map(
        ({ sealed: _sealed, ...signIn }): ListedSignIn => ({
          ...signIn,
          kept: this.get(signIn.origin) ? 'keychain' : 'missing',
        }),
      );
    const passing = [...this.#session.values()].map(({ signIn }): ListedSignIn => ({ ...signIn, kept: 'session' }));
    return [...stored, ...passing].sort((a, b) => a.origin.localeCompare(b.origin));
  }

  get(origin: string): Login | undefined {
    const passing = this.#session.get(origin);
    if (passing || !this.#keychain) return passing;
    const sealed = this.#store.read().signIns.find((one) => one.origin === origin)?.sealed;
    if (!sealed || !this.#keychain.available()) return undefined;
    try {
      const login = loginSchema.parse(JSON.parse(this.#keychain.decrypt(sealed)));
      return login.signIn.origin === origin ? login : undefined;
    } catch {
      // Sealed by another user or machine: the user is asked again.
      return undefined;
    }
  }

  /** A host with no keychain leaves alone what the desktop app sealed. */
  put(login: Login, remember: boolean): void {
    const { origin } = login.signIn;
    const keychain = this.#keychain?.available() ? this.#keychain : undefined;
    if (keychain && remember) {
      const entry = { ...login.signIn, sealed: keychain.encrypt(JSON.stringify(login)) };
      this.#store.update(({ signIns }) => ({ signIns: [...signIns.filter((one) => one.origin !== origin), entry] }));
      this.#session.delete(origin);
      return;
    }
    if (keychain) this.remove(origin);
    this.#session.set(origin, login);
  }

  /** Hides any stored sign-in of the origin until the program ends. */
  lend(login: Login): void {
    this.#session.set(login.signIn.origin, login);
  }

  /** Keeps fresh tokens where the old ones were, unless the user has meanwhile changed or removed the sign-in. */
  renew({ signIn, secrets: old }: Login, secrets: WebSecrets): void {
    const current = this.get(signIn.origin);
    if (!current || current.secrets.token !== old.token) return;
    if (this.#session.has(signIn.origin)) this.lend({ signIn, secrets });
    else this.put({ signIn, secrets }, true);
  }

  remove(origin: string): void {
    this.#session.delete(origin);
    if (this.#store.read().signIns.some((one) => one.origin === origin))
      this.#store.update(({ signIns }) => ({ signIns: signIns.filter((one) => one.origin !== origin) }));
  }
}
