import { calculatorOf } from '../../common/calc/attached.ts';
import { useApp } from '../app/state.ts';
import { board } from '../quotes/quotes.ts';
import { allWindows } from '../ui/windows.ts';
import { followReloads } from './reloads.ts';

/** Ties formulas to what happens around their sheets. */
export function runFormulas(): void {
  // Recovered sheets are open already.
  for (const sheet of useApp.getState().sheets) followReloads(sheet);
  useApp.subscribe(({ sheets, names }, before) => {
    const gone = sheets === before.sheets ? [] : before.sheets.filter((sheet) => !sheets.includes(sheet));
    for (const { state } of gone) calculatorOf(state.data)?.dispose();
    for (const sheet of sheets === before.sheets ? [] : sheets)
      if (!before.sheets.includes(sheet)) followReloads(sheet);
    const isRenamed = names !== before.names && JSON.stringify(names) !== JSON.stringify(before.names);
    for (const sheet of isRenamed ? sheets : []) {
      if (calculatorOf(sheet.state.data)?.isIdle === false) void sheet.recalculate('names');
    }
  });
  board.store.subscribe(({ paused }) => {
    for (const { document } of allWindows()) document.documentElement.toggleAttribute('data-paused', paused);
  });
}
