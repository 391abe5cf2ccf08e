import { findRows } from '../../common/sheet/carry.ts';
import { Draft } from '../../common/sheet/draft.ts';
import { dataWithEdits } from '../../common/sheet/stored-edits.ts';
import type { StoredEdit } from '../../common/workbook.ts';
import type { Sheet } from './sheet.ts';

/** Puts the input back into its cells, unsaved, without running the handlers. */
export async function editAgain(sheet: Sheet): Promise<void> {
  await sheet.perform('Editing', function* () {
    const { data, rejected } = sheet.state;
    const byRow = new Map<string, StoredEdit>();
    for (const edit of rejected.flatMap(({ edits }) => edits)) {
      const key = JSON.stringify(edit.row);
      byRow.set(key, { ...edit, cells: [...(byRow.get(key)?.cells ?? []), ...edit.cells] });
    }
    const held = dataWithEdits([...byRow.values()]);
    const draft = new Draft(data);
    const found = yield* findRows(held, data, [...held.log.rows.keys()]);
    const isWhole = found.size === held.log.rows.size;
    for (const [old, { cells }] of held.log.rows) {
      const row = found.get(old);
      for (const [name, cell] of cells) {
        const column = data.column(name);
        if (row !== undefined && column) draft.set(row, column, cell);
      }
    }
    draft.commit();
    sheet.set({ unchecked: true, rejected: isWhole ? [] : rejected });
    sheet.edited(draft.step);
    const [[row, edit] = [-1, null]] = draft.step;
    sheet.goTo(row, edit?.cells.keys().next().value);
    if (!isWhole) sheet.host.tell('Some of that input belongs to rows that are not in sight.');
  });
}
