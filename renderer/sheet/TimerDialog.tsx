import { type ReactElement, useState } from 'react';
import { counted } from '../../common/counts.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Select } from '../ui/fields.tsx';
import { setReloadSeconds } from './layout.ts';
import type { Sheet } from './sheet.ts';

const INTERVALS = [0, 1, 5, 15, 60, 300, 900];

export function intervalName(seconds: number): string {
  if (seconds === 0) return 'Never';
  return `Every ${(seconds % 60 === 0 ? counted(seconds / 60, 'minute') : counted(seconds, 'second')).replace(/^1 /, '')}`;
}

function TimerDialog({ initial, close }: { initial: number; close(seconds?: number): void }): ReactElement {
  const [seconds, setSeconds] = useState(String(initial));
  const options = [...new Set([...INTERVALS, initial])].map(
    (interval) => [String(interval), intervalName(interval)] as const,
  );
  const actions = (
    <button type="submit" className="button primary">
      OK
    </button>
  );
  return (
    <Dialog title="Timed reload" actions={actions} onCancel={close} onSubmit={() => close(Number(seconds))}>
      <Select label="Reload this sheet" value={seconds} options={options} onChange={setSeconds} />
      <p className="muted">Your edits and your place in the sheet are kept.</p>
    </Dialog>
  );
}

export async function askReloadInterval(sheet: Sheet): Promise<void> {
  const seconds = await showDialog<number>((close) => (
    <TimerDialog initial={sheet.state.layout.reloadSeconds} close={close} />
  ));
  if (seconds !== undefined) setReloadSeconds(sheet, seconds);
}
