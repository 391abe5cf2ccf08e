const COUNT = new Intl.NumberFormat('en-US');

/** Messages are in English, so their counts are written the English way whatever the locale of the cells. */
export function formatCount(count: number): string {
  return COUNT.format(count);
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
