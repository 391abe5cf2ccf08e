import type { IncomingHttpHeaders } from 'node:http';
import { DbeditError } from '../../../common/errors.ts';
import type { Identity } from '../../rest/feature.ts';
import type { Settings } from '../../settings/schema.ts';
import { type ConfiguredScheme, configuredSchemes, cookieNameOf, refreshPathOf } from '../configured-schemes.ts';
import type { Keys } from '../keys.ts';
import { bearerScheme } from './bearer.ts';
import { cookieScheme } from './cookie.ts';
import { jwtScheme } from './jwt.ts';
import type { Scheme } from './scheme.ts';

function requireDistinct(schemes: ConfiguredScheme[], what: string, read: (scheme: ConfiguredScheme) => unknown) {
  const values = schemes.map(read);
  const second = schemes.find((_scheme, at) => values[at] && values.indexOf(values[at]) < at);
  if (second) throw new DbeditError('invalid', `${second.path} has the ${what} of another scheme. Give it its own.`);
}

function build(configured: ConfiguredScheme, keys: Keys, application: string): Scheme {
  const { name, type, options } = configured;
  const purpose = (kind: string): string => JSON.stringify([kind, application, name]);
  if (type === 'Cookies') return cookieScheme(configured, keys.sealer(purpose('cookie')));
  if (type === 'BearerToken')
    return bearerScheme(configured, keys.sealer(purpose('access')), keys.sealer(purpose('refresh')));
  return jwtScheme(configured, options.JwtSecret ? Buffer.from(options.JwtSecret) : keys.derive(purpose('jwt')));
}

/** The cookie and token schemes that `Auth` turns on. */
export class Schemes {
  readonly default: Scheme | undefined;
  readonly takesTokens: boolean;
  /** Tokens first: one that a client sends on purpose outranks a cookie. */
  readonly #all: Scheme[];

  constructor(settings: Settings, keys: Keys) {
    const configured = configuredSchemes(settings);
    requireDistinct(configured, 'name', ({ name }) => name.toLowerCase());
    requireDistinct(configured, 'CookieName', (scheme) => scheme.type === 'Cookies' && cookieNameOf(scheme));
    requireDistinct(configured, 'refresh path', refreshPathOf);
    const application = settings.NpgsqlRest.AuthenticationOptions.DefaultAuthenticationType ?? '';
    const all = configured.map((scheme) => build(scheme, keys, application));
    this.#all = [...all.filter(({ refresh }) => refresh), ...all.filter(({ refresh }) => !refresh)];
    this.default = this.named(application) ?? all[0];
    this.takesTokens = all.some(({ refresh }) => refresh);
  }

  named(name: string): Scheme | undefined {
    return this.#all.find((scheme) => scheme.name.toLowerCase() === name.toLowerCase());
  }

  async identify(headers: IncomingHttpHeaders): Promise<Identity | null> {
    for (const scheme of this.#all) {
      const claims = await scheme.read(headers);
      if (claims) return { scheme: scheme.name, claims };
    }
    return null;
  }
}
