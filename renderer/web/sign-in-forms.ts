import type { SignIn, SignInKind, TypedSecrets } from '../../common/web/sign-in.ts';

export interface FormField {
  name: Exclude<keyof SignIn, 'origin' | 'kind'> | keyof TypedSecrets;
  label: string;
  hint?: string;
}

interface Form {
  label: string;
  note?: string;
  /** Each is a line of fields. */
  lines: FormField[][];
}

const LOGIN: FormField[] = [
  { name: 'user', label: 'User name' },
  { name: 'secret', label: 'Password' },
];
const AUTHORIZE: FormField = { name: 'authorizeUrl', label: 'Authorization URL' };
const TOKEN: FormField = { name: 'tokenUrl', label: 'Token URL' };
const CLIENT: FormField = { name: 'clientId', label: 'Client ID' };
const SCOPE: FormField = { name: 'scope', label: 'Scopes', hint: 'Optional, with spaces between' };
const PORT: FormField = { name: 'redirectPort', label: 'Redirect port', hint: 'Any free one' };

export const FORMS: Record<SignInKind, Form> = {
  basic: { label: 'User name and password (Basic)', lines: [LOGIN] },
  bearer: { label: 'Bearer token', lines: [[{ name: 'secret', label: 'Token' }]] },
  key: {
    label: 'API key',
    lines: [
      [
        { name: 'keyIn', label: 'Send it in' },
        { name: 'keyName', label: 'Named', hint: 'Such as X-API-Key' },
      ],
      [{ name: 'secret', label: 'Key' }],
    ],
  },
  forms: { label: 'Login page (Forms)', lines: [LOGIN, [{ name: 'loginUrl', label: 'Login page' }]] },
  oauth2: {
    label: 'OAuth 2.0, in the browser',
    lines: [
      [AUTHORIZE],
      [TOKEN],
      [CLIENT, { name: 'secret', label: 'Client secret', hint: 'If it has one' }],
      [SCOPE, PORT],
    ],
  },
  client: {
    label: 'OAuth 2.0, client credentials',
    lines: [[TOKEN], [CLIENT, { name: 'secret', label: 'Client secret' }], [SCOPE]],
  },
  oauth1: {
    label: 'OAuth 1.0a',
    note: 'Give an access token that you have, or the three URLs to get one in the browser.',
    lines: [
      [
        { name: 'clientId', label: 'Consumer key' },
        { name: 'secret', label: 'Consumer secret' },
      ],
      [
        { name: 'token', label: 'Access token' },
        { name: 'tokenSecret', label: 'Token secret' },
      ],
      [{ name: 'requestUrl', label: 'Request token URL' }, AUTHORIZE],
      [TOKEN, PORT],
    ],
  },
};

export function isSecret(name: FormField['name']): name is keyof TypedSecrets {
  return name === 'secret' || name === 'token' || name === 'tokenSecret';
}

export type Typed = Partial<Record<FormField['name'], string>>;

/** Only what the chosen form shows, and nothing for an empty field, so that a stored secret stays. */
export function entriesOf(origin: string, kind: SignInKind, typed: Typed): { signIn: SignIn; secrets: TypedSecrets } {
  const signIn: SignIn = { origin, kind };
  const secrets: TypedSecrets = {};
  for (const { name } of FORMS[kind].lines.flat()) {
    // A password may end in a space, and a pasted token often does by mistake.
    const text = name === 'secret' && (kind === 'basic' || kind === 'forms') ? typed[name] : typed[name]?.trim();
    if (text) Object.assign(isSecret(name) ? secrets : signIn, { [name]: text });
  }
  return { signIn, secrets };
}
