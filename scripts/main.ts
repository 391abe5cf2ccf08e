import { Failure, usage } from './system/failure.ts';
import { forwardSignals } from './system/run.ts';
import { buildTask } from './tasks/build.ts';
import { typecheckTask } from './tasks/typecheck.ts';

const tasks = new Map<string, (args: string[]) => Promise<void>>([
  ['build', buildTask],
  ['typecheck', typecheckTask],
]);

forwardSignals();
try {
  const [name = '', ...args] = process.argv.slice(2);
  const task = tasks.get(name);
  if (!task) throw usage(`node scripts/bootstrap/main.js ${[...tasks.keys()].join(' | ')}`);
  await task(args);
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  console.error(error.message);
  process.exitCode = error.status;
}
