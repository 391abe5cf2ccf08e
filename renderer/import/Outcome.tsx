import { CircleHelp, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { formatCount } from '../../common/counts.ts';
import type { RowProblem, SampleRow } from '../../common/import/plan.ts';
import type { Doubt } from '../../common/sources/reading.ts';
import { type Value, valueText } from '../../common/values/value.ts';
import { FailureText } from '../ui/FailureText.tsx';

const MOST_CHOICES = 5;
const MOST_CHARACTERS = 80;

function Shown({ value }: { value: Value }): ReactNode {
  const text = valueText(value);
  if (!text) return <i className="muted">empty</i>;
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

export function Note({ children, alert }: { children: ReactNode; alert?: boolean }): ReactElement {
  return (
    <div className="import-note" role={alert ? 'alert' : undefined}>
      <TriangleAlert aria-hidden />
      <div>{children}</div>
    </div>
  );
}

export function DoubtNote({ doubt, choose }: { doubt: Doubt; choose(value: string): void }): ReactElement {
  return (
    <div className="import-note">
      <CircleHelp aria-hidden />
      <div>
        <span>{doubt.message}</span>
        {doubt.choices.slice(0, MOST_CHOICES).map(({ value, label }) => (
          <button key={value} type="button" className="button small" onClick={() => choose(value)}>
            {label}
          </button>
        ))}
      </div>
    </div>
  );
}

export function Progress({ label, fraction }: { label: string; fraction: number | null }): ReactElement {
  return (
    <label className="import-progress">
      {label}
      <progress value={fraction ?? undefined} />
    </label>
  );
}

function More({ count }: { count: number }): ReactNode {
  if (count <= 0) return null;
  return (
    <tr>
      <td />
      <td colSpan={3} className="muted">
        and {formatCount(count)} more
      </td>
    </tr>
  );
}

/** `unit` is what the source calls its rows. */
export function Sample({ rows, total, unit }: { rows: SampleRow[]; total: number; unit: string }): ReactElement {
  return (
    <table className="import-list" aria-label="What will change">
      <thead>
        <tr>
          <th className="number">{unit}</th>
          <th>Action</th>
          <th>Key</th>
          <th>Values</th>
        </tr>
      </thead>
      <tbody>
        {[...rows.entries()].map(([at, { op, line, key, cells }]) => (
          <tr key={at}>
            <td className="number muted">{line}</td>
            <td className={op}>{op === 'insert' ? 'Add' : 'Change'}</td>
            <td>{key.map(valueText).join(', ') || <i className="muted">new</i>}</td>
            <td>
              {cells.map(({ column, old, value }) => (
                <span key={column} className="import-cell">
                  <span className="muted">{column}</span>{' '}
                  {old !== undefined && (
                    <>
                      <del>
                        <Shown value={old} />
                      </del>
                      {' → '}
                    </>
                  )}
                  <Shown value={value} />{' '}
                </span>
              ))}
            </td>
          </tr>
        ))}
        <More count={total - rows.length} />
      </tbody>
    </table>
  );
}

export function Problems({
  problems,
  more,
  unit,
}: {
  problems: RowProblem[];
  more: number;
  unit: string;
}): ReactElement {
  if (problems.every(({ line }) => line === undefined))
    return (
      <Note alert>
        {problems.map((problem) => (
          <FailureText key={problem.message} failure={problem} />
        ))}
      </Note>
    );
  return (
    <div role="alert">
      <table className="import-list" aria-label="Rows at fault">
        <thead>
          <tr>
            <th className="number">{unit}</th>
            <th>Column</th>
            <th>Value</th>
            <th>Problem</th>
          </tr>
        </thead>
        <tbody>
          {[...problems.entries()].map(([at, problem]) => (
            <tr key={at}>
              <td className="number">{problem.line}</td>
              <td>
                {problem.cells?.map(([column]) => (
                  <div key={column}>{column}</div>
                ))}
              </td>
              <td>
                {problem.cells?.map(([column, cell]) => (
                  <div key={column}>
                    <Shown value={cell} />
                  </div>
                ))}
              </td>
              <td className="bad">
                <FailureText failure={problem} />
              </td>
            </tr>
          ))}
          <More count={more} />
        </tbody>
      </table>
    </div>
  );
}
