import { DatabaseZap, ExternalLink, PanelBottom, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import { counted } from '../../common/counts.ts';
import { useUnsaved } from '../app/family.ts';
import { runCommand } from '../commands/registry.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { IconButton } from '../ui/fields.tsx';
import { changePane, closePane } from './panes.ts';

export function PaneHeader({ sheet }: { sheet: Sheet }): ReactElement {
  const title = useStore(sheet.store, (state) => state.title);
  const popped = useStore(sheet.store, (state) => state.pane?.popped === true);
  const rows = useStore(sheet.store, ({ loading, waiting, data, view }) =>
    loading || waiting !== null || !data.description ? '' : counted(view.count, 'row'),
  );
  const unsaved = useUnsaved(sheet);
  return (
    <header className="pane-header">
      <h2 className="clip">{title}</h2>
      <span className="muted clip spacer">{rows}</span>
      {popped && unsaved > 0 && (
        <button type="button" className="button small primary" onClick={() => runCommand('data.save')}>
          <DatabaseZap aria-hidden /> Save {counted(unsaved, 'row')}
        </button>
      )}
      <IconButton
        icon={popped ? PanelBottom : ExternalLink}
        label={popped ? `Dock ${title}` : `Open ${title} in a window`}
        onClick={() => changePane(sheet, { popped: popped ? undefined : true })}
      />
      <IconButton icon={X} label={`Close ${title}`} onClick={() => closePane(sheet)} />
    </header>
  );
}
