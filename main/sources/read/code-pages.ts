import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Doubt } from '../../../common/sources/reading.ts';
import { quoted } from './limits.ts';

/** The commonest first, which breaks ties. */
const CODE_PAGES: Record<string, string> = {
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1254': 'Turkish',
  'windows-1253': 'Greek',
  'windows-1257': 'Baltic',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  macintosh: 'Mac',
  cp850: 'DOS Western',
  cp866: 'DOS Cyrillic',
  shift_jis: 'Japanese',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
};

/** chardet's names for the same letters. */
const KIN: Record<string, string> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};

/** What wrongly decoded text has and real text seldom does, with its weight. */
const ODDITIES: [RegExp, number][] = [
  [/[\ufffd\u0080-\u009f\p{Co}\u2500-\u25ff]/gu, 10],
  // A symbol inside a word, or a rare one anywhere.
  [/(?<=\p{L})[^\p{L}\p{M}\0-\x7f\u00a0\u00ad’´–—·…°\u3000-\u303f\u30fb\uff00-\uff5e](?=\p{L})/gu, 3],
  [/[¤¦¨¯¸ˆ˜ƒ†‡‹›ˇ˘˙˛˝¬]|(?<![\p{L}\d])[³¹¼¾‚](?=\p{L})|(?<=\p{L}{2})[¹³¿‚](?!\p{L})/gu, 2],
  [/\p{Ll}(?![A-Z])\p{Lu}|(?![a-z])\p{Ll}[A-Z]|\p{Lu}(?![A-Z])\p{Lu}\p{Ll}/gu, 2],
  [/(?:(?![a-zA-Z])\p{sc=Latin}){3}/gu, 2],
  [/\p{sc=Latin}(?![\p{sc=Latin}\p{sc=Common}])\p{L}|(?![\p{sc=Latin}\p{sc=Common}])\p{L}\p{sc=Latin}/gu, 3],
  [/[\uff61-\uff9f]/g, 1],
];

/** Below this many bytes outside ASCII, chardet's statistics are noise. */
const ENOUGH_FOR_STATISTICS = 12;

const MOST_CHOICES = 4;

export interface CodePage {
  name: string;
  label: string;
}

/** The likeliest first. chardet alone misreads a file with a few accents, so it only breaks ties. */
export function rankCodePages(sample: Buffer): CodePage[] {
  const foreign = sample.reduce((sum, byte) => sum + (byte >> 7), 0);
  const confidence = new Map<string, number>();
  for (const match of foreign < ENOUGH_FOR_STATISTICS ? [] : analyse(sample)) {
    const name = KIN[match.name.toLowerCase()] ?? match.name.toLowerCase();
    if (!confidence.has(name)) confidence.set(name, match.confidence);
  }
  return Object.entries(CODE_PAGES)
    .map(([name, label], index) => {
      const text = iconv.decode(sample, name);
      const oddity = ODDITIES.reduce((sum, [pattern, weight]) => sum + weight * (text.match(pattern)?.length ?? 0), 0);
      const favour = (confidence.get(name) ?? 0) + (index === 0 ? 25 : 0);
      return { name, label, score: (100 * oddity) / Math.max(1, foreign) - favour / 10 };
    })
    .sort((a, b) => a.score - b.score);
}

/** The likeliest that read the sample differently, each with a word that sets it apart from the first. */
export function codePageChoices(ranked: CodePage[], sample: Buffer): Doubt['choices'] {
  const words =
    sample
      .toString('latin1')
      .match(/[^ ]+/g)
      ?.filter((word) => /[\x80-\xff]/.test(word)) ?? [];
  const choices: Doubt['choices'] = [];
  const readings: string[][] = [];
  for (const { name, label } of ranked) {
    const reading = words.map((word) => iconv.decode(Buffer.from(word, 'latin1'), name));
    const [first] = readings;
    const text = reading.join();
    if (first && (text.includes('\ufffd') || readings.some((other) => other.join() === text))) continue;
    readings.push(reading);
    const word = reading.find((own, at) => own !== first?.[at]) ?? '';
    if (choices.push({ value: name, label: `${label}: ${quoted(word)}` }) === MOST_CHOICES) break;
  }
  return choices;
}
