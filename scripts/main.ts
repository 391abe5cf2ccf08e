import { Failure, usage } from './system/failure.ts';
import { forwardSignals } from './system/run.ts';

type Task = (args: string[]) => Promise<void>;

/** Loaded on demand, so that `npm start` does not wait for the database drivers that the tests' set-up uses. */
const tasks = new Map<string, () => Promise<Task>>([
  ['start', async () => (await import('./tasks/start.ts')).startTask],
  ['build', async () => (await import('./tasks/build.ts')).buildTask],
  ['test', async () => (await import('./tasks/test.ts')).testTask],
  ['bench', async () => (await import('./tasks/bench.ts')).benchTask],
  ['typecheck', async () => (await import('./tasks/typecheck.ts')).typecheckTask],
  ['pack', async () => (await import('./tasks/pack.ts')).packTask],
]);

forwardSignals();
try {
  const [name = '', ...args] = process.argv.slice(2);
  const task = await tasks.get(name)?.();
  if (!task) throw usage(`node scripts/bootstrap/main.js ${[...tasks.keys()].join(' | ')}`);
  await task(args);
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  console.error(error.message);
  process.exitCode = error.status;
}
