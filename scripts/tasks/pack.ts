import { build } from '../build.ts';
import { electronBuilder, packLinuxFolder } from '../pack/app.ts';
import { packDeb, packTar } from '../pack/linux.ts';

export async function packTask([what]: string[]): Promise<void> {
  const installers = what === 'installers';
  await build();
  if (process.platform !== 'linux') return electronBuilder(...(installers ? [] : ['--dir']));
  const app = await packLinuxFolder();
  for (const path of installers ? [await packDeb(app), await packTar(app)] : [`${app.folder}/dbedit`])
    console.log(path);
}
