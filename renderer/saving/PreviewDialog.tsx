import { LoaderCircle } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { counted } from '../../common/counts.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import type { Pending } from '../../common/sheet/change-set.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { ensureLoaded } from '../app/sheets.ts';
import { api } from '../host/api.ts';
import { rowNumber } from '../sheet/row-name.ts';
import { runJob } from '../sheet/run-job.ts';
import { changesOf } from '../sheet/send-changes.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { CodeEditor } from '../sql/CodeEditor.tsx';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { notify } from '../ui/notices.tsx';
import { saveWithDialogs } from './save-flow.tsx';
import { savesByCommands } from './web-words.ts';

const LONGEST_SHOWN = 1_000_000;

const WORDS = {
  sql: { noun: 'SQL', label: 'SQL of the save', language: 'sql', deed: 'runs this', action: 'Save to database' },
  requests: {
    noun: 'requests',
    label: 'Requests of the save',
    language: 'plaintext',
    deed: 'sends these requests',
    action: 'Save to web service',
  },
} as const;

interface Plan {
  sql: string;
  obstacles: string[];
}

async function planOf(sheets: Sheet[], task: string): Promise<Plan> {
  const parts: (Pending & { sheet: Sheet })[] = [];
  for (const sheet of sheets) {
    await ensureLoaded(sheet);
    const pending = await sheet.exclusive('Previewing', () => runJob(changesOf(sheet)));
    if (!pending) return { sql: '', obstacles: ['The sheet has to be loaded first.'] };
    parts.push({ ...pending, sheet });
  }
  const isAlone = ({ sheet }: (typeof parts)[number]): boolean =>
    sheet.state.data.description?.setup?.saving.alone === true;
  const groups = [parts.filter((part) => !isAlone(part)), ...parts.filter(isAlone).map((part) => [part])];
  const named = (sheet: Sheet, row: RowId): string =>
    (sheets.length > 1 ? `${sheet.state.title}, ` : '') + rowNumber(sheet, row);
  const all = parts.flatMap(({ sheet, faults }) =>
    faults.map(({ row, message }) => `${named(sheet, row)}: ${message} It is left out here.`),
  );
  let sql = '';
  for (const group of groups) {
    const [first] = group;
    if (!first) continue;
    const preview = await api('save.preview', {
      task,
      connection: first.sheet.connection,
      sets: group.map(({ changeSet }) => changeSet),
    });
    const conflicts = preview.conflicts.map(({ at }) => ({
      at,
      message: 'Someone else has changed it. Saving will ask which to keep.',
    }));
    for (const { at, message } of [...preview.problems, ...conflicts]) {
      const part = group[at?.set ?? -1];
      const row = part?.rows[at?.change ?? -1];
      all.push(part && row !== undefined ? `${named(part.sheet, row)}: ${message}` : message);
    }
    sql += preview.sql;
  }
  const more = all.length > 3 ? [`…and ${counted(all.length - 3, 'more problem')}.`] : [];
  return { sql, obstacles: [...all.slice(0, 3), ...more] };
}

function PreviewDialog({ sheets, close }: { sheets: Sheet[]; close(save?: boolean): void }): ReactElement {
  const [result, setResult] = useState<Plan | Failure | null>(null);
  useEffect(() => {
    const task = crypto.randomUUID();
    planOf(sheets, task).then(setResult, (error: unknown) => setResult(toFailure(error)));
    return () => void api('task.cancel', { task });
  }, [sheets]);
  const plan = result && 'sql' in result ? result : null;
  const words = sheets.every(savesByCommands) ? WORDS.requests : WORDS.sql;
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(plan?.sql ?? '').then(() => notify(`Copied the ${words.noun}.`));
  const actions = (
    <>
      <button type="button" className="button" disabled={!plan} onClick={copy}>
        Copy
      </button>
      <button type="submit" className="button primary">
        {words.action}
      </button>
    </>
  );
  const footnote = (
    <>
      {result && 'code' in result && <FailureText failure={result} />}
      {plan && plan.obstacles.length > 0 && <p className="bad message">{plan.obstacles.join('\n')}</p>}
    </>
  );
  const isCut = plan !== null && plan.sql.length > LONGEST_SHOWN;
  const how = sheets.every(
    ({ state: { data } }) => data.description?.transactional !== false && !data.description?.setup?.saving.alone,
  )
    ? 'in one transaction'
    : 'one by one, with no way to roll back';
  return (
    <Dialog
      title={`Preview ${words.noun}`}
      size="large"
      cancelLabel="Close"
      {...{ actions, footnote }}
      onCancel={close}
      onSubmit={() => close(true)}
    >
      <p className="muted">
        Saving checks that no one else changed these cells, then {words.deed} {how}.
        {isCut && ' Only the beginning is shown; Copy takes all of it.'}
      </p>
      <div className="editor-frame">
        {result === null && <EmptyState icon={LoaderCircle} title="Checking the rows…" waiting />}
        {plan && (
          <CodeEditor label={words.label} language={words.language} text={plan.sql.slice(0, LONGEST_SHOWN)} readOnly />
        )}
      </div>
    </Dialog>
  );
}

/** `merging` has all its rows saved, edited or not. */
export async function previewSql(family: Sheet[], merging?: Sheet): Promise<void> {
  const sheets = family.filter((sheet) => sheet.editCount > 0 || sheet.isInUse || sheet === merging);
  if (sheets.length === 0) return notify('There are no changes to preview. Edit a cell first.');
  if (await showDialog<boolean>((close) => <PreviewDialog sheets={sheets} close={close} />))
    await saveWithDialogs(family, merging);
}
