/** One pooled connection. A batch, its transaction and the cleaning after it go out in one write. */
import pg from 'pg';
import { serialize } from 'pg-protocol';
import type { Endpoint } from '../../driver.ts';
import { connectionLost, messageOf } from '../../failures.ts';
import { type Batch, type Command, type Receiver, Refusal } from '../../publisher.ts';
import { type Client, cancelStatement, openClient } from '../client.ts';
import { statementFailure } from '../errors.ts';
import { RowTap } from '../row-tap.ts';
import { CellReader } from './cells.ts';

export interface Work {
  /** A text is only described. */
  batch: Batch | string;
  receiver: Receiver & { parameters?(types: number[]): void; columns?(fields: pg.FieldDef[]): void };
}

export interface LinkOwner {
  /** The link is clean, and free for other work. */
  ready(link: Link): void;
  lost(link: Link): void;
  /** The work was refused before it began, and needs a fresh connection. */
  returned(work: Work): void;
}

/** DISCARD ALL, but for the prepared statements and their plans. */
const CLEANING = [
  'SET SESSION AUTHORIZATION DEFAULT',
  'RESET ALL',
  'CLOSE ALL',
  'UNLISTEN *',
  'DISCARD TEMP',
  'DISCARD SEQUENCES',
  'SELECT pg_catalog.pg_advisory_unlock_all()',
];
const OWN = ['BEGIN', 'COMMIT', 'ROLLBACK', ...CLEANING];
const MOST_PREPARED = 250;
/** A prepared statement is gone, or its table or function now has other columns. */
const STALE = new Set(['26000', '0A000']);

const EXECUTE = serialize.execute();
const SYNC = serialize.sync();
const ownName = (text: string): string => `o${OWN.indexOf(text)}`;
const own = (...texts: string[]): Buffer =>
  Buffer.concat(texts.flatMap((text) => [serialize.bind({ statement: ownName(text) }), EXECUTE]));
const PREPARE_OWN = Buffer.concat([...OWN.map((text) => serialize.parse({ name: ownName(text), text })), SYNC]);
const BEGIN = own('BEGIN');
const COMMIT = own('COMMIT');
const CLEAN = Buffer.concat([own(...CLEANING), SYNC]);
const COMMIT_AND_CLEAN = Buffer.concat([COMMIT, CLEAN]);
const ROLL_BACK_AND_CLEAN = Buffer.concat([own('ROLLBACK'), CLEAN]);

function contextCommand(context: ReadonlyMap<string, string>): Command {
  const calls = Array.from(context, (_, at) => `pg_catalog.set_config($${2 * at + 1}, $${2 * at + 2}, false)`);
  return { text: `SELECT ${calls.join(', ')}`, values: [...context].flat() };
}

function countOf(tag: string): number {
  const count = Number(tag.slice(tag.lastIndexOf(' ') + 1));
  return Number.isNaN(count) ? -1 : count;
}

export class Link {
  idleSince = 0;
  readonly #client: Client;
  readonly #endpoint: Endpoint;
  readonly #owner: LinkOwner;
  readonly #prepared = new Map<string, string>();
  readonly #cells = new CellReader();
  #names = 0;
  /** The texts and names whose Parse has yet to be answered. */
  #parsing: [string, string][] = [];
  #work: Work | null = null;
  /** Until it has heard the end. */
  #receiver: Work['receiver'] | null = null;
  /** Whether the work has only statements that were prepared before. */
  #reuses = false;
  /** Which of the batch's commands is running; negative during what comes before them. */
  #step = 0;
  #steps = 0;
  #bound = false;
  #atomic = false;
  /** Whether the cleaning has been sent, and will not be skipped. */
  #cleans = true;
  #closed = false;

  private constructor(client: Client, endpoint: Endpoint, owner: LinkOwner) {
    this.#client = client;
    this.#endpoint = endpoint;
    this.#owner = owner;
    const listen = <Message>(name: string, listener: (message: Message) => void): void => {
      client.connection.removeAllListeners(name).on(name, (message: Message) => this.#closed || listener(message));
    };
    listen('parseComplete', () => {
      const [text = '', name] = this.#parsing.shift() ?? [];
      if (name) this.#prepared.set(text, name);
    });
    listen('bindComplete', () => {
      this.#bound = true;
    });
    listen<{ text: string }>('commandComplete', ({ text }) => this.#completed(text));
    listen('emptyQuery', () => this.#completed('EMPTY'));
    listen<{ dataTypeIDs: number[] }>('parameterDescription', (m) => this.#receiver?.parameters?.(m.dataTypeIDs));
    listen<{ fields: pg.FieldDef[] }>('rowDescription', ({ fields }) => this.#receiver?.columns?.(fields));
    listen<{ message: string }>('notice', ({ message }) => this.#receiver?.notice?.(message));
    listen<Error>('errorMessage', (error) => this.#refused(error));
    listen<{ status: string }>('readyForQuery', ({ status }) => this.#synced(status));
    const broke = (error?: Error): void => this.close(connectionLost(error && messageOf(error)));
    client.on('error', broke).on('end', broke);
    const { stream } = client.connection;
    new RowTap(stream).onRow = (bytes, start) => {
      try {
        if (this.#step >= 0) this.#receiver?.row(this.#cells.read(bytes, start));
      } catch (error) {
        // Such as a value too long for a string, which must not end the process.
        void this.abort(new Error(messageOf(error)));
      }
    };
    stream.write(PREPARE_OWN);
  }

  /** The owner hears when it is ready. */
  static async open(endpoint: Endpoint, settings: Record<string, string>, owner: LinkOwner): Promise<Link> {
    return new Link(await openClient(endpoint, settings), endpoint, owner);
  }

  send(work: Work): void {
    const { batch, receiver } = work;
    this.#work = work;
    this.#receiver = receiver;
    this.#parsing = [];
    this.#bound = false;
    this.#step = 0;
    this.#atomic = typeof batch !== 'string' && batch.atomic;
    this.#cleans = this.#atomic;
    const parts: Buffer[] = [];
    if (typeof batch === 'string') {
      parts.push(serialize.parse({ text: batch }), serialize.describe({ type: 'S' }), SYNC);
    } else {
      const { commands, context, atomic } = batch;
      const sets = context !== undefined && context.size > 0;
      if (atomic || sets) parts.push(BEGIN);
      if (sets) this.#add(parts, contextCommand(context));
      if (sets && !atomic) parts.push(COMMIT);
      this.#step = sets ? (atomic ? -2 : -3) : atomic ? -1 : 0;
      this.#steps = commands.length;
      for (const command of commands) this.#add(parts, command);
      parts.push(atomic ? COMMIT_AND_CLEAN : SYNC);
    }
    this.#reuses = this.#parsing.length === 0;
    // A write wakes the database, which takes the processor from the requests that have yet to be read in this turn.
    const { stream } = this.#client.connection;
    stream.cork();
    stream.write(Buffer.concat(parts));
    setImmediate(() => stream.uncork());
  }

  pause(): void {
    this.#client.connection.stream.pause();
  }

  resume(): void {
    this.#client.connection.stream.resume();
  }

  serves({ receiver }: Work): boolean {
    return this.#receiver === receiver;
  }

  /** Stops any running statement, and ends the connection. The receiver hears of it only with a reason. */
  async abort(reason?: Error): Promise<void> {
    const running = this.#receiver !== null;
    if (!reason) this.#receiver = null;
    if (running) this.#client.connection.stream.destroy();
    this.close(reason);
    if (running) await cancelStatement(this.#client, this.#endpoint);
  }

  close(reason?: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#client.end().catch(() => {});
    this.#end(reason ?? connectionLost());
    this.resume();
    this.#owner.lost(this);
  }

  #add(parts: Buffer[], { text, values }: Command): void {
    let statement = this.#prepared.get(text);
    if (statement === undefined) {
      statement = this.#prepared.size < MOST_PREPARED ? `s${this.#names++}` : '';
      this.#parsing.push([text, statement]);
      parts.push(serialize.parse({ name: statement, text }));
    }
    parts.push(serialize.bind({ statement, values }), EXECUTE);
  }

  #completed(tag: string): void {
    if (!this.#receiver) return;
    const step = this.#step++;
    this.#bound = false;
    if (step === this.#steps && this.#atomic) this.#end();
    else if (step >= 0) this.#receiver.complete(countOf(tag));
  }

  #end(error?: Error): void {
    const receiver = this.#receiver;
    if (!receiver) return;
    this.#receiver = null;
    this.resume();
    receiver.end(error);
  }

  #refused(error: Error): void {
    const failure = statementFailure(error, []);
    // With no receiver, it was the cleaning that failed.
    if (!this.#receiver || !(error instanceof pg.DatabaseError) || failure.failure.code === 'disconnected') {
      this.close(failure);
      return;
    }
    const refusal = Object.assign(new Refusal(error.message), { code: error.code ?? '', column: error.column });
    if (error.position) refusal.position = Number(error.position);
    const value = this.#bound ? undefined : /^[^$\n]*\$(\d+)(?: = .*)?$/m.exec(error.where ?? '')?.[1];
    if (value && this.#step >= 0) refusal.unreadable = { command: this.#step, value: Number(value) - 1 };
    this.#cleans = false;
    if (!STALE.has(refusal.code) || this.#bound) {
      this.#end(refusal);
      return;
    }
    const unbegun = this.#atomic && this.#reuses && this.#step <= 0 ? this.#work : null;
    if (unbegun) this.#receiver = null;
    this.close(refusal);
    if (unbegun) this.#owner.returned(unbegun);
  }

  #synced(status: string): void {
    const idle = status === 'I';
    if (this.#cleans && !idle) this.close();
    else if (this.#cleans) {
      this.#work = null;
      this.#cells.clear();
      this.#owner.ready(this);
    } else {
      this.#cleans = true;
      this.#client.connection.stream.write(idle ? CLEAN : ROLL_BACK_AND_CLEAN);
      this.#end(idle ? undefined : leftOpen());
    }
  }
}

function leftOpen(): Refusal {
  return Object.assign(new Refusal('A transaction was left open, and has been rolled back.'), { code: '25001' });
}
