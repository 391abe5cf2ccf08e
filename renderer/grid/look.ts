import { type Column, isNumeric } from '../../common/catalog.ts';
import type { Style } from '../../common/format/format.ts';
import type { Locale } from '../../common/locale/locale.ts';
import type { RowFault } from '../../common/sheet/change-set.ts';
import { cellText, type Place, textOf } from '../../common/sheet/grid.ts';
import { labelFor, labelsOf, shownColumn } from '../../common/sheet/labels.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { hasDefault } from '../../common/values/check.ts';
import { type Input, isBytes, isDefault, quoteValue, sameInput, type Value } from '../../common/values/value.ts';
import { formulaLook, type Live } from '../formulas/formula-look.ts';
import type { SheetState } from '../sheet/state.ts';
import { byteSize, classes } from '../ui/words.ts';
import { formatted, ruledStyle } from './configured-look.ts';

/** No cell is wide enough to show more, and a huge one must not reach the page. */
export const SHOWN_LENGTH = 300;

export interface Look {
  text: string;
  /** Class names, as styled in grid.css. */
  style: string;
  /** Set for a checkbox. */
  checked?: boolean;
  /** What there is to say about the cell's state. */
  remark: string;
  invalid: boolean;
  /** From the number format and the database's rules. */
  configured?: Style;
  live?: Live;
}

export const BLANK_LOOK: Look = { text: '', style: '', remark: '', invalid: false };

const BLANK_NUMBER: Look = { ...BLANK_LOOK, style: 'number' };

/** Of a cell that waits for its row. It is aligned already, which spares styling it when the row comes. */
export function blankLook(column: Column | undefined): Look {
  return column && isNumeric(shownColumn(column).type) ? BLANK_NUMBER : BLANK_LOOK;
}

const faultIndexes = new WeakMap<RowFault[], Map<RowId, RowFault[]>>();

function faultsOfRow({ refusal }: SheetState, row: RowId): RowFault[] {
  if (!refusal) return [];
  const index = faultIndexes.get(refusal.faults) ?? new Map<RowId, RowFault[]>();
  if (index.size === 0)
    for (const fault of refusal.faults) index.set(fault.row, [...(index.get(fault.row) ?? []), fault]);
  faultIndexes.set(refusal.faults, index);
  return index.get(row) ?? [];
}

/** What stands in a cell that holds no text of its own; null when it does. */
export function placeholderOf(column: Column, input: Input | undefined): string | null {
  if (input === undefined) return '?';
  if (input === null) return 'NULL';
  if (!isDefault(input)) return input === '' ? 'empty' : null;
  if (column.generated) return 'auto';
  if (column.default !== null || column.insertsDefault) return 'default';
  return hasDefault(column) ? 'NULL' : 'required';
}

function oneLine(text: string): string {
  return text
    .slice(0, SHOWN_LENGTH)
    .replace(/\r\n?|\n/g, ' ↵ ')
    .replaceAll('\t', ' ⇥ ');
}

/** A value on one line, for lists and tables. */
export function briefText(column: Column | undefined, input: Input | undefined, locale: Locale): string {
  if (!column) return input === undefined ? '?' : quoteValue(input);
  if (isBytes(input)) return `0x${input.hex.slice(0, 32)}${input.hex.length > 32 ? '…' : ''}`;
  return placeholderOf(column, input) ?? oneLine(textOf(column, input, locale));
}

/** A cell that was not edited may no longer suit the parent that was. */
function misfitOf({ data }: SheetState, { row, column }: Place): string | false {
  const parent = data.column(column.list?.parent ?? '');
  const key = parent && data.log.rows.get(row)?.cells.has(parent.name) ? data.value(row, column.name) : null;
  const labels = key === null ? undefined : labelsOf(column);
  const misfits = parent && labels?.labelOf(key) !== undefined && !labels.offers(key, data.value(row, parent.name));
  return misfits === true && `This is not offered for this ${parent?.label}.`;
}

/** With the row's `index`, it also applies the format rules. */
export function lookOf(state: SheetState, place: Place, locale: Locale, index?: number): Look {
  const { data, view } = state;
  const { row, column } = place;
  if (row === view.blankRow) return BLANK_LOOK;
  const rowEdit = data.log.rows.get(row);
  const edit = rowEdit?.op === 'delete' ? undefined : rowEdit?.cells.get(column.name);
  const input = data.current(row, column.name, SHOWN_LENGTH);
  const formula = formulaLook(data, place);
  const placeholder = edit?.typed === undefined && formula?.text === undefined ? placeholderOf(column, input) : null;
  const refused = faultsOfRow(state, row).find(({ columns }) => columns.includes(column.name))?.message;
  const fault = edit?.problem ? `${column.label} ${edit.problem}.` : refused;
  const now = edit && rowEdit?.op === 'update' ? data.original(row, column.name) : undefined;
  const stale = edit && now !== undefined && !sameInput(edit.old, now);
  const truth =
    typeof input === 'string' && !edit?.problem ? (shownColumn(column).type.booleans?.indexOf(input) ?? -1) : -1;

  const shaped = edit?.problem ? null : formatted(state.layout, column, input, locale);
  const isAwaited =
    column.list?.labelled && typeof input === 'string' && !edit?.problem && !labelsOf(column)?.knows('keys', input);
  const misfit = !fault && misfitOf(state, place);
  const isLink = column.link && typeof input === 'string' && input !== '';
  let text = placeholder ?? '';
  if (isBytes(input) && placeholder === null) {
    const whole = data.current(row, column.name);
    text =
      briefText(column, input, locale) +
      (isBytes(whole) && whole.hex.length > 32 ? ` ${byteSize(whole.hex.length / 2)}` : '');
  } else if (placeholder === null && truth < 0) {
    text = isAwaited ? '…' : oneLine(shaped?.text ?? cellText(data, place, locale, SHOWN_LENGTH));
  }
  const quoted = (value: Value): string => quoteValue(labelFor(column, value) ?? value);
  const remarks = [
    fault,
    !fault && formula?.remark,
    stale && `Someone else has changed this to ${quoted(now)}.`,
    misfit,
    isLink && 'Ctrl+click opens it.',
    edit?.note?.replace(/\.?$/, '.'),
    !fault && edit && rowEdit?.op === 'update' && `Was ${quoted(edit.old)}.`,
    isDefault(input) && column.default !== null && !column.generated && `The default is ${column.default}.`,
  ];
  const locked =
    state.data.description?.readOnlyReason === null &&
    rowEdit?.op !== 'delete' &&
    !formula &&
    data.lockReason(row, column) !== null;
  // The marks of an edit have to show, whatever colours the database chose.
  const isMarked = fault !== undefined || edit !== undefined || (rowEdit !== undefined && rowEdit.op !== 'update');
  const ruled = index === undefined ? null : ruledStyle(state, place, index);
  const colored = shaped?.color ? { ...ruled, color: shaped.color } : (ruled ?? undefined);
  return {
    configured: isMarked ? colored && { align: colored.align, indent: colored.indent } : colored,
    // In the grid, NULL is the one that is spelled out, and empty text is simply empty.
    text: formula?.text ?? (input === '' && placeholder !== null ? '' : text),
    live: formula?.live,
    style: classes(
      (formula?.isNumber ?? isNumeric(shownColumn(column).type)) && 'number',
      isLink && 'link',
      shownColumn(column).type.kind === 'boolean' && 'centred',
      formula?.style,
      placeholder !== null && 'placeholder',
      isBytes(input) && 'bytes',
      rowEdit?.op === 'insert' && 'added',
      rowEdit?.op === 'delete' && 'deleted',
      edit && rowEdit?.op === 'update' && 'edited',
      (edit?.note || stale || misfit) && 'noted',
      fault && 'invalid',
      locked && 'locked',
    ),
    checked: truth < 0 ? undefined : truth === 1,
    remark: remarks.filter(Boolean).join(' '),
    invalid: fault !== undefined,
  };
}

/** The look of a row's number. */
export function rowLook(state: SheetState, index: number): Look {
  const { data, view } = state;
  const row = view.rowAt(index);
  // A pane's numbers stay while it waits for other rows, so that they do not blink.
  if (row === undefined) return state.loading ? { ...BLANK_LOOK, text: String(index + 1) } : BLANK_LOOK;
  if (row === view.blankRow) return { ...BLANK_LOOK, text: '+', remark: 'Type in this row to add it.' };
  const edit = data.log.rows.get(row);
  const [fault] = faultsOfRow(state, row);
  const invalid =
    fault !== undefined || (edit?.op !== 'delete' && [...(edit?.cells.values() ?? [])].some(({ problem }) => problem));
  const states = { insert: 'New row.', update: 'Changed.', delete: 'Marked for deletion.' };
  const detached = data.detached.has(row) && 'This row is not among those loaded: it may have been deleted or changed.';
  return {
    text: String(index + 1),
    style: classes(edit && `row-${edit.op}`, (invalid || detached) && 'row-invalid'),
    remark: [fault?.message ?? (edit && states[edit.op]), detached].filter(Boolean).join(' '),
    invalid,
  };
}
