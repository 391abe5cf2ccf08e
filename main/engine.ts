import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  type CallName,
  INPUTS,
  type InputOf,
  type Launch,
  type Outputs,
  type Reply,
  type WindowStart,
} from '../common/api.ts';
import { ODATA, type Profile } from '../common/connection.ts';
import { cancelled, DbeditError, type Failure, toFailure } from '../common/errors.ts';
import { type Settings, settingsSchema } from '../common/settings.ts';
import type { Answers } from './calls.ts';
import { parseAddress } from './connections/address.ts';
import { Connections } from './connections/connections.ts';
import { ensureSample, SAMPLE_OBJECT, SAMPLE_TABS, sampleProfile } from './connections/sample.ts';
import type { Keychain } from './connections/saved.ts';
import { ownShell, type Shell } from './connections/shell.ts';
import { describeObject } from './db/describe.ts';
import type { WorkerLauncher } from './db/driver.ts';
import { ENGINE_INFO } from './db/engines.ts';
import { QuoteCalls } from './feeds/calls.ts';
import { groupCalls } from './group-calls.ts';
import type { Approvals } from './handlers/approvals.ts';
import { type Capacity, Cursor } from './query/cursor.ts';
import { insertScript } from './query/insert-script.ts';
import { operationsOf } from './services/operations.ts';
import { JsonStore } from './storage/json-store.ts';
import { Tasks } from './tasks.ts';
import { currentUser } from './user.ts';
import { isWorkbookPath, readWorkbook, writeWorkbook } from './workbook/file.ts';
import { Journal } from './workbook/journal.ts';

/** What the engine needs from the program that runs it. */
export interface EngineHost {
  version: string;
  home: string;
  resources: string;
  /** The database that each user gets a copy of. */
  sample: string;
  launchWorker: WorkerLauncher;
  /** The database or workbook that the command line named. */
  target?: string;
  keychain?: Keychain;
  systemLocale?: string;
  pickFile?: (request: InputOf<'files.pick'>) => Promise<string | null>;
  printPdf?: (html: string) => Promise<Buffer>;
  sheetCapacity?: Capacity;
}

const SETTINGS = { id: 'dbedit-settings', noun: 'settings file', version: 1, schema: settingsSchema };

/** The one whose objects the window will show first, where that is known. */
function firstConnection({ launch, recovered }: WindowStart): Profile | undefined {
  if (launch) return 'connection' in launch ? launch.connection : undefined;
  const { sheets = [], connections = [], activeSheet } = recovered?.workbook ?? {};
  const active = sheets.find(({ id }) => id === activeSheet);
  return connections.find(({ id }) => id === active?.connection);
}

/** Answers a window's calls. IPC, the browser host and tests are transports for it. */
export class Engine {
  readonly #host: EngineHost;
  readonly #connections: Connections;
  readonly #settings: JsonStore<Settings>;
  readonly #journal: Journal;
  readonly #approvals: Approvals;
  readonly #quotes: QuoteCalls;
  readonly #answers: Answers;
  readonly #tasks = new Tasks();
  readonly #handedOver: [target: string, shell: Shell][] = [];
  #launched = false;
  #earlyStart: Promise<WindowStart> | null = null;

  constructor(host: EngineHost) {
    this.#host = host;
    this.#connections = new Connections(host.home, host.launchWorker, host.keychain);
    this.#settings = new JsonStore(join(host.home, 'settings.json'), SETTINGS, settingsSchema.parse({}));
    this.#journal = new Journal(host.home);
    this.#approvals = this.#connections.host.outside.approvals;
    const services = {
      ...host,
      ...this.#connections.host.outside,
      databases: this.#connections.open,
      tasks: this.#tasks,
    };
    this.#quotes = new QuoteCalls({ ...host, connections: this.#connections, approvals: this.#approvals });
    this.#answers = { ...this.#ownAnswers, ...groupCalls(services), ...this.#quotes.answers };
  }

  /** Never rejects: whatever goes wrong comes back as a failure. */
  async answer(name: unknown, input: unknown): Promise<Reply> {
    try {
      if (typeof name !== 'string' || !Object.hasOwn(INPUTS, name))
        throw new DbeditError('invalid', 'There is no such call.');
      const parsed = INPUTS[name as CallName].safeParse(input);
      if (!parsed.success) {
        const [issue] = parsed.error.issues;
        throw new DbeditError('invalid', `${issue?.path.at(-1)?.toString() ?? name} is not valid: ${issue?.message}`);
      }
      const handler = this.#answers[name as CallName] as (given: unknown) => unknown;
      return { result: await handler(parsed.data) };
    } catch (error) {
      return { failure: toFailure(error) };
    }
  }

  /** Starts while the page still loads. A file is opened too; a server waits for the page, which may have to sign in. */
  async startEarly(): Promise<void> {
    this.#earlyStart = this.#start();
    const start = await this.#earlyStart.catch(() => null);
    const first = start && firstConnection(start);
    if (first?.file) await this.answer('catalog.read', { connection: first.id });
  }

  /** Keeps what another start of the app was asked to open, until the window takes it. */
  handOver(target: string, shell: Shell): void {
    this.#handedOver.push([target, shell]);
  }

  async close(): Promise<void> {
    await this.#journal.close();
    this.#tasks.cancelAll();
    await Promise.all([this.#quotes.close(), this.#connections.open.closeAll()]);
  }

  readonly #ownAnswers: Omit<Answers, keyof ReturnType<typeof groupCalls> | keyof QuoteCalls['answers']> = {
    'window.start': () => {
      const early = this.#earlyStart;
      this.#earlyStart = null;
      return early ?? this.#start();
    },
    'launch.next': () => {
      const next = this.#handedOver.shift();
      return next ? this.#launchOf(...next) : null;
    },
    'settings.save': (settings) => this.#settings.update(() => settings),
    'files.pick': (request) => this.#host.pickFile?.(request) ?? null,
    'connections.list': () => this.#connections.saved.list(),
    'connections.parse': ({ text }) => parseAddress(text),
    'connections.sample': () => this.#sample(),
    'connections.test': async ({ profile, secrets }) => ({ server: await this.#connections.test(profile, secrets) }),
    'connections.save': ({ profile, secrets, remember }) => {
      this.#connections.save(profile, secrets, remember);
      this.#quotes.reroute();
    },
    'connections.remove': ({ connection }) => {
      this.#connections.remove(connection);
      this.#quotes.reroute();
    },
    'connections.close': ({ connection }) => this.#connections.open.close(connection),
    'connections.trustHost': ({ profile: { ssh }, fingerprint }) =>
      this.#connections.host.knownHosts.trust(ssh?.host ?? '', ssh?.port ?? 22, fingerprint),
    'catalog.describe': async ({ connection, object }) => {
      const database = await this.#connections.open.get(connection);
      return database.use((session) => describeObject(database, session, object));
    },
    'rows.open': async ({ task: id, connection, ...request }) => {
      const task = this.#tasks.start(id);
      try {
        // Set at once, since the first rows may be asked for before this call is answered.
        task.cursor = this.#connections.open
          .operations(connection)
          .then((from) => new Cursor(from, request, task.signal, this.#host.sheetCapacity));
        const cursor = await task.cursor;
        return await cursor.describe();
      } catch (error) {
        this.#tasks.forget(id);
        throw error;
      }
    },
    'rows.next': async ({ task }) => {
      let more = false;
      try {
        const cursor = await this.#tasks.get(task)?.cursor;
        const step = await cursor?.next();
        if (!step) throw cancelled();
        more = step.chunk !== null;
        return step;
      } finally {
        if (!more) this.#tasks.forget(task);
      }
    },
    'rows.asSql': async ({ connection, ...rows }) => insertScript(await this.#connections.open.get(connection), rows),
    'save.preview': ({ task, connection, sets }) =>
      this.#tasks.run(task, async ({ signal }) =>
        (await this.#connections.open.operations(connection)).preview(sets, signal),
      ),
    'save.run': ({ task: id, connection, sets, waits }) =>
      this.#tasks.run(id, async (task) => {
        const onProgress = (fraction: number): void => {
          task.progress = fraction;
        };
        const onWaiting = (): void => {
          task.isWaiting = true;
        };
        return this.#connections.open.holdingEither(connection, (open) =>
          operationsOf(open).save(sets, { signal: task.signal, onProgress, onWaiting: waits ? onWaiting : undefined }),
        );
      }),
    'task.progress': ({ task }) => this.#tasks.get(task)?.progress ?? null,
    'task.isWaiting': ({ task }) => this.#tasks.get(task)?.isWaiting ?? false,
    'task.cancel': ({ task }) => this.#tasks.cancel(task),
    'workbook.read': (request) => {
      const { path, workbook } = readWorkbook(request.path);
      return { path, workbook: this.#connections.reconcile(workbook) };
    },
    'workbook.write': ({ path, workbook, overwrite }) => writeWorkbook(path, workbook, overwrite),
    'journal.append': ({ lease, records }) => this.#journal.append(lease, records),
  };

  #sample(): Outputs['connections.sample'] {
    const profile = ensureSample(this.#host.home, this.#host.sample);
    return { connection: this.#connections.adopt(profile, {}), object: SAMPLE_OBJECT };
  }

  async #start(): Promise<WindowStart> {
    // The window that asked for them is gone.
    this.#tasks.cancelAll();
    this.#quotes.reset();
    const { lease, recovered: found, notices } = await this.#journal.start();
    const recovered = found && { ...found, workbook: this.#connections.reconcile(found.workbook) };
    for (const profile of recovered?.workbook.connections ?? []) this.#connections.revive(profile);
    const launch = await this.#launch(recovered !== null).catch((error: unknown) => {
      notices.push(toFailure(error));
      return null;
    });
    const settings = this.#settings.read();
    this.#connections.saved.list();
    const troubles = [
      this.#settings.trouble,
      this.#connections.saved.trouble,
      this.#approvals.trouble,
      this.#quotes.trouble,
    ].filter((trouble): trouble is Failure => trouble !== null);
    return {
      lease,
      version: this.#host.version,
      engines: [...ENGINE_INFO, ODATA],
      settings,
      systemLocale: this.#host.systemLocale ?? null,
      user: currentUser(),
      canPickFiles: this.#host.pickFile !== undefined,
      canRememberSecrets: this.#host.keychain?.available() ?? false,
      recovered,
      launch,
      notices: [...notices, ...troubles],
    };
  }

  #launchOf(target: string, shell: Shell): Launch {
    if (isWorkbookPath(target)) return { workbook: resolve(shell.folder, target) };
    const { profile, secrets } = this.#connections.resolve(target, shell);
    return { connection: this.#connections.adopt(profile, secrets), object: null };
  }

  /** Only the first window is launched into something; a reloaded page just gets its sheets back. */
  async #launch(hasRecovered: boolean): Promise<Launch | null> {
    if (this.#launched) return null;
    this.#launched = true;
    const { target, home } = this.#host;
    if (target !== undefined) return this.#launchOf(target, ownShell());
    const isFirstStart =
      !hasRecovered && this.#connections.saved.list().length === 0 && !existsSync(sampleProfile(home).file);
    return isFirstStart ? { ...this.#sample(), beside: SAMPLE_TABS } : null;
  }
}
