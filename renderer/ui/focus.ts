import { flushSync } from 'react-dom';
import { allWindows, asElement } from './windows.ts';

export const ACTIVE_GRID = '.sheet-area[data-active] .cell-editor';

function find(selector: string): HTMLElement | undefined {
  return allWindows().flatMap((view) => view.document.querySelector<HTMLElement>(selector) ?? [])[0];
}

/** Gives the keyboard back to the active sheet: its grid or, before it has one, its SQL editor or the tree. */
export function focusSheet(): void {
  if (find('.dialog, [role=menu]')) return;
  const places = [ACTIVE_GRID, '.sql-pane .native-edit-context, .sql-pane textarea', '[role=tree]'];
  places.map(find).find(Boolean)?.focus({ preventScroll: true });
}

/** For a Radix layer's `onCloseAutoFocus`. A command that has put the focus somewhere else keeps it there. */
export function returnFocus(event: Event, opener?: Element | null): void {
  event.preventDefault();
  if (!document.activeElement?.matches('body, .dialog')) return;
  if (opener instanceof HTMLElement && opener.isConnected && opener.closest('.dialog')) opener.focus();
  else focusSheet();
}

/** A button that goes away when pressed would leave the keyboard nowhere. */
export function catchDroppedFocus(): void {
  addEventListener('click', ({ target }) => {
    if (!(target instanceof Element && target.closest('button'))) return;
    setTimeout(() => document.activeElement?.matches('body, :disabled') && focusSheet());
  });
}

export function isTextField(target: EventTarget | null): boolean {
  return Boolean(asElement(target)?.closest('input, textarea:not(.cell-editor.parked), select, .monaco-editor'));
}

/** Focuses an element that a change of state is about to show, before the next key can arrive. */
export function focusSoon(selector: string): void {
  flushSync(() => {});
  queueMicrotask(() => {
    const element = find(selector);
    element?.focus();
    if (element instanceof HTMLInputElement) element.select();
  });
}
