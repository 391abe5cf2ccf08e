import type { ChangeRef, Preview, Problem, SaveResult } from '../../common/changes.ts';
import { counted } from '../../common/counts.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import type { SourceCommands } from '../../common/query.ts';
import { type Operation, requestFor, restAbilities, UNKNOWN_ROW } from '../../common/web/commands.ts';
import type { FilledRequest, RestChange, RestSheet } from '../../common/web/fill.ts';
import { requestText } from '../../common/web/request-text.ts';
import type { SourceBytes } from '../sources/read/table.ts';
import { webUrl } from './address.ts';
import { withRecords } from './json-records.ts';
import { sendRow } from './send-row.ts';
import type { Web } from './web.ts';

export interface RestSave extends RestSheet {
  web: Web;
  commands: SourceCommands;
  /** Each update and delete with its `current` values. */
  changes: RestChange[];
  /** The source as it was just read again. With it, a JSON record's unedited members go back exactly as they came. */
  pages?: SourceBytes[];
  /** The index of the change set, for the results. 0 unless given. */
  set?: number;
  /** Asked once for every origin that would be written to, the select URL's too, before anything is sent. It throws to refuse. */
  mayVisit?: (url: URL) => void;
}

export interface RestControl {
  /** Stops before the next row. */
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

interface Step {
  at: ChangeRef;
  op: Operation;
  request: FilledRequest;
}

/** A deleted or changed row may free a value that a later one needs. */
const ORDER: Operation[] = ['delete', 'update', 'insert'];
/** So many rows in a row without an answer mean that the server is gone. */
const MOST_UNANSWERED = 2;

async function plan(save: RestSave): Promise<{ steps: Step[]; problems: Problem[] }> {
  const abilities = restAbilities(save.commands, save);
  const { columns, changes } = await withRecords(save.pages ?? [], save.columns, abilities.key, save.changes);
  const sheet = { ...save, columns };
  const steps: Step[] = [];
  const problems: Problem[] = [];
  for (const [index, change] of changes.entries()) {
    const at = { set: save.set ?? 0, change: index };
    try {
      const request = requestFor(abilities, sheet, change);
      webUrl(request.url);
      steps.push({ at, op: change.op, request });
    } catch (error) {
      problems.push({ ...toFailure(error), at });
    }
  }
  return { steps: steps.sort((a, b) => ORDER.indexOf(a.op) - ORDER.indexOf(b.op)), problems };
}

/** The requests that a save would send, without secrets. It sends nothing and asks for no approval. */
export async function previewRest(save: RestSave): Promise<Preview> {
  const { steps, problems } = await plan(save);
  return { sql: steps.map(({ request }) => `${requestText(request)}\n`).join('\n'), problems, conflicts: [] };
}

/**
 * Sends the rows one by one, and goes on past a row that the server refuses. Nothing is sent unless every request can
 * be built. It throws only before the first request.
 */
export async function saveRest(save: RestSave, { signal, onProgress }: RestControl = {}): Promise<SaveResult> {
  const { steps, problems } = await plan(save);
  if (problems.length > 0) return { status: 'refused', problems, written: [] };
  const origins = new Set(steps.map(({ request }) => webUrl(request.url).origin));
  for (const origin of origins) save.mayVisit?.(new URL(origin));

  const written: ChangeRef[] = [];
  const unsure: ChangeRef[] = [];
  const stop = (failure: Failure, left: number): void => {
    problems.push({
      ...failure,
      message: `${failure.message} ${counted(left, 'row')} ${left === 1 ? 'was' : 'were'} not sent.`,
    });
  };
  let unanswered = 0;
  let mayHaveFreedKey = false;
  for (const [index, { at, op, request }] of steps.entries()) {
    // The service may give that key to the new row, which the pending delete would then hit.
    if (op === 'insert' && mayHaveFreedKey) {
      stop({ code: 'invalid', message: 'New rows wait until the unanswered delete is settled.' }, steps.length - index);
      break;
    }
    const outcome = await sendRow(save.web, request, save.columns, signal);
    if (outcome.fate === 'unsent') {
      stop(outcome.failure, steps.length - index);
      break;
    }
    if (outcome.fate === 'written') written.push(at);
    else if (outcome.fate === 'refused') problems.push({ ...outcome.failure, at });
    else {
      const couldDouble = op === 'insert' || request.method === 'POST';
      const way = couldDouble ? 'Reload and look for it before you send it again.' : 'Saving again does no harm.';
      problems.push({
        ...outcome.failure,
        code: 'disconnected',
        at,
        message: `${UNKNOWN_ROW} ${outcome.failure.message} ${way}`,
      });
      if (couldDouble) unsure.push(at);
      if (op === 'delete') mayHaveFreedKey = true;
    }
    onProgress?.((index + 1) / steps.length);
    unanswered = outcome.fate === 'unknown' ? unanswered + 1 : 0;
    if (unanswered === MOST_UNANSWERED && index + 1 < steps.length) {
      stop({ code: 'disconnected', message: 'The server has stopped answering.' }, steps.length - index - 1);
      break;
    }
  }
  if (problems.length > 0) return { status: 'refused', problems, written, unsure };
  const count = (wanted: Operation): number => steps.filter(({ op }) => op === wanted).length;
  // What the server made of the rows shows only when they are loaded again.
  const sets = [{ columns: [], rows: steps.map(() => null), reload: true }];
  return { status: 'saved', inserted: count('insert'), updated: count('update'), deleted: count('delete'), sets };
}
