import type { ReactElement } from 'react';
import type { Choice, Choices } from './choices.ts';

interface ChoiceListProps {
  id?: string;
  label: string;
  choices: Choices;
  onPick(choice: Choice): void;
}

const NOTES = { none: null, some: 'Type to find others.', coming: 'Searching…' };

export function ChoiceList({ id, label, choices: { items, current, more }, onPick }: ChoiceListProps): ReactElement {
  return (
    <>
      {items.length > 0 && (
        <div id={id} className="members" role="listbox" aria-label={label}>
          {items.map((item, index) => (
            <button
              key={JSON.stringify(item.key)}
              id={id && `${id}-${index}`}
              type="button"
              role="option"
              tabIndex={-1}
              className="menu-item"
              aria-selected={index === current}
              ref={(element) => void (index === current && element?.scrollIntoView({ block: 'nearest' }))}
              onClick={() => onPick(item)}
            >
              <span className={item.label ? 'clip' : 'muted'}>{item.label || '(none)'}</span>
              {item.hint && <span className="hint clip">{item.hint}</span>}
            </button>
          ))}
        </div>
      )}
      {NOTES[more] && <p className="muted">{NOTES[more]}</p>}
    </>
  );
}
