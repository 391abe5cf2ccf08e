import { counted } from '../../common/counts.ts';
import { isMoot, resolveClash, type Side } from '../../common/sheet/conflicts.ts';
import type { SheetData } from '../../common/sheet/sheet-data.ts';
import { bodyAfterSave } from '../../common/sheet/view.ts';
import { bringUp, sweepParked } from '../app/retarget.ts';
import { ensureLoaded } from '../app/sheets.ts';
import { app, connectionOf } from '../app/state.ts';
import { supplyCredentials } from '../connections/credentials.tsx';
import { revealCell } from '../sheet/reveal.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { choose, showDialog } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';
import { ConflictDialog } from './ConflictDialog.tsx';
import { type SheetClash, saveSheets } from './save-sheets.ts';
import { savesByCommands, showsPart } from './web-words.ts';

/** Sheets whose save is under way, so that a second Ctrl+S joins it and does not question its outcome. */
const running = new Map<Sheet, Promise<boolean>>();

/** Sheets whose save stopped for an approval. It then starts again, and their warnings have just been read. */
const warned = new WeakSet<Sheet>();

/** A plain update or delete by key finds that it has been done. A new row, a moved key or a twin does not. */
function couldApplyTwice({ description, log }: SheetData): boolean {
  const key = description?.key ?? [];
  return (
    (description?.setup?.saving.mode ?? 'table') !== 'table' ||
    key.length === 0 ||
    [...log.rows.values()].some(({ op, cells }) => op === 'insert' || key.some((name) => cells.has(name)))
  );
}

async function heedsWarnings(sheets: Sheet[]): Promise<boolean> {
  const edited = sheets.filter((sheet) => sheet.editCount > 0);
  const doubts = edited
    .filter(({ state }) => state.inDoubt && couldApplyTwice(state.data))
    .map(
      ({ state }) =>
        `The changes to ${state.title} may have been saved already, and would then be made twice. Reload to see whether they are there.`,
    );
  const warnings = edited
    .filter((sheet) => !warned.delete(sheet))
    .flatMap(({ state: { data } }) => (data.description?.transactional === false ? data.description.warnings : []));
  if (doubts.length + warnings.length === 0) return true;
  const answer = await choose({
    title: doubts.length > 0 ? 'These changes may already be saved' : 'This save cannot be rolled back',
    message: [...doubts, ...warnings].join('\n'),
    choices: [
      // For a web service this is the usual way of things, unless a row could be made twice.
      edited.every(savesByCommands) && doubts.length === 0
        ? { value: 'save', label: 'Send', tone: 'primary' }
        : { value: 'save', label: 'Save anyway' },
    ],
  });
  return answer === 'save';
}

/** False when the user leaves the conflicts undecided. */
async function settleConflicts(sheets: Sheet[], clashes: SheetClash[]): Promise<boolean> {
  const releases = sheets.map((sheet) => sheet.hold());
  try {
    const real = clashes.filter(
      ({ sheet, clash }) => !isMoot(sheet.state.data, clash) || (clash.kind === 'gone' && showsPart(sheet)),
    );
    const sides =
      real.length === 0 ? [] : await showDialog<Side[]>((close) => <ConflictDialog clashes={real} close={close} />);
    if (!sides || clashes.length === 0) return false;
    const chosen = new Map(real.map((item, index) => [item, sides[index]]));
    for (const item of clashes) resolveClash(item.sheet.state.data, item.clash, chosen.get(item) ?? 'theirs');
    for (const sheet of sheets) {
      sheet.refresh({}, bodyAfterSave(sheet.state.data, sheet.state.view.body, []));
      void sheet.journal('all');
    }
    return true;
  } finally {
    for (const release of releases) release();
  }
}

function showRefusal(sheets: Sheet[]): void {
  const refused = sheets.filter(({ state }) => state.refusal);
  const sheet = refused.find((candidate) => candidate === app().active) ?? refused[0];
  const fault = sheet?.state.refusal?.faults[0];
  if (sheet && sheet !== app().active) bringUp(sheet);
  if (sheet && fault && !sheet.isInUse) void revealCell(sheet, fault.row, fault.columns[0]);
}

/** A sheet that saves without a transaction cannot share one. */
async function saveInGroups(sheets: Sheet[], merging: Sheet | undefined): Promise<boolean> {
  for (const sheet of sheets) sheet.settle();
  const unloaded = sheets.filter((sheet) => sheet.editCount > 0 && !sheet.state.data.description);
  if (unloaded.length > 0) await Promise.all(unloaded.map(ensureLoaded));
  const isAlone = (sheet: Sheet): boolean => sheet.state.data.description?.setup?.saving.alone === true;
  const alone = sheets.filter(
    (sheet) => isAlone(sheet) && (sheet.editCount > 0 || !sheet.isQuiet || sheet === merging),
  );
  const together = sheets.filter((sheet) => !isAlone(sheet));
  const hasShared = alone.length === 0 || together.some((sheet) => sheet.editCount > 0 || sheet === merging);
  for (const group of [...(hasShared ? [together] : []), ...alone.map((sheet) => [sheet])]) {
    if (!(await saveUntilSettled(group, merging))) return false;
  }
  return true;
}

async function saveUntilSettled(sheets: Sheet[], merging: Sheet | undefined): Promise<boolean> {
  if (!(await heedsWarnings(sheets))) return false;
  for (let round = 0; ; round++) {
    const outcome = await saveSheets(sheets, merging);
    if (outcome.status === 'saved' || outcome.status === 'nothing') {
      if (outcome.status === 'saved')
        notify(
          [
            merging && outcome.rows === 0
              ? 'Merged the rows into the database.'
              : `Saved ${counted(outcome.rows, 'change')} to ${sheets.some(savesByCommands) ? 'the web service' : 'the database'}.`,
            ...outcome.messages,
          ].join(' '),
        );
      else
        notify(
          round === 0
            ? 'There are no changes to save.'
            : 'Nothing was left to save: the rows already hold these values.',
        );
      return true;
    }
    if (outcome.status === 'conflict') {
      if (await settleConflicts(sheets, outcome.clashes)) continue;
      return false;
    }
    const profile = connectionOf(sheets[0]?.connection ?? null)?.profile;
    const isMended = outcome.failure && profile && (await supplyCredentials(profile, outcome.failure));
    if (isMended && (!outcome.unsure || (await heedsWarnings(sheets)))) continue;
    if (outcome.failure?.code === 'unapproved') for (const sheet of sheets) warned.add(sheet);
    showRefusal(sheets);
    return false;
  }
}

/** Saves sheets of one connection, asking whatever has to be asked. True when everything is saved. */
export async function saveWithDialogs(sheets: Sheet[], merging?: Sheet): Promise<boolean> {
  const earlier = sheets.flatMap((sheet) => running.get(sheet) ?? []);
  if (earlier.length > 0) {
    for (const sheet of sheets) sheet.settle();
    if ((await Promise.all(earlier)).includes(false)) return false;
    if (sheets.every((sheet) => sheet.editCount === 0 && !sheet.isInUse)) return true;
    return saveWithDialogs(sheets);
  }
  const saving = saveInGroups(sheets, merging).finally(() => {
    for (const sheet of sheets) running.delete(sheet);
    sweepParked();
  });
  for (const sheet of sheets) running.set(sheet, saving);
  return saving;
}
