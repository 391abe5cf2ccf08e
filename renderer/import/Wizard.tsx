import './import.css';
import { type ReactElement, useRef } from 'react';
import { counted, formatCount } from '../../common/counts.ts';
import { parseLines } from '../../common/import/lines.ts';
import type { RowProblem } from '../../common/import/plan.ts';
import { unlistedRows, whatWasWritten } from '../../common/import/words.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { Checkbox } from '../ui/fields.tsx';
import { notify } from '../ui/notices.tsx';
import { Columns } from './Columns.tsx';
import { databasesOpen, freshId } from './choices.ts';
import { Destination } from './Destination.tsx';
import { afterImport, type Imported } from './finish.ts';
import { LeftOut } from './LeftOut.tsx';
import { DoubtNote, Note, Problems, Progress, Sample } from './Outcome.tsx';
import { SourceFields, sizeOf } from './SourceFields.tsx';
import { type ImportState, type Start, useImport } from './use-import.ts';

const VERBS = { merge: 'Merge', append: 'Append', create: 'Create table' };

/** What has to be settled, or known, before the rows go in. */
function Notes({ state }: { state: ImportState }): ReactElement {
  const { read, plan, check, from, changeFrom, choices, change } = state;
  const failure = read.failure ?? plan.failure ?? check.failure;
  const { obstacles = [], warnings = [], columns = [], replaces, table } = plan.value ?? {};
  const isPlanned = choices.job !== null;
  const left = columns.filter((column) => column.left && column.left !== 'chosen').map(({ source }) => source);
  const mayReplace = replaces && obstacles.every(({ settledBy, doubt }) => settledBy || doubt);
  return (
    <>
      {failure && (
        <Note alert>
          <FailureText failure={failure} />
        </Note>
      )}
      {read.value?.reading.doubts.map((doubt) => (
        <DoubtNote
          key={doubt.message}
          doubt={doubt}
          choose={(value) => changeFrom({ options: { ...from.options, [doubt.option]: value } })}
        />
      ))}
      {mayReplace && (
        <Note>
          <Checkbox
            label={`Replace ${table?.name}, which exists already. Its rows, indexes, triggers and permissions are dropped.`}
            checked={choices.replacing === freshId(choices)}
            onChange={(agreed) => change({ replacing: agreed ? freshId(choices) : null })}
          />
        </Note>
      )}
      {isPlanned && left.length > 0 && left.length < columns.length && (
        <Note>Left out, with no column to go to: {left.join(', ')}.</Note>
      )}
      {warnings.map((warning) => (
        <Note key={warning}>{warning}</Note>
      ))}
    </>
  );
}

/** The list of faults may be scrolled out of sight, so this stands by itself. */
function refusalText({ problems, lines = [] }: { problems: RowProblem[]; lines?: number[] }): string {
  const { length } = lines;
  if (length === 0) return problems[0]?.message ?? '';
  const them = length === 1 ? 'it' : 'them';
  return `${counted(length, 'row')} at fault. Leave ${them} out, or correct the source and read it again.`;
}

function Status({ state, show }: { state: ImportState; show?: () => void }): ReactElement {
  const { running, read, plan, check, checked, choices, result, request } = state;
  if (running) return <Progress label="Importing…" fraction={running.progress} />;
  if (read.waiting) return <Progress label="Reading…" fraction={null} />;
  if (plan.waiting || check.waiting)
    return <Progress label="Checking…" fraction={check.waiting ? check.progress : null} />;
  const obstacles = choices.job === null ? [] : (plan.value?.obstacles ?? []);
  const stops = [
    ...obstacles.filter(({ settledBy, doubt }) => !doubt && settledBy !== 'replace'),
    ...(result && result.status !== 'refused' ? [result] : []),
  ];
  // These are not among the notes, which a small screen may hide while the button stays dim.
  if (stops.length > 0)
    return (
      <p className="import-status bad" role="alert">
        {stops.map(({ message }) => message).join(' ')}
      </p>
    );
  let text = '';
  if (result?.status === 'refused') text = whatWasWritten(result.written);
  else if (check.value?.status === 'refused') text = refusalText(check.value);
  else if (!parseLines(choices.skipped ?? '')) text = 'Give the numbers of the rows to leave out, such as 5, 12.';
  else if (check.value?.status === 'conflict') text = check.value.message;
  else if (read.value && !request) text = choices.job === 'create' ? 'Name the new table.' : 'Choose a table.';
  else if (obstacles.some(({ doubt }) => doubt)) text = 'Choose how the values are to be read.';
  else if (obstacles.length > 0) text = 'Agree to replace the table, or give the new one another name.';
  else if (checked && choices.job !== 'merge') text = `${counted(checked.inserted, 'row')} to add`;
  else if (checked)
    text = `${formatCount(checked.inserted)} to add · ${formatCount(checked.updated)} to change · ${formatCount(checked.unchanged)} unchanged`;
  const skipped = request?.skipLines?.length;
  if (checked && skipped && !result) text += ` · ${formatCount(skipped)} left out`;
  return (
    <div className="import-status">
      <span aria-live="polite">{text}</span>
      {show && (
        <button type="button" className="button small" onClick={show}>
          Show
        </button>
      )}
    </div>
  );
}

function Wizard({ start, close }: { start: Start; close(imported?: Imported): void }): ReactElement {
  const state = useImport(start, close);
  const { sheet, from, changeFrom, choices, change, read, plan, check, checked, running, result } = state;
  const source = read.failure || (!sheet && from.address === '') ? undefined : read.latest;
  const refusal = [result, check.value].find((own) => own?.status === 'refused');
  const unit = source?.reading.options.format === 'xlsx' || sheet ? 'Row' : 'Line';
  const replaces = choices.job === 'create' && plan.value?.replaces;
  const sample = !refusal && choices.job === 'merge' && checked?.sample.length ? checked : null;
  // On a small screen the faults and the changes are below the fold.
  const outcome = useRef<HTMLDivElement>(null);
  const show = (): void => outcome.current?.scrollIntoView();
  return (
    <Dialog
      title={sheet ? `Import ${sheet.state.title}` : 'Import'}
      size="large"
      footnote={<Status state={state} show={refusal || sample ? show : undefined} />}
      actions={
        <button type="submit" className="button primary" disabled={!state.isReady || running !== null}>
          {replaces ? 'Replace table' : choices.job ? VERBS[choices.job] : 'Import'}
        </button>
      }
      onCancel={() => (running ? running.stop.abort() : close())}
      onSubmit={() => void state.run()}
    >
      <fieldset className="import" disabled={running !== null}>
        {sheet ? (
          <div className="field-row">
            <span className="muted spacer">The rows and columns in sight{source && `: ${sizeOf(source.reading)}`}</span>
            {sheet.state.columns.some(({ list }) => list?.labelled) && (
              <Checkbox
                label="Labels in place of keys"
                checked={from.labels}
                onChange={(labels) => changeFrom({ labels })}
              />
            )}
          </div>
        ) : (
          <SourceFields
            {...from}
            reading={source?.reading}
            onRead={state.readFrom}
            onOptions={(options) => changeFrom({ options })}
          />
        )}
        <Destination choices={choices} change={change} />
        {source && (
          <Columns
            columns={source.reading.columns}
            rows={source.rows}
            lines={source.lines}
            plan={state.request && !plan.failure ? plan.latest : undefined}
            choices={choices}
            change={change}
          />
        )}
        {!source && !read.failure && !read.waiting && (
          <p className="import-empty">Choose a CSV, Excel, JSON, XML or HTML file, or type a URL and press Enter.</p>
        )}
        <Notes state={state} />
        <div ref={outcome} className="import-outcome">
          <LeftOut
            unit={unit}
            text={choices.skipped}
            faulty={refusal?.status === 'refused' && refusal.written === 0 ? (refusal.lines ?? []) : []}
            onChange={(skipped) => change({ skipped })}
          />
          {refusal?.status === 'refused' && (
            <Problems problems={refusal.problems} more={unlistedRows(refusal)} unit={unit} />
          )}
          {sample && <Sample rows={sample.sample} total={sample.inserted + sample.updated} unit={unit} />}
        </div>
      </fieldset>
    </Dialog>
  );
}

export async function showWizard(start: Start): Promise<void> {
  if (databasesOpen().length === 0) return notify('Open a database to import into first.');
  const imported = await showDialog<Imported>((close) => <Wizard start={start} close={close} />);
  if (imported) await afterImport(imported);
}
