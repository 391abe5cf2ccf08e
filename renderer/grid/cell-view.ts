import type { ICellRendererComp, ICellRendererParams } from 'ag-grid-community';
import { cssOf } from '../../common/format/css-of.ts';
import type { RowId } from '../../common/sheet/row-store.ts';
import { app } from '../app/state.ts';
import type { Live } from '../formulas/formula-look.ts';
import { classes } from '../ui/words.ts';
import { setAttribute } from './attributes.ts';
import { BLANK_LOOK, type Look } from './look.ts';
import { sparkline } from './sparkline.ts';

/** Stands for the totals row wherever a row's index is expected. */
export const TOTALS = -1;

export interface CellParams {
  painter: { attach(view: CellView): void; detach(view: CellView): void };
  /** Null for the row numbers. */
  name: string | null;
}

/** One cell on the screen. The grid makes and drops these as it scrolls, and the painter says what they show. */
export class CellView implements ICellRendererComp {
  readonly element: HTMLElement = document.createElement('div');
  holder: HTMLElement = this.element;
  row = 0;
  name: string | null = null;
  #painter: CellParams['painter'] | null = null;
  #look = BLANK_LOOK;
  #css = '';
  /** The row that it last showed, since another row's number is no rise or fall. */
  shownRow: RowId | undefined;
  flash: { way: 'up' | 'down'; until: number } | null = null;

  init({ painter, name, node, eGridCell }: ICellRendererParams & CellParams): void {
    this.#painter = painter;
    this.holder = eGridCell;
    this.row = node.rowPinned ? TOTALS : (node.rowIndex ?? 0);
    this.name = name;
    // The grid keeps only rows with an id when their count changes.
    node.id ??= String(this.row);
    // The grid's own ids are neutral, since it would escape some names and stumble over others.
    setAttribute(eGridCell, 'col-id', name ?? false);
    if (name === null) eGridCell.setAttribute('role', 'rowheader');
    painter.attach(this);
  }

  getGui(): HTMLElement {
    return this.element;
  }

  refresh(): boolean {
    return true;
  }

  destroy(): void {
    this.#painter?.detach(this);
  }

  get live(): Live | undefined {
    return this.#look.live;
  }

  show(look: Look): void {
    const { element, holder } = this;
    const before = this.#look;
    const series = look.live?.series;
    this.#look = look;
    if (look.checked !== before.checked || look.text !== before.text || series?.bars !== before.live?.series?.bars) {
      // Changing a text node costs the browser less than replacing it.
      if (element.childNodes.length === 1 && element.firstChild?.nodeType === Node.TEXT_NODE)
        element.firstChild.nodeValue = look.text;
      else element.textContent = look.text;
      if (series) element.prepend(sparkline(series));
      if (look.checked !== undefined) {
        const box = element.appendChild(
          Object.assign(document.createElement('span'), { className: 'box', role: 'checkbox' }),
        );
        box.ariaChecked = String(look.checked);
        box.ariaLabel = this.name;
      }
    }
    const css = look.configured ? Object.entries(cssOf(look.configured, app().dark)) : [];
    if (css.join() !== this.#css) {
      element.removeAttribute('style');
      for (const [property, value] of css) element.style.setProperty(property, value);
      this.#css = css.join();
    }
    if (look.remark !== before.remark) setAttribute(holder, 'title', look.remark);
    if (look.invalid !== before.invalid) setAttribute(holder, 'aria-invalid', look.invalid && 'true');
    if (look.style !== before.style) setAttribute(holder, 'aria-readonly', look.style.includes('locked') && 'true');
  }

  mark(marks: string, selected: boolean): void {
    const className = classes(
      'cell',
      this.name === null && 'row-number',
      this.#look.style,
      this.live?.series && 'series',
      this.flash?.way,
      marks,
    );
    if (this.element.className === className) return;
    this.element.className = className;
    if (this.name !== null) setAttribute(this.holder, 'aria-selected', selected && 'true');
  }
}
