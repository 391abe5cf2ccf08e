import { CaseSensitive, ChevronDown, ChevronUp, WholeWord, X } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useState } from 'react';
import { findNext, type Needle, replaceIn } from '../../common/sheet/find.ts';
import { isSingleCell, mainRange, selectCell } from '../../common/sheet/selection.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';

let lastNeedle: Needle = { text: '', matchCase: false, wholeCell: false };

export function FindBar({ sheet, replacing }: { sheet: Sheet; replacing: boolean }): ReactElement {
  const [needle, setNeedle] = useState(lastNeedle);
  const [replacement, setReplacement] = useState('');
  const [missing, setMissing] = useState(false);
  const change = (part: Partial<Needle>): void => {
    lastNeedle = { ...needle, ...part };
    setNeedle(lastNeedle);
    setMissing(false);
  };
  const find = (step: 1 | -1): Promise<void> =>
    sheet.perform('Finding', function* () {
      const cell = yield* findNext(sheet.grid, needle, sheet.state.selection.active, step);
      if (cell) sheet.select(selectCell(cell));
      setMissing(cell === null);
    });
  const replaceOne = async (): Promise<void> => {
    const here = mainRange(selectCell(sheet.state.selection.active));
    await sheet.edit(function* (grid, draft) {
      yield* replaceIn([here], needle, replacement)(grid, draft);
      return undefined;
    });
    await find(1);
  };
  // As in Excel: within the selection, or everywhere when a single cell is selected.
  const replaceAll = (): Promise<void> => {
    const everything = { top: 0, left: 0, bottom: sheet.state.view.count - 1, right: sheet.size.columns - 1 };
    return sheet.edit(
      replaceIn(isSingleCell(sheet.state.selection) ? [everything] : sheet.ranges, needle, replacement),
      'Replacing',
    );
  };
  const close = (): void => {
    sheet.set({ finding: null });
    focusSheet();
  };
  const disabled = needle.text === '';
  const onEnter = (act: (event: KeyboardEvent) => unknown) => (event: KeyboardEvent) =>
    event.key === 'Enter' && !disabled && !event.nativeEvent.isComposing && act(event);
  return (
    <search
      className="bar find-bar"
      aria-label="Find and replace"
      onKeyDown={(event) => event.key === 'Escape' && close()}
    >
      <input
        className="input"
        aria-label="Find"
        placeholder="Find"
        aria-invalid={missing}
        value={needle.text}
        onChange={(event) => change({ text: event.target.value })}
        onKeyDown={onEnter((event) => find(event.shiftKey ? -1 : 1))}
      />
      {replacing && (
        <input
          className="input"
          aria-label="Replace with"
          placeholder="Replace with"
          value={replacement}
          onChange={(event) => setReplacement(event.target.value)}
          onKeyDown={onEnter(replaceOne)}
        />
      )}
      <IconButton
        icon={CaseSensitive}
        label="Match case"
        aria-pressed={needle.matchCase}
        onClick={() => change({ matchCase: !needle.matchCase })}
      />
      <IconButton
        icon={WholeWord}
        label="Match the whole cell"
        aria-pressed={needle.wholeCell}
        onClick={() => change({ wholeCell: !needle.wholeCell })}
      />
      <IconButton icon={ChevronUp} label="Previous match" disabled={disabled} onClick={() => find(-1)} />
      <IconButton icon={ChevronDown} label="Next match" disabled={disabled} onClick={() => find(1)} />
      <button
        type="button"
        className="button"
        disabled={replacing && disabled}
        onClick={replacing ? replaceOne : () => sheet.set({ finding: 'replace' })}
      >
        {replacing ? 'Replace' : 'Replace…'}
      </button>
      {replacing && (
        <button type="button" className="button" disabled={disabled} onClick={replaceAll}>
          Replace all
        </button>
      )}
      <span className="bad spacer" aria-live="polite">
        {missing && 'No match'}
      </span>
      <IconButton icon={X} label="Close find" onClick={close} />
    </search>
  );
}
