/** The wizard's state: the source is read, the import planned and every row checked, each again when what it rests on changes. */
import { useEffect, useState } from 'react';
import { hasCode, toFailure } from '../../common/errors.ts';
import type { ImportResult } from '../../common/import/plan.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import { api } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { signInAfter } from '../web/SignInDialog.tsx';
import { type Choices, firstChoices, requestOf, tableNameFor } from './choices.ts';
import type { Imported } from './finish.ts';
import { sheetRows } from './sheet-rows.ts';
import { asTask, useAnswer } from './use-answer.ts';

/** The table of `into`, if it has one, is the first choice for where the rows go. */
export type Start = { address: string; options?: ReadOptions; into: Sheet | null } | { sheet: Sheet };

interface From {
  address: string;
  options: ReadOptions;
  /** A sheet's lists give their labels, and not their keys. */
  labels: boolean;
  readings: number;
}

const TYPING_MS = 120;

export function useImport(start: Start, done: (imported: Imported) => void) {
  const sheet = 'sheet' in start ? start.sheet : null;
  const [id] = useState(() => crypto.randomUUID());
  const [from, setFrom] = useState<From>({
    address: 'address' in start ? start.address : '',
    options: ('address' in start && start.options) || {},
    labels: true,
    readings: 0,
  });
  const [choices, setChoices] = useState(() =>
    firstChoices(sheet?.state.title ?? from.address, 'into' in start ? start.into : null),
  );
  const [conflicts, setConflicts] = useState(0);
  const [running, setRunning] = useState<{ stop: AbortController; progress: number | null } | null>(null);
  const [last, setLast] = useState<{
    about: string | null;
    result: Exclude<ImportResult, { status: 'imported' }>;
  } | null>(null);
  const change = (more: Partial<Choices>): void => setChoices((own) => ({ ...own, ...more }));
  useEffect(() => () => void api('import.close', { id }).catch(() => {}), [id]);

  const reading = sheet || from.address ? JSON.stringify(from) : null;
  const read = useAnswer(reading, async (signal) => {
    const source = sheet
      ? { sheet: await sheetRows(sheet, from.labels, signal) }
      : { address: from.address, options: from.options };
    for (;;) {
      try {
        return await asTask((task) => api('import.read', { task, id, source }), signal);
      } catch (error) {
        if (signal.aborted || !hasCode(error, 'sign-in') || !(await signInAfter(toFailure(error)))) throw error;
      }
    }
  });
  const request = read.value
    ? requestOf(
        choices,
        read.value.reading.columns.map(({ name }) => name),
      )
    : null;
  const { connection, job } = choices;
  const about = request && JSON.stringify([reading, connection, request]);
  const input = (task: string) => ({ task, id, connection, request: request as NonNullable<typeof request> });
  const plan = useAnswer(about, (signal) => asTask((task) => api('import.plan', input(task)), signal), TYPING_MS);
  const isClear = job !== null && plan.value?.obstacles.length === 0;
  const check = useAnswer(isClear ? `${about}${conflicts}` : null, (signal, onProgress) =>
    asTask((task) => api('import.check', input(task)), signal, onProgress),
  );

  // A source with the table's key is likely an update of it, and one with none of its columns is another table.
  const suggested =
    job === null &&
    plan.value &&
    (plan.value.key.length > 0 ? 'merge' : plan.value.columns.some(({ target }) => target) ? 'append' : 'create');
  useEffect(() => {
    if (suggested) setChoices((own) => ({ ...own, job: suggested }));
  }, [suggested]);

  const checked = check.value?.status === 'checked' ? check.value : undefined;
  // Only a merge has to be seen first; the other jobs check their rows as they go.
  const isReady =
    job === 'merge'
      ? checked !== undefined && checked.inserted + checked.updated > 0
      : isClear && check.value?.status !== 'refused';
  const result = last?.about === about ? last.result : undefined;
  const mayHaveWritten = result?.status === 'unknown' || (result?.status === 'refused' && result.written > 0);

  async function run(): Promise<void> {
    if (!isReady || running || !request || !plan.value) return;
    const { table } = plan.value;
    const stop = new AbortController();
    const expected = job === 'merge' && checked ? { inserted: checked.inserted, updated: checked.updated } : undefined;
    setRunning({ stop, progress: null });
    setLast(null);
    const outcome = await asTask(
      (task) => api('import.run', { ...input(task), request: { ...request, expected } }),
      stop.signal,
      (progress) => setRunning((own) => own && { stop, progress }),
    ).catch((error: unknown): ImportResult => {
      const failure = toFailure(error);
      if (failure.code !== 'internal') return { status: 'refused', problems: [failure], written: 0 };
      return {
        status: 'unknown',
        message: `${failure.message} Whether the import went through is not known: look at the rows first.`,
      };
    });
    setRunning(null);
    if (outcome.status === 'imported') return done({ ...outcome, connection, table, job: request.job });
    setLast({ about, result: outcome });
    if (outcome.status === 'conflict') setConflicts((count) => count + 1);
  }

  /** Another file starts with its own options, and with its own name unless one was typed. */
  function readFrom(address: string): void {
    if (choices.fresh.name === tableNameFor(from.address))
      change({ fresh: { ...choices.fresh, name: tableNameFor(address) } });
    changeFrom({ address, options: address === from.address ? from.options : {}, readings: from.readings + 1 });
  }

  /** Once a file is read again, or another of its tables, the lines that were left out may hold other rows. */
  function changeFrom(more: Partial<From>): void {
    if (more.readings || (more.options && more.options.table !== from.options.table)) change({ skipped: null });
    setFrom({ ...from, ...more });
  }

  return {
    sheet,
    from,
    changeFrom,
    readFrom,
    choices,
    change,
    read,
    request,
    plan,
    check,
    checked,
    isReady: isReady && !mayHaveWritten,
    running,
    result,
    run,
  };
}

export type ImportState = ReturnType<typeof useImport>;
