import { setApp } from '../../app/state.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { ownSubjects } from '../subject.ts';

/** Opens a series as a chart and a depth as a ladder. False for any other cell. */
export function openQuotePanel(sheet: Sheet): boolean {
  const type = ownSubjects(sheet).find((subject) => subject.type !== 'quote')?.type;
  if (type) setApp({ panel: type === 'series' ? 'chart' : 'ladder' });
  return type !== undefined;
}
