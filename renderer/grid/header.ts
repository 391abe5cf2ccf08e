import type { IHeaderComp, IHeaderParams } from 'ag-grid-community';
import { type Column, isNumeric } from '../../common/catalog.ts';
import { shownColumn } from '../../common/sheet/labels.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { asElement } from '../ui/windows.ts';
import { classes, columnLetters } from '../ui/words.ts';
import { setAttribute } from './attributes.ts';
import type { Painter } from './painter.ts';

export interface HeaderParams {
  headers: Headers;
  name: string | null;
}

function part(parent: HTMLElement, className: string): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement('span'), { className }));
}

function tooltipOf(column: Column, isKey: boolean): string {
  const facts = [
    column.label !== column.name && column.name,
    column.formula?.text ?? column.type.name,
    isKey && 'key',
    !column.nullable && 'required',
    column.generated === 'identity' && 'numbered by the database',
    column.generated === 'computed' && 'computed',
    column.onChange === 'commit' && 'saved as you type',
    column.default !== null && !column.generated && `default ${column.default}`,
  ];
  return [`${column.label}: ${facts.filter(Boolean).join(', ')}`, column.comment].filter(Boolean).join('\n');
}

/** Two tiers: the letter selects the column, as in a spreadsheet; the name sorts it and drags it. */
export class HeaderView implements IHeaderComp {
  readonly element: HTMLElement = Object.assign(document.createElement('div'), { className: 'head' });
  readonly letter: HTMLElement = part(this.element, 'letter');
  readonly title: HTMLElement = part(this.element, 'title');
  readonly label: HTMLElement = part(this.title, 'label clip');
  readonly sort: HTMLElement = part(this.title, 'sort');
  readonly filter: HTMLElement = part(this.title, 'filter');
  holder: HTMLElement = this.element;
  name: string | null = null;
  #headers: Headers | null = null;

  init({ headers, name, eGridHeader }: IHeaderParams & HeaderParams): void {
    this.#headers = headers;
    this.holder = eGridHeader;
    this.name = name;
    setAttribute(eGridHeader, 'col-id', name ?? false);
    if (name === null) {
      Object.assign(this.element, { className: 'head corner', title: 'Select all' });
      Object.assign(this.label, { className: 'unseen', textContent: 'Row' });
    }
    this.filter.title = 'Sort and filter';
    this.letter.ariaHidden = this.sort.ariaHidden = this.filter.ariaHidden = 'true';
    // The grid would take a press here for the start of a drag.
    for (const element of [this.letter, this.filter])
      element.addEventListener('pointerdown', (event) => event.stopPropagation());
    headers.attach(this);
  }

  getGui(): HTMLElement {
    return this.element;
  }

  refresh(): boolean {
    return true;
  }

  destroy(): void {
    this.#headers?.views.delete(this);
  }
}

export class Headers {
  readonly views = new Set<HeaderView>();
  readonly #sheet: Sheet;
  readonly #painter: Painter;

  constructor(sheet: Sheet, painter: Painter) {
    this.#sheet = sheet;
    this.#painter = painter;
  }

  attach(view: HeaderView): void {
    this.views.add(view);
    this.#paint(view);
  }

  repaint(): void {
    for (const view of this.views) this.#paint(view);
  }

  viewAt(target: EventTarget | null): HeaderView | undefined {
    return [...this.views].find(({ holder }) => holder.contains(asElement(target)));
  }

  #paint(view: HeaderView): void {
    const { columns, layout, data } = this.#sheet.state;
    const position = this.#painter.positionOf(view.name) ?? -1;
    const column = columns[position];
    if (!column) return;
    const { sort, filters } = layout.criteria;
    const rank = sort.findIndex((key) => key.column === column.name);
    const direction = rank < 0 ? null : sort[rank]?.descending ? 'descending' : 'ascending';
    const isKey = data.description?.key.includes(column.name) ?? false;
    const className = classes(
      'head',
      isNumeric(shownColumn(column).type) && 'number',
      isKey && 'key',
      column.formula || column.shows
        ? 'calculated'
        : !column.canUpdate && !data.description?.readOnlyReason && 'locked',
      this.#painter.simulated.has(column.name) && 'simulated',
      direction,
      filters.some((filter) => filter.column === column.name) && 'filtered',
      this.#sheet.ranges.some(({ left, right }) => position >= left && position <= right) && 'lit',
    );
    setAttribute(view.element, 'class', className);
    if (view.label.textContent !== column.label) view.label.textContent = column.label;
    setAttribute(view.title, 'title', tooltipOf(column, isKey));
    setAttribute(view.letter, 'data-text', columnLetters(position));
    setAttribute(view.sort, 'data-text', sort.length > 1 && rank >= 0 && String(rank + 1));
    setAttribute(view.holder, 'aria-sort', direction ?? false);
  }
}
