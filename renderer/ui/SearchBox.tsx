import { Search } from 'lucide-react';
import type { KeyboardEventHandler, ReactElement } from 'react';
import { classes } from './words.ts';

interface SearchBoxProps {
  label: string;
  value: string;
  className?: string;
  onChange(text: string): void;
  onKeyDown: KeyboardEventHandler<HTMLInputElement>;
}

export function SearchBox({ label, value, className, onChange, onKeyDown }: SearchBoxProps): ReactElement {
  return (
    <label className={classes('search', className)}>
      <Search aria-hidden />
      <input
        type="search"
        className="input"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={onKeyDown}
      />
    </label>
  );
}
