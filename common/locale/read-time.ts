import { foldWord } from './characters.ts';
import { dateNamesOf } from './date-names.ts';
import type { Locale } from './locale.ts';

export interface TimeReading {
  /** `HH:MM:SS[.f][offset]` */
  time: string;
  /** The text before the time, where a date may be. */
  before: string;
}

const WITH_UNITS = /(\d{1,2}) ?[時时点시h] ?(\d{1,2})(?: ?[分분](?: ?(\d{1,2}) ?[秒초])?)?/;
const CLOCK = /(?<!\d)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,](\d{1,9}))?)?(?![\d:])/;
const BARE_HOUR = /(?<![^ ])(\d{1,2})(?= ?[ap]\.? ?m\b)/i;
const OFFSET = /(?:(?:utc|gmt)? ?([+-])(\d{1,2}):?(\d{2})?|utc|gmt|z)$/i;
/** It stops short of the word for "day", with which a Chinese or Japanese date ends. */
const TRAILING_WORD = /(?![日号])\p{L}[\p{L}\p{M}.]* ?$/u;

/** Reads the time of day with which short text in plain characters ends. Null when there is none, or a wrong one. */
export function readTime(typed: string, locale: Locale): TimeReading | null {
  const text = typed.replace(WITH_UNITS, (_, hour: string, minute: string, second: string | undefined) =>
    [hour, twoDigits(minute), twoDigits(second ?? 0)].join(':'),
  );
  const clock = CLOCK.exec(text) ?? BARE_HOUR.exec(text);
  if (!clock) return null;
  const [written, hours, minute = '00', second = '00', fraction] = clock;
  const after = text.slice(clock.index + written.length);
  const zone = OFFSET.exec(after);
  const offset = zone ? offsetOf(zone) : '';
  const wordAfter = wordOf(after.slice(0, zone?.index));

  let before = text.slice(0, clock.index);
  let half = dateNamesOf(locale).dayHalves.get(wordAfter);
  if (wordAfter === '') {
    // Chinese, Japanese and Korean put the half of the day first.
    const wordBefore = TRAILING_WORD.exec(before);
    half = wordBefore ? dateNamesOf(locale).dayHalves.get(wordOf(wordBefore[0])) : undefined;
    if (half !== undefined) before = before.slice(0, wordBefore?.index);
  } else if (half === undefined && wordAfter !== 'uhr') return null;

  if (offset === null || Number(hours) > (half === undefined ? 23 : 12) || minute > '59' || second > '59') return null;
  const hour = half === undefined ? Number(hours) : (Number(hours) % 12) + half;
  return { time: `${twoDigits(hour)}:${minute}:${second}${fraction ? `.${fraction}` : ''}${offset}`, before };
}

function offsetOf([, sign = '+', hours = '0', minutes = '00']: RegExpExecArray): string | null {
  return Number(hours) > 15 || minutes > '59' ? null : `${sign}${twoDigits(hours)}:${minutes}`;
}

function wordOf(text: string): string {
  return foldWord(text).replace(/[. ]/g, '');
}

function twoDigits(number: number | string): string {
  return String(number).padStart(2, '0');
}
