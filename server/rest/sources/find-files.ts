import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import picomatch from 'picomatch';

/** In a pattern without `**`, a `*` crosses folders too. */
function matcherOf(pattern: string): (path: string) => boolean {
  return picomatch(pattern, { bash: !pattern.includes('**') });
}

function* filesUnder(root: string, folder: string): Generator<string> {
  const entries = readdirSync(join(root, folder), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  for (const entry of entries) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const path = folder + entry.name;
    if (entry.isDirectory()) yield* filesUnder(root, `${path}/`);
    else if (statSync(join(root, path), { throwIfNoEntry: false })?.isFile()) yield path;
  }
}

/** The paths that match, as the pattern writes them. A relative one starts from `folder`. */
export function findFiles(pattern: string, skip: string, folder: string): string[] {
  const tidy = (glob: string): string => glob.replaceAll('\\', '/').replace(/^\.\//, '');
  const [, base = '', rest = ''] = /^((?:[^*?/]*\/)*)(.*)$/.exec(tidy(pattern)) ?? [];
  const root = resolve(folder, base);
  if (rest === '' || !statSync(root, { throwIfNoEntry: false })?.isDirectory()) return [];
  const skipped = skip === '' ? () => false : matcherOf(tidy(skip));
  const matches = matcherOf(rest);
  return [...filesUnder(root, '')]
    .filter((path) => matches(path) && !skipped(path) && !skipped(base + path))
    .map((path) => base + path);
}
