import type { Column, ObjectName, Parameter } from '../../common/catalog.ts';
import type { Failure } from '../../common/errors.ts';
import type { Source } from '../../common/query.ts';
import type { RowFault } from '../../common/sheet/change-set.ts';
import { type Selection, selectCell } from '../../common/sheet/selection.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { dataWithEdits } from '../../common/sheet/stored-edits.ts';
import { View } from '../../common/sheet/view.ts';
import type { Layout, Pane, SheetHead, StoredSheet } from '../../common/workbook.ts';
import type { Rejection } from './rejected.ts';

/** Work that the user can see and cancel. */
interface Activity {
  label: string;
  progress: number | null;
  cancel(): void;
}

export interface SheetState {
  title: string;
  source: Source;
  draft: string | undefined;
  target: ObjectName | undefined;
  parameters: SheetHead['parameters'];
  layout: Layout;
  large: boolean;
  /** An earlier save of these edits may have gone through. */
  inDoubt: boolean;
  saving: boolean;
  unchecked: boolean;
  parked: boolean;
  hidden: boolean;
  pane: Pane | undefined;
  muted: string[] | undefined;

  /** The parameters as the engine last described them. */
  bar: Parameter[];
  /** Why a detail pane has no row to show details of. */
  waiting: string | null;
  /** A handler at work, which does not lock the sheet. */
  running: Activity | null;
  /** The oldest first. */
  rejected: Rejection[];

  /** Changed in place, so `revision` is what tells that its edits or rows have. */
  data: SheetData;
  revision: number;
  view: View;
  /** The visible ones, in the order shown. */
  columns: readonly Column[];
  selection: Selection;
  /** Counts requests to scroll a cell into sight. */
  reveal: { count: number; cell: 'active' | 'extent' };

  loading: { rows: number; cancel(): void } | null;
  /** Why the rows are only a part of the source's. */
  part: 'limit' | 'stopped' | null;
  /** Rows that a SQL sheet's statements changed. */
  changed: number;
  failure: Failure | null;
  busy: Activity | null;
  /** Edited rows, as far as the journal has them. */
  unsaved: number;
  /** Why the last save did not happen. */
  refusal: { faults: RowFault[]; general: Failure | null } | null;
  finding: 'find' | 'replace' | null;
}

export function initialState(stored: StoredSheet): SheetState {
  const { title, source, draft, target, parameters, layout, large = false, inDoubt = false } = stored;
  const { unchecked = false, parked = false, hidden = false, pane, muted } = stored;
  const data = dataWithEdits(stored.edits);
  return {
    ...{ title, source, draft, target, parameters, layout, large, inDoubt },
    ...{ unchecked, parked, hidden, pane, muted },
    saving: false,
    bar: [],
    waiting: null,
    running: null,
    rejected: [],
    data,
    revision: 0,
    view: new View(data, 0, false),
    columns: [],
    selection: selectCell({ row: 0, column: 0 }),
    reveal: { count: 0, cell: 'active' },
    loading: null,
    part: null,
    changed: 0,
    failure: null,
    busy: null,
    unsaved: stored.edits.length,
    refusal: null,
    finding: null,
  };
}
