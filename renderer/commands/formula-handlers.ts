/** The commands about formulas and quotes. */
import { editCalculatedColumn } from '../formulas/ColumnDialog.tsx';
import { removeCalculatedColumn } from '../formulas/columns.ts';
import { board } from '../quotes/quotes.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { choose } from '../ui/dialogs.tsx';
import { type Handlers, onCells, onSheet } from './handler.ts';

const hasColumns = ({ state }: Sheet): boolean => state.columns.length > 0;
const isCalculated = ({ activePlace }: Sheet): boolean => activePlace?.column.calculated === true;

export const formulaHandlers = {
  'formula.add': onSheet((sheet) => editCalculatedColumn(sheet, null), hasColumns),
  'formula.edit': onCells(editCalculatedColumn, isCalculated),
  'formula.remove': onCells(async (sheet, { column }) => {
    const agreed = await choose({
      title: `Remove the column ${column.label}?`,
      message: `Its formula is ${column.formula?.text}, and Undo does not bring it back.`,
      choices: [{ value: 'remove', label: 'Remove column', tone: 'danger' }],
    });
    if (agreed) removeCalculatedColumn(sheet, column);
  }, isCalculated),
  'formula.recalculate': onSheet((sheet) => sheet.recalculate('clock'), hasColumns),
  'quotes.pause': { run: () => board.setPaused(!board.store.getState().paused) },
  'quotes.feeds': { run: () => {} },
} satisfies Handlers;
