import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { DbeditError } from '../../common/errors.ts';
import { Problem } from '../problem.ts';
import { annotated } from '../rest/annotations/lookup.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Identity, Incoming, RestServices } from '../rest/feature.ts';
import type { Site } from '../site.ts';
import { readLoginRow } from './login-row.ts';
import { isPasswordHash, verifyPassword } from './passwords.ts';
import type { AuthenticationOptions } from './settings.ts';
import { basicCredentials, type Credentials } from './sign-ins.ts';

const USER = ['basic_auth', 'basic_authentication'];
const REALM = ['basic_auth_realm', 'basic_authentication_realm', 'realm'];
const COMMAND = ['basic_auth_command', 'basic_authentication_command', 'challenge_command'];
export const BASIC = [...USER, ...REALM, ...COMMAND];

const HASH_ADVICE = 'Make one with dbedit serve --hash, or set BasicAuth.UseDefaultPasswordHasher to false.';

/** How one endpoint takes Basic. */
export interface Realm {
  name: string;
  users: Map<string, string>;
  command: string | null;
  path: string;
}

export class BasicAuth {
  readonly #site: Site;
  readonly #services: RestServices;
  readonly #options: AuthenticationOptions;
  /** A hash takes a fifth of a second to verify, and Basic sends the password with every request. */
  readonly #verified = new LRUCache<string, true>({ max: 10_000, ttl: 600_000 });
  readonly #pepper = randomBytes(32);
  #hasWarned = false;

  constructor(site: Site, services: RestServices) {
    this.#site = site;
    this.#services = services;
    this.#options = site.settings.NpgsqlRest.AuthenticationOptions;
    for (const [user, password] of Object.entries(this.#options.BasicAuth.Users))
      this.#requireUsable(password, `NpgsqlRest.AuthenticationOptions.BasicAuth.Users.${user}`);
  }

  realmOf(endpoint: Endpoint): Realm {
    const { Realm, Users, ChallengeCommand } = this.#options.BasicAuth;
    const users = new Map(Object.entries(Users));
    for (const { text } of annotated(endpoint, USER).filter(({ text }) => text)) {
      const [, user, password] = /^(\S+)\s+(\S+)$/.exec(text.trim()) ?? [];
      if (!user || !password) throw new DbeditError('invalid', '@basic_auth takes a user and a password, or nothing.');
      this.#requireUsable(password, `The password of ${user} in @basic_auth`);
      users.set(user, password);
    }
    const command = annotated(endpoint, COMMAND).at(-1)?.text || ChallengeCommand;
    if (users.size === 0 && !command)
      throw new DbeditError(
        'invalid',
        'Basic sign-in needs BasicAuth.Users, a ChallengeCommand, or @basic_auth USER HASH.',
      );
    return {
      name: annotated(endpoint, REALM).at(-1)?.text || Realm || 'NpgsqlRest',
      users,
      command,
      path: endpoint.path,
    };
  }

  /** Throws the challenge, unless the request's credentials hold. */
  async identify(request: Incoming, realm: Realm): Promise<Identity> {
    this.#checkTransport(request);
    const credentials = basicCredentials(request.headers.authorization);
    const identity =
      credentials && (await this.#site.signIns.attempt(request, credentials, () => this.#check(credentials, realm)));
    if (identity) return identity;
    const quoted = realm.name.replace(/[^\x20-\x7e]/gu, '?').replace(/["\\]/g, '\\$&');
    throw new Problem(401, undefined, { headers: { 'www-authenticate': `Basic realm="${quoted}"` } });
  }

  #requireUsable(password: string, what: string): void {
    if (this.#options.BasicAuth.UseDefaultPasswordHasher && !isPasswordHash(password))
      throw new DbeditError('invalid', `${what} is not a password's hash. ${HASH_ADVICE}`);
  }

  #checkTransport(request: Incoming): void {
    const { signIns, log } = this.#site;
    const { SslRequirement } = this.#options.BasicAuth;
    if (SslRequirement === 'Required') signIns.requirePrivate(request);
    if (SslRequirement !== 'Warning' || this.#hasWarned || signIns.isPrivate(request)) return;
    this.#hasWarned = true;
    log.warn('Basic sign-in is being used without HTTPS, so others on the network can read the passwords.');
  }

  async #check({ user, password }: Credentials, { name, users, command, path }: Realm): Promise<Identity | undefined> {
    const { DefaultNameClaimType, BasicAuth } = this.#options;
    const stored = users.get(user);
    if (password === '') return undefined;
    let valid: boolean | undefined;
    if (stored !== undefined || !command)
      valid = BasicAuth.UseDefaultPasswordHasher
        ? await this.#verify(stored ?? null, password)
        : timingSafeEqual(this.#digest(stored ?? ''), this.#digest(password));
    const named = { [DefaultNameClaimType]: user };
    if (!command) return valid ? { scheme: 'Basic', claims: named } : undefined;

    // A command that is not told of a wrong password cannot be left to judge it.
    if (valid === false && !/\$3\b/.test(command)) return undefined;
    const values = [user, password, valid === undefined ? null : String(valid), name, path];
    const row = readLoginRow(await this.#services.command(command, values), this.#options);
    if (!row || row.status === 401) return undefined;
    if (row.hash !== undefined && !(await this.#verify(row.hash, password))) return undefined;
    if (row.status !== 200) throw new Problem(Math.max(row.status, 400), undefined, { detail: row.body ?? undefined });
    return { scheme: 'Basic', claims: { ...named, ...row.claims } };
  }

  async #verify(hash: string | null, password: string): Promise<boolean> {
    const key = this.#digest(JSON.stringify([hash, password])).toString('base64');
    if (!this.#verified.has(key) && !(await verifyPassword(hash, password))) return false;
    this.#verified.set(key, true);
    return true;
  }

  #digest(text: string): Buffer {
    return createHmac('sha256', this.#pepper).update(text).digest();
  }
}
