import './formulas.css';
import { type CSSProperties, type ReactElement, useId, useLayoutEffect } from 'react';
import { useStore } from 'zustand';
import { classes } from '../ui/words.ts';
import type { Completer } from './completer.ts';

/** While there are suggestions their field is a combobox, so that a screen reader says the current one. */
function useCombobox(field: HTMLElement | null, list: string, current: number): void {
  useLayoutEffect(() => {
    if (!field) return;
    const attributes = Object.entries({
      role: 'combobox',
      'aria-expanded': 'true',
      'aria-controls': list,
      'aria-activedescendant': `${list}-${current}`,
    });
    for (const [name, value] of attributes) field.setAttribute(name, value);
    return () => {
      for (const [name] of attributes) field.removeAttribute(name);
    };
  }, [field, list, current]);
}

/** Without `floatingAt` it stands in the flow of a dialog. */
export function FormulaHelp({
  completer,
  floatingAt,
}: {
  completer: Completer;
  floatingAt?: () => CSSProperties | undefined;
}): ReactElement | null {
  const { completion, current } = useStore(completer.store);
  const id = useId();
  useCombobox(completion?.suggestions.length ? completer.field : null, id, current);
  if (!completion || (completion.suggestions.length === 0 && !completion.within)) return null;
  const { suggestions, within } = completion;
  const place = floatingAt?.();
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus where it is
    <div
      className={classes('formula-help', floatingAt && 'editor-aids popover', suggestions.length > 0 && 'suggesting')}
      style={place && ({ ...place, '--left': `${place.left}px` } as CSSProperties)}
      onMouseDown={(event) => event.preventDefault()}
    >
      {within && (
        <p aria-live="polite">
          <code>{within.signature}</code> <span className="muted">{within.about}</span>
        </p>
      )}
      {suggestions.length > 0 && (
        <div id={id} className="members" role="listbox" aria-label="Suggestions">
          {suggestions.map((suggestion, index) => (
            <button
              key={suggestion.insert}
              id={`${id}-${index}`}
              type="button"
              role="option"
              tabIndex={-1}
              className="menu-item"
              aria-selected={index === current}
              ref={(element) => void (index === current && element?.scrollIntoView({ block: 'nearest' }))}
              onClick={() => completer.accept(suggestion)}
            >
              <span>{suggestion.label}</span>
              <span className="hint clip">{suggestion.hint}</span>
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
