/** A locale's words for months, weekdays and halves of the day. They take a while to gather, so they wait for a use. */
import { ENGLISH_MONTHS, ENGLISH_WEEKDAYS } from './calendar.ts';
import { dateWords, foldWord, plainCharacters } from './characters.ts';
import { dateFormat, type Locale } from './locale.ts';

export interface DateNames {
  /** The locale's names and the English ones, by their joined `dateWords`. January is 1. */
  months: ReadonlyMap<string, number>;
  /** Likewise; Monday is 0. */
  weekdays: ReadonlyMap<string, number>;
  /** The locale's weekdays and months in order, long and short, as they are written alone. */
  nameCycles: readonly (readonly string[])[];
  /** Words for AM and PM, folded and without dots or spaces, and the hour at which each begins. */
  dayHalves: ReadonlyMap<string, number>;
}

const gathered = new Map<string, DateNames>();

export function dateNamesOf({ tag }: Locale): DateNames {
  const names = gathered.get(tag) ?? {
    months: monthsOf(tag),
    weekdays: weekdaysOf(tag),
    nameCycles: nameCyclesOf(tag),
    dayHalves: dayHalvesOf(tag),
  };
  gathered.set(tag, names);
  return names;
}

function monthsOf(tag: string): Map<string, number> {
  // Many languages inflect a month's name when a day stands beside it.
  const formats = (['long', 'short'] as const).flatMap((month) => [
    dateFormat(tag, { month }),
    dateFormat(tag, { month, day: 'numeric' }),
  ]);
  const spell = (index: number): string[] => formats.map((format) => format.format(Date.UTC(2001, index, 15)));
  // Excel abbreviates März as Mrz, which Intl does not.
  return new Map([['sept', 9], ['mrz', 3], ...namesOf(ENGLISH_MONTHS, spell, 1)]);
}

function weekdaysOf(tag: string): Map<string, number> {
  const formats = (['long', 'short'] as const).map((weekday) => dateFormat(tag, { weekday }));
  // 2001 began on a Monday.
  const spell = (index: number): string[] => formats.map((format) => format.format(Date.UTC(2001, 0, 1 + index)));
  return namesOf(ENGLISH_WEEKDAYS, spell, 0);
}

function nameCyclesOf(tag: string): string[][] {
  return (['long', 'short'] as const).flatMap((length) => {
    const [weekday, month] = [dateFormat(tag, { weekday: length }), dateFormat(tag, { month: length })];
    return [
      ENGLISH_WEEKDAYS.map((_, index) => weekday.format(Date.UTC(2001, 0, 1 + index))),
      ENGLISH_MONTHS.map((_, index) => month.format(Date.UTC(2001, index, 15))),
    ].filter((names) => names.every((name) => /\p{L}/u.test(name)));
  });
}

/** A local name wins over an English one. One that stands for several, like the 月 of 12月, names none. */
function namesOf(english: readonly string[], spell: (index: number) => string[], first: number): Map<string, number> {
  const names = new Map<string, number>();
  const local = new Map<string, number | null>();
  for (const [index, name] of english.entries()) {
    const number = first + index;
    names.set(name.toLowerCase(), number).set(name.slice(0, 3).toLowerCase(), number);
    for (const key of spell(index).map((spelling) => dateWords(spelling).join(''))) {
      local.set(key, local.has(key) && local.get(key) !== number ? null : number);
    }
  }
  for (const [key, number] of local) {
    if (number !== null && key !== '') names.set(key, number);
  }
  return names;
}

function dayHalvesOf(tag: string): Map<string, number> {
  const format = dateFormat(tag, { hour: 'numeric', hour12: true });
  const halves = new Map<string, number>().set('am', 0).set('pm', 12);
  for (const hour of [0, 12]) {
    const word = format.formatToParts(Date.UTC(2001, 0, 1, hour + 3)).find((part) => part.type === 'dayPeriod');
    if (word) halves.set(foldWord(plainCharacters(word.value, '.')).replace(/[. ]/g, ''), hour);
  }
  return halves;
}
