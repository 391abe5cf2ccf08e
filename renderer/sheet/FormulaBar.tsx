import { Maximize2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { formatCount } from '../../common/counts.ts';
import { advance } from '../../common/sheet/navigation.ts';
import { cellCount, mainRange } from '../../common/sheet/selection.ts';
import { runCommand } from '../commands/registry.ts';
import { tooltipOf } from '../commands/shortcuts.ts';
import { ValueField } from '../editing/ValueField.tsx';
import { lookOf } from '../grid/look.ts';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { classes, columnLetters } from '../ui/words.ts';
import type { Sheet } from './sheet.ts';

export function FormulaBar({ sheet }: { sheet: Sheet }): ReactElement {
  const selection = useStore(sheet.store, (state) => state.selection);
  useStore(sheet.store, (state) => state.revision);
  useStore(sheet.store, (state) => state.refusal);
  const place = sheet.activePlace;
  // A tick changes no more than what is said about the cell.
  useStore(sheet.calculation.store, () => place && lookOf(sheet.state, place, sheet.host.locale()).remark);
  const look = place && lookOf(sheet.state, place, sheet.host.locale());
  const range = mainRange(selection);
  const address =
    cellCount(range) > 1
      ? `${formatCount(range.bottom - range.top + 1)} × ${formatCount(range.right - range.left + 1)}`
      : columnLetters(selection.active.column) + (selection.active.row + 1);
  const done = (key: 'Enter' | 'Escape'): void => {
    if (key === 'Enter') sheet.select(advance(sheet.state.selection, 'down', 1, sheet.size));
    focusSheet();
  };
  return (
    <div className="bar formula-bar">
      <span className="address clip">{place && address}</span>
      {place ? (
        <ValueField sheet={sheet} place={place} label="Formula bar" onDone={done} />
      ) : (
        <span className="spacer" />
      )}
      {look?.remark && (
        <span className={classes('remark-text clip', look.invalid ? 'bad' : 'muted')} title={look.remark}>
          {look.remark}
        </span>
      )}
      <IconButton
        icon={Maximize2}
        label="Edit in a window"
        title={tooltipOf('cell.expand')}
        disabled={!place}
        onClick={() => runCommand('cell.expand')}
      />
    </div>
  );
}
