import { generateFiles } from '../../server/sql-comments/files.ts';
import { tell } from '../exit.ts';

export interface OpenApiOptions {
  out: string;
}

export function openapi(paths: string[], { out }: OpenApiOptions): void {
  const { changed, warnings } = generateFiles(paths, out);
  for (const warning of warnings) tell(`Warning: ${warning}`);
  tell(changed.length === 0 ? 'Everything is up to date.' : changed.map((path) => `Wrote ${path}`).join('\n'));
}
