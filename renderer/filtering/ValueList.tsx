import { Search } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { Column } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { type Distinct, distinctValues } from '../../common/criteria/arrange.ts';
import type { Value } from '../../common/values/value.ts';
import { briefText } from '../grid/look.ts';
import { localCriteria } from '../sheet/loading.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Checkbox } from '../ui/fields.tsx';
import { classes } from '../ui/words.ts';

/** The listed values alone are kept or, with `exclude`, all but them. */
export interface Ticks {
  values: Value[];
  exclude: boolean;
}

const MOST_SHOWN = 300;

export function ValueList({
  sheet,
  column,
  ticks,
  onChange,
}: {
  sheet: Sheet;
  column: Column;
  ticks: Ticks;
  onChange(ticks: Ticks): void;
}): ReactElement {
  const [needle, setNeedle] = useState('');
  const [found, setFound] = useState<Distinct | null>(null);
  const locale = sheet.host.locale();
  useEffect(() => {
    const search = new AbortController();
    const job = distinctValues(sheet.state.data, column, localCriteria(sheet.state), needle, locale);
    runJob(job, search).then(
      (distinct) => {
        if (search.signal.aborted) return;
        setFound(distinct);
        // As in Excel, a search ticks just what it finds.
        if (needle !== '')
          onChange({ values: distinct.values.slice(0, MOST_SHOWN).map(({ value }) => value), exclude: false });
      },
      () => {},
    );
    return () => search.abort();
  }, [needle]);

  const listed = new Set(ticks.values);
  const toggle = (value: Value): void =>
    onChange({
      ...ticks,
      values: listed.has(value) ? ticks.values.filter((other) => other !== value) : [...ticks.values, value],
    });
  const isPartial = found && (found.more || found.values.length > MOST_SHOWN || sheet.state.large);
  const search = (text: string): void => {
    setNeedle(text);
    if (text === '') onChange({ values: [], exclude: true });
  };
  return (
    <>
      <label className="search">
        <Search aria-hidden />
        <input
          className="input"
          aria-label="Search values"
          placeholder="Search values"
          data-autofocus
          value={needle}
          onChange={(event) => search(event.target.value)}
        />
      </label>
      <fieldset className="value-list" aria-label="Values to show" aria-busy={found === null}>
        <Checkbox
          label="All"
          checked={ticks.exclude && ticks.values.length === 0}
          onChange={(exclude) => onChange({ values: [], exclude })}
        />
        {found?.values.slice(0, MOST_SHOWN).map(({ value, count }) => (
          <label key={JSON.stringify(value)} className="checkbox">
            <input type="checkbox" checked={listed.has(value) !== ticks.exclude} onChange={() => toggle(value)} />
            <span className={classes('clip spacer', !value && 'muted')}>{briefText(column, value, locale)}</span>
            <span className="muted" aria-hidden>
              {formatCount(count)}
            </span>
          </label>
        ))}
      </fieldset>
      {isPartial && <p className="muted">Not every value is listed. Search, or filter by condition.</p>}
    </>
  );
}
