import type { CommandId } from '../../common/commands.ts';
import type { Place } from '../../common/sheet/grid.ts';
import { app } from '../app/state.ts';
import type { Sheet } from '../sheet/sheet.ts';

export interface Handler {
  run(): unknown;
  enabled?(): boolean;
}

export type Handlers = Partial<Record<CommandId, Handler>>;

/** A command for the active sheet. What is being typed is committed first. */
export function onSheet(run: (sheet: Sheet) => unknown, enabled: (sheet: Sheet) => boolean = () => true): Handler {
  return {
    run: () => {
      const { active } = app();
      active?.settle();
      return active && run(active);
    },
    enabled: () => {
      const { active } = app();
      return active !== null && enabled(active);
    },
  };
}

/** A command for the selection, which needs a cell to be there. */
export function onCells(
  run: (sheet: Sheet, place: Place) => unknown,
  enabled: (sheet: Sheet) => boolean = () => true,
): Handler {
  return onSheet(
    (sheet) => sheet.activePlace && run(sheet, sheet.activePlace),
    (sheet) => sheet.activePlace !== null && enabled(sheet),
  );
}
