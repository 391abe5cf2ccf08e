import type { Handlers } from '../commands/handler.ts';

export const webHandlers = {
  'web.commands': { run: () => {} },
  'web.logins': { run: () => {} },
} satisfies Handlers;
