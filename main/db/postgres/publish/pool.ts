import type { Endpoint } from '../../driver.ts';
import { connectionLost } from '../../failures.ts';
import type { Run } from '../../publisher.ts';
import { Link, type LinkOwner, type Work } from './link.ts';

/** A connection that has been quiet for longer may have been cut without a word, and is asked first. */
const TRUSTED_IDLE_MS = 5000;
const PING_TIMEOUT_MS = 3000;
const LONGEST_IDLE_MS = 300_000;
const PAUSE_AFTER_REFUSAL_MS = 1000;

class Job implements Run, Work {
  readonly batch: Work['batch'];
  readonly receiver: Work['receiver'];
  link: Link | null = null;
  readonly #withdraw: (job: Job) => void;

  constructor({ batch, receiver }: Work, withdraw: (job: Job) => void) {
    this.batch = batch;
    this.receiver = receiver;
    this.#withdraw = withdraw;
  }

  get started(): boolean {
    return this.link !== null;
  }

  /** The link, until it has gone on to other work. */
  get #held(): Link | undefined {
    return this.link?.serves(this) ? this.link : undefined;
  }

  pause(): void {
    this.#held?.pause();
  }

  resume(): void {
    this.#held?.resume();
  }

  cancel(): void {
    this.#withdraw(this);
    void this.#held?.abort();
  }
}

/** Opens connections as they are needed, up to its size. Work that may have begun is never sent again. */
export class Pool {
  readonly #endpoint: Endpoint;
  readonly #settings: Record<string, string>;
  readonly #size: number;
  readonly #links = new Set<Link>();
  /** Those that are being prepared or pinged, and will take work soon. */
  readonly #coming = new Set<Link>();
  readonly #waiting = new Set<Job>();
  readonly #sweeper = setInterval(() => this.#sweep(), LONGEST_IDLE_MS / 5).unref();
  #idle: Link[] = [];
  #opening = 0;
  #refusedAt = 0;
  #closed = false;

  readonly #withdraw = (job: Job): void => void this.#waiting.delete(job);

  readonly #owner: LinkOwner = {
    ready: (link) => {
      this.#coming.delete(link);
      link.idleSince = Date.now();
      this.#idle.push(link);
      this.#dispatch();
    },
    returned: (work) => {
      if (work instanceof Job) this.#enqueue(work);
    },
    lost: (link) => {
      this.#links.delete(link);
      // One that never worked would be followed by another like it, without end.
      if (this.#coming.delete(link) && link.idleSince === 0) this.#failed(connectionLost());
      this.#idle = this.#idle.filter((other) => other !== link);
      this.#dispatch();
    },
  };

  constructor(endpoint: Endpoint, settings: Record<string, string>, size: number) {
    this.#endpoint = endpoint;
    this.#settings = settings;
    this.#size = size;
  }

  run(work: Work): Run {
    const job = new Job(work, this.#withdraw);
    this.#enqueue(job);
    return job;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    this.#failWaiting(connectionLost());
    await Promise.all([...this.#links].map((link) => link.abort(connectionLost())));
  }

  #enqueue(job: Job): void {
    job.link = null;
    this.#waiting.add(job);
    if (this.#closed) queueMicrotask(() => this.#failWaiting(connectionLost()));
    else this.#dispatch();
  }

  #dispatch(): void {
    for (const job of this.#waiting) {
      const link = this.#idle.at(-1);
      if (!link || Date.now() - link.idleSince > TRUSTED_IDLE_MS) break;
      this.#idle.pop();
      this.#waiting.delete(job);
      job.link = link;
      link.send(job);
    }
    if (this.#waiting.size === 0) return;
    // All at once, since each that is dead takes the whole timeout to show it.
    for (const link of this.#idle.splice(0)) this.#ping(link);
    if (this.#links.size > 0 && Date.now() - this.#refusedAt < PAUSE_AFTER_REFUSAL_MS) return;
    while (this.#waiting.size > this.#opening + this.#coming.size && this.#links.size + this.#opening < this.#size)
      this.#open();
  }

  #open(): void {
    this.#opening++;
    Link.open(this.#endpoint, this.#settings, this.#owner).then(
      (link) => {
        this.#opening--;
        this.#links.add(link);
        this.#coming.add(link);
        if (this.#closed) link.close();
      },
      (error: Error) => {
        this.#opening--;
        this.#failed(error);
      },
    );
  }

  /** A server that is only full still answers on the connections that it has. */
  #failed(error: Error): void {
    this.#refusedAt = Date.now();
    if (this.#links.size + this.#opening === 0) this.#failWaiting(error);
  }

  #failWaiting(error: Error): void {
    const jobs = [...this.#waiting];
    this.#waiting.clear();
    for (const job of jobs) job.receiver.end(error);
  }

  #ping(link: Link): void {
    this.#coming.add(link);
    const timer = setTimeout(() => void link.abort(), PING_TIMEOUT_MS);
    const end = (): void => clearTimeout(timer);
    link.send({ batch: { commands: [], atomic: true }, receiver: { row() {}, complete() {}, end } });
  }

  #sweep(): void {
    for (const link of this.#idle) if (Date.now() - link.idleSince > LONGEST_IDLE_MS) link.close();
  }
}
