/** A reference to a column, spelled so that it parses back to the same name. */
export function fieldText(name: string, thisRow: boolean): string {
  const escaped = name.replace(/[[\]#'@]/g, "'$&");
  const bare = thisRow ? /^[\p{L}\p{M}\p{N}_]+$/u.test(name) : name !== '';
  return `[${thisRow ? '@' : ''}${bare ? escaped : `[${escaped}]`}]`;
}
