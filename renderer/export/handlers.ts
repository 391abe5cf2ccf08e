import type { Handlers } from '../commands/handler.ts';

export const exportHandlers = {
  'export.sheet': { run: () => {} },
} satisfies Handlers;
