import './grid.css';
import { type ReactElement, useLayoutEffect, useRef, useState } from 'react';
import { app, useApp } from '../app/state.ts';
import { cellMenu, headerMenu } from '../commands/menus.ts';
import { runCommand } from '../commands/registry.ts';
import { CellEditor } from '../editing/cell-editor.ts';
import { listenToClipboard } from '../editing/clipboard.ts';
import { EditorAids, PointedCells } from '../editing/EditorAids.tsx';
import { onDoubleClick } from '../handlers/events.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { showMenu } from '../ui/menus.tsx';
import { GridBinding } from './binding.ts';
import { handleKey } from './keys.ts';
import { GridMouse } from './mouse.ts';

/** A grid that appears takes the keyboard, unless the user is typing or walking the tabs. */
function mayTakeFocus(sheet: Sheet): boolean {
  return (
    sheet === app().active &&
    !isDialogOpen() &&
    !document.activeElement?.closest(
      'input, select, textarea:not(.cell-editor), .parameters, .monaco-editor, [role=menu], [role=tab]:focus-visible',
    )
  );
}

export function GridView({ sheet }: { sheet: Sheet }): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  const input = useRef<HTMLTextAreaElement>(null);
  const [editor, setEditor] = useState<CellEditor | null>(null);

  useLayoutEffect(() => {
    if (!host.current || !input.current) return;
    const textarea = input.current;
    const container = host.current.appendChild(document.createElement('div'));
    const cellEditor = new CellEditor(textarea, sheet);
    const grid = new GridBinding(container, sheet, () => cellEditor.followSoon());
    cellEditor.attach(grid);
    new GridMouse(container, sheet, grid, cellEditor, {
      cells: (at) => showMenu('Cell', cellMenu(), at),
      header: (at) => showMenu('Column', headerMenu(), at),
      filter: () => runCommand('filter.column'),
      doubleClick: () => onDoubleClick(sheet),
      openLink: () => runCommand('cell.open'),
    });
    const listeners = new AbortController();
    const onKey = (event: KeyboardEvent): void => {
      const asksForMenu =
        !cellEditor.isOpen && (event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey));
      if (asksForMenu) {
        cellEditor.follow();
        showMenu('Cell', cellMenu(), textarea);
      }
      if (asksForMenu || handleKey(event, sheet, cellEditor, grid)) event.preventDefault();
    };
    textarea.addEventListener('keydown', onKey, listeners);
    // Tab stops at the cells, and the editor takes the keys that move among them.
    grid.viewport.tabIndex = 0;
    grid.viewport.addEventListener('focus', () => cellEditor.focus(), listeners);
    listenToClipboard(textarea, sheet, () => cellEditor.isOpen, listeners.signal);
    if (mayTakeFocus(sheet)) cellEditor.focus();
    // Keys must never go to one grid while the formula bar and the commands are about another.
    const stopFollowing = useApp.subscribe(({ active }, before) => {
      if (active === sheet && before.active !== sheet && document.activeElement?.matches('.cell-editor'))
        cellEditor.focus();
    });
    setEditor(cellEditor);
    return () => {
      stopFollowing();
      listeners.abort();
      cellEditor.destroy();
      grid.destroy();
      container.remove();
    };
  }, [sheet]);

  return (
    <div className="grid">
      <div ref={host} className="grid-host" />
      <textarea
        ref={input}
        className="cell-editor parked"
        rows={1}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        aria-label="Cell"
      />
      {editor && <PointedCells editor={editor} />}
      {editor && <EditorAids editor={editor} sheet={sheet} />}
    </div>
  );
}
