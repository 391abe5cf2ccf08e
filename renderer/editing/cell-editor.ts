import { createStore, type StoreApi } from 'zustand/vanilla';
import { awaitsOperand } from '../../common/calc/complete.ts';
import { takesFormulas } from '../../common/calc/entry.ts';
import type { Column } from '../../common/catalog.ts';
import { fieldText } from '../../common/formula/field-text.ts';
import { entryOf } from '../../common/sheet/draft.ts';
import type { Place } from '../../common/sheet/grid.ts';
import { type Cell, clampCell } from '../../common/sheet/selection.ts';
import { Completer } from '../formulas/completer.ts';
import type { GridBinding } from '../grid/binding.ts';
import { lookOf } from '../grid/look.ts';
import { boxOfRange } from '../grid/range-box.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { asElement, windowOf } from '../ui/windows.ts';
import { columnLetters } from '../ui/words.ts';
import { type Choice, type Choices, Chooser, stepped } from './choices.ts';
import {
  asShownInField,
  enterAt,
  enterInSelection,
  enterTyped,
  inlineText,
  typingLock,
  withLineEndingsOf,
} from './enter.ts';
import { openerOf } from './opener.ts';
import { layOverCell } from './placement.ts';
import { editInWindow } from './ValueDialog.tsx';

/** Moving the field lays the page out a second time, so where nobody sees it, it waits for the cursor to rest. */
const REST_MS = 150;

/** `enter` replaces the cell, and arrows leave it; `edit` starts from its text, and arrows move the caret. */
type Mode = 'enter' | 'edit';

interface Session {
  place: Place;
  mode: Mode;
  original: string;
  touched: boolean;
  chooser: Chooser;
  /** The item that was picked, since its label may not tell it from another. */
  picked?: Choice;
  /** The reference that was last pointed into a formula, and where it stands, until something is typed. */
  pointed?: { from: number; to: number; first: Cell; last: Cell };
  release(): void;
}

export interface EditorState {
  /** Where the active cell, or the open editor, is in the window; null when out of sight. */
  box: DOMRect | null;
  /** Where the cells are that a formula is being pointed at. */
  pointedBox: DOMRect | null;
  open: {
    column: Column;
    text: string;
    mode: Mode;
    touched: boolean;
    choices: Choices | null;
    isFormula: boolean;
  } | null;
}

/**
 * A text area that has the keyboard all the time, unseen over the active cell until something is typed.
 * No key has to be handed from the grid to an editor, so none is lost and input methods just work.
 */
export class CellEditor {
  readonly store: StoreApi<EditorState> = createStore<EditorState>(() => ({ box: null, pointedBox: null, open: null }));
  readonly completer: Completer;
  readonly #field: HTMLTextAreaElement;
  readonly #sheet: Sheet;
  readonly #listeners = new AbortController();
  #grid: GridBinding | null = null;
  #session: Session | null = null;
  #frame = 0;
  #unseenMove: ReturnType<typeof setTimeout> | undefined;

  constructor(field: HTMLTextAreaElement, sheet: Sheet) {
    this.#field = field;
    this.#sheet = sheet;
    const typed = (): void => this.#typed();
    this.completer = new Completer(sheet, typed);
    field.addEventListener('input', typed, this.#listeners);
    field.addEventListener('compositionstart', typed, this.#listeners);
    field.addEventListener('mousedown', () => this.#session?.mode === 'enter' && this.switchMode(), this.#listeners);
    // The browser's own undo must not type an earlier cell's text into this one.
    field.addEventListener(
      'beforeinput',
      (event) => !this.#session && event.inputType.startsWith('history') && event.preventDefault(),
      this.#listeners,
    );
    // Switching to another program leaves the editor open.
    const left = ({ relatedTarget }: FocusEvent): void => {
      const toAid = asElement(relatedTarget)?.closest('.editor-aids');
      if (field.ownerDocument.activeElement !== field && !toAid) this.commit();
    };
    field.addEventListener('blur', left, this.#listeners);
  }

  get isOpen(): boolean {
    return this.#session !== null;
  }

  get view(): Window {
    return windowOf(this.#field);
  }

  get arrowsMove(): boolean {
    return this.#session?.mode === 'enter' && !this.#isFormula;
  }

  get #isFormula(): boolean {
    return this.#session !== null && takesFormulas(this.#session.place.column) && this.#field.value.startsWith('=');
  }

  /** Once the caret has left the reference, pointing no longer replaces it. */
  get #pointed(): Session['pointed'] {
    const pointed = this.#session?.pointed;
    return pointed?.to === this.#field.selectionStart ? pointed : undefined;
  }

  /** Points with an arrow key, at the end of a formula that is being entered. False where the key moves the caret. */
  pointBy(step: Cell, extend: boolean): boolean {
    const [field, sheet] = [this.#field, this.#sheet];
    if (this.#session?.mode !== 'enter' || field.selectionStart < field.value.length) return false;
    const { row, column } = this.#pointed?.last ?? sheet.state.selection.active;
    const cell = clampCell({ row: row + step.row, column: column + step.column }, sheet.size);
    if (!this.point(cell, extend)) return false;
    this.#grid?.reveal(cell);
    return true;
  }

  /** Puts a cell's address into a formula that awaits one, or with `extend` a range's. False where it awaits none. */
  point(cell: Cell, extend: boolean): boolean {
    const [session, field] = [this.#session, this.#field];
    const from = this.#pointed?.from ?? field.selectionStart;
    if (!session || !this.#isFormula || !awaitsOperand(field.value.slice(0, from))) return false;
    const first = (extend && this.#pointed?.first) || cell;
    const address = ({ row, column }: Cell): string => columnLetters(column) + (row + 1);
    const { columns, selection } = this.#sheet.state;
    const name = cell.row === selection.active.row ? columns[cell.column]?.name : undefined;
    const single = name === undefined ? address(cell) : fieldText(name, true);
    const text = address(first) === address(cell) ? single : `${address(first)}:${address(cell)}`;
    field.setRangeText(text, from, field.selectionEnd, 'end');
    this.#typed();
    session.pointed = { from, to: from + text.length, first, last: cell };
    this.followSoon();
    return true;
  }

  attach(grid: GridBinding): void {
    this.#grid = grid;
    this.followSoon();
  }

  destroy(): void {
    this.commit();
    this.#listeners.abort();
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#unseenMove);
    this.#grid = null;
  }

  focus(): void {
    this.#field.focus({ preventScroll: true });
  }

  open(mode: Mode): void {
    const place = this.#sheet.activePlace;
    if (!place || this.#session) return;
    const text = mode === 'enter' ? '' : inlineText(this.#sheet, place);
    const { kind } = place.column.type;
    if (text === null || (mode === 'edit' && (kind === 'json' || kind === 'bytes' || place.column.code)))
      return void editInWindow(this.#sheet, place);
    if (!this.#begin(place, mode, text)) return;
    this.#field.value = text;
    this.focus();
    this.#publish();
  }

  switchMode(): void {
    if (this.#session) this.#session.mode = this.#session.mode === 'enter' ? 'edit' : 'enter';
    this.#publish();
  }

  insert(text: string): void {
    this.#field.setRangeText(text, this.#field.selectionStart, this.#field.selectionEnd, 'end');
    this.#typed();
  }

  /** From a picker. */
  setText(text: string): void {
    this.#field.value = text;
    this.#typed();
  }

  pick(choice: Choice): void {
    this.setText(choice.label);
    if (this.#session) this.#session.picked = choice;
  }

  /** Lets an open list of choices have its keys. True when it took this one. */
  pickerKey(event: KeyboardEvent): boolean {
    if (this.completer.key(event)) return true;
    const { key, altKey } = event;
    const { open } = this.store.getState();
    const choices = open?.choices;
    if (!open || !choices || choices.items.length === 0 || altKey) return false;
    const step = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    const current = choices.items[choices.current];
    if (step !== 0) this.store.setState({ open: { ...open, choices: stepped(choices, step) } });
    else if ((key === 'Enter' || key === 'Tab') && current) this.pick(current);
    return step !== 0;
  }

  commit(scope: 'cell' | 'selection' = 'cell'): void {
    const session = this.#session;
    if (!session) return;
    const { place, original, touched, picked } = session;
    const typed = this.#field.value;
    const text = withLineEndingsOf(original, typed);
    // Opening a cell and leaving it is no edit, however its text would be read.
    const unchanged = !touched || (typed !== '' && typed === asShownInField(original));
    this.cancel();
    const entry = picked && entryOf(place.column, picked.key);
    if (scope === 'selection') void enterInSelection(this.#sheet, text, entry);
    else if (entry) void enterAt(this.#sheet, place, entry);
    else if (!unchanged) void enterTyped(this.#sheet, place, text);
  }

  cancel(): void {
    this.#session?.release();
    this.#session = null;
    this.#field.value = '';
    this.#field.classList.add('parked');
    this.#publish();
  }

  followSoon(): void {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#session || openerOf(this.#sheet)) return this.follow();
      this.#describe();
      const { box, pointedBox } = this.store.getState();
      if (box || pointedBox) this.store.setState({ box: null, pointedBox: null });
      clearTimeout(this.#unseenMove);
      this.#unseenMove = setTimeout(() => this.#layField(), REST_MS);
    });
  }

  follow(): void {
    const grid = this.#grid;
    if (!grid) return;
    const pointed = this.#session?.pointed;
    this.store.setState({ pointedBox: pointed ? boxOfRange(grid, pointed.first, pointed.last) : null });
    this.#describe();
    const box = this.#layField();
    this.store.setState({ box: box && this.#session ? this.#field.getBoundingClientRect() : box });
  }

  /** Over the active cell, where an input method will also show its candidates. */
  #layField(): DOMRect | null {
    const frame = this.#field.parentElement?.getBoundingClientRect();
    return this.#grid && frame ? layOverCell(this.#field, frame, this.#grid, this.#sheet.state.selection.active) : null;
  }

  #begin(place: Place, mode: Mode, original: string): boolean {
    const sheet = this.#sheet;
    const reason = typingLock(sheet, place);
    if (reason) {
      sheet.host.tell(reason);
      return false;
    }
    const chooser = new Chooser(place.column, () => this.#session?.chooser === chooser && this.#publish());
    this.#session = {
      place,
      mode,
      original,
      touched: mode === 'enter',
      chooser,
      release: sheet.hold(() => this.commit()),
    };
    this.#field.classList.remove('parked');
    this.#grid?.reveal(sheet.state.selection.active);
    return true;
  }

  #typed(): void {
    const place = this.#sheet.activePlace;
    if (!this.#session && !(place && this.#begin(place, 'enter', ''))) this.#field.value = '';
    if (this.#session) Object.assign(this.#session, { touched: true, picked: undefined, pointed: undefined });
    this.#publish();
  }

  #choices({ place: { row, column }, touched, chooser }: Session, text: string): Choices | null {
    const { data } = this.#sheet.state;
    const parent = column.list?.parent === undefined ? null : data.value(row, column.list.parent);
    return chooser.choices({ text, touched, parent, held: data.value(row, column.name, 1000) });
  }

  #publish(): void {
    const session = this.#session;
    const text = this.#field.value;
    const { column } = session?.place ?? {};
    const open =
      session && column
        ? {
            column,
            text,
            mode: session.mode,
            touched: session.touched,
            choices: this.#isFormula ? null : this.#choices(session, text),
            isFormula: this.#isFormula,
          }
        : null;
    this.store.setState({ open });
    this.#sheet.typed.setState(open && text, true);
    this.completer.update(open?.isFormula && open.touched ? this.#field : null);
    if (open) this.follow();
    else this.followSoon();
  }

  /** For a screen reader. */
  #describe(): void {
    const { activePlace: place, state, host } = this.#sheet;
    const look = place && !this.#session ? lookOf(state, place, host.locale()) : null;
    const content = look && (look.checked === undefined ? look.text : look.checked ? 'checked' : 'not checked');
    const parts = [place?.column.label ?? 'Cell', `row ${state.selection.active.row + 1}`, content, look?.remark];
    this.#field.ariaLabel = parts.filter(Boolean).join(', ');
  }
}
