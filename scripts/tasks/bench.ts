import { runWithDisplay } from '../system/display.ts';
import { inRoot } from '../system/paths.ts';
import { withTestBed } from '../test-bed.ts';

export function benchTask(args: string[]): Promise<void> {
  return withTestBed((env) => runWithDisplay([process.execPath, inRoot('bench', 'main.ts'), ...args], env));
}
