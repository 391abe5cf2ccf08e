import type { Source } from '../../common/query.ts';
import { reload } from '../app/sheets.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Gives a sheet another description of the same rows, such as new commands, and loads it. Its edits stay. */
export async function changeSource(sheet: Sheet, source: Source): Promise<void> {
  sheet.settle();
  await sheet.quiet();
  sheet.set({ source });
  await reload(sheet);
}
