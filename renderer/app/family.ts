/** How sheets hang together: a tab has panes, a pane may have its own, and each may have parked sheets behind it. */

import { useSyncExternalStore } from 'react';
import type { SheetCore } from '../sheet/core.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { app, useApp } from './state.ts';

export function liveIn(slot: string | undefined): Sheet | undefined {
  return app().sheets.find((sheet) => sheet.slot === slot && !sheet.state.parked);
}

export function masterOf(sheet: SheetCore): Sheet | undefined {
  return sheet.state.pane && liveIn(sheet.state.pane.master);
}

export function tabOf(sheet: Sheet): Sheet {
  const master = masterOf(sheet);
  return master ? tabOf(master) : (liveIn(sheet.slot) ?? sheet);
}

export function tabs(): Sheet[] {
  return app().sheets.filter(({ state }) => !state.pane && !state.parked && !state.hidden);
}

export function panesOf({ slot }: Sheet): Sheet[] {
  return app().sheets.filter(({ state }) => state.pane?.master === slot && !state.parked);
}

export function parkedBehind({ slot }: Sheet): Sheet[] {
  return app().sheets.filter((sheet) => sheet.slot === slot && sheet.state.parked);
}

/** The sheet and all that hang on it, masters before their details. */
export function branchOf(sheet: Sheet): Sheet[] {
  return [...new Set([sheet, ...parkedBehind(sheet), ...panesOf(sheet).flatMap(branchOf)])];
}

/** All the sheets of a tab, which are saved together. */
export function familyOf(sheet: Sheet): Sheet[] {
  return branchOf(tabOf(sheet));
}

function watchAll(listener: () => void): () => void {
  let stops = app().sheets.map(({ store }) => store.subscribe(listener));
  const stopApp = useApp.subscribe(({ sheets }, before) => {
    if (sheets !== before.sheets) {
      for (const stop of stops) stop();
      stops = sheets.map(({ store }) => store.subscribe(listener));
    }
    listener();
  });
  return () => {
    for (const stop of [...stops, stopApp]) stop();
  };
}

/** Follows something that several sheets have a part in. `read` has to give a number, a string or a boolean. */
export function useSheets<T extends string | number | boolean>(read: () => T): T {
  return useSyncExternalStore(watchAll, read);
}

/** Follows a list of sheets. */
export function useSheetList(read: () => Sheet[]): Sheet[] {
  useSheets(() =>
    read()
      .map(({ id }) => id)
      .join(),
  );
  return read();
}

export function useUnsaved(sheet: Sheet): number {
  return useSheets(() => familyOf(sheet).reduce((sum, { state }) => sum + state.unsaved, 0));
}
