import { CalendarRange } from 'lucide-react';
import { type ReactElement, useId } from 'react';
import type { Parameter } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import { periodsAround } from '../../common/handlers/periods.ts';
import { foldName } from '../../common/names.ts';
import { truthOf } from '../../common/values/meaning.ts';
import type { Value } from '../../common/values/value.ts';
import { app, changeSettings, currentLocale, useApp } from '../app/state.ts';
import { today } from '../editing/Calendar.tsx';
import { IconButton } from '../ui/fields.tsx';
import { type MenuGroups, showMenu } from '../ui/menus.tsx';
import { Combobox } from './Combobox.tsx';

const MOST_REMEMBERED = 300;
const MOST_OFFERED = 10;
const LONGEST_REMEMBERED = 200;

function remember(name: string, value: Value): void {
  if (typeof value !== 'string' || value.length > LONGEST_REMEMBERED || /pass(?:word|wd)|secret|token/i.test(name))
    return;
  const entry = { name: foldName(name), value };
  const others = app().settings.parameterHistory.filter((other) => other.name !== entry.name || other.value !== value);
  changeSettings({ parameterHistory: [entry, ...others].slice(0, MOST_REMEMBERED) });
}

interface ParameterFieldProps {
  parameter: Parameter;
  onChange(changes: Field[]): void;
  onEnter?(): void;
}

function ParameterField({ parameter, onChange, onEnter }: ParameterFieldProps): ReactElement {
  const { name, label, type, list, value = null, comment, field, required } = parameter;
  const id = useId();
  const earlier = useApp((state) => state.settings.parameterHistory);
  const history = earlier
    .filter((entry) => entry.name === foldName(name))
    .slice(0, MOST_OFFERED)
    .map((entry) => entry.value);
  const empty = field === undefined || type.kind === 'date' ? '' : 'All';
  const truth = typeof value === 'string' ? truthOf(value) : null;
  const change = (next: Value, typed: boolean): void => {
    if (typed && !list) remember(name, next);
    onChange([[name, next]]);
  };
  return (
    <div className="parameter" data-kind={list ? 'list' : type.kind}>
      <label htmlFor={id} title={comment}>
        {label}
      </label>
      {type.kind === 'boolean' && !list ? (
        <select
          id={id}
          className="input"
          value={truth === null ? '' : Number(truth)}
          onChange={({ target }) => change(target.value || null, false)}
        >
          <option value="">{empty}</option>
          <option value="1">Yes</option>
          <option value="0">No</option>
        </select>
      ) : (
        <Combobox
          {...{ id, value, history, required, onEnter }}
          subject={parameter}
          locale={currentLocale()}
          placeholder={empty}
          onChange={change}
        />
      )}
    </div>
  );
}

function PeriodButton({ parameter: { name, period }, onChange }: ParameterFieldProps): ReactElement {
  const setting = (from: Value, to: Value) => (): void =>
    onChange(
      period?.end
        ? [
            [name, from],
            [period.end, to],
          ]
        : [[name, from]],
    );
  const groups = (): MenuGroups => [
    ...periodsAround(today(), period?.hide ?? []).map((group) =>
      group.map(({ label, from, to }) => ({ label, run: setting(from, to) })),
    ),
    [{ label: 'Any time', run: setting(null, null) }],
  ];
  return (
    <IconButton
      icon={CalendarRange}
      label="Choose a period"
      aria-haspopup="menu"
      onClick={(event) => showMenu('Period', groups(), event.currentTarget)}
    />
  );
}

/** Each period's button stands after its last day. */
export function ParameterFields({
  parameters,
  ...events
}: Omit<ParameterFieldProps, 'parameter'> & { parameters: Parameter[] }): ReactElement[] {
  return parameters.map((parameter) => {
    const start = parameters.find(({ name, period }) => period && (period.end ?? name) === parameter.name);
    return (
      <div key={parameter.name} className="parameter-group">
        <ParameterField parameter={parameter} {...events} />
        {start && <PeriodButton parameter={start} {...events} />}
      </div>
    );
  });
}
