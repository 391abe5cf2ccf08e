import type { Handlers } from '../commands/handler.ts';

export const sourceHandlers = {
  'source.file': { run: () => {} },
  'source.url': { run: () => {} },
  'source.options': { run: () => {} },
} satisfies Handlers;
