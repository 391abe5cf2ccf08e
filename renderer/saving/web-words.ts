import { counted } from '../../common/counts.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Whether it saves by HTTP commands, row by row. */
export function savesByCommands({ state }: Sheet): boolean {
  return state.data.description?.setup?.saving.mode === 'web';
}

/** Whether its URL may choose among the service's rows. One that has left it may then well exist, unseen. */
export function showsPart(sheet: Sheet): boolean {
  const { setup, parameters = [] } = sheet.state.data.description ?? {};
  return savesByCommands(sheet) && (parameters.length > 0 || Boolean(setup?.outside?.address.includes('?')));
}

/** What became of the rows of a save to a web service that did not take them all. */
export function tallyOf(all: number, saved: number, failed: number, unknown: number): string {
  const others: [number, string][] = [
    [failed, 'failed'],
    [unknown, 'may have been saved'],
    [all - saved - failed - unknown, 'not sent'],
  ];
  const rest = others.flatMap(([count, fate]) => (count > 0 ? `${count} ${fate}` : []));
  return `Saved ${saved} of ${counted(all, 'row')}. Still pending: ${rest.join(', ')}.`;
}
