import type { IncomingHttpHeaders } from 'node:http';
import type { Answer, Identity } from '../../rest/feature.ts';

export type Claims = Identity['claims'];

/** An answer that is whole. */
export interface Grant extends Answer {
  body: string | null;
}

/** One way for a client to show, after it has signed in, who it is. */
export interface Scheme {
  readonly name: string;
  read(headers: IncomingHttpHeaders): Claims | undefined | Promise<Claims | undefined>;
  grant(claims: Claims, secure: boolean): Grant | Promise<Grant>;
  /** The `Set-Cookie` that signs out. A token is its holder's to discard. */
  revoke?(secure: boolean): string;
  /** Undefined for a token that is not valid. */
  refresh?(token: string): Promise<Grant | undefined>;
}

export const NO_STORE = { 'cache-control': 'no-store' };

export function bearerToken({ authorization }: IncomingHttpHeaders): string | undefined {
  return authorization && /^bearer +(\S+)$/i.exec(authorization)?.[1];
}

export function tokenGrant(tokens: Record<string, string | number>): Grant {
  return {
    status: 200,
    headers: { ...NO_STORE, 'content-type': 'application/json; charset=utf-8' },
    body: JSON.stringify({ tokenType: 'Bearer', ...tokens }),
  };
}
