/** The commands about formulas and quotes. */

import { setApp } from '../app/state.ts';
import { editCalculatedColumn } from '../formulas/ColumnDialog.tsx';
import { removeCalculatedColumn } from '../formulas/columns.ts';
import { addLiveColumn } from '../quotes/column/LiveColumnDialog.tsx';
import { showFeeds } from '../quotes/feeds/FeedsPage.tsx';
import { board } from '../quotes/quotes.ts';
import { subjectOf } from '../quotes/subject.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { choose } from '../ui/dialogs.tsx';
import { type Handlers, onCells, onSheet } from './handler.ts';

const hasColumns = ({ state }: Sheet): boolean => state.columns.length > 0;
const isCalculated = ({ activePlace }: Sheet): boolean => activePlace?.column.calculated === true;
const hasSymbol = (sheet: Sheet): boolean => subjectOf(sheet) !== undefined;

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
  'quotes.column': onSheet(addLiveColumn, hasColumns),
  'quotes.chart': onCells(() => setApp({ panel: 'chart' }), hasSymbol),
  'quotes.ladder': onCells(() => setApp({ panel: 'ladder' }), hasSymbol),
  'quotes.pause': { run: () => board.setPaused(!board.store.getState().paused) },
  'quotes.feeds': { run: showFeeds },
} satisfies Handlers;
