import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { addressOf } from '../../common/address.ts';
import { type Address, FILES_PROFILE, isFiles, type Profile, type Secrets } from '../../common/connection.ts';
import { DbeditError, fromFailure } from '../../common/errors.ts';
import type { Workbook } from '../../common/workbook.ts';
import type { DatabaseHost } from '../db/database.ts';
import type { WorkerLauncher } from '../db/driver.ts';
import { KnownHosts } from '../db/network/known-hosts.ts';
import { Approvals } from '../handlers/approvals.ts';
import { type Connection, connectTo } from '../services/kinds.ts';
import { operationsOf } from '../services/operations.ts';
import type { Outside } from '../sources/outside.ts';
import { Web } from '../web/web.ts';
import { fileAddress, parseAddress } from './address.ts';
import { loginOf, sameDatabase } from './identity.ts';
import { OpenDatabases } from './open-databases.ts';
import { type Keychain, SavedConnections } from './saved.ts';
import { ownShell, type Shell } from './shell.ts';

/** All that an open database depends on. */
function settingsOf(profile: Profile, { password, sshPassword }: Secrets): string {
  const { database, tls, ssh, readOnly = false } = profile;
  return JSON.stringify([loginOf(profile), database, tls, ssh?.keyFile, readOnly, password, sshPassword]);
}

/** The connections known to this process, and the databases open through them. */
export class Connections {
  readonly saved: SavedConnections;
  readonly host: DatabaseHost & { outside: Outside };
  readonly open = new OpenDatabases((id) => this.#connect(id));
  /** Secrets given to this process, which outrank the keychain's, and the login that they were given for. */
  readonly #secrets = new Map<string, { login: string; secrets: Secrets }>();
  /** Profiles that are saved only once they have worked, so that a typing error leaves no trace. */
  readonly #untried = new Map<string, Profile>();
  /** What each connection was last opened with. */
  readonly #opened = new Map<string, string>();

  constructor(home: string, launchWorker: WorkerLauncher, keychain?: Keychain) {
    this.saved = new SavedConnections(home, keychain);
    const knownHosts = new KnownHosts(join(home, 'known_hosts'), [join(homedir(), '.ssh', 'known_hosts')]);
    this.host = { launchWorker, knownHosts, outside: { web: new Web(home, keychain), approvals: new Approvals(home) } };
  }

  /** What `DB` means on a command line: an existing file, a saved connection's name, a URL, or else a missing file. */
  resolve(text: string, { folder, password }: Shell = ownShell()): Address {
    const path = resolve(folder, text);
    if (existsSync(path) && statSync(path).isFile()) return fileAddress(text, folder);
    const [named, ...others] = this.saved.list().filter(({ name }) => name === text);
    if (named && others.some((other) => !sameDatabase(other, named))) {
      const places = [named, ...others].map(addressOf).join(', ');
      throw new DbeditError(
        'invalid',
        `Several connections are called “${text}”: ${places}. Rename one, or give a URL.`,
      );
    }
    const { profile, secrets } = named ? { profile: named, secrets: {} } : parseAddress(text, folder);
    const mayBeName = profile.file !== undefined && !existsSync(profile.file) && !/[\\/]/.test(text);
    if (mayBeName && this.saved.trouble) throw fromFailure(this.saved.trouble);
    return { profile, secrets: { password: secrets.password || password } };
  }

  /** Makes an address usable by id. A saved connection to the same place lends its name, colour and read-only switch. */
  adopt(given: Profile, { password }: Secrets): Profile {
    const alike = this.saved.list().filter((saved) => sameDatabase(saved, given));
    const known = alike.find(({ id }) => id === given.id) ?? alike[0];
    const statesTls = given.tls && (given.tls.mode !== 'auto' || given.tls.caFile || given.tls.certFile);
    const profile = known
      ? { ...known, tls: statesTls ? given.tls : known.tls, readOnly: given.readOnly || known.readOnly }
      : given;
    this.#untried.set(profile.id, profile);
    if (password) this.#keep(profile, { ...this.#secretsOf(profile), password });
    return profile;
  }

  /**
   * A copied workbook, or an old one, may use an id that here means another database. Its sheets then get the id of a
   * connection to their own, or a new one.
   */
  reconcile(workbook: Workbook): Workbook {
    const known = [FILES_PROFILE, ...this.#untried.values(), ...this.saved.list()];
    const ids = new Map<string, string>();
    const connections = new Map<string, Profile>();
    for (const profile of workbook.connections) {
      const holder = known.find(({ id }) => id === profile.id);
      const ours =
        !isFiles(profile) && (!holder || sameDatabase(holder, profile))
          ? profile
          : (known.find((other) => sameDatabase(other, profile)) ?? { ...profile, id: randomUUID() });
      ids.set(profile.id, ours.id);
      connections.set(ours.id, ours);
    }
    const sheets = workbook.sheets.map((sheet) => ({
      ...sheet,
      connection: ids.get(sheet.connection) ?? sheet.connection,
    }));
    return { ...workbook, connections: [...connections.values()], sheets };
  }

  /** Makes a recovered sheet's connection usable, should it be missing from the saved ones. */
  revive(profile: Profile): void {
    if (!this.#profile(profile.id)) this.#untried.set(profile.id, profile);
  }

  /** For work that opens a database of its own. */
  address(id: string): Address | undefined {
    const profile = this.#profile(id);
    return profile && { profile, secrets: this.#secretsOf(profile) };
  }

  save(profile: Profile, given: Secrets, remember: boolean): void {
    if (isFiles(profile) || profile.id === FILES_PROFILE.id)
      throw new DbeditError('invalid', `${FILES_PROFILE.name} is built in, and cannot be changed.`);
    const secrets = this.#completed(profile, given);
    this.#keep(profile, secrets);
    this.#untried.delete(profile.id);
    this.saved.put(profile, remember ? secrets : {});
    // A new name or colour is no reason to interrupt a load.
    if (this.#opened.get(profile.id) !== settingsOf(profile, secrets)) this.open.close(profile.id);
  }

  remove(id: string): void {
    this.saved.remove(id);
    this.#secrets.delete(id);
    this.#untried.delete(id);
    this.open.close(id);
  }

  /** Connects, and names the server. */
  async test(profile: Profile, given: Secrets): Promise<string> {
    const connection = await connectTo(profile, this.#completed(profile, given), this.host);
    try {
      return await operationsOf(connection).server();
    } finally {
      await connection.close();
    }
  }

  async #connect(id: string): Promise<Connection> {
    const profile = this.#profile(id);
    if (!profile) throw new DbeditError('not-found', 'This connection has been removed. Edit it to set it up again.');
    const secrets = this.#secretsOf(profile);
    this.#opened.set(id, settingsOf(profile, secrets));
    const connection = await connectTo(profile, secrets, this.host);
    if (isFiles(profile)) return connection;
    // The profile may have been edited or removed while it connected, and that has to stand.
    const isNew = !this.saved.list().some((saved) => saved.id === id && sameDatabase(saved, profile));
    if (isNew && this.#untried.get(id) === profile) {
      this.saved.put(profile, {});
      this.#untried.delete(id);
    } else {
      this.saved.markUsed(id);
    }
    return connection;
  }

  #profile(id: string): Profile | undefined {
    if (id === FILES_PROFILE.id) return FILES_PROFILE;
    return this.#untried.get(id) ?? this.saved.list().find((saved) => saved.id === id);
  }

  #keep(profile: Profile, secrets: Secrets): void {
    this.#secrets.set(profile.id, { login: loginOf(profile), secrets });
  }

  /** A secret is never sent to another server, or for another user, than the one it was given for. */
  #secretsOf(profile: Profile): Secrets {
    const kept = this.#secrets.get(profile.id);
    return kept?.login === loginOf(profile) ? kept.secrets : this.saved.secrets(profile);
  }

  /** A secret left blank keeps its stored value. */
  #completed(profile: Profile, given: Secrets): Secrets {
    const stored = this.#secretsOf(profile);
    return { password: given.password || stored.password, sshPassword: given.sshPassword || stored.sshPassword };
  }
}
