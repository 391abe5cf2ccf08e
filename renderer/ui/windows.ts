/** A pane may be popped out into a window of its own, which this page also draws. */
const others = new Set<Window>();

export function addWindow(view: Window): () => void {
  others.add(view);
  return () => others.delete(view);
}

export function allWindows(): Window[] {
  return [window, ...others];
}

export function focusedWindow(): Window {
  return [...others].find((view) => view.document.hasFocus()) ?? window;
}

export function windowOf(node: Node): Window {
  return node.ownerDocument?.defaultView ?? window;
}

/** In place of `instanceof Element`, which is false for another window's. */
export function asElement(target: EventTarget | null): Element | null {
  return (target as Node | null)?.nodeType === Node.ELEMENT_NODE ? (target as Element) : null;
}

/** Matches where height is scarce, as at 200% zoom. The style sheets use the same limit. */
export function lowness(view: Window): MediaQueryList {
  return view.matchMedia('(height < 480px)');
}
