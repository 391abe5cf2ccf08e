/** Runs a sheet's change handlers as its cells are edited. All of this happens while the sheet is locked. */
import type { Problem, SaveResult } from '../../common/changes.ts';
import { counted } from '../../common/counts.ts';
import { absorbFired, type Fired, firedBy, firedChange, stepWriting } from '../../common/sheet/cell-changes.ts';
import type { RowFault } from '../../common/sheet/change-set.ts';
import type { EditStep, Written } from '../../common/sheet/edit-log.ts';
import { cellText } from '../../common/sheet/grid.ts';
import { positionsIn } from '../../common/sheet/view.ts';
import { quoteValue } from '../../common/values/value.ts';
import type { SheetCore } from './core.ts';
import { loadSheet } from './loading.ts';
import { firedEdits, outdated } from './rejected.ts';
import type { JobControl } from './run-job.ts';
import { sendChanges } from './send-changes.ts';

type Control = Required<JobControl>;

const CONFLICT = 'Someone else has changed or deleted this row. Press Save to choose what to keep.';

/** These say nothing against the edit, so it stays and waits for Save. */
const PASSING = ['disconnected', 'host', 'password', 'locked', 'cancelled'];

async function send(sheet: SheetCore, fired: Fired, control: Control): Promise<SaveResult> {
  const { data, view } = sheet.state;
  const positions = positionsIn(view, fired.keys());
  const changes = [...fired].map(([row, names]) => ({
    ...firedChange(data, row, names),
    position: positions.get(row),
  }));
  const object = data.description?.target ?? { schema: null, name: '' };
  return sendChanges(sheet, [{ object, changes, via: sheet.query, phase: 'edit' }], control);
}

function absorb(sheet: SheetCore, fired: Fired, { sets: [set] }: Extract<SaveResult, { status: 'saved' }>): Written {
  const written = absorbFired(sheet.state.data, fired, set);
  sheet.edited(fired);
  for (const message of set?.messages ?? []) sheet.host.tell(message);
  if (written.size > 0) sheet.host.wrote?.(sheet);
  // A load that began before this may bring the old values.
  if (set?.reload || (written.size > 0 && (set?.rows.includes(null) || sheet.state.loading))) void loadSheet(sheet);
  return written;
}

/** Leaves the edits waiting, and says why. */
function keep(sheet: SheetCore, fired: Fired, result: Exclude<SaveResult, { status: 'saved' }>): void {
  const rows = [...fired.keys()];
  const faultAt = ({ at, message, detail, columns = [] }: Omit<Problem, 'code'>): RowFault[] => {
    const row = rows[at?.change ?? -1];
    return row === undefined ? [] : [{ row, message, detail, columns }];
  };
  if (result.status === 'unknown') {
    sheet.set({ inDoubt: true, refusal: { faults: [], general: { code: 'disconnected', message: result.message } } });
  } else if (result.status === 'conflict') {
    sheet.set({
      refusal: {
        faults: result.conflicts.flatMap(({ at, columns }) => faultAt({ at, columns, message: CONFLICT })),
        general: null,
      },
    });
  } else {
    sheet.set({
      refusal: { faults: result.problems.flatMap(faultAt), general: result.problems.find(({ at }) => !at) ?? null },
    });
  }
}

/** What was entered, for the message that says it was put back. */
function enteredText(sheet: SheetCore, fired: Fired, { at, columns }: Problem): string {
  const { data, locale } = sheet.grid;
  const count = [...fired.values()].reduce((sum, names) => sum + names.length, 0);
  const [row, names = []] = [...fired][at?.change ?? 0] ?? [];
  const column = data.column(columns?.find((name) => names.includes(name)) ?? names[0] ?? '');
  const text =
    row === undefined || !column ? '' : `${quoteValue(cellText(data, { row, column }, locale))} in ${column.label}`;
  return count === 1
    ? `${text} was not accepted.`
    : `${counted(count, 'cell')} were put back${at ? `, because of ${text}` : ''}.`;
}

export async function afterEdit(sheet: SheetCore, replaced: EditStep, control: Control): Promise<void> {
  const { data, unchecked } = sheet.state;
  const fired = firedBy(data, replaced);
  if (fired.size === 0) return;
  // Until the handlers have agreed, Save must not take these edits for checked.
  sheet.set({ unchecked: true, rejected: outdated(sheet.state.rejected, data, fired) });
  const result = await send(sheet, fired, control);
  if (result.status === 'saved') {
    data.log.setWritten('undo', absorb(sheet, fired, result));
    sheet.set({ unchecked });
    return;
  }
  const [problem] = result.status === 'refused' && result.written.length === 0 ? result.problems : [];
  if (!problem || PASSING.includes(problem.code)) return keep(sheet, fired, result);
  const message = `${enteredText(sheet, fired, problem)} ${problem.message}`;
  const rejection = { failure: { ...problem, message }, edits: firedEdits(data, fired) };
  sheet.edited(data.log.undo() ?? fired);
  sheet.set({ rejected: [...sheet.state.rejected, rejection] });
}

/** Finishes an undo or redo of cells that are already in the database, by running their handlers with the other values. */
export async function rewrite(
  sheet: SheetCore,
  written: Written,
  way: 'undo' | 'redo',
  control: Control,
): Promise<void> {
  const { data } = sheet.state;
  const back = way === 'undo' ? 'redo' : 'undo';
  const { step, fired } = stepWriting(data, written);
  const before = data.log.swap(step);
  const result = await send(sheet, fired, control);
  if (result.status === 'saved') return data.log.setWritten(back, absorb(sheet, fired, result));
  data.log.swap(before);
  sheet.edited(data.log[back]() ?? fired);
  const cause =
    result.status === 'refused'
      ? result.problems[0]
      : {
          code: 'sql' as const,
          message: result.status === 'unknown' ? result.message : 'Someone else has changed the cell since.',
        };
  sheet.set({
    refusal: {
      faults: [],
      general: cause ? { ...cause, message: `The ${way} did not go through. ${cause.message}` } : null,
    },
  });
}
