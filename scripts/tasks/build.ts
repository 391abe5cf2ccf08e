import { build, buildNode, buildRenderer } from '../build.ts';
import { usage } from '../system/failure.ts';

export function buildTask(args: string[]): Promise<void> {
  switch (args.join(' ')) {
    case '':
      return build();
    case 'node':
      return buildNode();
    case 'renderer':
      return buildRenderer();
    default:
      throw usage('npm run build [-- node | renderer]');
  }
}
