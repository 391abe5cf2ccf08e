import { type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import { useStore } from 'zustand';
import { takesFormulas } from '../../common/calc/entry.ts';
import type { Place } from '../../common/sheet/grid.ts';
import { Completer } from '../formulas/completer.ts';
import { FormulaHelp } from '../formulas/FormulaHelp.tsx';
import { briefText, placeholderOf, SHOWN_LENGTH } from '../grid/look.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { windowOf } from '../ui/windows.ts';
import { besides } from './EditorAids.tsx';
import { asShownInField, editorEntry, enterTyped, inlineText, typingLock, withLineEndingsOf } from './enter.ts';

interface ValueFieldProps {
  sheet: Sheet;
  place: Place;
  id?: string;
  label?: string;
  /** After Enter or Escape. */
  onDone?(key: 'Enter' | 'Escape'): void;
}

interface Typing {
  place: Place;
  original: string;
  text: string;
  release(): void;
}

/** A cell's text in a field outside the grid: the formula bar, or the form. */
export function ValueField({ sheet, place, id, label, onDone }: ValueFieldProps): ReactElement {
  useStore(sheet.store, (state) => state.revision);
  const typing = useRef<Typing | null>(null);
  const [draft, setDraft] = useState<string | null>(null);
  const field = useRef<HTMLTextAreaElement>(null);
  const latestChange = useRef((_text: string): void => {});
  const [completer] = useState(() => new Completer(sheet, (next) => latestChange.current(next)));
  const { data, locale, view } = sheet.grid;
  const { row, column } = place;
  const text = inlineText(sheet, place);
  const inCell = useStore(sheet.typed, (typed) => (column.name === sheet.activePlace?.column.name ? typed : null));
  const shown = draft ?? inCell;
  const input = data.current(row, column.name, SHOWN_LENGTH);

  const finish = useRef((keep: boolean): void => {
    const typed = typing.current;
    if (!typed) return;
    typing.current = null;
    setDraft(null);
    completer.update(null);
    const changed = typed.text === '' || typed.text !== asShownInField(typed.original);
    if (keep && changed) void enterTyped(sheet, typed.place, withLineEndingsOf(typed.original, typed.text));
    typed.release();
  }).current;
  useEffect(() => () => finish(true), [row, column.name]);

  const change = (next: string): void => {
    typing.current ??= { place, original: text ?? '', text: next, release: sheet.hold(() => finish(true)) };
    typing.current.text = next;
    setDraft(next);
    completer.update(takesFormulas(column) ? field.current : null);
  };
  latestChange.current = change;
  const onKeyDown = (event: KeyboardEvent<HTMLTextAreaElement>): void => {
    const { key, currentTarget: area } = event;
    if (!event.nativeEvent.isComposing && completer.key(event)) return void event.preventDefault();
    if (event.nativeEvent.isComposing || (key !== 'Enter' && key !== 'Escape')) return;
    event.preventDefault();
    if (key === 'Enter' && event.altKey && !area.readOnly) {
      area.setRangeText('\n', area.selectionStart, area.selectionEnd, 'end');
      change(area.value);
      return;
    }
    finish(key === 'Enter');
    onDone?.(key);
  };
  const problem =
    draft === null
      ? data.log.rows.get(row)?.cells.get(column.name)?.problem
      : column.list || draft.startsWith('=')
        ? undefined
        : editorEntry(column, draft, locale).problem;
  return (
    <>
      <textarea
        ref={field}
        id={id}
        className="input value-field"
        rows={1}
        aria-label={label}
        aria-invalid={problem !== undefined}
        title={problem && `${column.label} ${problem}.`}
        readOnly={text === null || typingLock(sheet, place) !== null}
        placeholder={row === view.blankRow || shown !== null ? '' : (placeholderOf(column, input) ?? '')}
        value={shown ?? text ?? `${briefText(column, input, locale)}…`}
        onChange={(event) => change(event.target.value)}
        onKeyDown={onKeyDown}
        onBlur={(event) => document.activeElement !== event.currentTarget && finish(true)}
      />
      <FormulaHelp
        completer={completer}
        floatingAt={() =>
          field.current ? besides(field.current.getBoundingClientRect(), windowOf(field.current)) : undefined
        }
      />
    </>
  );
}
