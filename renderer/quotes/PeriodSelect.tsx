import type { ReactElement } from 'react';
import { Select } from '../ui/fields.tsx';
import { PERIODS, type Period, periodName } from './periods.ts';

export function PeriodSelect(props: {
  value: Period;
  /** A cell's own period, which may be none of the usual ones. */
  also?: Period;
  hideLabel?: boolean;
  onChange(period: Period): void;
}): ReactElement {
  const { value, also = value, hideLabel, onChange } = props;
  const periods = new Map([...PERIODS, also, value].map((period) => [periodName(period), period]));
  return (
    <Select
      label="Period"
      hideLabel={hideLabel}
      value={periodName(value)}
      options={[...periods.keys()].map((name) => [name, name] as const)}
      onChange={(name) => onChange(periods.get(name) ?? value)}
    />
  );
}
