import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { SignIn } from '../../../common/web/sign-in.ts';
import { startSignIn } from '../../../main/web/new-sign-in.ts';
import { SignIns } from '../../../main/web/sign-ins.ts';
import { Web } from '../../../main/web/web.ts';
import { fixture } from '../../fixtures/index.ts';
import { folderWith } from '../../scripts/folder.ts';
import { startEngine } from '../../support/engine.ts';
import { failureOf, keychain, newWeb, serve } from './servers.ts';

const ORIGIN = 'https://api.example.com';

function signInTo(web: Web, signIn: SignIn, secret?: string) {
  return startSignIn(web, { signIn, secrets: { secret }, remember: true }, new AbortController().signal);
}

test('version 1 of the sign-ins opens', () => {
  const signIns = new SignIns(folderWith({ 'sign-ins.json': fixture('v1/sign-ins.json') }), keychain);
  expect(signIns.list()).toEqual([{ origin: ORIGIN, kind: 'basic', user: 'ann', kept: 'keychain' }]);
  expect(signIns.get(ORIGIN)?.secrets).toEqual({ secret: 'example' });
});

test.each([
  [{ kind: 'basic', user: 'å' }, 'authorization', `Basic ${Buffer.from('å:hush').toString('base64')}`],
  [{ kind: 'bearer' }, 'authorization', 'Bearer hush'],
  [{ kind: 'key', keyName: 'X-API-Key' }, 'x-api-key', 'hush'],
] as const)('%j is asked for, sealed, and used after a restart', async (way, header, value) => {
  const { url } = await serve(({ headers }, response) =>
    response.writeHead(headers[header] === value ? 200 : 401).end('{"message": "The account is locked"}'),
  );
  const home = folderWith({});
  const web = new Web(home, keychain);
  expect(await failureOf(web.pages({ url }))).toMatchObject({
    code: 'sign-in',
    origin: url,
    message: `${url} asks you to sign in.`,
  });
  await signInTo(web, { origin: url, ...way }, 'wrong');
  await expect(web.pages({ url })).rejects.toThrow('did not accept the sign-in: The account is locked.');
  await signInTo(web, { origin: `${url}/any/path`, ...way }, 'hush');
  expect(readFileSync(join(home, 'sign-ins.json'), 'utf8')).not.toContain('hush');
  expect(await new Web(home, keychain).pages({ url })).toHaveLength(1);
});

test('a secret cannot be pointed elsewhere, by the file or by an edit', async () => {
  const tokens = await serve((_request, response) => response.end('{"access_token":"t"}'));
  const home = folderWith({});
  const web = new Web(home, keychain);
  const signIn: SignIn = { origin: ORIGIN, kind: 'client', clientId: 'app', tokenUrl: `${tokens.url}/a` };
  await signInTo(web, signIn, 'hush');
  await signInTo(web, { ...signIn, scope: 'more' });
  await signInTo(web, { ...signIn, tokenUrl: `${tokens.url}/b` });
  expect(tokens.seen.map(({ body }) => body.includes('hush'))).toEqual([true, true, false]);

  const path = join(home, 'sign-ins.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace(ORIGIN, tokens.url));
  expect([web.signIns.get(tokens.url), web.signIns.list()[0]?.kept]).toEqual([undefined, 'missing']);
});

test('the page gets no secret, and without a keychain nothing is stored', async () => {
  const { api, home, close } = startEngine();
  onTestFinished(close);
  const signIn: SignIn = { origin: ORIGIN, kind: 'bearer' };
  await api('web.signIn', { task: 't', signIn, secrets: { secret: 'hush' }, remember: true });
  expect(await api('web.signIns', {})).toEqual({ signIns: [{ ...signIn, kept: 'session' }], trouble: null });
  expect(new SignIns(home, keychain).list()).toEqual([]);
  await api('web.signOut', { origin: ORIGIN });
  expect((await api('web.signIns', {})).signIns).toEqual([]);
});

test.each([
  [{ kind: 'key', keyName: 'two words' }, 'name that the key goes by'],
  [{ kind: 'forms', loginUrl: 'https://other.invalid/login' }, 'has to be on'],
  [{ kind: 'oauth2', clientId: 'a', authorizeUrl: 'http://id.invalid/a' }, 'has to begin with https'],
  [{ kind: 'client', clientId: 'a' }, 'Give the token URL'],
] as const)('%j is refused', async (way, message) => {
  await expect(signInTo(newWeb(), { origin: ORIGIN, ...way }, 'x')).rejects.toThrow(message);
});

async function formsSite(action = '?step=2') {
  const state = { session: 0, made: 0 };
  const page = `<form action="/find"><input name="q"></form>
    <form method="post" action="${action}"><input type="hidden" name="csrf" value="a&amp;b"><input name="mail" type="email">
    <input name="pw" type=password><input type="checkbox" name="public"><button name="do" value="in">In</button><button name="do" value="reset">Reset</button></form>`;
  const site = await serve(({ method, url, headers: { cookie = '' }, body }, response) => {
    if (url.pathname === '/users')
      return response
        .writeHead(method === 'POST' ? 303 : 200, { location: '/users', 'content-type': 'text/html' })
        .end(page);
    if (url.pathname !== '/login') {
      if (state.session === 0 || !cookie.includes(`session=${state.session}`))
        return response.writeHead(303, { location: '/login' }).end();
      return response.end(method === 'POST' ? String(++state.made) : '[]');
    }
    if (body === 'csrf=a%26b&mail=ann&pw=p%26ss&do=in' && cookie.includes('csrf=1'))
      return response.writeHead(302, { location: '/data', 'set-cookie': `session=${++state.session}; HttpOnly` }).end();
    return response.writeHead(200, { 'content-type': 'text/html', 'set-cookie': 'csrf=1' }).end(page);
  });
  const signIn: SignIn = { origin: site.url, kind: 'forms', user: 'ann', loginUrl: `${site.url}/login` };
  return { ...site, state, signIn };
}

test('a login page is filled in, and again when its session ends', async () => {
  const { url, state, signIn } = await formsSite();
  const home = folderWith({});
  const web = new Web(home, keychain);
  const data = { url: `${url}/data` };
  expect(await failureOf(web.pages(data))).toMatchObject({ code: 'sign-in', origin: url, detail: signIn.loginUrl });
  await expect(signInTo(web, signIn, 'wrong')).rejects.toThrow('did not accept the user name and password');
  await signInTo(web, signIn, 'p&ss');
  await web.pages(data);
  expect(state.session).toBe(1);

  state.session = 10;
  await Promise.all([web.pages(data), web.pages(data)]);
  expect(state.session).toBe(11);
  state.session = 20;
  expect((await web.request({ method: 'POST', ...data })).body.toString()).toBe('1');
  await new Web(home, keychain).pages(data);
  // Another page with a password field does not show that the write was turned away.
  expect((await web.request({ method: 'POST', url: `${url}/users` })).status).toBe(303);
  expect(state).toEqual({ session: 22, made: 1 });
});

test('a login form cannot send the password to another origin', async () => {
  const other = await serve((_request, response) => response.end());
  const { signIn } = await formsSite(other.url);
  await expect(signInTo(newWeb(), signIn, 'p&ss')).rejects.toThrow('so it was not sent');
  expect(other.seen).toEqual([]);
});
