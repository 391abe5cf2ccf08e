import { existsSync, statSync } from 'node:fs';
import { DbeditError } from '../../../common/errors.ts';
import type { Value } from '../../../common/values/value.ts';
import type { ChildChannel, Endpoint, Origin, RowSink, Session, WriteResult } from '../driver.ts';
import { connectionLost } from '../failures.ts';
import { type Bound, type Sql, separate } from '../sql.ts';
import { statementFailure } from './errors.ts';
import type { WorkerCalls, WorkerReply } from './protocol.ts';
import { columnType, toParameter } from './types.ts';

function fileIdentity(file: string): string | null {
  try {
    const stats = statSync(file);
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : null;
  } catch {
    return null;
  }
}

export class SqliteSession implements Session {
  readonly #child: ChildChannel;
  readonly #file: string;
  readonly #identity: string;
  /** The worker answers in the order that it was asked. */
  readonly #waiting: ((reply: WorkerReply | null) => void)[] = [];
  readonly #exited: Promise<void>;
  #running = true;

  private constructor(child: ChildChannel, file: string, identity: string) {
    this.#child = child;
    this.#file = file;
    this.#identity = identity;
    child.onMessage((reply) => this.#waiting.shift()?.(reply as WorkerReply));
    this.#exited = new Promise((resolve) => {
      child.onExit(() => {
        this.#running = false;
        for (const waiter of this.#waiting.splice(0)) waiter(null);
        resolve();
      });
    });
  }

  static async connect({ profile, launchWorker }: Endpoint): Promise<SqliteSession> {
    const file = profile.file ?? '';
    const identity = fileIdentity(file);
    if (identity === null && existsSync(file)) throw new DbeditError('file', `${file} is not a file. Check the path.`);
    if (identity === null) throw new DbeditError('file', `The file ${file} does not exist. Check the path.`);
    const session = new SqliteSession(launchWorker(), file, identity);
    try {
      await session.#call('open', [file, profile.readOnly ?? false]);
    } catch (error) {
      session.close();
      if (!(error instanceof DbeditError)) throw error;
      throw new DbeditError(error.failure.code, `${file}: ${error.message}`, error.failure);
    }
    return session;
  }

  /** A file that was replaced or deleted is still open here, and a save to it would go nowhere. */
  get alive(): boolean {
    return this.#running && fileIdentity(this.#file) === this.#identity;
  }

  async query(statement: Sql): Promise<Value[][]> {
    return (await this.write(statement)).rows;
  }

  write(statement: Sql): Promise<WriteResult> {
    const { text, bounds } = separate(statement, () => '?');
    return this.#call('run', [text, bounds.map(toParameter)], bounds);
  }

  async stream(statement: Sql, sink: RowSink): Promise<number> {
    const { text, bounds } = separate(statement, () => '?');
    const { count, columns } = await this.#call('start', [text, bounds.map(toParameter)], bounds);
    if (!columns) return count;
    sink.columns(columns.map(({ name, type }) => ({ name, type: columnType(type ?? '') })));
    // Asking one ahead keeps the worker reading while this process passes a chunk on.
    let ahead = this.#call('next', []);
    for (;;) {
      const current = ahead;
      ahead = this.#call('next', []);
      ahead.catch(() => {});
      const chunk = await current;
      if (!chunk) return count;
      await sink.chunk(chunk);
    }
  }

  async origins(select: string): Promise<(Origin | null)[]> {
    const columns = await this.#call('columns', [select]);
    return columns.map(({ table, column }) =>
      table && column ? { table: { schema: null, name: table }, column } : null,
    );
  }

  inTransaction(): Promise<boolean> {
    return this.#call('inTransaction', []);
  }

  abort(): Promise<void> {
    this.#running = false;
    this.#child.kill();
    return this.#exited;
  }

  close(): void {
    if (this.#running) this.#child.send({ call: 'close', inputs: [] });
    this.#running = false;
  }

  async #call<Name extends keyof WorkerCalls>(
    call: Name,
    inputs: Parameters<WorkerCalls[Name]>,
    bounds: Bound[] = [],
  ): Promise<ReturnType<WorkerCalls[Name]>> {
    const reply = await new Promise<WorkerReply | null>((resolve) => {
      if (!this.#running) return resolve(null);
      this.#waiting.push(resolve);
      this.#child.send({ call, inputs });
    });
    if (reply === null) throw connectionLost('The SQLite process ended');
    if ('code' in reply) throw statementFailure(reply.code, reply.message, bounds);
    return reply.result as ReturnType<WorkerCalls[Name]>;
  }
}
