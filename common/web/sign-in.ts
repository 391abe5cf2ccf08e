import { z } from 'zod';

export const SIGN_IN_KINDS = ['basic', 'bearer', 'key', 'forms', 'oauth2', 'client', 'oauth1'] as const;
export type SignInKind = (typeof SIGN_IN_KINDS)[number];

/** How to sign in to one origin. Nothing here is secret. */
export const signInSchema = z.object({
  origin: z.string(),
  /** `oauth2` is the authorization code grant, and `client` the client credentials grant. */
  kind: z.enum(SIGN_IN_KINDS),
  user: z.string().optional(),
  /** The header or query parameter that carries an API key. */
  keyName: z.string().optional(),
  keyIn: z.enum(['header', 'query']).optional(),
  loginUrl: z.string().optional(),
  /** OAuth 1.0a calls it the consumer key. */
  clientId: z.string().optional(),
  requestUrl: z.string().optional(),
  authorizeUrl: z.string().optional(),
  tokenUrl: z.string().optional(),
  scope: z.string().optional(),
  /** For a provider that wants the very redirect address that was registered. */
  redirectPort: z.string().optional(),
});
export type SignIn = z.infer<typeof signInSchema>;

export const typedSecretsSchema = z.object({
  /** The password, bearer token, API key or client secret. */
  secret: z.string().optional(),
  /** An OAuth access token. */
  token: z.string().optional(),
  tokenSecret: z.string().optional(),
});
export type TypedSecrets = z.infer<typeof typedSecretsSchema>;

export interface ListedSignIn extends SignIn {
  /** `missing`: sealed by another user or machine. */
  kept: 'keychain' | 'session' | 'missing';
}

/** OAuth 1.0a needs none where the provider hands out its tokens directly. */
export function usesBrowser({ kind, requestUrl, authorizeUrl, tokenUrl }: SignIn): boolean {
  return kind === 'oauth2' || (kind === 'oauth1' && Boolean(requestUrl || authorizeUrl || tokenUrl));
}

export function redirectAddress(port: string): string {
  return `http://127.0.0.1:${port}/callback`;
}
