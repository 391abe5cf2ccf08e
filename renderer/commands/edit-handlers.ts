import { typedEntry } from '../../common/sheet/draft.ts';
import { fillFromFirst } from '../../common/sheet/fill-gestures.ts';
import { setCells, setInput } from '../../common/sheet/gestures.ts';
import { addRow, deleteRows, duplicateRows, revertCells } from '../../common/sheet/row-gestures.ts';
import { DEFAULT, type Input } from '../../common/values/value.ts';
import { hasSql } from '../connections/connections.ts';
import { today } from '../editing/Calendar.tsx';
import { copy, copyInFormat, cut, requestPaste } from '../editing/clipboard.ts';
import { editInWindow } from '../editing/ValueDialog.tsx';
import { selectWhole } from '../grid/moves.ts';
import { revealProblem } from '../sheet/reveal.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet, focusSoon } from '../ui/focus.ts';
import { type Handler, type Handlers, onCells, onSheet } from './handler.ts';

export function isEditable(sheet: Sheet): boolean {
  return sheet.state.data.description?.readOnlyReason === null;
}

function can(op: 'insert' | 'delete'): (sheet: Sheet) => boolean {
  return (sheet) => sheet.state.data.description?.can[op] ?? false;
}

function setting(input: Input): Handler {
  return onCells((sheet) => sheet.edit(setInput(sheet.ranges, input)), isEditable);
}

function finding(mode: 'find' | 'replace'): Handler {
  return onCells((sheet) => {
    sheet.set({ finding: mode });
    focusSoon('.find-bar input');
  });
}

export const editHandlers = {
  'edit.undo': onSheet(
    (sheet) => sheet.undo(),
    (sheet) => sheet.state.data.log.canUndo || sheet.isInUse,
  ),
  'edit.redo': onSheet(
    (sheet) => sheet.redo(),
    (sheet) => sheet.state.data.log.canRedo || sheet.isInUse,
  ),
  'edit.cut': onCells(cut, isEditable),
  'edit.copy': onCells((sheet) => copy(sheet)),
  'edit.paste': onCells((sheet) => requestPaste(sheet, false), isEditable),
  'edit.pasteValues': onCells((sheet) => requestPaste(sheet, true), isEditable),
  'copy.names': onCells((sheet) => copy(sheet, true)),
  'copy.csv': onCells((sheet) => copyInFormat(sheet, 'csv')),
  'copy.json': onCells((sheet) => copyInFormat(sheet, 'json')),
  'copy.markdown': onCells((sheet) => copyInFormat(sheet, 'markdown')),
  'copy.sql': onCells(
    (sheet) => copyInFormat(sheet, 'sql'),
    ({ connection }) => hasSql(connection),
  ),
  'edit.selectAll': onCells((sheet) => selectWhole(sheet, 'all')),
  'edit.fillDown': onCells((sheet) => sheet.edit(fillFromFirst(sheet.ranges, 'down'), 'Filling'), isEditable),
  'edit.fillRight': onCells((sheet) => sheet.edit(fillFromFirst(sheet.ranges, 'right'), 'Filling'), isEditable),
  'edit.find': finding('find'),
  'edit.replace': finding('replace'),
  'problem.next': onCells((sheet) => revealProblem(sheet, 1).then(focusSheet)),
  'problem.previous': onCells((sheet) => revealProblem(sheet, -1).then(focusSheet)),
  'cell.expand': onCells(editInWindow),
  'cell.null': setting(null),
  'cell.empty': setting(''),
  'cell.default': setting(DEFAULT),
  'cell.today': onCells(
    (sheet) => sheet.edit(setCells(sheet.ranges, (column, { locale }) => typedEntry(column, today(), locale))),
    isEditable,
  ),
  'cell.revert': onCells(
    (sheet) => sheet.edit(revertCells(sheet.ranges), 'Reverting'),
    (sheet) => sheet.editCount > 0,
  ),
  'row.add': onSheet((sheet) => sheet.edit(addRow).then(focusSheet), can('insert')),
  'row.duplicate': onCells(
    (sheet) => sheet.edit(duplicateRows(sheet.ranges), 'Duplicating').then(focusSheet),
    can('insert'),
  ),
  'row.delete': onCells(
    (sheet) => sheet.edit(deleteRows(sheet.ranges), 'Deleting'),
    (sheet) => can('delete')(sheet) || can('insert')(sheet),
  ),
} satisfies Handlers;
