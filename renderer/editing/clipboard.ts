import { type CopiedFormulas, copyFormulas, pasteWithFormulas } from '../../common/calc/pasted.ts';
import type { Column } from '../../common/catalog.ts';
import { type CopyFormat, copyAs } from '../../common/clipboard/copy-as.ts';
import { counted } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import type { Job } from '../../common/job.ts';
import { type Copied, copyCells, paste, selectedBlock } from '../../common/sheet/clipboard.ts';
import { clearCells, type Gesture } from '../../common/sheet/gestures.ts';
import { type Grid, totalCells } from '../../common/sheet/grid.ts';
import { labelFor, shownColumn, withLabels } from '../../common/sheet/labels.ts';
import type { Range } from '../../common/sheet/selection.ts';
import type { Value } from '../../common/values/value.ts';
import { desktop } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { focusSheet } from '../ui/focus.ts';
import { notify } from '../ui/notices.tsx';
import { focusedWindow } from '../ui/windows.ts';
import { asShownInField } from './enter.ts';

/** Past this, spreadsheets take the plain text quicker than they would take HTML. */
const MOST_HTML_CELLS = 20_000;

let lastCopied: Copied | null = null;
/** The formulas of the cells that were last copied, which mean nothing in another sheet. */
let lastFormulas = new WeakMap<Sheet, CopiedFormulas>();
/** The paste event does not tell which key or menu item raised it. */
let valuesOnly = false;
/** A paste waits for this, so that Ctrl+C and Ctrl+V in quick succession never paste what was there before. */
let copying: Promise<unknown> | null = null;

function* joined(pieces: Iterable<string>): Job<string> {
  const parts: string[] = [];
  for (const piece of pieces) if (parts.push(piece) % 100 === 0) yield;
  return parts.join('');
}

/** `asShown` gives labels in place of keys. */
function valuesIn(
  grid: Grid,
  ranges: Range[],
  asShown = false,
): { columns: Column[]; rows: Iterable<Value[]>; count: number } {
  const { rows, columns } = selectedBlock(grid, ranges);
  const values = function* (): Generator<Value[]> {
    for (const row of rows) {
      yield columns.map((column) => {
        const value = grid.data.value(row, column.name);
        return (asShown ? labelFor(column, value) : undefined) ?? value;
      });
    }
  };
  return { columns: asShown ? columns.map(shownColumn) : columns, rows: values(), count: rows.length };
}

/** True when the clipboard has the cells. */
export function copy(sheet: Sheet, withNames = false): Promise<boolean> {
  const { grid, ranges } = sheet;
  const work = async (): Promise<boolean> => {
    const parts = await sheet.perform('Copying', function* () {
      const copied = yield* withLabels(grid.columns, () => copyCells(grid, ranges, withNames));
      const { columns, rows } = valuesIn(grid, ranges, true);
      // The HTML tells a spreadsheet which cells are text, so that it keeps leading zeros and runs no formula.
      const small = !withNames && totalCells(ranges) <= MOST_HTML_CELLS && copied.text.length < 2_000_000;
      const formulas = withNames ? null : yield* copyFormulas(grid, ranges);
      return { copied, formulas, html: small ? yield* joined(copyAs('html', columns, rows, grid.locale)) : null };
    });
    if (!parts) return false;
    const blobs: Record<string, Blob> = { 'text/plain': new Blob([parts.copied.text], { type: 'text/plain' }) };
    if (parts.html) blobs['text/html'] = new Blob([parts.html], { type: 'text/html' });
    await focusedWindow().navigator.clipboard.write([new ClipboardItem(blobs)]);
    lastCopied = parts.copied;
    lastFormulas = new WeakMap(parts.formulas?.size ? [[sheet, parts.formulas]] : []);
    if (totalCells(ranges) > 1) notify(`Copied ${counted(parts.copied.rows.length - Number(withNames), 'row')}.`);
    return true;
  };
  const done = work();
  const settled = done
    .catch(() => false)
    .then(() => {
      if (copying === settled) copying = null;
    });
  copying = settled;
  return done;
}

export async function cut(sheet: Sheet): Promise<void> {
  const { grid, ranges } = sheet;
  if (!(await copy(sheet))) return;
  // Cut cells keep their values wherever they land, which formulas that count from their own place would not.
  lastFormulas.delete(sheet);
  await sheet.edit(clearCells(ranges), 'Cutting', grid);
}

export async function copyInFormat(sheet: Sheet, format: Exclude<CopyFormat, 'html'> | 'sql'): Promise<void> {
  const { grid, ranges, connection } = sheet;
  const { columns, rows, count } = valuesIn(grid, ranges);
  let text: string | undefined;
  if (format === 'sql') {
    const object = (grid.data.description?.type === 'code' ? null : grid.data.description?.target) ?? null;
    // The table has no place for a calculated column.
    const isKept = (_cell: unknown, place: number): boolean => !object || !columns[place]?.calculated;
    const names = columns.filter(isKept).map((column) => column.baseName ?? column.name);
    const values = Array.from(rows, (row) => row.filter(isKept));
    text = await sheet.host.api('rows.asSql', { connection, object, columns: names, rows: values });
  } else {
    text = await sheet.perform('Copying', () => joined(copyAs(format, columns, rows)));
  }
  if (text === undefined) return;
  await focusedWindow().navigator.clipboard.writeText(text);
  notify(`Copied ${counted(count, 'row')} as ${format === 'markdown' ? 'Markdown' : format.toUpperCase()}.`);
}

function pasteText(sheet: Sheet, text: string): void {
  const { grid, ranges } = sheet;
  const takesFormulas = !valuesOnly;
  const pasting = (pasted: string): Gesture => {
    const formulas = takesFormulas && lastFormulas.get(sheet);
    return formulas && lastCopied && asShownInField(lastCopied.text) === asShownInField(pasted)
      ? pasteWithFormulas(ranges, lastCopied, formulas)
      : paste(ranges, pasted, lastCopied);
  };
  if (copying) void copying.then(() => sheet.edit(pasting(lastCopied?.text ?? text), 'Pasting', grid));
  else void sheet.edit(pasting(text), 'Pasting');
}

/** For the menu item; the key raises the event by itself. */
export async function requestPaste(sheet: Sheet, onlyValues: boolean): Promise<void> {
  valuesOnly = onlyValues;
  focusSheet();
  if (desktop) return desktop.paste();
  const text = await navigator.clipboard.readText().catch(() => {
    throw new DbeditError('denied', 'The browser does not let a menu paste. Press Ctrl+V.');
  });
  pasteText(sheet, text);
}

export function listenToClipboard(
  field: HTMLElement,
  sheet: Sheet,
  isEditing: () => boolean,
  signal: AbortSignal,
): void {
  const on = (type: 'copy' | 'cut' | 'paste', act: (data: DataTransfer | null) => unknown): void => {
    const listener = (event: ClipboardEvent): void => {
      if (isEditing()) return;
      event.preventDefault();
      act(event.clipboardData);
    };
    field.addEventListener(type, listener, { signal });
  };
  const noteKey = ({ code, shiftKey }: KeyboardEvent): void => {
    valuesOnly = shiftKey && code !== 'Insert';
  };
  field.addEventListener('keydown', noteKey, { signal });
  on('copy', () => copy(sheet));
  on('cut', () => cut(sheet));
  on('paste', (data) => {
    // An empty cell that was copied here leaves no text behind.
    const hasText =
      data?.types.includes('text/plain') || copying || (lastCopied?.text === '' && data?.files.length === 0);
    if (hasText) pasteText(sheet, data?.getData('text/plain') ?? '');
    else notify('The clipboard holds no text.');
  });
}
