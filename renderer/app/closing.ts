import { counted } from '../../common/counts.ts';
import { configuredLayout } from '../../common/sheet/configured-layout.ts';
import { saveWithDialogs } from '../saving/save-flow.tsx';
import type { Sheet } from '../sheet/sheet.ts';
import { choose } from '../ui/dialogs.tsx';
import { branchOf } from './family.ts';
import { removeSheets } from './sheets.ts';

/** Commits what is being typed, and waits for running saves and pastes. */
export async function settleAll(sheets: Sheet[]): Promise<void> {
  for (const sheet of sheets) sheet.settle();
  await Promise.all(sheets.map((sheet) => sheet.exclusive('Finishing', () => Promise.resolve())));
}

/** Asks what should become of the sheets' unsaved edits. False when the user would rather keep the sheets. */
export async function mayLetGo(sheets: Sheet[]): Promise<boolean> {
  await settleAll(sheets);
  const edited = sheets.filter((sheet) => sheet.editCount > 0);
  if (edited.length === 0) return true;
  const rows = edited.reduce((sum, sheet) => sum + sheet.editCount, 0);
  const answer = await choose({
    title: `Save your changes to ${[...new Set(edited.map((sheet) => sheet.state.title))].join(', ')}?`,
    message: `${counted(rows, 'changed row')} ${rows === 1 ? 'is' : 'are'} not in the database yet.`,
    choices: [
      { value: 'discard', label: 'Discard changes', tone: 'danger' },
      { value: 'save', label: 'Save to database', tone: 'primary' },
    ],
  });
  if (answer !== 'save') return answer === 'discard';
  for (const connection of new Set(edited.map((sheet) => sheet.connection))) {
    if (!(await saveWithDialogs(edited.filter((sheet) => sheet.connection === connection)))) return false;
  }
  return edited.every((sheet) => sheet.editCount === 0);
}

/** Calculated columns live in their sheet, unless the database's layout has them too. */
async function mayDropColumns(sheets: Sheet[]): Promise<boolean> {
  const names = sheets.flatMap(({ state: { layout, data } }) => {
    // What the database has is not known before the first load.
    if (!data.description) return [];
    const stored = configuredLayout(data.description).columns;
    return layout.columns
      .filter(({ name, formula }) => formula && !stored.some((own) => own.name === name))
      .map(({ name }) => name);
  });
  if (names.length === 0) return true;
  const answer = await choose({
    title: `Close and lose ${counted(names.length, 'calculated column')}?`,
    message: `To keep ${names.join(', ')}, leave the sheet open, or choose View › Save Layout to Database first.`,
    choices: [{ value: 'close', label: 'Close sheet', tone: 'danger' }],
  });
  return answer === 'close';
}

/** Closes them with their panes and parked sheets. */
export async function closeSheets(closing: Sheet[]): Promise<boolean> {
  const sheets = [...new Set(closing.flatMap(branchOf))];
  const agreed = (await mayDropColumns(sheets)) && (await mayLetGo(sheets));
  if (agreed) removeSheets(sheets);
  return agreed;
}
