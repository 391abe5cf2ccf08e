import { counted } from '../../common/counts.ts';
import { hasCriteria, NO_CRITERIA } from '../../common/criteria/arrange.ts';
import { revertAll } from '../../common/sheet/row-gestures.ts';
import { linesOf, selectCell } from '../../common/sheet/selection.ts';
import { branchOf, familyOf } from '../app/family.ts';
import { sheetsOn } from '../app/freshness.ts';
import { sweepParked } from '../app/retarget.ts';
import { reload } from '../app/sheets.ts';
import { showFilter } from '../filtering/FilterDialog.tsx';
import { fittedWidths } from '../grid/widths.ts';
import { previewSql } from '../saving/PreviewDialog.tsx';
import { saveWithDialogs } from '../saving/save-flow.tsx';
import { setCriteria, setFilter } from '../sheet/criteria.ts';
import { setFrozen, setHidden, setOrder, setWidths } from '../sheet/layout.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { askReloadInterval } from '../sheet/TimerDialog.tsx';
import { choose } from '../ui/dialogs.tsx';
import { focusSoon } from '../ui/focus.ts';
import { isEditable } from './edit-handlers.ts';
import { type Handler, type Handlers, onCells, onSheet } from './handler.ts';

type Column = Sheet['state']['columns'][number];

export function selectedColumns(sheet: Sheet): Column[] {
  return linesOf(sheet.ranges, 'columns').flatMap((position) => sheet.state.columns[position] ?? []);
}

/** A command for the active column, which is there even when no row is. */
export function onColumn(run: (sheet: Sheet, column: Column, position: number) => unknown): Handler {
  return onSheet(
    (sheet) => {
      const position = sheet.state.selection.active.column;
      const column = sheet.state.columns[position];
      return column && run(sheet, column, position);
    },
    (sheet) => sheet.state.columns.length > 0,
  );
}

function sorting(descending: boolean): Handler {
  return onColumn((sheet, { name }) => setCriteria(sheet, { sort: [{ column: name, descending }] }));
}

function moving(step: 1 | -1): Handler {
  return onColumn((sheet, { name }, position) => {
    const names = sheet.state.columns.map((column) => column.name);
    if (!names[position + step]) return;
    setOrder(sheet, names.toSpliced(position, 1).toSpliced(position + step, 0, name));
    sheet.select(selectCell({ row: sheet.state.selection.active.row, column: position + step }));
  });
}

async function discard(sheet: Sheet): Promise<void> {
  const edited = familyOf(sheet).filter(({ editCount }) => editCount > 0);
  const rows = edited.reduce((sum, { editCount }) => sum + editCount, 0);
  const undoable = edited.every(({ state }) => !state.parked) ? ' Undo brings the changes back.' : '';
  const answer = await choose({
    title: `Discard your changes to ${[...new Set(edited.map(({ state }) => state.title))].join(', ')}?`,
    message: `${counted(rows, 'row')} will go back to what the database holds.${undoable}`,
    choices: [{ value: 'discard', label: 'Discard changes', tone: 'danger' }],
  });
  if (answer) await Promise.all(edited.map((each) => each.edit(revertAll)));
  sweepParked();
}

const mayHaveEdits = (sheet: Sheet): boolean => familyOf(sheet).some((each) => isEditable(each) || each.editCount > 0);
const merging = (sheet: Sheet): Sheet | undefined =>
  sheet.state.data.description?.setup?.saving.mode === 'merge' ? sheet : undefined;
const isLoadable = ({ state: { source } }: Sheet): boolean => source.kind !== 'sql' || source.sql !== '';

export const dataHandlers = {
  'data.save': onSheet((sheet) => saveWithDialogs(familyOf(sheet), merging(sheet)), mayHaveEdits),
  'data.saveAll': onSheet(({ connection }) => saveWithDialogs([...new Set(sheetsOn(connection).flatMap(familyOf))])),
  'data.preview': onSheet((sheet) => previewSql(familyOf(sheet), merging(sheet)), mayHaveEdits),
  'data.discard': onSheet(discard, (sheet) => familyOf(sheet).some(({ editCount }) => editCount > 0)),
  'data.reload': onSheet(
    (sheet) =>
      Promise.all(
        branchOf(sheet)
          .filter(({ state }) => !state.parked && state.waiting === null)
          .map((each) => reload(each)),
      ),
    isLoadable,
  ),
  'data.timer': onSheet(askReloadInterval, isLoadable),
  'data.cancel': onSheet(
    ({ state }) => (state.busy ?? state.running ?? state.loading)?.cancel(),
    ({ state }) => Boolean(state.busy ?? state.running ?? state.loading),
  ),
  'sort.ascending': sorting(false),
  'sort.descending': sorting(true),
  'filter.column': onColumn(showFilter),
  'filter.value': onCells((sheet, { row, column: { name } }) =>
    setFilter(sheet, name, {
      kind: 'values',
      column: name,
      values: [sheet.state.data.value(row, name)],
      exclude: false,
    }),
  ),
  'filter.search': onColumn(() => focusSoon('.quick-search input')),
  'filter.clear': onSheet(
    (sheet) => setCriteria(sheet, NO_CRITERIA),
    (sheet) => hasCriteria(sheet.state.layout.criteria),
  ),
  'column.fit': onColumn((sheet) => setWidths(sheet, fittedWidths(sheet, selectedColumns(sheet)))),
  'column.left': moving(-1),
  'column.right': moving(1),
  'column.hide': onColumn((sheet) => {
    const { active } = sheet.state.selection;
    setHidden(
      sheet,
      selectedColumns(sheet).map(({ name }) => name),
      true,
    );
    sheet.select(selectCell(active), null);
  }),
  'column.showAll': onSheet(
    (sheet) =>
      setHidden(
        sheet,
        sheet.state.data.columns.map(({ name }) => name),
        false,
      ),
    ({ state }) => state.columns.length < state.data.columns.length,
  ),
  'column.freeze': onColumn((sheet, _column, position) => setFrozen(sheet, position + 1)),
  'column.unfreeze': onSheet(
    (sheet) => setFrozen(sheet, 0),
    ({ state }) => state.layout.frozen > 0,
  ),
} satisfies Handlers;
