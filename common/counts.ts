/** Messages are in English, so their counts are written the English way whatever the locale of the cells. */
export function formatCount(count: number): string {
  // Not by `Intl`, whose first use would slow every start.
  return String(count).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
