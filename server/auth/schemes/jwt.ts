import { randomUUID, subtle } from 'node:crypto';
import { type JWTPayload, type JWTVerifyOptions, jwtVerify, SignJWT } from 'jose';
import { DbeditError } from '../../../common/errors.ts';
import { isObject, type Json, parseJson, textOf } from '../../../main/json.ts';
import type { ConfiguredScheme } from '../configured-schemes.ts';
import { bearerToken, type Claims, type Grant, type Scheme, tokenGrant } from './scheme.ts';

/** These describe the token, and not its user. */
const RESERVED = new Set(['exp', 'nbf', 'iat', 'iss', 'aud', 'jti', 'token_type']);

function withoutReserved<Value>(entries: [string, Value][]): [string, Value][] {
  return entries.filter(([name]) => !RESERVED.has(name));
}

/** Read again from the text, since another issuer may write an id as a number with more digits than JavaScript keeps. */
function claimsIn(token: string): Claims {
  const payload = parseJson(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
  const claimOf = (value: Json = null) =>
    Array.isArray(value) ? value.map(textOf) : value === null ? null : textOf(value);
  const entries = withoutReserved(Object.entries(isObject(payload) ? payload : {}));
  return Object.fromEntries(entries.map(([name, value]) => [name, claimOf(value)]));
}

function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

export function jwtScheme({ name, path, options }: ConfiguredScheme, secret: Buffer): Scheme {
  const required = (key: 'JwtIssuer' | 'JwtAudience'): string => {
    if (!options[key]) throw new DbeditError('invalid', `${path}.${key} must be set, since it is to be validated.`);
    return options[key];
  };
  const strict: JWTVerifyOptions = {
    algorithms: ['HS256'],
    issuer: options.JwtValidateIssuer ? required('JwtIssuer') : undefined,
    audience: options.JwtValidateAudience ? required('JwtAudience') : undefined,
    clockTolerance: options.JwtClockSkew / 1000,
    requiredClaims: ['exp'],
  };
  const timeless = { ...strict, clockTolerance: Number.MAX_SAFE_INTEGER, requiredClaims: [] };
  const key = subtle.importKey('raw', secret, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign', 'verify']);

  /** Schemes may share a secret and differ in their lifetimes, so ours name their scheme. Another issuer's name none. */
  async function verified(token: string, rules: JWTVerifyOptions): Promise<JWTPayload | undefined> {
    const result = await jwtVerify(token, await key, rules).catch(() => undefined);
    return (result?.protectedHeader.scheme ?? name) === name ? result?.payload : undefined;
  }

  async function issue(claims: Claims, refreshEnds: number): Promise<Grant> {
    const iat = nowInSeconds();
    const expiresIn = Math.floor(options.JwtExpire / 1000);
    const common = {
      ...Object.fromEntries(withoutReserved(Object.entries(claims))),
      iss: options.JwtIssuer ?? undefined,
      aud: options.JwtAudience ?? undefined,
      iat,
    };
    const sign = async (own: object): Promise<string> =>
      new SignJWT({ ...common, ...own, jti: randomUUID() })
        .setProtectedHeader({ alg: 'HS256', typ: 'JWT', scheme: name })
        .sign(await key);
    return tokenGrant({
      accessToken: await sign({ exp: iat + expiresIn }),
      expiresIn,
      refreshToken: await sign({ exp: refreshEnds, token_type: 'refresh' }),
      refreshExpiresIn: Math.max(0, refreshEnds - iat),
    });
  }

  return {
    name,
    async read(headers) {
      const token = bearerToken(headers);
      if (!token) return undefined;
      const payload = await verified(token, options.JwtValidateLifetime ? strict : timeless);
      return payload && payload.token_type !== 'refresh' ? claimsIn(token) : undefined;
    },
    grant: (claims) => issue(claims, nowInSeconds() + Math.floor(options.JwtRefreshExpire / 1000)),
    async refresh(token) {
      const payload = await verified(token, strict);
      return payload?.token_type === 'refresh' && payload.exp ? issue(claimsIn(token), payload.exp) : undefined;
    },
  };
}
