import { type ReactElement, useEffect, useState } from 'react';
import { counted } from '../../common/counts.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import { pendingChanges } from '../../common/sheet/change-set.ts';
import { api } from '../host/api.ts';
import { rowNumber } from '../sheet/row-name.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { CodeEditor } from '../sql/CodeEditor.tsx';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { notify } from '../ui/notices.tsx';
import { saveWithDialogs } from './save-flow.tsx';

const LONGEST_SHOWN = 1_000_000;

interface Plan {
  sql: string;
  obstacles: string[];
}

async function planOf(sheet: Sheet, task: string): Promise<Plan> {
  const pending = await sheet.exclusive('Previewing', () => runJob(pendingChanges(sheet.state.data)));
  if (!pending) return { sql: '', obstacles: ['The sheet has to be loaded first.'] };
  const { sql, problems, conflicts } = await api('save.preview', {
    task,
    connection: sheet.connection,
    sets: [pending.changeSet],
  });
  const all = [
    ...pending.faults.map(({ row, message }) => ({ row, message: `${message} It is left out here.` })),
    ...problems.map(({ at, message }) => ({ row: pending.rows[at?.change ?? -1], message })),
    ...conflicts.map(({ at }) => ({
      row: pending.rows[at.change],
      message: 'Someone else has changed it. Saving will ask which to keep.',
    })),
  ];
  const obstacles = all
    .slice(0, 3)
    .map(({ row, message }) => (row === undefined ? message : `${rowNumber(sheet, row)}: ${message}`));
  return {
    sql,
    obstacles: all.length > 3 ? [...obstacles, `…and ${counted(all.length - 3, 'more problem')}.`] : obstacles,
  };
}

function PreviewDialog({ sheet, close }: { sheet: Sheet; close(save?: boolean): void }): ReactElement {
  const [result, setResult] = useState<Plan | Failure | null>(null);
  useEffect(() => {
    const task = crypto.randomUUID();
    planOf(sheet, task).then(setResult, (error: unknown) => setResult(toFailure(error)));
    return () => void api('task.cancel', { task });
  }, [sheet]);
  const plan = result && 'sql' in result ? result : null;
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(plan?.sql ?? '').then(() => notify('Copied the SQL.'));
  const actions = (
    <>
      <button type="button" className="button" disabled={!plan} onClick={copy}>
        Copy
      </button>
      <button type="submit" className="button primary">
        Save to database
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
  const how = sheet.state.data.description?.transactional
    ? 'in one transaction'
    : 'one by one, with no way to roll back';
  return (
    <Dialog
      title="Preview SQL"
      size="large"
      cancelLabel="Close"
      {...{ actions, footnote }}
      onCancel={close}
      onSubmit={() => close(true)}
    >
      <p className="muted">
        Saving checks that no one else changed these cells, then runs this {how}.
        {isCut && ' Only the beginning is shown; Copy takes all of it.'}
      </p>
      <div className="editor-frame">
        {plan && <CodeEditor label="SQL of the save" language="sql" text={plan.sql.slice(0, LONGEST_SHOWN)} readOnly />}
      </div>
    </Dialog>
  );
}

export async function previewSql(sheet: Sheet): Promise<void> {
  sheet.settle();
  if (sheet.editCount === 0 && !sheet.isInUse) return notify('There are no changes to preview. Edit a cell first.');
  if (await showDialog<boolean>((close) => <PreviewDialog sheet={sheet} close={close} />))
    await saveWithDialogs([sheet]);
}
