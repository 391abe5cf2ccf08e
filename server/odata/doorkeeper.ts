/** Finds out who a request is from: by Basic, or by a token that was given for a password. */

import type { FastifyRequest } from 'fastify';
import { jwtVerify, SignJWT } from 'jose';
import type { Field } from '../../common/changes.ts';
import { hasCode, toFailure } from '../../common/errors.ts';
import type { Context } from '../../common/query.ts';
import type { Database } from '../../main/db/database.ts';
import { textOf } from '../../main/json.ts';
import type { Sealer } from '../auth/keys.ts';
import { bearerToken } from '../auth/schemes/scheme.ts';
import { basicCredentials, type Credentials } from '../auth/sign-ins.ts';
import { Problem } from '../problem.ts';
import type { Site } from '../site.ts';
import { membersIn } from './body.ts';
import type { Reply, Request } from './message.ts';
import { type Owner, type Pool, Unopened } from './pool.ts';
import { invalid, notAllowed } from './refusal.ts';
import { pathOfService, roleOwner, type Service, SIGN_IN_ROLE } from './service.ts';
import { askSignIn, WRONG } from './sign-in-routine.ts';

/** A user who has signed in: with a login of the database, or through the procedure. */
type Pass = { service: string; user: string } & ({ password: string } | { role: string; fixed: Field[] });

const LONGEST_CREDENTIAL = 1000;

export class Doorkeeper {
  readonly #site: Site;
  readonly #service: Service;
  readonly #pool: Pool;
  readonly #tokens?: { key: Buffer; sealer: Sealer<Pass> };

  constructor(site: Site, service: Service, pool: Pool) {
    this.#site = site;
    this.#service = service;
    this.#pool = pool;
    if (service.scheme === 'JWT')
      this.#tokens = { key: site.keys.derive('odata jwt'), sealer: site.keys.sealer('odata pass') };
  }

  /** Runs the work on a connection of the request's user. */
  async admit<T>(
    client: FastifyRequest,
    signal: AbortSignal,
    work: (database: Database, context: Context) => Promise<T>,
  ): Promise<T> {
    const { name: service, profile, secrets } = this.#service.connection;
    if (!this.#service.scheme)
      return this.#pool.use({ service, profile, secrets }, (database) => work(database, { user: '' }), signal);
    const { authorization } = client.headers;
    const token = bearerToken(client.headers);
    const pass =
      token && this.#tokens
        ? await this.#passIn(token)
        : await this.#signIn(client, basicCredentials(authorization), signal);
    const context = { user: pass.user, fixed: 'fixed' in pass ? pass.fixed : [] };
    return this.#use(pass, (database) => work(database, context), signal);
  }

  /** The token holds all that a later request needs, sealed, so no instance has to remember it. */
  async issueToken(client: FastifyRequest, request: Request, signal: AbortSignal): Promise<Reply> {
    if (!this.#tokens) throw new Problem(404, 'This service gives no tokens, since its Auth is not JWT.');
    if (request.method !== 'POST') throw notAllowed('Ask for a token with POST.', 'POST');
    const pass = await this.#signIn(client, credentialsIn(request), signal);
    const seconds = this.#site.settings.ODataDB.AccessTokenExpirationInMinutes * 60;
    const token = await new SignJWT({ pass: this.#tokens.sealer.seal(pass, seconds * 1000) })
      .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
      .setSubject(pass.user)
      .setAudience(pathOfService(this.#service.connection))
      .setIssuedAt()
      .setExpirationTime(`${seconds}s`)
      .sign(this.#tokens.key);
    const body = JSON.stringify({ access_token: token, token_type: 'Bearer', expires_in: seconds });
    return {
      status: 200,
      headers: { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' },
      body,
    };
  }

  #turnedAway(message: string): Problem {
    const challenge = `Basic realm="${pathOfService(this.#service.connection)}", charset="UTF-8"`;
    return new Problem(this.#tokens ? 403 : 401, message, { headers: { 'www-authenticate': challenge } });
  }

  async #passIn(token: string): Promise<Pass> {
    const { connection } = this.#service;
    const options = { algorithms: ['HS256'], audience: pathOfService(connection) };
    const verified = this.#tokens && (await jwtVerify(token, this.#tokens.key, options).catch(() => undefined));
    const pass = verified && this.#tokens?.sealer.open(String(verified.payload.pass));
    // The settings may have changed since it was given.
    const fits =
      pass && 'fixed' in pass
        ? connection.settings.SignIn && pass.fixed.map(([name]) => name).join() === this.#service.vouched.join()
        : !connection.settings.SignIn;
    if (pass?.service === connection.name && fits) return pass;
    throw this.#turnedAway('The token has expired, or is not one of this service. Sign in again.');
  }

  async #signIn(client: FastifyRequest, credentials: Credentials | undefined, signal: AbortSignal): Promise<Pass> {
    const { signIns } = this.#site;
    signIns.requirePrivate(client);
    if (!credentials)
      throw this.#turnedAway(
        `Sign in with a user name and a password${this.#tokens ? ', or a token from $token' : ''}.`,
      );
    const { user, password } = credentials;
    const { connection } = this.#service;
    const person = { service: connection.name, user };
    return signIns.attempt(client, credentials, async (): Promise<Pass> => {
      // A driver would put a default in place of an empty one.
      const isUnfit = (text: string): boolean => text === '' || text.length > LONGEST_CREDENTIAL || text.includes('\0');
      if (isUnfit(user) || isUnfit(password)) throw this.#turnedAway(WRONG);
      const judge = connection.settings.SignIn ? roleOwner(connection, SIGN_IN_ROLE) : undefined;
      if (!judge) return this.#use({ ...person, password }, async () => ({ ...person, password }), signal);
      const verdict = await this.#pool.use(judge, (own) => askSignIn(own, this.#service, credentials, signal), signal);
      if ('refused' in verdict) throw this.#turnedAway(verdict.refused);
      return { ...person, ...verdict };
    });
  }

  /** The user's name and password take their places in the profile, and never in the text of a connection string. */
  #ownerOf(pass: Pass): Owner {
    const { connection } = this.#service;
    const { name: service, profile, secrets } = connection;
    if ('password' in pass)
      return { service, profile: { ...profile, user: pass.user }, secrets: { ...secrets, password: pass.password } };
    const owner = roleOwner(connection, pass.role.toLowerCase() === SIGN_IN_ROLE ? '' : pass.role);
    if (!owner) throw new Problem(403, 'Your role has no access to this service.');
    return { ...owner, person: pass };
  }

  async #use<T>(pass: Pass, work: (database: Database) => Promise<T>, signal: AbortSignal): Promise<T> {
    try {
      return await this.#pool.use(this.#ownerOf(pass), work, signal);
    } catch (error) {
      const cause = error instanceof Unopened ? error.cause : undefined;
      if (!('password' in pass) || !hasCode(cause, 'password', 'denied', 'database')) throw error;
      if (hasCode(cause, 'database')) this.#site.log.warn(`OData: ${toFailure(cause).message}`);
      throw this.#turnedAway(WRONG);
    }
  }
}

function credentialsIn(request: Request): Credentials | undefined {
  if (request.body.trim() === '') return basicCredentials(request.headers.get('authorization'));
  const { username, password } = Object.fromEntries(membersIn(request));
  if (typeof username === 'string' && typeof password === 'string')
    return { user: textOf(username), password: textOf(password) };
  throw invalid('Give a username and a password, in JSON or as Basic.');
}
