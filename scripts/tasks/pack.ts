import { build } from '../build.ts';
import { packDirectory } from '../pack.ts';

export async function packTask(): Promise<void> {
  await build();
  console.log(await packDirectory());
}
