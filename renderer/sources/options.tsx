import { type ReactElement, useState } from 'react';
import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import { selectCell } from '../../common/sheet/selection.ts';
import { SheetData } from '../../common/sheet/sheet-data.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import { mayLetGo } from '../app/closing.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { changeSource } from './change-source.ts';
import { ReadOptionsFields } from './ReadOptionsFields.tsx';

export function readOptionsOf({ state: { source } }: Sheet): ReadOptions {
  return (source.kind === 'sql' ? undefined : source.read) ?? {};
}

/** Edits stay, except for another table, where they could land on rows that merely have the same key. */
export async function setReadOptions(sheet: Sheet, read: ReadOptions): Promise<void> {
  const { source, layout, data } = sheet.state;
  if (source.kind === 'sql') return;
  const shown = data.description?.setup?.outside?.reading.options.table;
  if (read.table !== source.read?.table && read.table !== shown) {
    if (!(await mayLetGo([sheet]))) return;
    const fresh = { data: new SheetData(null), selection: selectCell({ row: 0, column: 0 }), refusal: null };
    sheet.refresh({ ...fresh, inDoubt: false, layout: { ...EMPTY_LAYOUT, reloadSeconds: layout.reloadSeconds } }, 0);
    void sheet.journal('all');
  }
  sheet.set({ refusal: null });
  await changeSource(sheet, { ...source, read });
}

function OptionsDialog({ sheet, close }: { sheet: Sheet; close(read?: ReadOptions): void }): ReactElement {
  const [read, setRead] = useState(readOptionsOf(sheet));
  const reading = sheet.state.data.description?.setup?.outside?.reading;
  const actions = (
    <button type="submit" className="button primary">
      Read again
    </button>
  );
  return (
    <Dialog title="Reading options" size="medium" actions={actions} onCancel={close} onSubmit={() => close(read)}>
      <ReadOptionsFields value={read} reading={reading} onChange={setRead} />
      {reading?.notes.map((note) => (
        <p key={note} className="muted">
          {note}
        </p>
      ))}
    </Dialog>
  );
}

export async function editReadOptions(sheet: Sheet): Promise<void> {
  const read = await showDialog<ReadOptions>((close) => <OptionsDialog sheet={sheet} close={close} />);
  if (read) await setReadOptions(sheet, read);
}
