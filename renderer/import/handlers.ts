import { hasCriteria } from '../../common/criteria/arrange.ts';
import { isWebAddress } from '../../common/sources/outside.ts';
import { app } from '../app/state.ts';
import { type Handlers, onSheet } from '../commands/handler.ts';
import { pickFile } from '../host/files.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { databasesOpen } from './choices.ts';
import type { Start } from './use-import.ts';

async function showWizard(start: Start): Promise<void> {
  await (await import('./Wizard.tsx')).showWizard(start);
}

async function importFile(): Promise<void> {
  // In a browser the path is typed, and the wizard has a field for that.
  const address = app().host?.canPickFiles ? await pickFile('source') : '';
  await showWizard({ address: address ?? '', into: app().active });
}

/** A file that is shown just as it is can be read again, which takes any size and names its own lines. */
function importSheet(sheet: Sheet): Promise<void> {
  const { source, data, columns, layout } = sheet.state;
  const isAsRead =
    !hasCriteria(layout.criteria) &&
    columns.length === data.stored.length &&
    columns.every(({ name }, at) => name === data.stored[at]?.name);
  const isFile = source.kind === 'address' && !isWebAddress(source.address);
  return showWizard(isFile && isAsRead ? { address: source.address, options: source.read, into: null } : { sheet });
}

export const importHandlers = {
  'import.file': { run: importFile, enabled: () => databasesOpen().length > 0 },
  'import.sheet': onSheet(
    importSheet,
    ({ state }) => databasesOpen().length > 0 && state.data.description !== null && !state.loading,
  ),
} satisfies Handlers;
