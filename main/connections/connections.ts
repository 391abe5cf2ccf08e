import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { sameAddress } from '../../common/address.ts';
import type { Profile, Secrets } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { Database, type DatabaseHost } from '../db/database.ts';
import type { WorkerLauncher } from '../db/driver.ts';
import { KnownHosts } from '../db/network/known-hosts.ts';
import { isUrl, parseAddress } from './address.ts';
import { type Keychain, SavedConnections } from './saved.ts';

/** The connections known to this process, and the databases open through them. */
export class Connections {
  readonly saved: SavedConnections;
  readonly host: DatabaseHost;
  /** Secrets given to this process, which outrank the keychain's. */
  readonly #secrets = new Map<string, Secrets>();
  /** Profiles that are saved only once they have worked, so that a typing error leaves no trace. */
  readonly #untried = new Map<string, Profile>();
  readonly #open = new Map<string, Promise<Database>>();

  constructor(home: string, launchWorker: WorkerLauncher, keychain?: Keychain) {
    this.saved = new SavedConnections(home, keychain);
    const knownHosts = new KnownHosts(join(home, 'known_hosts'), [join(homedir(), '.ssh', 'known_hosts')]);
    this.host = { launchWorker, knownHosts };
  }

  /** What `DB` means on a command line: a URL, an existing file, a saved connection's name, or else a missing file. */
  resolve(text: string): { profile: Profile; secrets: Secrets } {
    const named = isUrl(text) || existsSync(text) ? undefined : this.saved.list().find(({ name }) => name === text);
    const { profile, secrets } = named ? { profile: named, secrets: {} } : parseAddress(text);
    return { profile, secrets: { password: secrets.password ?? process.env.DBEDIT_PASSWORD } };
  }

  /** Makes an address usable by id. A saved connection to the same place lends its name, colour and read-only switch. */
  adopt(given: Profile, secrets: Secrets): Profile {
    const saved = this.saved.list();
    const known = saved.find(({ id }) => id === given.id) ?? saved.find((other) => sameAddress(other, given));
    const statesTls = given.tls && (given.tls.mode !== 'auto' || given.tls.caFile);
    const profile = known ? { ...known, tls: statesTls ? given.tls : known.tls } : given;
    this.#untried.set(profile.id, profile);
    if (secrets.password) this.#secrets.set(profile.id, { ...this.#secretsOf(profile.id), password: secrets.password });
    return profile;
  }

  /** Makes a recovered sheet's connection usable, should it be missing from the saved ones. */
  revive(profile: Profile): void {
    if (!this.#profile(profile.id)) this.#untried.set(profile.id, profile);
  }

  async save(profile: Profile, given: Secrets, remember: boolean): Promise<void> {
    const secrets = this.#completed(profile, given);
    this.#secrets.set(profile.id, secrets);
    this.#untried.delete(profile.id);
    this.saved.put(profile, remember ? secrets : null);
    await this.close(profile.id);
  }

  async remove(id: string): Promise<void> {
    this.saved.remove(id);
    this.#secrets.delete(id);
    await this.close(id);
  }

  /** Connects, and names the server. */
  async test(profile: Profile, given: Secrets): Promise<string> {
    const database = await Database.open(profile, this.#completed(profile, given), this.host);
    try {
      return await database.use((session) => database.driver.version(session));
    } finally {
      await database.close();
    }
  }

  database(id: string): Promise<Database> {
    let opening = this.#open.get(id);
    if (!opening) {
      opening = this.#connect(id);
      this.#open.set(id, opening);
      opening.catch(() => this.#open.get(id) === opening && this.#open.delete(id));
    }
    return opening;
  }

  async close(id: string): Promise<void> {
    const opening = this.#open.get(id);
    this.#open.delete(id);
    await opening?.then(
      (database) => database.close(),
      () => {},
    );
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#open.keys()].map((id) => this.close(id)));
  }

  async #connect(id: string): Promise<Database> {
    const profile = this.#profile(id);
    if (!profile) throw new DbeditError('not-found', 'This connection has been removed. Edit it to set it up again.');
    const database = await Database.open(profile, this.#secretsOf(id), this.host);
    this.saved.put(profile);
    this.#untried.delete(id);
    return database;
  }

  #profile(id: string): Profile | undefined {
    return this.#untried.get(id) ?? this.saved.list().find((saved) => saved.id === id);
  }

  #secretsOf(id: string): Secrets {
    return this.#secrets.get(id) ?? this.saved.secrets(id);
  }

  /** A secret left blank keeps its stored value, but is never sent to another server than the one it was given for. */
  #completed(profile: Profile, given: Secrets): Secrets {
    const before = this.#profile(profile.id);
    const sameServer = before && sameAddress({ ...before, database: '' }, { ...profile, database: '' });
    const stored = sameServer ? this.#secretsOf(profile.id) : {};
    return { password: given.password || stored.password, sshPassword: given.sshPassword || stored.sshPassword };
  }
}
