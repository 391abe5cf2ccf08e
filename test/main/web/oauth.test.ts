import { createHash } from 'node:crypto';
import { OAuth2Server } from 'oauth2-mock-server';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { SignIn } from '../../../common/web/sign-in.ts';
import { startSignIn } from '../../../main/web/new-sign-in.ts';
import { signatureOf } from '../../../main/web/oauth1.ts';
import { Web } from '../../../main/web/web.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';
import { failureOf, keychain, newWeb, type Seen, serve } from './servers.ts';

const provider = new OAuth2Server();
beforeAll(async () => {
  await provider.issuer.keys.generate('ES256');
  await provider.start(0, '127.0.0.1');
});
afterAll(() => provider.stop());

interface Granted {
  asked: Record<string, string>;
  given: Record<string, string>;
}

/** A service that takes only the provider's latest token. */
async function guarded(kind: 'oauth2' | 'client') {
  const grants: Granted[] = [];
  const state = { token: '', isRevoked: false, lifetime: 3600 };
  const note = (answer: { statusCode: number; body: unknown }, request: { body: unknown }): void => {
    if (state.isRevoked) Object.assign(answer, { statusCode: 400, body: { error: 'invalid_grant' } });
    const given = Object.assign(answer.body as Granted['given'], { expires_in: state.lifetime });
    grants.push({ asked: request.body as Granted['asked'], given });
    state.token = given.access_token ?? '';
  };
  provider.service.on('beforeResponse', note);
  onTestFinished(() => void provider.service.off('beforeResponse', note));
  const { url, seen } = await serve(({ headers }, response) =>
    response.writeHead(headers.authorization === `Bearer ${state.token}` ? 200 : 401).end(),
  );
  const at = `http://127.0.0.1:${provider.address().port}`;
  const signIn: SignIn = {
    origin: url,
    kind,
    clientId: 'app',
    scope: 'read',
    authorizeUrl: `${at}/authorize`,
    tokenUrl: `${at}/token`,
  };
  return { url, seen, signIn, grants, state };
}

test('OAuth 2.0 signs in with PKCE, refreshes once for many requests, and keeps rotated tokens', async () => {
  const { url, signIn, grants, state } = await guarded('oauth2');
  const { api, home, close } = startEngine({ keychain });
  onTestFinished(close);
  const link = new URL((await api('web.signIn', { task: 't', signIn, secrets: {}, remember: true })).link ?? '');
  const redirect = link.searchParams.get('redirect_uri') ?? '';
  expect((await fetch(`${redirect}?code=forged&state=forged`)).status).toBe(400);
  expect(await (await fetch(link)).text()).toContain('go back to dbedit');
  await api('web.awaitSignIn', { task: 't' });
  const verifier = grants[0]?.asked.code_verifier ?? '';
  expect(createHash('sha256').update(verifier).digest('base64url')).toBe(link.searchParams.get('code_challenge'));
  await expect(fetch(redirect)).rejects.toThrow();

  for (const round of [1, 2]) {
    state.token = 'lapsed';
    const web = new Web(home, keychain);
    await Promise.all([web.pages({ url }), web.pages({ url }), web.pages({ url })]);
    expect(grants).toHaveLength(round + 1);
    expect(grants[round]?.asked).toMatchObject({
      grant_type: 'refresh_token',
      refresh_token: grants[round - 1]?.given.refresh_token,
    });
  }
  expect(grants[1]?.given.refresh_token).not.toBe(grants[0]?.given.refresh_token);

  Object.assign(state, { token: 'lapsed', isRevoked: true });
  expect(await failureOf(new Web(home, keychain).pages({ url }))).toMatchObject({
    code: 'sign-in',
    origin: url,
    message: expect.stringContaining('(invalid_grant). Sign in again.'),
  });
});

test('a sign-in that is denied or cancelled keeps nothing, and stops listening', async () => {
  const { signIn } = await guarded('oauth2');
  const { api, close } = startEngine();
  onTestFinished(close);
  const begin = async (task: string) =>
    new URL((await api('web.signIn', { task, signIn, secrets: {}, remember: false })).link ?? '').searchParams;
  const denied = await begin('a');
  await fetch(`${denied.get('redirect_uri')}?error=access_denied&state=${denied.get('state')}`);
  await expect(api('web.awaitSignIn', { task: 'a' })).rejects.toThrow('not granted (access_denied)');
  const dropped = await begin('b');
  await api('task.cancel', { task: 'b' });
  await expect(api('web.awaitSignIn', { task: 'b' })).rejects.toThrow('Cancelled');
  await expect(fetch(dropped.get('redirect_uri') ?? '')).rejects.toThrow();
  expect((await api('web.signIns', {})).signIns).toEqual([]);
});

test('client credentials get a new token before a lapsed one is sent', async () => {
  const { url, seen, signIn, grants, state } = await guarded('client');
  const web = newWeb();
  state.lifetime = 0.0001;
  await startSignIn(web, { signIn, secrets: { secret: 'hush' }, remember: false }, new AbortController().signal);
  await new Promise((resolve) => setTimeout(resolve, 5));
  await web.pages({ url });
  const asked = { grant_type: 'client_credentials', client_id: 'app', client_secret: 'hush', scope: 'read' };
  expect([grants.map((grant) => ({ ...grant.asked })), seen.length]).toEqual([[asked, asked], 1]);
});

test('OAuth 1.0a signs the examples of RFC 5849', () => {
  const sign = (
    method: string,
    url: string,
    body: string,
    [key, token, time, nonce, secret, tokenSecret]: string[],
  ) => {
    const headers = new Map([['content-type', 'application/x-www-form-urlencoded']]);
    const protocol = new URLSearchParams(
      `oauth_consumer_key=${key}&oauth_token=${token}&oauth_signature_method=HMAC-SHA1&oauth_timestamp=${time}&oauth_nonce=${nonce}`,
    );
    return signatureOf({ method, url: new URL(url), headers, body }, [...protocol], secret ?? '', tokenSecret ?? '');
  };
  const photos = [
    'dpf43f3p2l4k3l03',
    'nnch734d00sl2jdk',
    '137131202',
    'chapoH',
    'kd94hf93k423kf44',
    'pfkkdhi9sl3r4s00',
  ];
  expect(sign('GET', 'http://photos.example.net/photos?file=vacation.jpg&size=original', '', photos)).toBe(
    'MdpQcU8iPSUjWoN/UDMsK2sui9I=',
  );
  // Section 3.1, with the signature as its erratum corrects it.
  const mixed = ['9djdj82h48djs9d2', 'kkk9d7dh3k39sjv7', '137131201', '7d8f3e4a', 'j49sk3j29djd', 'dh893hdasih9'];
  expect(sign('POST', 'http://example.com/request?b5=%3D%253D&a3=a&c%40=&a2=r%20b', 'c2&a3=2+q', mixed)).toBe(
    'r6/TJjbCOr97/+UU0NsvSne7s5g=',
  );
});

test('OAuth 1.0a goes through its three legs', async () => {
  const secrets: Record<string, string> = { temporary: 'first', lasting: 'second' };
  const verified = ({ method, url, headers }: Seen): Record<string, string> | null => {
    const pairs = [...(headers.authorization ?? '').matchAll(/(\w+)="([^"]*)"/g)];
    const { oauth_signature, ...fields } = Object.fromEntries(
      pairs.map(([, name = '', value = '']) => [name, decodeURIComponent(value)]),
    );
    const due = signatureOf(
      { method, url, headers: new Map() },
      Object.entries(fields),
      'hush',
      secrets[fields.oauth_token ?? ''] ?? '',
    );
    return oauth_signature === due ? fields : null;
  };
  let callback = '';
  const { url } = await serve((request, response) => {
    const [fields, { pathname, search }] = [verified(request), request.url];
    callback = fields?.oauth_callback ?? callback;
    if (pathname === '/authorize')
      response.writeHead(302, { location: `${callback}${search}&oauth_verifier=yes` }).end();
    else if (pathname === '/request' && fields) response.end('oauth_token=temporary&oauth_token_secret=first');
    else if (pathname === '/token' && fields?.oauth_verifier === 'yes')
      response.end('oauth_token=lasting&oauth_token_secret=second');
    else response.writeHead(fields?.oauth_token === 'lasting' ? 200 : 401).end();
  });
  const signIn: SignIn = {
    origin: url,
    kind: 'oauth1',
    clientId: 'app',
    requestUrl: `${url}/request`,
    authorizeUrl: `${url}/authorize`,
    tokenUrl: `${url}/token`,
  };
  const web = new Web(folderWith({}));
  const begin = (secret: string) =>
    startSignIn(web, { signIn, secrets: { secret }, remember: false }, new AbortController().signal);
  await expect(begin('wrong')).rejects.toThrow('Check the consumer key and secret');
  const { link, done } = await begin('hush');
  await Promise.all([fetch(link ?? ''), done]);
  expect(await web.pages({ url: `${url}/data?q=a+b&q=%C3%A9` })).toHaveLength(1);
});
