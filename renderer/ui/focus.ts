import { flushSync } from 'react-dom';

/** Gives the keyboard back to the active sheet: its grid or, before it has one, its SQL editor or the tree. */
export function focusSheet(): void {
  if (document.querySelector('[role=dialog], [role=menu]')) return;
  const places = ['.cell-editor', '.sql-pane .native-edit-context, .sql-pane textarea', '[role=tree]'];
  places
    .map((selector) => document.querySelector<HTMLElement>(selector))
    .find(Boolean)
    ?.focus({ preventScroll: true });
}

/** For a Radix layer's `onCloseAutoFocus`. A command that has put the focus somewhere else keeps it there. */
export function returnFocus(event: Event): void {
  event.preventDefault();
  if (document.activeElement === document.body) focusSheet();
}

/** A button that goes away when pressed would leave the keyboard nowhere. */
export function catchDroppedFocus(): void {
  addEventListener('click', ({ target }) => {
    if (!(target instanceof Element && target.closest('button'))) return;
    setTimeout(() => document.activeElement?.matches('body, :disabled') && focusSheet());
  });
}

export function isTextField(target: EventTarget | null): boolean {
  return (
    target instanceof HTMLElement &&
    target.closest('input, textarea:not(.cell-editor.parked), select, .monaco-editor') !== null
  );
}

/** Focuses an element that a change of state is about to show, before the next key can arrive. */
export function focusSoon(selector: string): void {
  flushSync(() => {});
  queueMicrotask(() => {
    const element = document.querySelector<HTMLElement>(selector);
    element?.focus();
    if (element instanceof HTMLInputElement) element.select();
  });
}
