/** Asks a provider whose authorization code this is. */
import { DbeditError } from '../../../common/errors.ts';
import { fieldOf, isObject, type Json, jsonText, parseJson, textOf } from '../../../main/json.ts';
import { shownUrl } from '../../../main/web/address.ts';
import { exchange } from '../../../main/web/exchange.ts';
import { WEB_LIMITS } from '../../../main/web/limits.ts';
import { Problem } from '../../problem.ts';
import type { Provider } from './settings.ts';

const LIMITS = { ...WEB_LIMITS, bytes: 2 ** 20, freeBytes: 2 ** 20 };
const PATIENCE_MS = 30_000;

export interface Profile {
  email: string;
  name: string | null;
  /** All that the provider said, as JSON. */
  data: string;
}

async function ask(url: string, headers: Record<string, string>, body?: string) {
  const outgoing = {
    method: body === undefined ? 'GET' : 'POST',
    url: new URL(url),
    headers: new Map(Object.entries({ accept: 'application/json', 'user-agent': 'dbedit', ...headers })),
    body,
  };
  const answer = await exchange(outgoing, LIMITS, AbortSignal.timeout(PATIENCE_MS));
  return { status: answer.status, json: parseJson(answer.body.toString()) };
}

function textIn(json: Json | undefined, name: string): string | undefined {
  const value = fieldOf(json, name);
  return typeof value === 'string' && value !== '' ? textOf(value) : undefined;
}

async function accessToken(provider: Provider, code: string, redirectUri: string): Promise<string> {
  const form = new URLSearchParams({
    grant_type: 'authorization_code',
    code,
    redirect_uri: redirectUri,
    client_id: provider.ClientId,
    client_secret: provider.ClientSecret,
  });
  const { status, json } = await ask(
    provider.TokenUrl,
    { 'content-type': 'application/x-www-form-urlencoded' },
    `${form}`,
  );
  const token = textIn(json, 'access_token');
  if (status === 200 && token) return token;
  const error = /^\w{1,40}$/.exec(textIn(json, 'error') ?? '')?.[0];
  // GitHub has its own word for a code that is wrong or used.
  if (error === 'invalid_grant' || error === 'bad_verification_code')
    throw new Problem(401, undefined, { detail: `${provider.name} did not confirm the sign-in. Try again.` });
  const said = error ? `${status} (${error})` : status;
  throw new DbeditError('host', `${shownUrl(provider.TokenUrl)} answered ${said}. Check ClientId and ClientSecret.`);
}

async function read(url: string, token: string): Promise<Json> {
  const { status, json } = await ask(url, { authorization: `Bearer ${token}` });
  if (status === 200 && json !== undefined) return json;
  throw new DbeditError('host', `${shownUrl(url)} answered ${status}${json === undefined ? ', without JSON' : ''}.`);
}

/** An address that the provider has not verified could be anybody's. */
function emailIn(json: Json | undefined): string | undefined {
  // GitHub's list of addresses.
  if (Array.isArray(json)) return emailIn(json.find((entry) => fieldOf(entry, 'primary') === true));
  const verified = fieldOf(json, 'email_verified') ?? fieldOf(json, 'verified_email') ?? fieldOf(json, 'verified');
  if (verified === false || verified === 'false') return undefined;
  const elements = fieldOf(json, 'elements');
  const linkedIn = Array.isArray(elements) ? fieldOf(elements[0], 'handle~') : undefined;
  return textIn(json, 'email') ?? textIn(linkedIn, 'emailAddress');
}

export async function profileOf(provider: Provider, code: string, redirectUri: string): Promise<Profile> {
  const token = await accessToken(provider, code, redirectUri);
  const info = await read(provider.InfoUrl, token);
  const emailRequest = emailIn(info) || !provider.EmailUrl ? undefined : await read(provider.EmailUrl, token);
  const email = emailIn(info) ?? emailIn(emailRequest);
  if (!email) throw new Problem(401, undefined, { detail: `${provider.name} gave no verified email address.` });
  const inParts = ['localizedFirstName', 'localizedLastName'].flatMap((part) => textIn(info, part) ?? []).join(' ');
  return {
    email,
    name: textIn(info, 'name') ?? (inParts || null),
    data: jsonText(isObject(info) ? { ...info, emailRequest } : info),
  };
}
