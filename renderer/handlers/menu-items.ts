import type { Handler } from '../../common/setup.ts';
import { paneTitled } from '../details/panes.ts';
import type { Sheet } from '../sheet/sheet.ts';
import type { MenuGroups, MenuItem } from '../ui/menus.tsx';
import { report } from '../ui/notices.tsx';
import { captionOf, handlersAt, hasWhatItNeeds } from './context.ts';
import { openPane, opensPane, paneTitle } from './events.ts';
import { runHandler } from './run.ts';

function groupsOf(sheet: Sheet, handlers: Handler[], hint?: string): MenuGroups {
  const groups: MenuGroups = [[]];
  for (const handler of handlers) {
    const { kind, disabled, comment } = handler;
    if (kind === 'separator') groups.push([]);
    else if (hasWhatItNeeds(sheet, handler))
      groups.at(-1)?.push({
        label: captionOf(sheet, handler),
        hint: disabled ?? hint,
        tooltip: disabled ?? comment ?? undefined,
        disabled: disabled !== undefined,
        run: () => runHandler(sheet, handler),
      });
  }
  return groups;
}

function closedPanes(sheet: Sheet): MenuItem[] {
  return handlersAt(sheet, 'SelectionChange')
    .filter((handler) => opensPane(handler) && !paneTitled(sheet, paneTitle(handler)))
    .map((handler) => ({
      label: `Show ${paneTitle(handler)}`,
      run() {
        sheet.set({ muted: sheet.state.muted?.filter((id) => id !== handler.id) });
        openPane(sheet, handler).catch(report);
      },
    }));
}

export function configuredActions(sheet: Sheet | null): MenuGroups {
  return sheet ? [...groupsOf(sheet, handlersAt(sheet, 'Actions')), closedPanes(sheet)] : [];
}

/** Double-click handlers are listed too, so that the keyboard can reach them. */
export function configuredContextMenu(sheet: Sheet | null): MenuGroups {
  const place = sheet?.activePlace;
  if (!sheet || !place || place.row === sheet.state.view.blankRow) return [];
  return [
    ...groupsOf(sheet, handlersAt(sheet, 'ContextMenu')),
    ...groupsOf(sheet, handlersAt(sheet, 'DoubleClick'), 'Double-click'),
  ];
}
