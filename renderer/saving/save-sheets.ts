import type { ChangeRef, SaveResult, WrittenSet } from '../../common/changes.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import { absorbSaved, type Pending, pendingChanges, type RowFault, sheetName } from '../../common/sheet/change-set.ts';
import { type Clash, clashesOf } from '../../common/sheet/conflicts.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { bodyAfterSave } from '../../common/sheet/view.ts';
import { loadSheet } from '../sheet/loading.ts';
import { type JobControl, runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';

export interface SheetClash {
  sheet: Sheet;
  clash: Clash;
}

export type SaveOutcome =
  | { status: 'nothing' }
  | { status: 'saved'; rows: number; reloaded: Promise<unknown> }
  /** The sheets show why. */
  | { status: 'refused'; failure: Failure | null }
  | { status: 'conflict'; clashes: SheetClash[] };

interface Part extends Pending {
  sheet: Sheet;
}

const PROGRESS_MS = 200;

/** Writes the edits of sheets on one connection, in one transaction. */
export function saveSheets(sheets: Sheet[]): Promise<SaveOutcome> {
  for (const sheet of sheets) sheet.settle();
  // Always locked in one order, so that two saves cannot wait for each other.
  const waiting = sheets.toSorted((a, b) => a.id.localeCompare(b.id));
  const controls: Required<JobControl>[] = [];
  const lockNext = (): Promise<SaveOutcome> =>
    waiting[controls.length]?.exclusive('Saving', (control) => {
      controls.push(control);
      return lockNext();
    }) ??
    save(sheets, {
      signal: AbortSignal.any(controls.map(({ signal }) => signal)),
      onProgress: (fraction) => controls.map(({ onProgress }) => onProgress(fraction)),
    });
  return lockNext();
}

async function save(sheets: Sheet[], control: Required<JobControl>): Promise<SaveOutcome> {
  const parts: Part[] = [];
  for (const sheet of sheets.filter(({ editCount }) => editCount > 0)) {
    const pending = await runJob(pendingChanges(sheet.state.data));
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
  const result = await send(parts, control);
  if (result.status === 'saved') {
    const reloads = parts.map((part, index) => absorb(part.sheet, part.rows, result.sets[index] ?? null, false));
    return { status: 'saved', rows: result.inserted + result.updated + result.deleted, reloaded: Promise.all(reloads) };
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
  for (const { sheet } of parts) sheet.set({ saving: false });
  if (result.status === 'refused') return refuse(parts, result);
  const clashes = result.conflicts.flatMap((conflict) => {
    const found = locate(parts, conflict.at);
    return found
      ? clashesOf(found.sheet.state.data, found.row, conflict).map((clash) => ({ sheet: found.sheet, clash }))
      : [];
  });
  return { status: 'conflict', clashes };
}

async function send(parts: Part[], { signal, onProgress }: Required<JobControl>): Promise<SaveResult> {
  const [{ sheet }] = parts as [Part];
  const { api } = sheet.host;
  const task = crypto.randomUUID();
  const poll = setInterval(async () => {
    const fraction = await api('task.progress', { task }).catch(() => null);
    if (fraction !== null) onProgress(fraction);
  }, PROGRESS_MS);
  signal.addEventListener('abort', () => void api('task.cancel', { task }).catch(() => {}));
  try {
    return await api('save.run', { task, connection: sheet.connection, sets: parts.map(({ changeSet }) => changeSet) });
  } catch (error) {
    const failure = toFailure(error);
    if (failure.code !== 'internal') return { status: 'refused', problems: [failure], written: [] };
    return {
      status: 'unknown',
      message: `${failure.message} Whether the save went through is not known: look at the rows before you save again.`,
    };
  } finally {
    clearInterval(poll);
  }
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
  sheet.refresh({ inDoubt, saving: false }, bodyAfterSave(data, view.body, added));
  void sheet.journal('all');
  // A load that began before the save may bring the old values.
  return exact && !sheet.state.loading ? Promise.resolve() : loadSheet(sheet);
}

function refuse(parts: Part[], { problems, written }: Extract<SaveResult, { status: 'refused' }>): SaveOutcome {
  const general = problems.find(({ at }) => at === undefined) ?? null;
  for (const { sheet } of parts) {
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
    if (stayed.length > 0) {
      void absorb(sheet, stayed, null, sheet.state.inDoubt);
      sheet.host.tell(`${sheet.state.title} cannot roll back: the rows before the refused one were saved.`);
    }
    sheet.set({ refusal: faults.length > 0 || general ? { faults, general } : null });
  }
  return { status: 'refused', failure: general };
}
