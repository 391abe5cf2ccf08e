import type { Cursor } from './query/cursor.ts';

export interface Task {
  signal: AbortSignal;
  progress: number | null;
  /** A save has lost the server after COMMIT, and waits for it to come back. */
  isWaiting?: boolean;
  cursor?: Promise<Cursor>;
}

/** Long work that a window can follow and cancel by the id it chose. */
export class Tasks {
  readonly #running = new Map<string, { task: Task; controller: AbortController }>();

  start(id: string): Task {
    const controller = new AbortController();
    const task = { signal: controller.signal, progress: null };
    this.#running.set(id, { task, controller });
    return task;
  }

  async run<T>(id: string, work: (task: Task) => Promise<T>): Promise<T> {
    try {
      return await work(this.start(id));
    } finally {
      this.forget(id);
    }
  }

  get(id: string): Task | undefined {
    return this.#running.get(id)?.task;
  }

  forget(id: string): void {
    this.#running.delete(id);
  }

  cancel(id: string): void {
    this.#running.get(id)?.controller.abort();
    this.forget(id);
  }

  cancelAll(): void {
    for (const id of this.#running.keys()) this.cancel(id);
  }
}
