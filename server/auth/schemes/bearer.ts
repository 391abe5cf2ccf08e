import type { ConfiguredScheme } from '../configured-schemes.ts';
import type { Sealer } from '../keys.ts';
import { bearerToken, type Claims, type Grant, type Scheme, tokenGrant } from './scheme.ts';

const REFRESH_MS = 14 * 86_400_000;

export interface Renewal {
  claims: Claims;
  /** Refreshing does not put it off, or claims would never be read from the database again. */
  ends: number;
}

export function bearerScheme(
  { name, options }: ConfiguredScheme,
  access: Sealer<Claims>,
  renewals: Sealer<Renewal>,
): Scheme {
  const issue = (renewal: Renewal): Grant =>
    tokenGrant({
      accessToken: access.seal(renewal.claims, options.BearerTokenExpire),
      expiresIn: Math.floor(options.BearerTokenExpire / 1000),
      refreshToken: renewals.seal(renewal, renewal.ends - Date.now()),
    });
  return {
    name,
    read(headers) {
      const token = bearerToken(headers);
      return token ? access.open(token) : undefined;
    },
    grant: (claims) => issue({ claims, ends: Date.now() + REFRESH_MS }),
    async refresh(token) {
      const renewal = renewals.open(token);
      return renewal && issue(renewal);
    },
  };
}
