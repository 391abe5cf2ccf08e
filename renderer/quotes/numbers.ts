import { currentLocale } from '../app/state.ts';

const MOST_PLACES = 8;

/** The decimal places that show all of these texts in full, so that a column of them lines up. */
export function placesOf(texts: readonly string[]): number {
  const most = texts.reduce((places, text) => Math.max(places, /\.(\d*)/.exec(text)?.[1]?.length ?? 0), 0);
  return Math.min(MOST_PLACES, most);
}

export function numberWriter(places: number): (number: number | string) => string {
  const format = new Intl.NumberFormat(currentLocale().tag, {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
  });
  return (number) => format.format(Number(number));
}
