import type { ReactElement } from 'react';
import { parseLines } from '../../common/import/lines.ts';
import { Field } from '../ui/fields.tsx';

interface Props {
  /** What the source calls its rows. */
  unit: string;
  text: string | null;
  faulty: number[];
  onChange(text: string): void;
}

/** A way past bad rows that leaves the file alone: a spreadsheet would drop a CSV file's leading zeros on saving it. */
export function LeftOut({ unit, text, faulty, onChange }: Props): ReactElement | null {
  if (text === null && faulty.length === 0) return null;
  const lines = parseLines(text ?? '');
  const all = [...new Set([...(lines ?? []), ...faulty])].sort((a, b) => a - b);
  return (
    <div className="field-row">
      <Field label={`${unit}s to leave out`} value={text ?? ''} aria-invalid={!lines} onChange={onChange} />
      {/* It keeps the focus, for the faults that the next check finds. */}
      <button
        type="button"
        className="button"
        aria-disabled={faulty.length === 0}
        onClick={() => faulty.length > 0 && onChange(all.join(', '))}
      >
        Leave out those at fault
      </button>
    </div>
  );
}
