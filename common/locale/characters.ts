/** The zeros of the Arabic-Indic, Persian, Devanagari, Bengali and Thai digits. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

const LOOK_ALIKES: readonly [characters: string, plain: string][] = [
  ['\u2212\u2010\u2011\u2012\u2013', '-'],
  ['\u00a0\u2007\u2009\u202f\u3000', ' '],
  // The Arabic thousands separator can only group, just like an apostrophe.
  ['\u2019\u02bc\u05f3\u066c', "'"],
  ['\u066a', '%'],
  ['\u060c', ','],
  // Marks of writing direction, which come along unseen with copied text.
  ['\u200e\u200f\u061c\u202a\u202b\u202c\u2066\u2067\u2068\u2069', ''],
];

const PLAIN: ReadonlyMap<string, string> = new Map([
  ...ZEROS.flatMap((zero) => [...'0123456789'].map((digit, at) => [String.fromCharCode(zero + at), digit] as const)),
  ...LOOK_ALIKES.flatMap(([characters, plain]) => [...characters].map((character) => [character, plain] as const)),
]);

/** Trims, and turns other forms of digits, signs and spaces into ASCII. NFKC would not do: it makes `10²` 102. */
export function plainCharacters(text: string, decimal: string): string {
  const plain = text.replace(/[\u00a0-\uffff]/g, (character) => {
    const code = character.charCodeAt(0);
    const isFullWidth = code >= 0xff01 && code <= 0xff5e;
    if (isFullWidth) return String.fromCharCode(code - 0xfee0);
    return character === '\u066b' ? decimal : (PLAIN.get(character) ?? character);
  });
  return plain.trim();
}

/** Lower case without accents, as words are looked up. */
export function foldWord(text: string): string {
  const lower = text.toLowerCase();
  if (!/[\u0080-\uffff]/.test(lower)) return lower;
  return lower
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replaceAll('ı', 'i')
    .normalize('NFC');
}

/** The small words of written dates: "31st of", "1er", "de diciembre", "2026 г.". */
const FILLERS: ReadonlySet<string> = new Set('st nd rd th of the er de del d den г года р r'.split(' '));

/** The words that matter in a date or in the name of a month, folded. */
export function dateWords(text: string): string[] {
  return (foldWord(text).match(/[\p{L}\p{M}]+/gu) ?? []).filter((word) => !FILLERS.has(word));
}
