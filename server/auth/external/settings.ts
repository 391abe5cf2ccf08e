import type { z } from 'zod';
import { isLocalName } from '../../host/addresses.ts';
import { byForm, flag, isObject, optionalText, section, spelling, text, textOr } from '../../settings/fields.ts';

const CODE_REQUEST = 'response_type=code&client_id={0}&redirect_uri={1}';

const PRESETS: Record<string, { AuthUrl: string; TokenUrl: string; InfoUrl: string; EmailUrl?: string }> = {
  google: {
    AuthUrl: `https://accounts.google.com/o/oauth2/v2/auth?${CODE_REQUEST}&scope=openid profile email&state={2}`,
    TokenUrl: 'https://oauth2.googleapis.com/token',
    InfoUrl: 'https://www.googleapis.com/oauth2/v3/userinfo',
  },
  linkedin: {
    AuthUrl: `https://www.linkedin.com/oauth/v2/authorization?${CODE_REQUEST}&state={2}&scope=r_liteprofile%20r_emailaddress`,
    TokenUrl: 'https://www.linkedin.com/oauth/v2/accessToken',
    InfoUrl: 'https://api.linkedin.com/v2/me',
    EmailUrl: 'https://api.linkedin.com/v2/emailAddress?q=members&projection=(elements*(handle~))',
  },
  github: {
    AuthUrl: 'https://github.com/login/oauth/authorize?client_id={0}&redirect_uri={1}&state={2}&allow_signup=false',
    TokenUrl: 'https://github.com/login/oauth/access_token',
    InfoUrl: 'https://api.github.com/user',
  },
  microsoft: {
    AuthUrl: `https://login.microsoftonline.com/common/oauth2/v2.0/authorize?${CODE_REQUEST}&scope=openid%20profile%20email&state={2}`,
    TokenUrl: 'https://login.microsoftonline.com/common/oauth2/v2.0/token',
    InfoUrl: 'https://graph.microsoft.com/oidc/userinfo',
  },
  facebook: {
    AuthUrl: `https://www.facebook.com/v20.0/dialog/oauth?${CODE_REQUEST}&scope=public_profile%20email&state={2}`,
    TokenUrl: 'https://graph.facebook.com/v20.0/oauth/access_token',
    InfoUrl: 'https://graph.facebook.com/me?fields=id,name,email',
  },
};

/** The client's secret and the user's token travel to these. */
function isPrivateUrl(given: string): boolean {
  if (!URL.canParse(given)) return false;
  const { protocol, hostname } = new URL(given);
  return protocol === 'https:' || (protocol === 'http:' && isLocalName(hostname));
}

function providerSettings(name: string) {
  const preset = Object.hasOwn(PRESETS, name.toLowerCase()) ? PRESETS[name.toLowerCase()] : undefined;
  const url = (fallback = '') =>
    textOr(fallback).refine(
      (given) => !given || isPrivateUrl(given),
      'must be an https address, or one on this machine',
    );
  return section({
    Enabled: flag(false),
    ClientId: textOr(''),
    ClientSecret: textOr(''),
    AuthUrl: url(preset?.AuthUrl).refine((given) => !given || given.includes('{2}'), 'must have {2}, for the state'),
    TokenUrl: url(preset?.TokenUrl),
    InfoUrl: url(preset?.InfoUrl),
    EmailUrl: url(preset?.EmailUrl),
  }).superRefine((provider, context) => {
    if (!provider.Enabled) return;
    if (!/^[\w.-]+$/.test(name)) context.addIssue({ code: 'custom', message: 'must be named in letters and digits' });
    for (const key of ['ClientId', 'ClientSecret', 'AuthUrl', 'TokenUrl', 'InfoUrl'] as const)
      if (!provider[key]) context.addIssue({ code: 'custom', path: [key], message: 'must be set' });
  });
}

const KEYS = {
  Enabled: flag(false),
  BrowserSessionStatusKey: textOr('__external_status'),
  BrowserSessionMessageKey: textOr('__external_message'),
  SigninUrl: textOr('/signin-{0}').refine(
    (given) => /^\/[\w./-]*\{0\}[\w./-]*$/.test(given),
    'must be a path with {0} for the provider, such as "/signin-{0}"',
  ),
  SignInHtmlTemplate: textOr(
    '<!DOCTYPE html><html><head><meta charset="utf-8" /><title>Talking To {0}</title></head><body>Loading...{1}</body></html>',
  ).refine((given) => given.includes('{1}'), 'must have {1}, for the script'),
  RedirectUrl: text.refine(URL.canParse, 'must be a web address').nullable().default(null),
  ReturnToPath: textOr('/'),
  ReturnToPathQueryStringKey: textOr('return_to'),
  LoginCommand: textOr('select * from external_login($1,$2,$3,$4,$5)'),
  /** JavaScript, which the browser evaluates. */
  ClientAnalyticsData: optionalText,
  ClientAnalyticsIpKey: text.nullable().default('ip'),
};

export type Provider = z.output<ReturnType<typeof providerSettings>> & { name: string };
export type ExternalSettings = z.output<z.ZodObject<typeof KEYS>> & { providers: Provider[] };

/** Any other key that holds an object is a provider. */
export const externalSettings: z.ZodType<ExternalSettings> = byForm((given) => {
  const names = Object.entries(isObject(given) ? given : {})
    .filter(([key, value]) => isObject(value) && !Object.hasOwn(KEYS, spelling(key, Object.keys(KEYS))))
    .map(([key]) => key);
  const providerKeys = Object.fromEntries(names.map((name) => [name, providerSettings(name)]));
  return section({ ...providerKeys, ...KEYS }).transform((external) => ({
    ...external,
    providers: names
      .map((name) => ({ ...(Reflect.get(external, name) as Provider), name }))
      .filter(({ Enabled }) => Enabled),
  }));
});
