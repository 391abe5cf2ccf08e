import { isSecretName } from '../../common/web/url.ts';
import type { Outgoing } from './exchange.ts';

const MOST_KEPT = 200;
/** Anything shorter turns up in ordinary words. */
const SHORTEST = 4;

/** The secrets that requests have carried, since a server may quote them back in an error. */
export class SentSecrets {
  readonly #secrets = new Set<string>();

  note({ headers, url }: Outgoing, known: unknown[]): void {
    const named = [...headers, ...url.searchParams].filter(
      ([name, value]) => isSecretName(name) && !value.startsWith('OAuth '),
    );
    const values = named.map(([, value]) => value.replace(/^(Basic|Bearer|Token) /i, ''));
    const basic = headers.get('authorization')?.match(/^Basic (.*)/)?.[1];
    const password =
      basic &&
      Buffer.from(basic, 'base64')
        .toString()
        .replace(/^[^:]*:/, '');
    for (const secret of [...values, ...known, password]) {
      if (typeof secret !== 'string' || secret.length < SHORTEST) continue;
      // The latest last, since the oldest make way.
      this.#secrets.delete(secret);
      this.#secrets.add(secret);
    }
    for (const secret of this.#secrets) if (this.#secrets.size > MOST_KEPT) this.#secrets.delete(secret);
  }

  hide(text: string): string {
    return [...this.#secrets]
      .flatMap((secret) => [
        secret,
        new URLSearchParams({ s: secret }).toString().slice(2),
        encodeURIComponent(secret),
        JSON.stringify(secret).slice(1, -1),
      ])
      .sort((a, b) => b.length - a.length)
      .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }
}
