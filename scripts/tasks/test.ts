import { runWithDisplay } from '../system/display.ts';
import { usage } from '../system/failure.ts';
import { run, tool } from '../system/run.ts';
import { withTestBed } from '../test-bed.ts';

export async function testTask([half, ...filter]: string[]): Promise<void> {
  if (half !== undefined && half !== 'unit' && half !== 'window') {
    throw usage('npm test [-- unit [FILTER] | window [FILTER]]');
  }
  await withTestBed(async (env) => {
    if (half !== 'window') await run(tool('vitest', 'vitest', 'run', ...filter), { env });
    if (half !== 'unit') await runWithDisplay(tool('@playwright/test', 'playwright', 'test', ...filter), env);
  });
}
