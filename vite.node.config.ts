import { defineConfig } from 'vite';
import { PROGRAMS } from './scripts/programs.ts';

/** Every start loads these, and Node takes longer to find their many files than to run them. */
const BUNDLED = [
  ...['zod', 'numfmt', 'decimal.js', 're2js', 'fflate', 'jsonc-parser'],
  ...['fast-xml-parser', '@nodable/entities', 'xml-naming', 'strnum', 'anynum', 'path-expression-matcher', 'is-unsafe'],
];

export default defineConfig(({ mode }) => {
  const program = PROGRAMS[mode];
  if (!program) throw new Error(`Give --mode one of ${Object.keys(PROGRAMS).join(', ')}.`);
  const { source, file, hasCore } = program;
  // The entry stays out: it awaits chunks that import from here.
  const core = { name: 'core', tags: ['$initial' as const], test: (id: string) => !id.endsWith(source) };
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
        input: source,
        external: ['electron'],
        output: {
          // V8 reads a script faster if it is all ASCII.
          charset: 'ascii',
          comments: false,
          format: file.endsWith('.cjs') ? 'cjs' : 'es',
          entryFileNames: file,
          chunkFileNames: `${mode}-[name]-[hash].js`,
          codeSplitting: hasCore ? { groups: [core] } : true,
        },
      },
    },
  };
});
