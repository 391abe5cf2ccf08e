import type { ChangeRef, SaveResult, WrittenSet } from '../../common/changes.ts';
import type { Failure } from '../../common/errors.ts';
import { absorbSaved, type Pending, type RowFault, sheetName } from '../../common/sheet/change-set.ts';
import { type Clash, clashesOf } from '../../common/sheet/conflicts.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { bodyAfterSave } from '../../common/sheet/view.ts';
import { loadSheet } from '../sheet/loading.ts';
import { type JobControl, runJob } from '../sheet/run-job.ts';
import { changesOf, sendChanges } from '../sheet/send-changes.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { tallyOf } from './web-words.ts';

export interface SheetClash {
  sheet: Sheet;
  clash: Clash;
}

export type SaveOutcome =
  | { status: 'nothing' }
  | { status: 'saved'; rows: number; messages: string[]; reloaded: Promise<unknown> }
  /** The sheets show why. With `unsure`, a row may have been saved after all, and must not be sent again unasked. */
  | { status: 'refused'; failure: Failure | null; unsure?: boolean }
  | { status: 'conflict'; clashes: SheetClash[] };

interface Part extends Pending {
  sheet: Sheet;
}

/** Writes the edits of sheets on one connection, in one transaction. `merging` has all its rows saved, edited or not. */
export function saveSheets(sheets: Sheet[], merging?: Sheet): Promise<SaveOutcome> {
  for (const sheet of sheets) sheet.settle();
  // Always locked in one order, so that two saves cannot wait for each other.
  const waiting = sheets.toSorted((a, b) => a.id.localeCompare(b.id));
  const controls: Required<JobControl>[] = [];
  const lockNext = (): Promise<SaveOutcome> =>
    waiting[controls.length]?.exclusive('Saving', (control) => {
      controls.push(control);
      return lockNext();
    }) ??
    save(sheets, merging, {
      signal: AbortSignal.any(controls.map(({ signal }) => signal)),
      onProgress: (fraction, label) => controls.map(({ onProgress }) => onProgress(fraction, label)),
    });
  return lockNext();
}

async function save(sheets: Sheet[], merging: Sheet | undefined, control: Required<JobControl>): Promise<SaveOutcome> {
  const parts: Part[] = [];
  for (const sheet of sheets.filter((own) => own.editCount > 0 || own === merging)) {
    const pending = await runJob(changesOf(sheet));
    if (!pending) {
      const failure: Failure = {
        code: 'invalid',
        message: `${sheet.state.title} has to be loaded before its edits can be saved.`,
      };
      sheet.set({ refusal: { faults: [], general: failure } });
      return { status: 'refused', failure };
    }
    parts.push({ ...pending, sheet });
  }
  if (parts.length === 0) return { status: 'nothing' };
  for (const { sheet, faults } of parts) sheet.set({ refusal: faults.length > 0 ? { faults, general: null } : null });
  if (parts.some(({ faults }) => faults.length > 0)) return { status: 'refused', failure: null };

  // Should the program die now, the next start has to know that these edits may already be in the database.
  for (const { sheet } of parts) sheet.set({ saving: true });
  await Promise.all(parts.map(({ sheet }) => sheet.journal([])));
  const result = await sendChanges(
    (parts[0] as Part).sheet,
    parts.map(({ changeSet }) => changeSet),
    control,
  );
  if (result.status === 'saved') {
    const reloads = parts.map((part, index) => absorb(part.sheet, part.rows, result.sets[index] ?? null, false));
    for (const { sheet } of parts) sheet.host.wrote?.(sheet);
    const messages = result.sets.flatMap((set) => set.messages ?? []);
    return {
      status: 'saved',
      messages,
      rows: result.inserted + result.updated + result.deleted,
      reloaded: Promise.all(reloads),
    };
  }
  if (result.status === 'unknown') {
    for (const { sheet } of parts)
      sheet.set({
        saving: false,
        inDoubt: true,
        refusal: { faults: [], general: { code: 'disconnected', message: result.message } },
      });
    return { status: 'refused', failure: null };
  }
  if (result.status === 'refused') return refuse(parts, result);
  for (const { sheet } of parts) sheet.set({ saving: false });
  const clashes = result.conflicts.flatMap((conflict) => {
    const found = locate(parts, conflict.at);
    return found
      ? clashesOf(found.sheet.state.data, found.row, conflict).map((clash) => ({ sheet: found.sheet, clash }))
      : [];
  });
  return { status: 'conflict', clashes };
}

function locate(parts: Part[], at: ChangeRef | undefined): { sheet: Sheet; row: RowId } | null {
  const part = at && parts[at.set];
  const row = at && part?.rows[at.change];
  return part && row !== undefined ? { sheet: part.sheet, row } : null;
}

/** Resolves when the sheet shows what the database holds, which may take a reload. */
function absorb(sheet: Sheet, rows: RowId[], written: WrittenSet | null, inDoubt: boolean): Promise<void> {
  const { data, view } = sheet.state;
  const added = rows.filter((row) => data.isNew(row) || data.detached.has(row));
  const exact = absorbSaved(data, rows, written);
  sheet.refresh(
    { inDoubt, saving: false, unchecked: sheet.state.unchecked && sheet.editCount > 0 },
    bodyAfterSave(data, view.body, added),
  );
  void sheet.journal('all');
  // A load that began before the save may bring the old values, and one that failed can now be made good.
  return (exact && !sheet.state.loading && !sheet.state.failure) || (sheet.state.parked && sheet.editCount === 0)
    ? Promise.resolve()
    : loadSheet(sheet);
}

function refuse(parts: Part[], { problems, written, unsure }: Extract<SaveResult, { status: 'refused' }>): SaveOutcome {
  const general = problems.find(({ at }) => at === undefined) ?? null;
  for (const { sheet, rows } of parts) {
    const own = (at: ChangeRef | undefined): RowId[] =>
      [locate(parts, at)].flatMap((found) => (found?.sheet === sheet ? [found.row] : []));
    const faults = problems.flatMap(({ at, message, detail, columns = [] }): RowFault[] =>
      own(at).map((row) => ({
        row,
        message,
        detail,
        columns: columns.flatMap((name) => sheetName(sheet.state.data, name) ?? []),
      })),
    );
    const stayed = written.flatMap(own);
    const doubted = unsure?.flatMap(own) ?? [];
    const inDoubt = sheet.state.inDoubt || doubted.length > 0;
    // In one step, so that the journal never holds saved rows as plainly unsaved.
    if (stayed.length > 0) void absorb(sheet, stayed, null, inDoubt);
    else sheet.set({ saving: false, inDoubt });
    if (unsure && stayed.length + faults.length > 0) {
      const unknown = problems.filter(({ at, code }) => at && code === 'disconnected').length;
      const tally = tallyOf(rows.length, stayed.length, faults.length - unknown, unknown);
      // The banner shows a row's fault before the reason for stopping.
      sheet.host.tell(general && faults.length > 0 ? `${tally} ${general.message}` : tally);
    } else if (stayed.length > 0) {
      sheet.host.tell(`${sheet.state.title} cannot roll back: the rows before the refused one were saved.`);
    }
    sheet.set({ refusal: faults.length > 0 || general ? { faults, general } : null });
  }
  return { status: 'refused', failure: general, unsure: Boolean(unsure?.length) };
}
