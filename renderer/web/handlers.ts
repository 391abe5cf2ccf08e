import { isWebAddress } from '../../common/sources/outside.ts';
import { type Handlers, onSheet } from '../commands/handler.ts';
import { editCommands } from './CommandsDialog.tsx';
import { manageSignIns } from './SignInsDialog.tsx';

export const webHandlers = {
  'web.commands': onSheet(
    editCommands,
    ({ state: { source, data } }) =>
      source.kind === 'address' && isWebAddress(source.address) && Boolean(data.description),
  ),
  'web.logins': { run: manageSignIns },
} satisfies Handlers;
