import type { OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Batch, Cells, Publisher, Receiver, Run } from '../../../main/db/publisher.ts';
import { Problem } from '../../problem.ts';
import type { Answer, Incoming } from '../feature.ts';
import type { Statement } from '../operation.ts';
import type { Failures } from './failures.ts';
import type { Renderer, Rendering, Sink } from './renderers.ts';

/** An answer up to this long is sent whole, and so only after its commit. */
const PIECE_LENGTH = 65_536;
/** Most calls have ended by then, and are spared the cost of a signal. */
const WATCH_AFTER_MS = 50;

export interface Order {
  publisher: Publisher;
  batch: Batch;
  statements: Statement[];
  rendering: Rendering;
  /** Beside the rendering's own, and before them. */
  headers?: OutgoingHttpHeaders;
  isSet: boolean;
  /** The longest wait, for the database or for the client to read on; 0 for no limit. */
  timeout: number;
  failures: Failures;
  notice?(message: string): void;
  request?: Pick<Incoming, 'signal'>;
}

/** Carries one call's rows from the database to the client, at the pace of the slower. */
class Delivery implements Receiver, Sink {
  readonly #order: Order;
  readonly #resolve: (answer: Answer) => void;
  readonly #reject: (problem: Problem) => void;
  readonly #renderer: Renderer;
  readonly #run: Run;
  #timer: NodeJS.Timeout | undefined;
  #signal: AbortSignal | undefined;
  #pending: string | Buffer = '';
  #stream: Readable | undefined;
  #status = 200;
  #rows = 0;
  #ending = false;
  #over = false;

  constructor(order: Order, resolve: (answer: Answer) => void, reject: (problem: Problem) => void) {
    this.#order = order;
    this.#resolve = resolve;
    this.#reject = reject;
    this.#ending = true;
    this.#renderer = order.rendering(this);
    this.#ending = false;
    this.#run = order.publisher.run(order.batch, this);
    this.#timer = setTimeout(() => this.#watch(), Math.min(WATCH_AFTER_MS, order.timeout || WATCH_AFTER_MS));
  }

  row(cells: Cells): void {
    this.#rows++;
    try {
      this.#renderer.row(cells);
    } catch (error) {
      this.#fail(error);
    }
  }

  complete(count: number): void {
    this.#renderer.complete?.(count);
  }

  notice(message: string): void {
    this.#order.notice?.(message);
  }

  end(error?: Error): void {
    this.#ending = true;
    try {
      if (error) throw error;
      const rest = this.#renderer.end?.();
      if (rest)
        rest.then(
          () => this.#finish(),
          (failure) => this.#fail(failure),
        );
      else this.#finish();
    } catch (failure) {
      this.#fail(failure);
    }
  }

  write(piece: string | Buffer): void {
    const pending = this.#pending;
    if (typeof piece === 'string' && typeof pending === 'string') this.#pending = pending + piece;
    else this.#pending = pending.length === 0 ? piece : Buffer.concat([Buffer.from(pending), Buffer.from(piece)]);
    if (this.#pending.length < PIECE_LENGTH || this.#ending) return;
    const full = this.#pending;
    this.#pending = '';
    if (!(this.#stream ?? this.#startStream()).push(full)) this.#run.pause();
    if (this.#signal) this.#timer?.refresh();
  }

  noContent(): void {
    this.#status = 204;
  }

  #answer(body: Answer['body']): void {
    const headers = { ...(this.#status === 204 ? undefined : this.#renderer.headers), ...this.#order.headers };
    this.#resolve({ status: this.#status, headers, body, rows: this.#order.isSet ? () => this.#rows : undefined });
  }

  #startStream(): Readable {
    this.#stream = new Readable({
      highWaterMark: PIECE_LENGTH,
      read: () => this.#run.resume(),
      destroy: (error, done) => {
        this.#stop();
        done(error);
      },
    });
    // It may fail before its reader has begun to listen, who then finds it destroyed.
    this.#stream.on('error', () => {});
    this.#answer(this.#stream);
    return this.#stream;
  }

  #finish(): void {
    if (!this.#stop()) return;
    if (!this.#stream) this.#answer(this.#status === 204 ? null : this.#pending);
    else {
      if (this.#pending.length > 0) this.#stream.push(this.#pending);
      this.#stream.push(null);
    }
  }

  #fail(error: unknown): void {
    if (!this.#stop()) return;
    const problem = this.#order.failures.of(error, this.#order.statements);
    if (this.#stream) this.#stream.destroy(problem);
    else this.#reject(problem);
  }

  /** False if it had stopped already. */
  #stop(): boolean {
    if (this.#over) return false;
    this.#over = true;
    clearTimeout(this.#timer);
    this.#signal?.removeEventListener('abort', this);
    this.#run.cancel();
    return true;
  }

  /** The client has gone. */
  handleEvent(): void {
    this.#fail(new Problem(499, 'Client Closed Request'));
  }

  #watch(): void {
    const { request, timeout, failures } = this.#order;
    const expire = (): void => this.#fail(failures.timedOut(this.#run.started));
    this.#timer = timeout > 0 ? setTimeout(expire, Math.max(0, timeout - WATCH_AFTER_MS)) : undefined;
    this.#signal = request?.signal();
    if (this.#signal?.aborted) this.handleEvent();
    else this.#signal?.addEventListener('abort', this);
  }
}

export function deliver(order: Order): Promise<Answer> {
  return new Promise((resolve, reject) => new Delivery(order, resolve, reject));
}
