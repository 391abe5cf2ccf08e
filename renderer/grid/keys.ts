/** The keys that move about the grid and start or end an edit, as in Excel. Commands' keys are in `commands/`. */
import { clearCells } from '../../common/sheet/gestures.ts';
import { advance } from '../../common/sheet/navigation.ts';
import { type Cell, selectCell } from '../../common/sheet/selection.ts';
import type { CellEditor } from '../editing/cell-editor.ts';
import { toggleBooleans } from '../editing/enter.ts';
import { isMac } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import type { GridBinding } from './binding.ts';
import { jumpToEdge, lastRow, moveTo, movingCorner, selectWhole } from './moves.ts';

const ARROWS: Partial<Record<string, Cell>> = {
  ArrowUp: { row: -1, column: 0 },
  ArrowDown: { row: 1, column: 0 },
  ArrowLeft: { row: 0, column: -1 },
  ArrowRight: { row: 0, column: 1 },
};

/** True when the key was used. */
export function handleKey(event: KeyboardEvent, sheet: Sheet, editor: CellEditor, grid: GridBinding): boolean {
  // These belong to the input method: Enter confirms its candidate, and arrows choose among them.
  if (event.isComposing || event.keyCode === 229) return false;
  const mod = isMac ? event.metaKey : event.ctrlKey;
  if (editor.isOpen) {
    const verdict = whileEditing(event, mod, editor);
    if (verdict !== 'move') return verdict === 'used';
    editor.commit();
  }
  return whileSelecting(event, mod, sheet, editor) || move(event, mod, sheet, grid);
}

function whileEditing(event: KeyboardEvent, mod: boolean, editor: CellEditor): 'used' | 'text' | 'move' {
  const { key } = event;
  if (editor.pickerKey(event)) return 'used';
  const arrow = mod || event.altKey ? undefined : ARROWS[key];
  if (arrow && editor.pointBy(arrow, event.shiftKey)) return 'used';
  if (key === 'Escape') editor.cancel();
  else if (key === 'F2') editor.switchMode();
  else if (key === 'Enter' && event.altKey) editor.insert('\n');
  else if (key === 'Enter' && mod) editor.commit('selection');
  else if (key === 'Enter' || (key === 'Tab' && !event.ctrlKey)) return 'move';
  else return editor.arrowsMove && !event.altKey && (key in ARROWS || /^Page/.test(key)) ? 'move' : 'text';
  return key === 'F2' && event.shiftKey ? 'text' : 'used';
}

function whileSelecting(event: KeyboardEvent, mod: boolean, sheet: Sheet, editor: CellEditor): boolean {
  const { key, shiftKey, altKey, ctrlKey } = event;
  if (key === ' ' && (ctrlKey || shiftKey))
    selectWhole(sheet, ctrlKey && shiftKey ? 'all' : ctrlKey ? 'columns' : 'rows');
  else if (mod) return key === 'Enter';
  else if (key === ' ' && sheet.activePlace?.column.type.kind === 'boolean') toggleBooleans(sheet);
  else if ((key === 'F2' && !shiftKey) || (key === 'ArrowDown' && altKey && !shiftKey)) editor.open('edit');
  else if (key === 'Delete') void sheet.edit(clearCells(sheet.ranges), 'Clearing');
  else if (key === 'Backspace') editor.open('enter');
  else if (key === 'Escape') sheet.select(selectCell(sheet.state.selection.active));
  else return false;
  return true;
}

function move(event: KeyboardEvent, mod: boolean, sheet: Sheet, grid: GridBinding): boolean {
  const { key, shiftKey: extend } = event;
  if (event.altKey) return key === 'Enter';
  const { row, column } = movingCorner(sheet, extend);
  const arrow = ARROWS[key];
  if (arrow && mod) jumpToEdge(sheet, arrow, extend);
  else if (arrow) moveTo(sheet, { row: row + arrow.row, column: column + arrow.column }, extend);
  else if (key === 'Home') moveTo(sheet, { row: mod ? 0 : row, column: 0 }, extend);
  else if (key === 'End') moveTo(sheet, { row: mod ? lastRow(sheet) : row, column: sheet.size.columns - 1 }, extend);
  else if (mod || event.ctrlKey) return false;
  else if (key === 'PageDown' || key === 'PageUp') {
    const step = key === 'PageDown' ? grid.pageRows : -grid.pageRows;
    grid.viewport.scrollBy(0, step * grid.heights.rowHeight);
    moveTo(sheet, { row: Math.min(row + step, Math.max(row, lastRow(sheet))), column }, extend);
  } else if (key === 'Enter' || key === 'Tab') {
    sheet.select(advance(sheet.state.selection, key === 'Enter' ? 'down' : 'across', extend ? -1 : 1, sheet.size));
  } else return false;
  return true;
}
