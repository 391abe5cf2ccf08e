import { readText } from '../../main/storage/files.ts';
import { generateFiles } from '../../server/sql-comments/files.ts';
import { dbeditTarget, POSTGREST, type Target } from '../../server/sql-comments/targets.ts';
import { EXIT, Exit, tell } from '../exit.ts';

export interface OpenApiOptions {
  out: string;
  target: 'postgrest' | 'dbedit';
  config?: string;
}

const warn = (text: string): void => tell(`Warning: ${text}`);

async function targetOf({ target, config }: OpenApiOptions): Promise<Target> {
  if (target === 'postgrest') {
    if (config !== undefined) throw new Exit(EXIT.usage, '--config is for --target dbedit.');
    return POSTGREST;
  }
  const { parseSettings } = await import('../../server/settings/read.ts');
  const source = config === undefined ? '' : readText(config);
  return dbeditTarget(parseSettings(source, config ?? '', process.env, { info: tell, warn, error: tell }));
}

export async function openapi(paths: string[], options: OpenApiOptions): Promise<void> {
  const { changed, warnings } = generateFiles(paths, options.out, await targetOf(options));
  for (const warning of warnings) warn(warning);
  tell(changed.length === 0 ? 'Everything is up to date.' : changed.map((path) => `Wrote ${path}`).join('\n'));
}
