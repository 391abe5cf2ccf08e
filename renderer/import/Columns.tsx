import { KeyRound } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { isNumeric } from '../../common/catalog.ts';
import type { FirstRows } from '../../common/import/api.ts';
import { parseLines } from '../../common/import/lines.ts';
import { NEW_KINDS } from '../../common/import/new-type.ts';
import type { ImportPlan, PlannedColumn } from '../../common/import/plan.ts';
import type { SourceColumn } from '../../common/sources/reading.ts';
import { IconButton } from '../ui/fields.tsx';
import { classes } from '../ui/words.ts';
import { type Choices, withPair } from './choices.ts';

interface Props extends FirstRows {
  columns: SourceColumn[];
  plan: ImportPlan | undefined;
  choices: Choices;
  change(change: Partial<Choices>): void;
}

type HeadProps = Pick<Props, 'choices' | 'change'> & { plan: ImportPlan; column: PlannedColumn };

/** With more targets than this, a menu is filled only once it is used: each column has one. */
const EAGER_TARGETS = 60;
const SUGGESTED_TYPES = [...NEW_KINDS, 'text(255)', 'decimal(18,2)'].sort();

function toggled(names: string[], name: string): string[] {
  return names.includes(name) ? names.filter((own) => own !== name) : [...names, name];
}

function KeyButton({ plan, column: { source, target }, choices, change }: HeadProps): ReactElement | null {
  const { job, newKey } = choices;
  if (job !== 'merge' && job !== 'create') return null;
  const merged = plan.key.filter((name) => plan.columns.some((own) => own.target === name));
  return (
    <IconButton
      icon={KeyRound}
      label={job === 'merge' ? `Merge by ${source}` : `${source} is the key`}
      disabled={target === null}
      aria-pressed={target !== null && (job === 'merge' ? merged.includes(target) : newKey.includes(source))}
      onClick={() =>
        change(job === 'merge' ? { mergeKey: toggled(merged, target ?? '') } : { newKey: toggled(newKey, source) })
      }
    />
  );
}

function TargetFields({ plan, column: { source, target }, choices, change }: HeadProps): ReactElement {
  const [used, setUsed] = useState(false);
  const offered = plan.targets.filter(({ name }) => used || plan.targets.length <= EAGER_TARGETS || name === target);
  // Taking a target from another column leaves that one out.
  const pick = (name: string | null): void => {
    const freed = choices.map.map(([own, taken]): [string, string | null] => [own, taken === name ? null : taken]);
    change({ map: withPair(freed, source, name) });
  };
  const chosen = new Map(choices.map).get(source);
  return (
    <select
      className="input"
      aria-label={`Column for ${source}`}
      value={(chosen === undefined ? target : chosen) ?? ''}
      onFocus={() => setUsed(true)}
      onChange={(event) => pick(event.target.value || null)}
    >
      <option value="">Leave out</option>
      {offered.map(({ name, label }) => (
        <option key={name} value={name}>
          {label}
        </option>
      ))}
    </select>
  );
}

function NewFields({ column: { source, type, typeName }, choices, change }: HeadProps): ReactElement {
  const name = new Map(choices.names).get(source);
  return (
    <>
      <input
        className="input"
        aria-label={`Name for ${source}`}
        placeholder="Leave out"
        value={name === undefined ? source : (name ?? '')}
        onChange={(event) => change({ names: withPair(choices.names, source, event.target.value || null) })}
      />
      <input
        className="input"
        aria-label={`Type of ${source}`}
        aria-invalid={type !== undefined && typeName === undefined}
        title={typeName && `In the database: ${typeName}`}
        list="import-types"
        disabled={name === null}
        value={new Map(choices.types).get(source) ?? type ?? ''}
        onChange={(event) => change({ types: withPair(choices.types, source, event.target.value) })}
      />
    </>
  );
}

/** The source's first rows, under controls for where each column goes. */
export function Columns({ columns, rows, lines, plan, choices, change }: Props): ReactElement {
  const planned = columns.map(({ name }, at) => (plan?.columns[at]?.source === name ? plan.columns[at] : undefined));
  const skipped = new Set<number | undefined>(parseLines(choices.skipped ?? ''));
  const look = (at: number, line?: number): string =>
    classes(
      (planned[at]?.target === null || skipped.has(line)) && 'left-out',
      columns[at] && isNumeric(columns[at].type) && 'number',
    );
  const Fields = choices.job === 'create' ? NewFields : TargetFields;
  return (
    <section className="import-columns" aria-label="Columns">
      <table>
        <thead>
          <tr>
            {columns.map(({ name }, at) => {
              const column = planned[at];
              return (
                <th key={name} scope="col" className={look(at)}>
                  <div className="import-head">
                    <span className="clip" title={name}>
                      {name}
                    </span>
                    {plan && column && <KeyButton {...{ plan, column, choices, change }} />}
                  </div>
                  {plan && column && <Fields {...{ plan, column, choices, change }} />}
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {[...rows.entries()].map(([position, row]) => (
            <tr key={position}>
              {columns.map(({ name }, at) => (
                <td key={name} className={look(at, lines[position])}>
                  <div className="clip">{row[at]}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <datalist id="import-types">
        {SUGGESTED_TYPES.map((type) => (
          <option key={type} value={type} />
        ))}
      </datalist>
    </section>
  );
}
