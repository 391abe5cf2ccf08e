import type { LucideIcon } from 'lucide-react';
import type { ButtonHTMLAttributes, InputHTMLAttributes, ReactElement, Ref } from 'react';
import { classes } from './words.ts';

type FieldProps = Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange'> & {
  label: string;
  value: string;
  narrow?: boolean;
  onChange(text: string): void;
};

export function Field({ label, narrow, onChange, ...input }: FieldProps): ReactElement {
  return (
    <label className={classes('field', narrow && 'narrow')}>
      <span>{label}</span>
      <input className="input" autoComplete="off" {...input} onChange={(event) => onChange(event.target.value)} />
    </label>
  );
}

export function Select<Option extends string>(props: {
  label: string;
  hideLabel?: boolean;
  value: Option;
  options: readonly (readonly [value: Option, label: string])[];
  onChange(value: Option): void;
}): ReactElement {
  return (
    <label className="field">
      {!props.hideLabel && <span>{props.label}</span>}
      <select
        className="input"
        aria-label={props.label}
        value={props.value}
        onChange={(event) => props.onChange(event.target.value as Option)}
      >
        {props.options.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Checkbox(props: { label: string; checked: boolean; onChange(checked: boolean): void }): ReactElement {
  return (
    <label className="checkbox">
      <input type="checkbox" checked={props.checked} onChange={(event) => props.onChange(event.target.checked)} />
      {props.label}
    </label>
  );
}

type IconButtonProps = ButtonHTMLAttributes<HTMLButtonElement> & {
  icon: LucideIcon;
  label: string;
  ref?: Ref<HTMLButtonElement>;
};

export function IconButton({ icon: Icon, label, ...button }: IconButtonProps): ReactElement {
  return (
    <button type="button" aria-label={label} title={label} {...button} className="button icon quiet">
      <Icon aria-hidden />
    </button>
  );
}
