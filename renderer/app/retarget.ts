/** Pointing a tab or pane at other rows. Edits stay with the rows that they were made to, in a parked sheet. */
import type { Field } from '../../common/changes.ts';
import { fieldNamed, foldName, named, sameName } from '../../common/names.ts';
import type { Source } from '../../common/query.ts';
import { EMPTY_LAYOUT } from '../../common/sheet/configured-layout.ts';
import { selectCell } from '../../common/sheet/selection.ts';
import { SheetData } from '../../common/sheet/sheet-data.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { liveIn, parkedBehind, tabOf } from './family.ts';
import { activate, newSheet, reload, removeSheets } from './sheets.ts';
import { app, setApp } from './state.ts';

function keyOf(source: Source, parameters: Field[]): string {
  const filled = parameters
    .filter(([, value]) => value !== null)
    .map(([name, value]) => JSON.stringify([foldName(name), value]));
  return JSON.stringify(source) + filled.sort().join();
}

export function sweepParked(): void {
  const spent = app().sheets.filter((sheet) => sheet.state.parked && sheet.editCount === 0 && sheet.isQuiet);
  if (spent.length > 0) removeSheets(spent);
}

/** The old rows go at once, and no new one can be added until the sheet knows what it belongs to. */
function blank(sheet: Sheet, parameters: Field[]): void {
  const { data, bar, selection } = sheet.state;
  const { description } = data;
  sheet.currentLoad?.abort();
  sheet.currentLoad = null;
  const change = {
    parameters,
    data: new SheetData(description && { ...description, can: { ...description.can, insert: false } }),
    bar: bar.map((parameter) => ({ ...parameter, value: fieldNamed(parameters, parameter.name) })),
    selection: selectCell({ row: 0, column: selection.active.column }),
    loading: { rows: 0, cancel: () => {} },
  };
  sheet.refresh({ ...change, part: null, large: false, failure: null, refusal: null }, 0);
}

function swapIn(sheet: Sheet, next: Sheet): void {
  const { pane, muted, hidden } = sheet.state;
  const { sheets, active } = app();
  next.set({ parked: false, pane, muted, hidden });
  sheet.set({ parked: true });
  const others = sheets.filter((other) => other !== next);
  setApp({ sheets: others.toSpliced(others.indexOf(sheet), 0, next), active: active === sheet ? next : active });
  void sheet.quiet().then(sweepParked);
}

/** Gives the sheet that is now in the slot, and whether it still has to be loaded. */
export function retarget(
  sheet: Sheet,
  parameters: Field[],
  other?: { source: Source; title: string },
): { live: Sheet; isBlank: boolean } {
  sheet.settle();
  const { source, title } = other ?? sheet.state;
  const isSameSource = JSON.stringify(source) === JSON.stringify(sheet.state.source);
  const twin = parkedBehind(sheet).find(
    ({ query }) => keyOf(query.source, query.parameters ?? []) === keyOf(source, parameters),
  );
  if (twin) {
    swapIn(sheet, twin);
    return { live: twin, isBlank: !twin.state.data.description };
  }
  if (isSameSource && sheet.editCount === 0 && sheet.isQuiet) {
    blank(sheet, parameters);
    return { live: sheet, isBlank: true };
  }
  const layout = isSameSource ? sheet.state.layout : EMPTY_LAYOUT;
  const live = newSheet({ connection: sheet.connection, slot: sheet.slot, title, source, parameters, layout });
  if (isSameSource) live.set({ bar: sheet.state.bar });
  swapIn(sheet, live);
  blank(live, parameters);
  return { live, isBlank: true };
}

/** Sets parameters, and those of other sheets and the named values that go with them. */
export async function setParameters(sheet: Sheet, changes: Field[], done = new Set<string>()): Promise<void> {
  const before = sheet.query.parameters ?? [];
  const { bar, source } = sheet.state;
  const parameters = [...before.filter(([name]) => fieldNamed(changes, name) === undefined), ...changes];
  done.add(sheet.slot);
  if (
    keyOf(source, parameters) === keyOf(source, before) &&
    changes.every(([name]) => fieldNamed(before, name) !== undefined)
  )
    return;
  setApp({
    names: app().names.map(([name, value]) => [
      name,
      changes.some(([own]) => sameName(own, name)) ? (fieldNamed(changes, name) ?? null) : value,
    ]),
  });
  const isShown = app().active !== null && tabOf(app().active as Sheet) === tabOf(sheet);
  const wasLoaded = sheet.state.data.description !== null;
  const { live, isBlank } = retarget(sheet, parameters);
  const followers = app().sheets.flatMap((other) => {
    const object = other.state.source.kind === 'object' ? other.state.source : other.state.data.description?.target;
    const isSynced = (name: string): boolean =>
      (named(bar, name)?.sync ?? []).some((synced) => object && sameName(synced.name, object.name)) ||
      (fieldNamed(app().names, name) !== undefined && named(other.state.bar, name) !== undefined);
    const own =
      other.connection === sheet.connection && !other.state.parked ? changes.filter(([name]) => isSynced(name)) : [];
    return own.length > 0 ? [{ other, own }] : [];
  });
  for (const { other, own } of followers) if (!done.has(other.slot)) void setParameters(other, own, done);
  if (isBlank && (isShown || wasLoaded)) await reload(live);
  else if (isBlank) live.set({ loading: null });
}

/** Shows a parked sheet: in its tab or, for a pane, whose master is elsewhere by now, in a tab of its own. */
export function bringUp(sheet: Sheet): void {
  const live = liveIn(sheet.slot);
  if (sheet.state.parked && sheet.state.pane) {
    sheet.slot = crypto.randomUUID();
    sheet.set({ parked: false, pane: undefined });
    setApp({ sheets: [...app().sheets.filter((other) => other !== sheet), sheet] });
  } else if (sheet.state.parked && live) {
    swapIn(live, sheet);
  }
  activate(sheet);
}
