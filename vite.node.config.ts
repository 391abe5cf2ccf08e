import { defineConfig } from 'vite';

/** Everything that runs outside the page. The preload script is CommonJS, as a sandboxed one must be. */
export default defineConfig(({ mode }) => {
  const preload = mode === 'preload';
  const input: Record<string, string> = preload
    ? { preload: 'electron/preload.ts' }
    : { cli: 'cli/main.ts', electron: 'electron/main.ts', 'sqlite-worker': 'main/db/sqlite/worker.ts' };
  const extension = preload ? 'cjs' : 'js';
  return {
    publicDir: false,
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist/node',
      emptyOutDir: !preload,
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
