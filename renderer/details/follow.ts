/** Keeps each detail pane on its master's active row. */
import { fieldNamed } from '../../common/names.ts';
import { sameInput } from '../../common/values/value.ts';
import { familyOf, panesOf, tabOf } from '../app/family.ts';
import { retarget } from '../app/retarget.ts';
import { ensureLoaded } from '../app/sheets.ts';
import { app, useApp } from '../app/state.ts';
import { onSelectionChange } from '../handlers/events.ts';
import { loadSheet } from '../sheet/loading.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { linkValues } from './links.ts';

/** Once the cursor outruns the database, nothing is asked until it has rested this long. */
const REST_MS = 90;

const resting = new Map<string, ReturnType<typeof setTimeout>>();

function followWith(master: Sheet, pane: Sheet): void {
  const { parameters, waiting, pane: { links = [] } = {} } = pane.state;
  if (links.length === 0) return void ensureLoaded(pane);
  const values = linkValues(master, links);
  const wanted = typeof values === 'string' ? links.map(([name]): [string, null] => [name, null]) : values;
  const reason = typeof values === 'string' ? values : null;
  const isThere = wanted.every(([name, value]) => {
    const held = fieldNamed(parameters, name);
    return held !== undefined && sameInput(held, value);
  });
  if (isThere && (waiting === null) === (reason === null)) {
    if (reason !== waiting) pane.set({ waiting: reason });
    if (reason === null) void ensureLoaded(pane);
    return;
  }
  const isOutrun = pane.currentLoad !== null || resting.has(pane.slot);
  clearTimeout(resting.get(pane.slot));
  resting.delete(pane.slot);
  const others = (pane.query.parameters ?? []).filter(([name]) => fieldNamed(wanted, name) === undefined);
  const { live, isBlank } = retarget(pane, [...wanted, ...others]);
  live.set({ waiting: reason, ...(reason === null ? {} : { loading: null }) });
  if (reason !== null || !isBlank) return;
  const load = (): void => {
    resting.delete(live.slot);
    if (app().sheets.includes(live)) void loadSheet(live, { quick: true });
  };
  if (isOutrun) resting.set(live.slot, setTimeout(load, REST_MS));
  else load();
}

function isInSight(sheet: Sheet): boolean {
  const { active } = app();
  return active !== null && !sheet.state.parked && tabOf(active) === tabOf(sheet);
}

let following = false;
let again = false;

/** From the top down. Moving one pane moves those on it, so a change that comes meanwhile starts another round. */
function followAll(): void {
  again = true;
  if (following) return;
  following = true;
  try {
    while (again) {
      again = false;
      const { active } = app();
      for (const master of active ? familyOf(active) : []) {
        for (const pane of master.state.parked ? [] : panesOf(master)) followWith(master, pane);
      }
    }
  } finally {
    following = false;
  }
}

export function followMasters(): void {
  const watched = new Map<Sheet, () => void>();
  const watch = (sheet: Sheet): (() => void) =>
    sheet.store.subscribe((state, before) => {
      const isMove = state.selection !== before.selection && state.revision === before.revision;
      if ((!isMove && state.revision === before.revision) || !isInSight(sheet)) return;
      // Before the next frame, but after the grid has measured the page, which emptying a pane first would slow.
      if (panesOf(sheet).length > 0) queueMicrotask(followAll);
      if (isMove) onSelectionChange(sheet);
    });
  const update = (): void => {
    const { sheets } = app();
    for (const [sheet, stop] of watched) {
      if (sheets.includes(sheet)) continue;
      stop();
      watched.delete(sheet);
    }
    for (const sheet of sheets) if (!watched.has(sheet)) watched.set(sheet, watch(sheet));
    // Whoever added a pane may be about to load it in a way of their own.
    queueMicrotask(followAll);
  };
  update();
  useApp.subscribe(({ sheets, active }, before) => (sheets !== before.sheets || active !== before.active) && update());
}
