import { type Handlers, onSheet } from '../commands/handler.ts';
import { openDataFile, openUrl } from './open.ts';
import { editReadOptions } from './options.tsx';
import { readsOutside } from './outside.ts';

export const sourceHandlers = {
  'source.file': { run: openDataFile },
  'source.url': { run: openUrl },
  'source.options': onSheet(editReadOptions, readsOutside),
} satisfies Handlers;
