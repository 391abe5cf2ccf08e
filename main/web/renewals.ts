import { cancelled, DbeditError, toFailure } from '../../common/errors.ts';
import { submitLogin } from './forms.ts';
import { canRefresh, refresh } from './oauth2.ts';
import type { Login, SignIns } from './sign-ins.ts';
import type { Wire } from './wire.ts';

/** Stops waiting, and lets the work go on: a refresh that is cut short would lose its rotated token. */
function untilCancelled(work: Promise<void>, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(cancelled());
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

/** Keeps tokens and sessions alive, with one renewal at a time for each origin. */
export class Renewals {
  readonly #wire: Wire;
  readonly #signIns: SignIns;
  readonly #running = new Map<string, Promise<void>>();
  /** When each origin's last renewal ended. */
  readonly #renewed = new Map<string, number>();

  constructor(wire: Wire, signIns: SignIns) {
    this.#wire = wire;
    this.#signIns = signIns;
  }

  /** The origin's login, renewed first if it is known to need it. */
  async current(origin: string, signal?: AbortSignal): Promise<Login | undefined> {
    const login = this.#signIns.get(origin);
    if (!login) return undefined;
    const { token, expires = Number.POSITIVE_INFINITY } = login.secrets;
    const isDue =
      login.signIn.kind === 'forms'
        ? !this.#renewed.has(origin)
        : canRefresh(login) && (!token || expires <= Date.now());
    if (!isDue && !this.#running.has(origin)) return login;
    await this.#renew(login, signal);
    return this.#signIns.get(origin);
  }

  /** After the refusal of a request that began at `since`, by `performance.now()`. True when it is worth repeating. */
  async recover(origin: string, since: number, signal?: AbortSignal): Promise<boolean> {
    const login = this.#signIns.get(origin);
    if (!login || !(login.signIn.kind === 'forms' || canRefresh(login))) return false;
    if ((this.#renewed.get(origin) ?? -1) < since) await this.#renew(login, signal);
    return true;
  }

  /** The origin has a new sign-in, which is fresh, or has none. */
  reset(origin: string, isFresh: boolean): void {
    if (isFresh) this.#renewed.set(origin, performance.now());
    else this.#renewed.delete(origin);
  }

  #renew(login: Login, signal?: AbortSignal): Promise<void> {
    const { origin } = login.signIn;
    const work = this.#running.get(origin) ?? this.#run(login).finally(() => this.#running.delete(origin));
    this.#running.set(origin, work);
    return untilCancelled(work, signal);
  }

  async #run(login: Login): Promise<void> {
    try {
      if (login.signIn.kind === 'forms') await submitLogin(this.#wire, login);
      else this.#signIns.renew(login, (await refresh(this.#wire, login)).secrets);
      this.reset(login.signIn.origin, true);
    } catch (error) {
      this.reset(login.signIn.origin, false);
      const failure = toFailure(error);
      // Whatever became of the renewal, the request that waits for it has not been made.
      throw failure.code === 'sign-in' ? error : new DbeditError('host', failure.message, failure);
    }
  }
}
