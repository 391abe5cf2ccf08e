import { Undo2 } from 'lucide-react';
import { Fragment, type ReactElement, useState } from 'react';
import { useStore } from 'zustand';
import { counted } from '../../common/counts.ts';
import type { Draft } from '../../common/sheet/draft.ts';
import type { RowEdit } from '../../common/sheet/edit-log.ts';
import { simply } from '../../common/sheet/gestures.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { familyOf, useSheetList } from '../app/family.ts';
import { bringUp, sweepParked } from '../app/retarget.ts';
import { runCommand } from '../commands/registry.ts';
import { briefText } from '../grid/look.ts';
import { revealCell } from '../sheet/reveal.ts';
import { rowName } from '../sheet/row-name.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { Panel } from './Panel.tsx';

const ROWS_AT_A_TIME = 30;
const MOST_CELLS = 30;
const STATES = { insert: 'New', update: 'Changed', delete: 'Deleted' };

function PendingRow({ sheet, row, edit }: { sheet: Sheet; row: RowId; edit: RowEdit }): ReactElement {
  const { data, locale } = sheet.grid;
  const name = rowName(sheet, row);
  const revert = (change: (draft: Draft) => void): Promise<void> => sheet.edit(simply(change)).then(sweepParked);
  const show = (column?: string): Promise<void> => {
    bringUp(sheet);
    return revealCell(sheet, row, column).then(focusSheet);
  };
  const cells = edit.op === 'delete' ? [] : [...edit.cells];
  return (
    <li className="pending-row">
      <div>
        <button type="button" className="link clip" onClick={() => show()}>
          <span className={`badge ${edit.op}`}>{STATES[edit.op]}</span> {name}
        </button>
        <IconButton icon={Undo2} label={`Revert ${name}`} onClick={() => revert((draft) => draft.revertRow(row))} />
      </div>
      {cells.slice(0, MOST_CELLS).map(([columnName, cell]) => {
        const column = data.column(columnName);
        const problem = column ? cell.problem : data.description && 'no longer exists';
        return (
          <div key={columnName} className="pending-cell">
            <button type="button" className="link" onClick={() => show(columnName)}>
              <span className="muted">{column?.label ?? columnName}</span>{' '}
              {edit.op === 'update' && <del>{briefText(column, cell.old, locale)}</del>}{' '}
              <ins>{cell.typed?.slice(0, 300) ?? briefText(column, cell.value, locale)}</ins>
              {problem && <small className="bad">{`${column?.label ?? 'This column'} ${problem}.`}</small>}
            </button>
            <IconButton
              icon={Undo2}
              label={`Revert ${columnName} in ${name}`}
              onClick={() => revert((draft) => draft.revertCell(row, columnName))}
            />
          </div>
        );
      })}
      {cells.length > MOST_CELLS && <p className="muted">…and {counted(cells.length - MOST_CELLS, 'more cell')}.</p>}
    </li>
  );
}

function PendingRows({ sheet }: { sheet: Sheet }): ReactElement {
  useStore(sheet.store, (state) => state.revision);
  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  const { rows } = sheet.state.data.log;
  const listed: ReactElement[] = [];
  for (const [row, edit] of rows) {
    if (listed.push(<PendingRow key={row} {...{ sheet, row, edit }} />) >= shown) break;
  }
  return (
    <>
      <ul>{listed}</ul>
      {rows.size > shown && (
        <button type="button" className="button" onClick={() => setShown(shown + 100)}>
          Show more of {counted(rows.size, 'row')}
        </button>
      )}
    </>
  );
}

/** All that Save would write: the tab's edits, its panes', and those out of sight. */
export function PendingPanel({ sheet }: { sheet: Sheet }): ReactElement {
  const edited = useSheetList(() => familyOf(sheet).filter(({ editCount }) => editCount > 0));
  const isNamed = edited.some((other) => other !== sheet);
  const tools = (
    <button
      type="button"
      className="button small"
      disabled={edited.length === 0}
      onClick={() => runCommand('data.discard')}
    >
      Discard all
    </button>
  );
  return (
    <Panel label="Pending changes" title="Pending changes" tools={tools}>
      {edited.length === 0 && (
        <p className="muted">Nothing is waiting. Edits are listed here until they are in the database.</p>
      )}
      {edited.map((each) => (
        <Fragment key={each.id}>
          {isNamed && (
            <h3 className="muted clip">
              {each.state.title}
              {each.state.parked && ', out of sight'}
            </h3>
          )}
          <PendingRows sheet={each} />
        </Fragment>
      ))}
    </Panel>
  );
}
