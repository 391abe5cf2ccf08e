export interface Program {
  source: string;
  /** Its name in `dist/node`. A sandboxed preload script must be CommonJS, and a worker starts sooner so. */
  file: string;
  /** What every run of it loads goes into one file. */
  hasCore?: boolean;
}

/** The programs that run outside the page. Each is a mode of Vite, and has a build to itself. */
export const PROGRAMS: Record<string, Program> = {
  cli: { source: 'cli/main.ts', file: 'cli.js', hasCore: true },
  electron: { source: 'electron/main.ts', file: 'electron.js' },
  'sqlite-worker': { source: 'main/db/sqlite/worker.ts', file: 'sqlite-worker.cjs' },
  preload: { source: 'electron/preload.ts', file: 'preload.cjs' },
};
