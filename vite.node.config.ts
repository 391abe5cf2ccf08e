import { defineConfig } from 'vite';

/** Every start loads these, and Node takes longer to find their many files than to run them. */
const BUNDLED = [
  ...['zod', 'numfmt', 'decimal.js', 're2js', 'fflate'],
  ...['fast-xml-parser', '@nodable/entities', 'xml-naming', 'strnum', 'anynum', 'path-expression-matcher', 'is-unsafe'],
];

/** Everything that runs outside the page. The preload script is CommonJS, as a sandboxed one must be. */
export default defineConfig(({ mode }) => {
  const preload = mode === 'preload';
  const input: Record<string, string> = preload
    ? { preload: 'electron/preload.ts' }
    : { cli: 'cli/main.ts', electron: 'electron/main.ts', 'sqlite-worker': 'main/db/sqlite/worker.ts' };
  const extension = preload ? 'cjs' : 'js';
  return {
    publicDir: false,
    ssr: { noExternal: BUNDLED },
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist/node',
      emptyOutDir: !preload,
      license: !preload && { fileName: 'licences.md' },
      rolldownOptions: {
        input,
        external: ['electron'],
        output: {
          format: preload ? 'cjs' : 'es',
          entryFileNames: `[name].${extension}`,
          chunkFileNames: `[name]-[hash].${extension}`,
        },
      },
    },
  };
});
