import type { Field } from '../../common/changes.ts';
import type { Source } from '../../common/query.ts';
import type { Pane } from '../../common/workbook.ts';
import { closeSheets } from '../app/closing.ts';
import { masterOf, panesOf } from '../app/family.ts';
import { retarget } from '../app/retarget.ts';
import { addSheet } from '../app/sheets.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { lowness } from '../ui/windows.ts';

const FIRST_SHARE = 0.45;
const FIRST_SHARE_WHEN_LOW = 0.5;

export interface PanePlan {
  title: string;
  source: Source;
  parameters: Field[];
  side: Pane['side'];
  links: Pane['links'];
}

export function paneTitled(master: Sheet, title: string): Sheet | undefined {
  return panesOf(master).find(({ state }) => state.title === title);
}

/** Docks a sheet on its master, in place of any that has this title. It is not loaded yet. */
export function placePane(master: Sheet, { title, source, parameters, side, links }: PanePlan): Sheet {
  const old = paneTitled(master, title);
  const share = lowness(window).matches ? FIRST_SHARE_WHEN_LOW : FIRST_SHARE;
  const pane: Pane = { master: master.slot, side, share, ...old?.state.pane, links };
  if (!old) return addSheet({ connection: master.connection, title, source, parameters, pane });
  const { live } = retarget(old, parameters, { source, title });
  live.set({ pane });
  return live;
}

/** A pane that a handler opens stays closed until the user asks for it again. */
export async function closePane(sheet: Sheet): Promise<void> {
  const master = masterOf(sheet);
  const { source } = sheet.state;
  if (!(await closeSheets([sheet]))) return;
  if (master && source.kind === 'handler') master.set({ muted: [...(master.state.muted ?? []), source.handler] });
  setTimeout(focusSheet);
}

export function changePane(sheet: Sheet, change: Partial<Pane>): void {
  const { pane } = sheet.state;
  if (pane) sheet.set({ pane: { ...pane, ...change } });
}
