import './formulas.css';
import type { CSSProperties, ReactElement } from 'react';
import { useStore } from 'zustand';
import { classes } from '../ui/words.ts';
import type { Completer } from './completer.ts';

/** Without `floatingAt` it stands in the flow of a dialog. */
export function FormulaHelp({
  completer,
  floatingAt,
}: {
  completer: Completer;
  floatingAt?: () => CSSProperties | undefined;
}): ReactElement | null {
  const { completion, current } = useStore(completer.store);
  if (!completion || (completion.suggestions.length === 0 && !completion.within)) return null;
  const { suggestions, within } = completion;
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus where it is
    <div
      className={classes('formula-help', floatingAt && 'editor-aids popover', suggestions.length > 0 && 'suggesting')}
      style={floatingAt?.()}
      onMouseDown={(event) => event.preventDefault()}
    >
      {within && (
        <p aria-live="polite">
          <code>{within.signature}</code> <span className="muted">{within.about}</span>
        </p>
      )}
      {suggestions.length > 0 && (
        <div className="members" role="listbox" aria-label="Suggestions">
          {suggestions.map((suggestion, index) => (
            <button
              key={suggestion.insert}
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
