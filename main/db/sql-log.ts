import { toFailure } from '../../common/errors.ts';
import type { LogEntry } from '../../common/setup.ts';
import type { Dialect, Session } from './driver.ts';
import type { Sql } from './sql.ts';

const MOST_ENTRIES = 500;
const MOST_CHARACTERS = 4000;
const SECRET = /\b(password|identified\b[^']*?(?:by|as|using))(\s*\(?\s*=?\s*E?)'(?:[^']|'')*'?/gi;

/** The latest statements sent to one database. It lives in memory only. */
export class SqlLog {
  readonly entries: LogEntry[] = [];
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** The session, with its statements noted here. */
  watch(session: Session): Session {
    const copy = session.copy?.bind(session);
    return {
      get alive() {
        return session.alive;
      },
      unlogged: session,
      query: (statement) => this.#note(statement, session.query(statement)),
      write: (statement) => this.#note(statement, session.write(statement)),
      stream: (statement, sink, options) => this.#note(statement, session.stream(statement, sink, options)),
      copy: copy && ((statement, rows) => this.#note([statement], copy(statement, rows))),
      origins: (select) => session.origins(select),
      inTransaction: () => session.inTransaction(),
      abort: () => session.abort(),
      close: () => session.close(),
    };
  }

  async #note<T>(statement: Sql, running: Promise<T>): Promise<T> {
    const entry: LogEntry = { at: Date.now(), sql: this.#textOf(statement), milliseconds: null };
    if (this.entries.push(entry) > MOST_ENTRIES) this.entries.shift();
    try {
      return await running;
    } catch (error) {
      entry.error = toFailure(error).message;
      throw error;
    } finally {
      entry.milliseconds = Date.now() - entry.at;
    }
  }

  #textOf(statement: Sql): string {
    let text = '';
    for (const part of statement) {
      if (text.length > MOST_CHARACTERS) break;
      if (typeof part === 'string') text += part.slice(0, MOST_CHARACTERS + 1);
      else if (part.value === null) text += 'NULL';
      else if ((typeof part.value === 'string' ? part.value : part.value.hex).length > MOST_CHARACTERS) text += "'…'";
      else text += this.#dialect.literal(part);
    }
    const masked = text.replace(SECRET, "$1$2'***'");
    return masked.length > MOST_CHARACTERS ? `${masked.slice(0, MOST_CHARACTERS)}…` : masked;
  }
}
