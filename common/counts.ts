/** Made when first needed: a process's first format takes a while. */
let format: Intl.NumberFormat | undefined;

/** Messages are in English, so their counts are written the English way whatever the locale of the cells. */
export function formatCount(count: number): string {
  format ??= new Intl.NumberFormat('en-US');
  return format.format(count);
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
