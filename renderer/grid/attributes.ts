/** Writes only what differs, since even the same value has the browser style the element again. */
export function setAttribute(element: Element, name: string, value: string | false): void {
  if (value === false || value === '') element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}
