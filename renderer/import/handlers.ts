import { app } from '../app/state.ts';
import { type Handlers, onSheet } from '../commands/handler.ts';
import { pickFile } from '../host/files.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { databasesOpen } from './choices.ts';

/** Opens the wizard on a file or a URL. The sheet's table, if it has one, is the first choice for where the rows go. */
export async function importInto(sheet: Sheet | null, address: string): Promise<void> {
  const { showWizard } = await import('./Wizard.tsx');
  await showWizard({ address, into: sheet });
}

async function importFile(): Promise<void> {
  // In a browser the path is typed, and the wizard has a field for that.
  const address = app().host?.canPickFiles ? await pickFile('source') : '';
  await importInto(app().active, address ?? '');
}

async function importSheet(sheet: Sheet): Promise<void> {
  const { showWizard } = await import('./Wizard.tsx');
  await showWizard({ sheet });
}

export const importHandlers = {
  'import.file': { run: importFile, enabled: () => databasesOpen().length > 0 },
  'import.sheet': onSheet(
    importSheet,
    ({ state }) => databasesOpen().length > 0 && state.data.description !== null && !state.loading,
  ),
} satisfies Handlers;
