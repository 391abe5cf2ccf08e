import { loadSheet } from '../sheet/loading.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { app } from './state.ts';

const TICK_MS = 250;

/** Reloads the sheets that ask for it. The interval counts from the end of a load, so slow ones never pile up. */
export function runTimedReloads(): void {
  const idleSince = new WeakMap<Sheet, number>();
  setInterval(() => {
    const now = performance.now();
    for (const sheet of app().sheets) {
      const { layout, loading, busy, data, parked, waiting } = sheet.state;
      if (
        layout.reloadSeconds === 0 ||
        parked ||
        waiting ||
        loading ||
        busy ||
        !data.description ||
        !idleSince.has(sheet)
      )
        idleSince.set(sheet, now);
      else if (now - (idleSince.get(sheet) ?? now) >= layout.reloadSeconds * 1000) {
        idleSince.set(sheet, now);
        void loadSheet(sheet);
      }
    }
  }, TICK_MS);
}
