import type { Context } from './port.ts';
import { SidePort } from './side-port.ts';

/** IQFeed allows 50 history requests a second. */
const PAUSE_MS = 25;
export const MAX_ROWS = 200_000;

export interface Question {
  command(id: string): string;
  /** Each row is without its request's id and its type. */
  answered(rows: string[][]): void;
  /** If it was the port that failed, the question is put again, and may yet be answered. */
  failed(reason: string): void;
}

/** History and chains: one question at a time, in the order asked. */
export class Lookup {
  readonly #context: Context;
  readonly #port: SidePort;
  readonly #queue = new Set<Question>();
  #current: { id: string; question: Question; rows: string[][] } | null = null;
  #pause: NodeJS.Timeout | undefined;
  #asked = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#port = new SidePort(context, 'lookup', {
      ready: () => this.#next(),
      line: (parts) => this.#read(parts),
      failed: (reason) => {
        this.#current = null;
        // Sent to the back, so that a question that is never answered does not hold up the others for good.
        const [first] = this.#queue;
        if (first && this.#queue.delete(first)) this.#queue.add(first);
        for (const question of [...this.#queue]) question.failed(reason);
      },
    });
  }

  /** Returns what withdraws the question. */
  ask(question: Question): () => void {
    this.#queue.add(question);
    this.#port.open();
    if (this.#port.failure) question.failed(this.#port.failure);
    this.#next();
    return () => {
      if (this.#queue.delete(question)) this.#next();
    };
  }

  close(): void {
    clearTimeout(this.#pause);
    this.#queue.clear();
    this.#port.close();
  }

  #next(): void {
    if (this.#current || this.#pause) return;
    const [question] = this.#queue;
    if (!question) this.#port.close();
    else if (this.#port.ready) {
      this.#asked += 1;
      this.#current = { id: `R${this.#asked}`, question, rows: [] };
      this.#port.send(question.command(this.#current.id));
    }
  }

  #read([id, type, ...values]: string[]): void {
    const current = this.#current;
    // A command that IQFeed cannot parse is refused without its id.
    if (id === 'E') this.#finish(`IQFeed refused the request: ${type?.slice(0, 200)}`);
    else if (!current || id !== current.id) {
      if (id !== 'S' && id !== '!ENDMSG!' && type !== '!ENDMSG!') {
        this.#context.malformed('A lookup line answers no request.');
      }
    } else if (type === '!ENDMSG!' || (type === 'E' && values[0] === '!NO_DATA!')) this.#finish(null);
    else if (type === 'E') this.#finish(`IQFeed refused the request: ${values[0]?.slice(0, 200)}`);
    else if (type !== 'LH' && type !== 'LC') this.#context.malformed('A lookup line is of no known type.');
    else if (current.rows.length < MAX_ROWS) current.rows.push(values);
  }

  #finish(problem: string | null): void {
    if (!this.#current) return;
    const { question, rows } = this.#current;
    this.#current = null;
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.#next();
    }, PAUSE_MS);
    if (!this.#queue.delete(question)) return;
    if (problem) question.failed(problem);
    else question.answered(rows);
  }
}
