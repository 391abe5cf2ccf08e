/** SQLite's own process: the library blocks and cannot be interrupted, so cancelling means ending this. */
import { Worker } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import { realText } from '../../../common/values/decimal-text.ts';
import type { Value } from '../../../common/values/value.ts';
import { BytePacker, ColumnBytes } from '../byte-packer.ts';
import { pack, type Stored } from './pack.ts';
import type { Parameter, WorkerCalls, WorkerReply, WorkerRequest } from './protocol.ts';

type Statement = Sqlite.Statement<unknown[], Stored[]>;

const BUSY_TIMEOUT_MS = 15_000;

let database: Sqlite.Database | null = null;
let cursor: { rows: Iterator<Stored[]>; packer: BytePacker } | null = null;

function toValues(stored: Stored[]): Value[] {
  const row = stored as Value[];
  for (let index = 0; index < stored.length; index++) {
    const cell = stored[index];
    if (typeof cell === 'bigint') row[index] = cell.toString();
    else if (typeof cell === 'number') row[index] = realText(cell);
    else if (cell instanceof Buffer) row[index] = { hex: cell.toString('hex') };
  }
  return row;
}

function toStored(parameters: Parameter[]): Stored[] {
  return parameters.map((value) =>
    typeof value === 'object' && value !== null ? Buffer.from(value.hex, 'hex') : value,
  );
}

function prepare(text: string): Statement {
  if (!database) throw new Error('No file is open.');
  return database.prepare(text);
}

/** SQLite's own functions know only ASCII. A letter stays one letter, as on the other engines: ß is not SS. */
function recasing(recase: (letter: string) => string): (text: unknown) => unknown {
  const one = (letter: string): string => (recase(letter).length === letter.length ? recase(letter) : letter);
  return (text) => (typeof text === 'string' ? text.replace(/\p{L}/gu, one) : text);
}

const toLower = recasing((letter) => letter.toLowerCase());
const toUpper = recasing((letter) => letter.toUpperCase());

const totalChanges = (): Stored | undefined => prepare('SELECT total_changes()').raw().get()?.[0];

const calls: WorkerCalls = {
  open(file, readonly) {
    database = new Sqlite(file, { fileMustExist: true, readonly, timeout: BUSY_TIMEOUT_MS }).defaultSafeIntegers();
    database.pragma('foreign_keys = ON');
    database.function('dbedit_lower', toLower).function('dbedit_upper', toUpper);
    // Opening reads nothing; this is what finds out that the file is no database.
    database.pragma('schema_version');
    return null;
  },
  run(text, parameters) {
    const statement = prepare(text);
    if (!statement.reader) return { count: statement.run(toStored(parameters)).changes, rows: [] };
    const before = statement.readonly ? null : totalChanges();
    const rows = statement.raw().all(toStored(parameters)).map(toValues);
    // A view returns its row even where its trigger wrote nothing.
    return { count: before !== null && before === totalChanges() ? 0 : rows.length, rows };
  },
  start(text, parameters) {
    const statement = prepare(text);
    if (!statement.reader) {
      const before = totalChanges();
      const { changes } = statement.run(toStored(parameters));
      // What a view's trigger writes is counted only in the total.
      return { count: changes || Number(totalChanges()) - Number(before), columns: null };
    }
    const columns = statement.columns();
    const packer = new BytePacker(columns.map(() => new ColumnBytes('text')));
    cursor = { rows: statement.raw().iterate(toStored(parameters)), packer };
    return { count: 0, columns };
  },
  next() {
    if (!cursor) return null;
    const { rows, packer } = cursor;
    for (let step = rows.next(); !step.done; step = rows.next()) {
      const chunk = pack(packer, step.value);
      if (chunk) return chunk;
    }
    cursor = null;
    return packer.flush();
  },
  columns: (text) => prepare(text).columns(),
  inTransaction: () => database?.inTransaction ?? false,
  close() {
    cursor?.rows.return?.();
    database?.close();
    return process.exit(0);
  },
};

function answer({ call, inputs }: WorkerRequest): WorkerReply {
  try {
    return { result: (calls[call] as (...given: unknown[]) => unknown)(...inputs) };
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return { code, message };
  }
}

/** Present in Electron's utility process; a forked one has `process.send`. */
interface ParentPort {
  on(event: 'message', listener: (message: { data: WorkerRequest }) => void): void;
  postMessage(reply: WorkerReply): void;
}

const { parentPort } = process as unknown as { parentPort?: ParentPort };
if (parentPort) {
  parentPort.on('message', ({ data }) => parentPort.postMessage(answer(data)));
} else {
  // A long reply leaves in pieces, and only while this thread is idle, so the next request waits until it has gone.
  let sent: Promise<unknown> = Promise.resolve();
  process.on('message', (request: WorkerRequest) => {
    sent = sent.then(() => new Promise((done) => process.send?.(answer(request), undefined, {}, done)));
  });
  process.on('disconnect', calls.close);
  // A running query keeps this thread from hearing of that, so another watches for the parent's death.
  const watch = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 500)`;
  new Worker(watch, { eval: true }).unref();
  // Ctrl+C reaches the whole process group, and the parent decides what it means.
  process.on('SIGINT', () => {});
}
