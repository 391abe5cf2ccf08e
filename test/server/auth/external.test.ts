import { runInNewContext } from 'node:vm';
import { OAuth2Server } from 'oauth2-mock-server';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import type { TestServer } from '../../support/server.ts';
import { ACCOUNTS, bearer, cookieFrom, useDatabase, whoIs } from './fixture.ts';

const db = useDatabase(`${ACCOUNTS}
  CREATE FUNCTION external_login(_provider text, _email text, _name text, _data jsonb, _analytics json)
  RETURNS TABLE (status boolean, provider text, email text, name text, id text, analytics text) LANGUAGE sql
  AS $$ SELECT _email <> 'banned@example.com', _provider, _email, _name, _data->>'id', _analytics::text $$;`);

const mock = new OAuth2Server();
beforeAll(async () => {
  await mock.issuer.keys.generate('ES256');
  await mock.start(0, '127.0.0.1');
});
afterEach(() => void mock.service.removeAllListeners());
afterAll(() => mock.stop());

const client = { Enabled: true, ClientId: 'the client', ClientSecret: 'the-client-secret' };
const ANALYTICS = { ClientAnalyticsData: '{ width: 800 }' };

function mocked(more = {}) {
  const base = `http://127.0.0.1:${mock.address().port}`;
  const AuthUrl = `${base}/authorize?response_type=code&client_id={0}&redirect_uri={1}&state={2}`;
  return { ...client, AuthUrl, TokenUrl: `${base}/token`, InfoUrl: `${base}/userinfo`, ...more };
}

const serve = (external: object, scheme: object = { CookieAuth: true }) =>
  db.serve({ Auth: { ...scheme, External: { Enabled: true, ...ANALYTICS, ...external } } });

/** The mock's next answers about the user. */
function userIs(...bodies: object[]): void {
  mock.service.removeAllListeners('beforeUserinfo').on('beforeUserinfo', (response) => {
    response.body = bodies.shift();
  });
}

/** Runs a page's script, for what it does to the browser. */
async function open(response: Response) {
  const html = await response.text();
  const page = { html, status: response.status, stored: {} as Record<string, string>, next: '' };
  const document = { cookie: '' };
  runInNewContext(/<script>(.*?)<\/script>/s.exec(html)?.[1] ?? '', {
    document,
    location: { replace: (url: string) => Object.assign(page, { next: url }) },
    sessionStorage: { setItem: (key: string, value: string) => Object.assign(page.stored, { [key]: value }) },
  });
  return { ...page, headers: { cookie: `${cookieFrom(response).cookie}; ${document.cookie.split(';')[0]}` } };
}

async function leave(server: TestServer, path: string) {
  const { next, headers } = await open(await server.fetch(path));
  const back = (await fetch(next, { redirect: 'manual' })).headers.get('location') ?? '';
  return { back: back.replace(server.url, ''), headers };
}

async function signIn(server: TestServer, path = '/signin-own') {
  const { back, headers } = await leave(server, path);
  return open(await server.fetch(back, { headers }));
}

test('a custom provider signs the user in through LoginCommand', async () => {
  const server = await serve({ Own: mocked() });
  let sent: unknown;
  mock.service.on('beforeResponse', (_response, request) => {
    sent = request.body;
  });
  userIs({ id: 5, email: 'ann@example.com', name: "Ann O'Neil" });
  const page = await signIn(server, '/signin-own?return_to=/orders%3Fq%3D</script>');
  expect(sent).toMatchObject({
    client_id: 'the client',
    client_secret: client.ClientSecret,
    redirect_uri: `${server.url}/signin-own`,
  });
  expect(page).toMatchObject({
    status: 200,
    next: '/orders?q=</script>',
    stored: { __external_status: '200', __external_message: '' },
  });
  expect(await whoIs(server, page.headers)).toEqual({
    provider: 'own',
    email: 'ann@example.com',
    name: "Ann O'Neil",
    id: '5',
    analytics: '{"width":800,"ip":"127.0.0.1"}',
  });
});

const email = 'ann@example.com';
test.each([
  ['Google', 'accounts.google.com', [{ email, email_verified: true, name: 'Ann Lee' }]],
  ['Microsoft', 'login.microsoftonline.com', [{ email, name: 'Ann Lee' }]],
  ['Facebook', 'www.facebook.com', [{ email, name: 'Ann Lee' }]],
  [
    'GitHub',
    'github.com',
    [{ email: null, name: 'Ann Lee' }, [{ email: 'old@example.com' }, { email, primary: true, verified: true }]],
  ],
  [
    'LinkedIn',
    'www.linkedin.com',
    [{ localizedFirstName: 'Ann', localizedLastName: 'Lee' }, { elements: [{ 'handle~': { emailAddress: email } }] }],
  ],
])('%s needs only a client, and its kind of profile is read', async (name, host, profile) => {
  const path = `/signin-${name.toLowerCase()}`;
  const preset = await serve({ [name]: client });
  const url = new URL((await open(await preset.fetch(path))).next);
  expect(url.origin).toBe(`https://${host}`);
  expect(Object.fromEntries(url.searchParams)).toMatchObject({
    client_id: 'the client',
    redirect_uri: preset.url + path,
    state: expect.stringMatching(/^.{32}$/),
  });

  const server = await serve({ [name]: mocked({ EmailUrl: mocked().InfoUrl }) });
  userIs(...profile);
  expect(await whoIs(server, (await signIn(server, path)).headers)).toMatchObject({
    provider: name.toLowerCase(),
    email,
    name: 'Ann Lee',
  });
});

test('the state belongs to the browser and the provider that it began with', async () => {
  const server = await serve({ Own: mocked(), Second: mocked() });
  const [first, second] = [await leave(server, '/signin-own'), await leave(server, '/signin-own')];
  for (const [path, headers] of [
    [first.back, {}],
    [first.back, second.headers],
    [first.back.replace('own', 'second'), first.headers],
  ] as const) {
    const response = await server.fetch(path, { headers });
    expect([response.status, response.headers.getSetCookie()]).toEqual([400, []]);
  }
});

test('return_to stays on this site', async () => {
  const server = await serve({ Own: mocked(), ReturnToPath: '/home' });
  for (const target of [
    'https://other.example',
    '//other.example',
    '/\\other.example',
    '/\t/other.example',
    'javascript:1',
  ])
    expect((await signIn(server, `/signin-own?return_to=${encodeURIComponent(target)}`)).next).toBe('/home');
});

test('a refusal by the database, the user or the provider signs nobody in', async () => {
  const server = await serve({ Own: mocked(), Off: mocked({ Enabled: false }) });
  const outcome = async (page: Awaited<ReturnType<typeof open>>) => [
    page.stored.__external_status,
    await whoIs(server, page.headers),
  ];
  for (const profile of [{ email: 'banned@example.com' }, { email, email_verified: false }, { sub: '1' }]) {
    userIs(profile);
    expect(await outcome(await signIn(server))).toEqual(['401', 401]);
  }
  const { back, headers } = await leave(server, '/signin-own');
  expect(await outcome(await open(await server.fetch(back.replace('code=', 'error='), { headers })))).toEqual([
    '401',
    401,
  ]);
  for (const [error, status] of Object.entries({ invalid_grant: '401', invalid_client: '502' })) {
    mock.service.once('beforeResponse', (response) => Object.assign(response, { statusCode: 400, body: { error } }));
    expect(await outcome(await signIn(server))).toEqual([status, 401]);
  }
  expect(server.logged.join()).toContain('answered 400 (invalid_client). Check ClientId and ClientSecret.');
  expect((await server.fetch('/signin-off')).status).toBe(404);
});

test('the page, its keys, its paths and the command are settings; tokens come as the message', async () => {
  const settings = {
    Own: mocked(),
    SigninUrl: '/auth/{0}',
    SignInHtmlTemplate: '<style>p{top:0}</style><h1>{0}</h1>{1}',
    BrowserSessionStatusKey: 'status',
    BrowserSessionMessageKey: 'message',
    ReturnToPathQueryStringKey: 'next',
    ClientAnalyticsIpKey: 'from',
    LoginCommand: 'SELECT analytics FROM external_login($1, $2, $3, $4, $5)',
  };
  const server = await serve(settings, { JwtAuth: true });
  userIs({ email });
  const { html, next, stored } = await signIn(server, '/auth/own?next=/there');
  expect([html.slice(0, 35), next, stored.status]).toEqual(['<style>p{top:0}</style><h1>Own</h1>', '/there', '200']);
  expect(await whoIs(server, bearer(JSON.parse(stored.message ?? '').accessToken))).toEqual({
    analytics: '{"width":800,"from":"127.0.0.1"}',
  });

  const behindProxy = await serve({ Own: mocked(), RedirectUrl: 'https://data.example/' });
  const url = new URL((await open(await behindProxy.fetch('/signin-own'))).next);
  expect(url.searchParams.get('redirect_uri')).toBe('https://data.example/signin-own');
  await expect(serve({ Own: mocked() }, {})).rejects.toThrow('Enable Auth.CookieAuth');
});
