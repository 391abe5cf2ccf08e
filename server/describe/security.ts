import { BASIC } from '../auth/basic.ts';
import { configuredSchemes, cookieNameOf } from '../auth/configured-schemes.ts';
import { has } from '../rest/annotations/lookup.ts';
import type { Settings } from '../settings/schema.ts';
import { claimName, type Operation } from './operations.ts';
import type { OpenApiOptions } from './settings.ts';

interface SecurityScheme {
  type: 'http' | 'apiKey';
  scheme?: string;
  bearerFormat?: string;
  in?: string;
  name?: string;
  description?: string;
}

function stated(options: OpenApiOptions['SecuritySchemes'][number]): SecurityScheme {
  const { Type, Scheme, BearerFormat, In, ApiKeyLocation, Description } = options;
  const description = Description ?? undefined;
  if (Type === 'ApiKey') return { type: 'apiKey', in: ApiKeyLocation.toLowerCase(), name: In ?? '', description };
  const bearerFormat = (Scheme === 'Bearer' && BearerFormat) || undefined;
  return { type: 'http', scheme: Scheme.toLowerCase(), bearerFormat, description };
}

/** The ways to sign in: those that `SecuritySchemes` lists, or else those that the server takes. */
export class Security {
  readonly #all = new Map<string, SecurityScheme>();
  readonly #used = new Set<string>();
  readonly #isStated: boolean;

  constructor(settings: Settings) {
    const { SecuritySchemes } = settings.NpgsqlRest.OpenApiOptions;
    this.#isStated = SecuritySchemes.length > 0;
    for (const options of SecuritySchemes) this.#all.set(options.Name, stated(options));
    if (this.#isStated) return;
    const names = new Set<string>();
    for (const scheme of configuredSchemes(settings)) {
      if (scheme.type === 'Cookies') {
        const description = 'The browser keeps this cookie once you call the login endpoint.';
        const cookie = { type: 'apiKey', in: 'cookie', name: cookieNameOf(scheme), description } as const;
        this.#all.set(claimName('cookieAuth', names), cookie);
      } else {
        const bearerFormat = scheme.type === 'Jwt' ? 'JWT' : undefined;
        const description = `The accessToken from the login endpoint, for the scheme ${scheme.name}.`;
        this.#all.set(claimName('bearerAuth', names), { type: 'http', scheme: 'bearer', bearerFormat, description });
      }
    }
    this.#all.set('basicAuth', { type: 'http', scheme: 'basic' });
  }

  /** Any one of them will do. */
  requirements({ endpoint, access: { signIn, basic } }: Operation): Record<string, never[]>[] | undefined {
    if (!signIn) return undefined;
    const names = [...this.#all].flatMap(([name, { scheme }]) =>
      this.#isStated || (scheme === 'basic' ? basic : !has(endpoint, BASIC)) ? [name] : [],
    );
    for (const name of names) this.#used.add(name);
    return names.length > 0 ? names.map((name) => ({ [name]: [] })) : undefined;
  }

  /** Once every operation has asked for its requirements. */
  schemes(): Record<string, SecurityScheme> {
    const offered = ([name, { scheme }]: [string, SecurityScheme]): boolean =>
      this.#isStated || scheme !== 'basic' || this.#used.has(name);
    return Object.fromEntries([...this.#all].filter(offered));
  }
}
