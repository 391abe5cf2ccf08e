import './editing.css';
import type { CSSProperties, MouseEvent, ReactElement } from 'react';
import { useStore } from 'zustand';
import { type Column, isNumeric, isTemporal } from '../../common/catalog.ts';
import { showValue } from '../../common/locale/show-value.ts';
import type { Entry } from '../../common/sheet/draft.ts';
import { FormulaHelp } from '../formulas/FormulaHelp.tsx';
import type { Sheet } from '../sheet/sheet.ts';
import { Checkbox } from '../ui/fields.tsx';
import { Calendar } from './Calendar.tsx';
import { ChoiceList } from './ChoiceList.tsx';
import type { CellEditor, EditorState } from './cell-editor.ts';
import type { Choice } from './choices.ts';
import { editorEntry } from './enter.ts';
import { openerOf } from './opener.ts';

/** The editor keeps the keyboard, unless the click is into a field. */
function keepFocus(event: MouseEvent): void {
  if (!(event.target as Element).matches('input[type=time]')) event.preventDefault();
}

const OPENER_HEIGHT = 21;
const WIDEST_AID = 270;
const TALLEST_AID = 330;

/** Below the box, or else above it, and no taller than the room there. */
export function besides(box: DOMRect, { innerWidth, innerHeight }: Window): CSSProperties {
  const left = Math.min(box.left, innerWidth - WIDEST_AID);
  const below = innerHeight - box.bottom;
  return below < TALLEST_AID && box.top > below
    ? { left, bottom: innerHeight - box.top + 3, maxHeight: box.top - 6 }
    : { left, top: box.bottom + 3, maxHeight: below - 6 };
}

/** A calendar is of use only whole, so in a low window it goes to the cell's side. */
function calendarPlace(box: DOMRect, view: Window): CSSProperties {
  const { innerWidth, innerHeight } = view;
  if (Math.max(box.top, innerHeight - box.bottom) >= TALLEST_AID) return besides(box, view);
  const side = innerWidth - box.right > box.left ? { left: box.right + 3 } : { right: innerWidth - box.left + 3 };
  return { ...side, bottom: 3, maxHeight: innerHeight - 6 };
}

interface AidProps {
  editor: CellEditor;
  sheet: Sheet;
}

export function PointedCells({ editor }: { editor: CellEditor }): ReactElement | null {
  const box = useStore(editor.store, ({ pointedBox }) => pointedBox);
  if (!box) return null;
  return <div className="pointed" style={{ left: box.left, top: box.top, width: box.width, height: box.height }} />;
}

/** What appears beside a cell: its picker's button and, while it is edited, the picker and how the text is read. */
export function EditorAids({ editor, sheet }: AidProps): ReactElement | null {
  const { box, open } = useStore(editor.store);
  if (!box) return null;
  if (!open) {
    const Icon = openerOf(sheet);
    // Just outside the cell, as in Excel, so that it covers none of its text.
    const style = {
      left: Math.min(box.right + 1, editor.view.innerWidth - 24),
      top: box.top + Math.floor((box.height - OPENER_HEIGHT) / 2),
    };
    return Icon && box.height >= OPENER_HEIGHT ? (
      <button
        type="button"
        className="opener"
        tabIndex={-1}
        aria-label="Choose a value"
        style={style}
        onMouseDown={keepFocus}
        onClick={() => editor.open('edit')}
      >
        <Icon aria-hidden />
      </button>
    ) : null;
  }
  if (open.isFormula) return <FormulaHelp completer={editor.completer} floatingAt={() => besides(box, editor.view)} />;
  const { column, text, touched, choices, mode } = open;
  const locale = sheet.host.locale();
  // A long list is asked about a label only once that has been entered.
  const entry: Entry = column.list?.lookup ? { value: null } : editorEntry(column, text, locale);
  const read = typeof entry.value === 'string' && !entry.problem ? entry.value : null;
  const isReread =
    read !== null &&
    !column.list &&
    (isNumeric(column.type)
      ? /[^\d.,-]|[.,].*[.,]|^-?\d{1,3}[.,]\d{3}$/.test(text)
      : isTemporal(column.type) && read !== text);
  const shown = read === null ? '' : showValue(column, read, locale);
  const hint = entry.note ?? (isReread && shown !== text ? `Read as ${shown}` : null);
  const hasPicker = isTemporal(column.type) && mode === 'edit' && !column.list;
  const problem = touched && (choices?.items.length ?? 0) === 0 ? entry.problem : undefined;
  const hasItems = choices ? choices.items.length > 0 || choices.more !== 'none' : column.type.members !== undefined;
  if (!problem && !hint && !hasPicker && !hasItems) return null;
  const style = (hasPicker && column.type.kind !== 'time' ? calendarPlace : besides)(box, editor.view);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus where it is
    <div className="editor-aids popover" style={style} onMouseDown={keepFocus}>
      {problem && (
        <p className="bad" role="alert">
          {column.label} {problem}.
        </p>
      )}
      {!problem && hint && <p aria-live="polite">{hint}</p>}
      {hasItems && <Members editor={editor} open={open} />}
      {hasPicker && <TimePicker editor={editor} sheet={sheet} column={column} value={read} />}
    </div>
  );
}

function Members({
  editor,
  open: { column, text, choices },
}: {
  editor: CellEditor;
  open: NonNullable<EditorState['open']>;
}): ReactElement | null {
  if (!choices) {
    const members = column.type.members ?? [];
    const chosen = text.split(',');
    const toggle = (member: string, on: boolean): void =>
      editor.setText(members.filter((other) => (other === member ? on : chosen.includes(other))).join(','));
    return (
      <div className="members">
        {members.map((member) => (
          <Checkbox
            key={member}
            label={member}
            checked={chosen.includes(member)}
            onChange={(on) => toggle(member, on)}
          />
        ))}
      </div>
    );
  }
  const pick = (choice: Choice): void => {
    editor.pick(choice);
    editor.commit();
  };
  return <ChoiceList label={column.label} choices={choices} onPick={pick} />;
}

/** Changes only the part that is picked, so a fraction of a second or an offset stays as it is. */
function TimePicker({
  editor,
  sheet,
  column,
  value,
}: AidProps & { column: Column; value: string | null }): ReactElement {
  const { kind } = column.type;
  const [, date = null, separator = ' ', clock = '', rest = ''] =
    /^(\d{4}-\d\d-\d\d)?([ T])?(\d\d:\d\d(?::\d\d)?)?(.*)$/.exec(value ?? '') ?? [];
  const tail = clock === '' ? '' : rest;
  const pickDate = (day: string): void => {
    editor.setText(clock === '' && kind === 'date' ? day : `${day}${separator}${clock || '00:00:00'}${tail}`);
    if (kind === 'date') editor.commit();
  };
  const finish = (key: string): void => {
    if (key === 'Enter') editor.commit();
    if (key === 'Enter' || key === 'Escape') editor.focus();
  };
  return (
    <>
      {kind !== 'time' && <Calendar date={date} locale={sheet.host.locale()} onPick={pickDate} />}
      {kind !== 'date' && (
        <input
          type="time"
          step={1}
          className="input"
          aria-label="Time"
          disabled={kind === 'datetime' && date === null}
          value={clock}
          onChange={({ target }) =>
            target.value && editor.setText(`${date ? date + separator : ''}${target.value.padEnd(8, ':00')}${tail}`)
          }
          onKeyDown={(event) => {
            if (event.key === 'Enter') event.preventDefault();
            finish(event.key);
          }}
        />
      )}
    </>
  );
}
