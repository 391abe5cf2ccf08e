import {
  ChevronDown,
  Code,
  CopyPlus,
  DatabaseZap,
  ListChecks,
  type LucideIcon,
  PanelRight,
  Plus,
  Redo2,
  RefreshCw,
  Trash2,
  Undo2,
  Zap,
} from 'lucide-react';
import type { MouseEvent, ReactElement } from 'react';
import { useStore } from 'zustand';
import type { Column } from '../../common/catalog.ts';
import { type CommandId, commandInfo } from '../../common/commands.ts';
import { familyOf, useSheets } from '../app/family.ts';
import { useApp } from '../app/state.ts';
import { actionsMenu } from '../commands/menus.ts';
import { isEnabled, runCommand } from '../commands/registry.ts';
import { tooltipOf } from '../commands/shortcuts.ts';
import { QuickSearch } from '../filtering/QuickSearch.tsx';
import { showMenu } from '../ui/menus.tsx';
import { classes } from '../ui/words.ts';
import type { Sheet } from './sheet.ts';

/** A click leaves the keyboard in the grid. */
const keepFocus = (event: MouseEvent): void => event.preventDefault();

function Tool({
  id,
  icon: Icon,
  text,
  look = 'quiet',
  pressed,
}: {
  id: CommandId;
  icon: LucideIcon;
  text?: string;
  look?: string;
  pressed?: boolean;
}): ReactElement {
  return (
    <button
      type="button"
      className={classes('button', look, !text && 'icon')}
      aria-label={text ?? commandInfo(id).label}
      aria-pressed={pressed}
      title={tooltipOf(id)}
      disabled={!isEnabled(id)}
      onMouseDown={keepFocus}
      onClick={() => runCommand(id)}
    >
      <Icon aria-hidden />
      {text && <span>{text}</span>}
    </button>
  );
}

function AsYouType({ columns }: { columns: readonly Column[] }): ReactElement | null {
  const atOnce = columns.filter(({ onChange }) => onChange === 'commit');
  if (atOnce.length === 0) return null;
  const isPartly = columns.some((column) => column.canUpdate && !atOnce.includes(column));
  const what = isPartly
    ? `An edit to ${atOnce.map(({ label }) => label).join(', ')} goes to the database at once, and the others wait for Save.`
    : 'Each edited cell goes to the database at once.';
  const brief = isPartly ? 'Partly saves as you type' : 'Saves as you type';
  return (
    <span className="as-you-type" role="note" aria-label={brief} title={`${what} Undo writes the old value back.`}>
      <Zap aria-hidden />
      <span className="clip">{brief}</span>
    </span>
  );
}

export function Toolbar({ sheet }: { sheet: Sheet }): ReactElement {
  useStore(sheet.store, (state) => state.revision);
  const hasEdits = useSheets(() => familyOf(sheet).some(({ editCount }) => editCount > 0));
  const panel = useApp((state) => state.panel);
  return (
    <div className="bar toolbar" role="toolbar" aria-label="Sheet">
      <Tool id="data.save" icon={DatabaseZap} text="Save" look={hasEdits ? 'primary' : ''} />
      <AsYouType columns={sheet.state.data.columns} />
      <Tool id="data.reload" icon={RefreshCw} text="Reload" look="quiet shrinks" />
      <Tool id="data.preview" icon={Code} text="Preview SQL" look="quiet shrinks spare" />
      <button
        type="button"
        className="button quiet"
        aria-haspopup="menu"
        onClick={(event) => showMenu('Actions', actionsMenu(), event.currentTarget)}
      >
        Actions
        <ChevronDown aria-hidden />
      </button>
      <span className="divider" />
      <Tool id="edit.undo" icon={Undo2} />
      <Tool id="edit.redo" icon={Redo2} />
      <span className="divider" />
      <Tool id="row.add" icon={Plus} />
      <Tool id="row.duplicate" icon={CopyPlus} look="quiet spare" />
      <Tool id="row.delete" icon={Trash2} />
      <span className="spacer" />
      <QuickSearch key={sheet.id} sheet={sheet} />
      <Tool id="view.pending" icon={ListChecks} pressed={panel === 'pending'} />
      <Tool id="view.form" icon={PanelRight} pressed={panel === 'form'} />
    </div>
  );
}
