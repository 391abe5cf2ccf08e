import { setTimeout as sleep } from 'node:timers/promises';
import type { CookieJar } from 'tough-cookie';
import { cancelled, DbeditError } from '../../common/errors.ts';
import { exchange, type Incoming, isReading, type Outgoing } from './exchange.ts';
import type { WebLimits } from './limits.ts';

export function isRedirect({ status, headers }: Pick<Incoming, 'status' | 'headers'>): boolean {
  return [301, 302, 303, 307, 308].includes(status) && headers.location !== undefined;
}

/** Milliseconds until the request may be repeated. A gateway's 503 does not promise that a write was not made. */
function pauseOf(method: string, { status, headers }: Incoming): number | undefined {
  const after = headers['retry-after']?.trim();
  if (!after || !(status === 429 || (status === 503 && isReading(method)))) return undefined;
  // Against the server's own clock, which may differ from ours.
  const now = Date.parse(headers.date ?? '') || Date.now();
  const pause = /^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : Date.parse(after) - now;
  return Number.isNaN(pause) ? undefined : Math.max(pause, 0);
}

/** Exchanges with cookies and patience. Each origin has its own jar, since cookies alone ignore ports and schemes. */
export class Wire {
  readonly limits: WebLimits;
  readonly #jars = new Map<string, CookieJar>();

  constructor(limits: WebLimits) {
    this.limits = limits;
  }

  dropCookies(origin: string): void {
    this.#jars.delete(origin);
  }

  /** `prepare` runs for each attempt, as a signature is good only once. */
  async send(
    prepare: () => Outgoing,
    { signal, finishes }: { signal?: AbortSignal; finishes?: boolean } = {},
  ): Promise<Incoming> {
    for (let retry = 0; ; retry++) {
      const outgoing = prepare();
      if (signal?.aborted) throw cancelled();
      const incoming = await this.#withCookies(outgoing, finishes ? undefined : signal);
      const pause = pauseOf(outgoing.method, incoming);
      if (pause === undefined || retry === this.limits.retries) return incoming;
      if (pause > this.limits.waitMs) {
        const cause = incoming.status === 429 ? 'has had too many requests or failed sign-ins' : 'is busy';
        throw new DbeditError('host', `${outgoing.url.host} ${cause}. Try again in ${Math.ceil(pause / 60_000)} min.`);
      }
      await sleep(pause, undefined, { signal }).catch(() => Promise.reject(cancelled()));
    }
  }

  async #withCookies(outgoing: Outgoing, signal?: AbortSignal): Promise<Incoming> {
    const { origin, href } = outgoing.url;
    const headers = new Map(outgoing.headers);
    const cookies = [headers.get('cookie'), this.#jars.get(origin)?.getCookieStringSync(href)].filter(Boolean);
    if (cookies.length > 0) headers.set('cookie', cookies.join('; '));
    const incoming = await exchange({ ...outgoing, headers }, this.limits, signal);
    if (incoming.cookies.length > 0) {
      const { CookieJar } = await import('tough-cookie');
      const jar = this.#jars.get(origin) ?? new CookieJar();
      this.#jars.set(origin, jar);
      for (const cookie of incoming.cookies) jar.setCookieSync(cookie, href, { ignoreError: true });
    }
    return incoming;
  }
}
