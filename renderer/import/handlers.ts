import type { Handlers } from '../commands/handler.ts';

export const importHandlers = {
  'import.file': { run: () => {} },
  'import.sheet': { run: () => {} },
} satisfies Handlers;
