/** `@login` and `@logout`, whose rows go to a scheme and not to the client. */

import { DbeditError } from '../../common/errors.ts';
import { refuseLinks } from '../host/origins.ts';
import { Problem } from '../problem.ts';
import { objectEncoder } from '../rest/answers/json.ts';
import { JSON_TYPE } from '../rest/answers/renderers.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Answer, Call, Feature, Handler, RestServices, Table } from '../rest/feature.ts';
import type { Site } from '../site.ts';
import { isLogin, isLogout, LOGIN, LOGOUT } from './annotations.ts';
import { claimIn, claimOf, claimText, listOf } from './claim-values.ts';
import { claimParameterNames } from './claims.ts';
import { columnAt, grantOf, type LoginRow, readLoginRow, refusalOf, schemeOf } from './login-row.ts';
import { verifyPassword } from './passwords.ts';
import { NO_STORE } from './schemes/scheme.ts';
import type { AuthenticationOptions } from './settings.ts';

/** The SQL names of the password, and of the parameter that most likely says whose it is. */
function credentialNames({ parameters, returns }: Endpoint, options: AuthenticationOptions) {
  const { PasswordParameterNameContains: part, HashColumnName } = options;
  const filled = claimParameterNames(options);
  const names = parameters.map(({ name }) => name);
  const password = names.find((name) => name.toLowerCase().includes(part.toLowerCase()));
  if (password === undefined && returns.kind === 'record' && columnAt(returns.fields, HashColumnName) >= 0)
    throw new DbeditError('invalid', `It returns ${HashColumnName}, but no parameter's name contains “${part}”.`);
  const others = names.filter((name) => name !== password);
  const telling = others.filter((name) => /user|mail|login|name/i.test(name));
  return { password, user: telling.find((name) => !filled.includes(name)) ?? telling[0] ?? (password && others[0]) };
}

function rowJson({ fields, rows: [row = []] }: Table, hashColumn: string): string {
  const shown = fields.map((field) => columnAt([field], hashColumn) < 0);
  return objectEncoder(fields.filter((_field, at) => shown[at]))(row.filter((_cell, at) => shown[at]));
}

function login({ settings, schemes, signIns }: Site, services: RestServices, endpoint: Endpoint): Handler {
  const options = settings.NpgsqlRest.AuthenticationOptions;
  const { password = '', user = '' } = credentialNames(endpoint, options);

  async function passwordHolds(row: LoginRow, call: Call): Promise<boolean> {
    if (row.hash === undefined) return true;
    const holds = await verifyPassword(row.hash, call.values.get(password) ?? '');
    const command = holds ? options.PasswordVerificationSucceededCommand : options.PasswordVerificationFailedCommand;
    const claims = [options.DefaultUserIdClaimType, options.DefaultNameClaimType].map((name) =>
      claimText(claimIn(row.claims, name), false),
    );
    if (command) await services.command(command, [schemeOf(row, schemes).name, ...claims]);
    return holds;
  }

  async function answer(call: Call): Promise<Answer> {
    const table = await services.rows(endpoint, call);
    const row = readLoginRow(table, options);
    if (!row) throw new Problem(401);
    if (!(await passwordHolds(row, call))) throw new Problem(404);
    if (row.status !== 200) return refusalOf(row);
    const serializes = options.SerializeAuthEndpointsResponse && columnAt(table.fields, options.BodyColumnName) < 0;
    const shown = serializes ? { ...row, body: rowJson(table, options.HashColumnName), contentType: JSON_TYPE } : row;
    return grantOf(shown, schemes, call.request.protocol === 'https');
  }

  return async (call) => {
    const { request } = call;
    refuseLinks(request.headers);
    signIns.requirePrivate(request);
    let answering: Promise<Answer> | undefined;
    await signIns.attempt(request, { user: call.values.get(user) ?? '' }, async () => {
      answering = answer(call);
      return (await answering).status === 200;
    });
    return answering ?? Promise.reject(new Problem(401));
  };
}

function logout({ settings, schemes }: Site, services: RestServices, endpoint: Endpoint): Handler {
  const { SerializeAuthEndpointsResponse, HashColumnName } = settings.NpgsqlRest.AuthenticationOptions;
  return async (call) => {
    refuseLinks(call.request.headers);
    const table = await services.rows(endpoint, call);
    const named = table.rows
      .flatMap((row) => table.fields.flatMap(({ type }, at) => listOf(claimOf(type, row[at] ?? null))))
      .flatMap((name) => schemes.named(name) ?? []);
    const ending = named.length > 0 ? named : [schemes.default, schemes.named(call.identity?.scheme ?? '')];
    const cookies = [...new Set(ending)].flatMap((scheme) => scheme?.revoke?.(call.request.protocol === 'https') ?? []);
    const headers = { ...NO_STORE, 'set-cookie': cookies };
    if (!SerializeAuthEndpointsResponse || endpoint.returns.kind === 'void' || table.rows.length === 0)
      return { status: 200, headers, body: null };
    return { status: 200, headers: { ...headers, 'content-type': JSON_TYPE }, body: rowJson(table, HashColumnName) };
  };
}

/** It takes the place of the endpoint's SQL, so it is the last of the features. */
export function loginFeature(site: Site, services: RestServices): Feature {
  const options = site.settings.NpgsqlRest.AuthenticationOptions;
  return {
    annotations: [...LOGIN, ...LOGOUT],
    stage(endpoint) {
      const answer = isLogin(endpoint, options) ? 'login' : isLogout(endpoint, options) ? 'logout' : undefined;
      if (!answer) return undefined;
      if (!site.schemes.default)
        throw new DbeditError(
          'invalid',
          `A ${answer} needs Auth.CookieAuth, BearerTokenAuth or JwtAuth in the settings.`,
        );
      if (answer === 'login' && endpoint.returns.kind !== 'record')
        throw new DbeditError('invalid', 'A login must return one set of named columns, which become the claims.');
      const handler = (answer === 'login' ? login : logout)(site, services, endpoint);
      return { wrap: () => handler, sensitive: options.ObfuscateAuthParameterLogValues, answer };
    },
  };
}
