/**
 * Work that may be long. It yields every few milliseconds, with its progress from 0 to 1 where it knows that,
 * so that a runner can let the window paint, or stop it. A promise that it yields has to be waited for.
 */
export type Job<Result = void> = Generator<number | undefined | Promise<unknown>, Result, undefined>;

export function finish<Result>(job: Job<Result>): Result {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    if (typeof step.value === 'object') throw new Error('This job has to wait, and so needs a runner.');
  }
}
