import { defineConfig } from 'vite';

/** Every start loads these, and Node takes longer to find their many files than to run them. */
const BUNDLED = [
  ...['zod', 'numfmt', 'decimal.js', 're2js', 'fflate'],
  ...['fast-xml-parser', '@nodable/entities', 'xml-naming', 'strnum', 'anynum', 'path-expression-matcher', 'is-unsafe'],
];

/** What every command loads, as one file. The entry stays out: it awaits chunks that import from here. */
const CLI_CORE = { name: 'core', tags: ['$initial' as const], test: (id: string) => !id.endsWith('cli/main.ts') };

/** The programs that run outside the page. Each is a mode, and has a build to itself. */
export const PROGRAMS: Record<string, string> = {
  cli: 'cli/main.ts',
  electron: 'electron/main.ts',
  'sqlite-worker': 'main/db/sqlite/worker.ts',
  preload: 'electron/preload.ts',
};

export default defineConfig(({ mode }) => {
  // A sandboxed preload script must be CommonJS, and a worker starts sooner so.
  const isCommonJs = mode === 'preload' || mode === 'sqlite-worker';
  return {
    publicDir: false,
    ssr: { noExternal: BUNDLED },
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist/node',
      emptyOutDir: false,
      license: { fileName: `${mode}-licences.md` },
      rolldownOptions: {
        input: PROGRAMS[mode],
        external: ['electron'],
        // What the commands load on demand, the window may want at once.
        checks: { ineffectiveDynamicImport: mode !== 'electron' },
        output: {
          // V8 reads a script faster if it is all ASCII.
          charset: 'ascii',
          comments: false,
          format: isCommonJs ? 'cjs' : 'es',
          entryFileNames: `${mode}.${isCommonJs ? 'cjs' : 'js'}`,
          chunkFileNames: `${mode}-[name]-[hash].js`,
          codeSplitting: mode !== 'cli' || { groups: [CLI_CORE] },
        },
      },
    },
  };
});
