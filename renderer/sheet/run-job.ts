import { cancelled } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';

const SLICE_MS = 16;

/** Lets input and painting in. A timer would do, but browsers stretch those to 4 ms, or a second when hidden. */
export function breathe(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export interface JobControl {
  signal?: AbortSignal;
  /** A label takes the place of the work's own. */
  onProgress?: (fraction: number | null, label?: string) => void;
}

function unlessAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(cancelled());
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

/** Runs a job in slices. The first runs before this returns, so that small work takes effect at once. */
export async function runJob<Result>(job: Job<Result>, { signal, onProgress }: JobControl = {}): Promise<Result> {
  if (signal?.aborted) throw cancelled();
  let deadline = performance.now() + SLICE_MS;
  for (let steps = 0; ; steps++) {
    const step = job.next();
    if (step.done) return step.value;
    if (typeof step.value === 'object') {
      await unlessAborted(step.value, signal);
      continue;
    }
    // However slow the machine, a one-cell edit is never split.
    if (steps < 1 || performance.now() < deadline) continue;
    if (step.value !== undefined) onProgress?.(step.value);
    await breathe();
    if (signal?.aborted) throw cancelled();
    deadline = performance.now() + SLICE_MS;
  }
}
