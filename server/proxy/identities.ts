/** The names under which the server tells an upstream who the user is, and those by which it knows that itself. */

import { HEADER_NAME } from '../../common/web/url.ts';
import { claimParameterNames } from '../auth/claims.ts';
import { ownCredentials } from '../auth/configured-schemes.ts';
import type { Site } from '../site.ts';
import { plainName } from './scrub.ts';

function given(...names: (string | null)[]): string[] {
  return names.filter((name): name is string => Boolean(name));
}

export class Identities {
  /** The settings that are forwarded as headers. */
  readonly contextKeys: string[];
  /** The SQL names of the parameters that hold claims. */
  readonly parameters: string[];
  readonly #headers: Set<string>;
  readonly #cookies: string[];
  readonly #schemes: Set<string>;

  constructor(site: Site) {
    const options = site.settings.NpgsqlRest.AuthenticationOptions;
    const { ContextKeyClaimsMapping, ClaimsJsonContextKey, IpAddressContextKey } = options;
    const keys = given(...Object.keys(ContextKeyClaimsMapping), ClaimsJsonContextKey, IpAddressContextKey);
    const { cookies, schemes } = ownCredentials(site);
    this.contextKeys = keys.filter((key) => HEADER_NAME.test(key));
    this.parameters = claimParameterNames(options);
    this.#headers = new Set(keys.map(plainName));
    this.#cookies = cookies.map((name) => name.toLowerCase());
    this.#schemes = new Set(schemes);
  }

  /** For a scheme that one endpoint takes: a browser sends its password to the others too. */
  addScheme(scheme: string): void {
    this.#schemes.add(scheme);
  }

  isHeader(name: string): boolean {
    return this.#headers.has(plainName(name)) || /^request[._]/i.test(name);
  }

  isCookie(name: string): boolean {
    return this.#cookies.includes(name.toLowerCase());
  }

  isAuthorization(header: string): boolean {
    return this.#schemes.has(header.split(/\s/, 1)[0]?.toLowerCase() ?? '');
  }
}
