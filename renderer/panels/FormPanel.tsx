import { ChevronDown, ChevronUp, Maximize2 } from 'lucide-react';
import { type ReactElement, useId, useState } from 'react';
import { useStore } from 'zustand';
import { formatCount } from '../../common/counts.ts';
import { entryOf } from '../../common/sheet/draft.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { Value } from '../../common/values/value.ts';
import { enterAt, inlineText } from '../editing/enter.ts';
import { editInWindow } from '../editing/ValueDialog.tsx';
import { ValueField } from '../editing/ValueField.tsx';
import { lookOf } from '../grid/look.ts';
import { moveTo } from '../grid/moves.ts';
import { Combobox } from '../parameters/Combobox.tsx';
import type { Sheet } from '../sheet/sheet.ts';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { classes } from '../ui/words.ts';
import { Panel } from './Panel.tsx';

const FIELDS_AT_A_TIME = 60;

/** Enter goes on to the next field, and Escape back to the grid. */
function leaveField(key: 'Enter' | 'Escape'): void {
  const fields = [...document.querySelectorAll<HTMLElement>('.form-field :is(textarea, select, input)')];
  if (key === 'Escape') focusSheet();
  else fields[fields.indexOf(document.activeElement as HTMLElement) + 1]?.focus();
}

function FormField({ sheet, place }: { sheet: Sheet; place: Place }): ReactElement {
  const id = useId();
  const { data, locale } = sheet.grid;
  const { row, column } = place;
  const { booleans, members, multiple, kind } = column.type;
  const look = lookOf(sheet.state, place, locale);
  const disabled = data.lockReason(row, column) !== null;
  const value = members ? data.value(row, column.name) : null;
  let control = <ValueField id={id} sheet={sheet} place={place} onDone={leaveField} />;
  if (column.list && !look.invalid) {
    const parent = column.list.parent === undefined ? null : data.value(row, column.list.parent);
    const set = (key: Value): void => void enterAt(sheet, place, entryOf(column, key));
    control = (
      <Combobox
        key={row}
        {...{ id, locale, parent, disabled }}
        subject={column}
        value={data.value(row, column.name)}
        onChange={set}
        onEnter={() => leaveField('Enter')}
      />
    );
  } else if (booleans && (look.checked !== undefined || look.style.includes('placeholder') || look.text === '')) {
    const set = (on: boolean): Promise<void> => enterAt(sheet, place, { value: booleans[on ? 1 : 0] });
    const showUnknown = (box: HTMLInputElement | null): void => {
      if (box) box.indeterminate = look.checked === undefined;
    };
    control = (
      <input
        id={id}
        type="checkbox"
        ref={showUnknown}
        disabled={disabled}
        checked={look.checked ?? false}
        onChange={(event) => set(event.target.checked)}
      />
    );
  } else if (members && !multiple) {
    const index = typeof value === 'string' ? members.indexOf(value) : -1;
    const pick = (chosen: string): Promise<void> =>
      enterAt(sheet, place, entryOf(column, members[Number(chosen)] ?? null));
    control = (
      <select
        id={id}
        className="input"
        disabled={disabled}
        value={index}
        onChange={(event) => pick(event.target.value)}
      >
        {(index < 0 || column.nullable) && <option value={-1}>{index < 0 ? look.text : 'NULL'}</option>}
        {members.map((member, position) => (
          <option key={member} value={position}>
            {member}
          </option>
        ))}
      </select>
    );
  }
  const needsWindow = kind === 'json' || kind === 'bytes' || column.code || inlineText(sheet, place) === null;
  return (
    <div className={classes('form-field', look.style.includes('edited') && 'edited')}>
      <label htmlFor={id} title={column.comment ?? undefined}>
        {column.label}
      </label>
      <div>
        {control}
        {needsWindow && (
          <IconButton
            icon={Maximize2}
            label={`Edit ${column.label} in a window`}
            onClick={() => editInWindow(sheet, place)}
          />
        )}
      </div>
      {look.remark && <small className={look.invalid ? 'bad' : 'muted'}>{look.remark}</small>}
    </div>
  );
}

export function FormPanel({ sheet }: { sheet: Sheet }): ReactElement {
  const view = useStore(sheet.store, (state) => state.view);
  const index = useStore(sheet.store, (state) => state.selection.active.row);
  useStore(sheet.store, (state) => state.refusal);
  useStore(sheet.store, (state) => state.revision);
  const [shown, setShown] = useState(FIELDS_AT_A_TIME);
  const { columns } = sheet.state;
  const row = view.rowAt(index);
  const step = (by: number): void => {
    sheet.settle();
    moveTo(sheet, { row: index + by, column: sheet.state.selection.active.column }, false);
  };
  const tools = (
    <>
      <IconButton icon={ChevronUp} label="Previous row" disabled={index === 0} onClick={() => step(-1)} />
      <IconButton icon={ChevronDown} label="Next row" disabled={index >= view.height - 1} onClick={() => step(1)} />
    </>
  );
  const title =
    row === undefined
      ? 'No row'
      : row === view.blankRow
        ? 'New row'
        : `Row ${formatCount(index + 1)} of ${formatCount(view.count)}`;
  return (
    <Panel label="Form view" title={title} tools={tools}>
      {row !== undefined &&
        columns.slice(0, shown).map((column) => <FormField key={column.name} sheet={sheet} place={{ row, column }} />)}
      {row !== undefined && columns.length > shown && (
        <button type="button" className="button" onClick={() => setShown(shown + FIELDS_AT_A_TIME)}>
          More fields
        </button>
      )}
    </Panel>
  );
}
