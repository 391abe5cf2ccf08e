import { existsSync, readdirSync } from 'node:fs';
import { Failure } from '../system/failure.ts';
import { inRoot, root } from '../system/paths.ts';
import { exitStatus, tool } from '../system/run.ts';

/** Checks every top-level folder that has a tsconfig.json, so that a new layer cannot be forgotten. */
export async function typecheckTask(): Promise<void> {
  const projects = ['.', ...readdirSync(root)].filter((folder) => existsSync(inRoot(folder, 'tsconfig.json')));
  const failed: string[] = [];
  for (const project of projects) {
    if ((await exitStatus(tool('typescript', 'tsc', '-p', project))) !== 0) failed.push(project);
  }
  if (failed.length > 0) throw new Failure(`Type errors in: ${failed.join(', ')}`);
}
