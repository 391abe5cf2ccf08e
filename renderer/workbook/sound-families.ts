import type { Sheet } from '../sheet/sheet.ts';

/** A file may name masters that it lacks, or that go round in a circle. Such sheets become tabs, so that no edit is out of reach. */
export function withSoundFamilies<Stored extends Sheet['head']>(sheets: Stored[]): Stored[] {
  const live = new Map<string, Stored>();
  for (const sheet of sheets)
    if (!sheet.parked && !live.has(sheet.slot ?? sheet.id)) live.set(sheet.slot ?? sheet.id, sheet);
  const reachesTab = (sheet: Stored | undefined, depth = 0): boolean =>
    sheet !== undefined &&
    depth <= sheets.length &&
    (!sheet.pane || reachesTab(live.get(sheet.pane.master), depth + 1));
  return sheets.map((sheet) => {
    const holder = live.get(sheet.slot ?? sheet.id);
    if (reachesTab(holder) && (sheet.parked || holder === sheet)) return sheet;
    return { ...sheet, pane: undefined, parked: undefined, slot: undefined };
  });
}
