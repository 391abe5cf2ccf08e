import { SquareTerminal, Table2, X } from 'lucide-react';
import type { KeyboardEvent, ReactElement } from 'react';
import { useStore } from 'zustand';
import { runCommand } from '../commands/registry.ts';
import { tooltipOf } from '../commands/shortcuts.ts';
import { hasSql } from '../connections/connections.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { askText } from '../ui/dialogs.tsx';
import { IconButton } from '../ui/fields.tsx';
import { ACTIVE_GRID, focusSoon } from '../ui/focus.ts';
import { showMenu } from '../ui/menus.tsx';
import { closeSheets } from './closing.ts';
import { tabOf, tabs, useSheetList, useUnsaved } from './family.ts';
import { activate, activateNeighbour } from './sheets.ts';
import { connectionOf, useApp } from './state.ts';

async function rename(sheet: Sheet): Promise<void> {
  const title = await askText({
    title: 'Rename the sheet',
    label: 'Name',
    initial: sheet.state.title,
    action: 'Rename',
  });
  if (title) sheet.set({ title });
}

/** With the next frame, whose layout then serves for this too, and whenever the strip changes its size. */
function keepInView(tab: HTMLElement | null): (() => void) | undefined {
  if (!tab) return;
  const observer = new ResizeObserver(() => tab.scrollIntoView({ block: 'nearest', inline: 'nearest' }));
  observer.observe(tab.parentElement ?? tab);
  return () => observer.disconnect();
}

function Tab({ sheet, isActive }: { sheet: Sheet; isActive: boolean }): ReactElement {
  const title = useStore(sheet.store, (state) => state.title);
  const isEdited = useUnsaved(sheet) > 0;
  const profile = useApp((state) => connectionOf(sheet.connection, state)?.profile);
  const isOneOfSeveral = useApp(({ sheets }) => sheets.some(({ connection }) => connection !== sheet.connection));
  const Icon = sheet.state.source.kind === 'sql' ? SquareTerminal : Table2;
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Delete') void closeSheets([sheet]);
    if (key === 'F2') void rename(sheet);
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    activateNeighbour(key === 'ArrowLeft' ? -1 : 1);
    focusSoon('[role=tab][aria-selected=true]');
  };
  const menu = [
    [{ label: 'Rename…', run: () => rename(sheet) }],
    [
      { label: 'Close', run: () => closeSheets([sheet]) },
      { label: 'Close Others', run: () => closeSheets(tabs().filter((other) => other !== sheet)) },
    ],
  ];
  return (
    <div
      role="tab"
      className="tab"
      aria-selected={isActive}
      aria-controls="sheet"
      aria-description={isEdited ? 'Has changes that are not in the database' : undefined}
      tabIndex={isActive ? 0 : -1}
      title={`${title} in ${profile?.name}`}
      data-color={profile?.color}
      data-edited={isEdited || undefined}
      ref={isActive ? keepInView : undefined}
      onKeyDown={onKeyDown}
      onClick={(event) => {
        if ((event.target as Element).closest('.close')) return void closeSheets([sheet]);
        activate(sheet);
        focusSoon(ACTIVE_GRID);
      }}
      onAuxClick={(event) => event.button === 1 && closeSheets([sheet])}
      onDoubleClick={(event) => (event.target as Element).closest('.close') || rename(sheet)}
      onContextMenu={(event) => {
        event.preventDefault();
        showMenu('Sheet', menu, { x: event.clientX, y: event.clientY });
      }}
    >
      <Icon aria-hidden />
      <span className="clip">{title}</span>
      {isOneOfSeveral && <span className="muted clip">{profile?.name}</span>}
      <span className="close" title="Close" aria-hidden>
        <X />
      </span>
    </div>
  );
}

export function Tabs(): ReactElement {
  const mayWriteSql = useApp(({ current }) => hasSql(current));
  const sheets = useSheetList(tabs);
  const active = useApp((state) => state.active && tabOf(state.active));
  return (
    <div className="tabs">
      {sheets.length > 0 && (
        <div role="tablist" aria-label="Sheets" onWheel={(event) => event.currentTarget.scrollBy(event.deltaY, 0)}>
          {sheets.map((sheet) => (
            <Tab key={sheet.slot} sheet={sheet} isActive={sheet === active} />
          ))}
        </div>
      )}
      {mayWriteSql && (
        <IconButton
          icon={SquareTerminal}
          label="New SQL sheet"
          title={tooltipOf('sheet.sql')}
          onClick={() => runCommand('sheet.sql')}
        />
      )}
    </div>
  );
}
