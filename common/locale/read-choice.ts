import type { ColumnType } from '../catalog.ts';
import { truthOf } from '../values/meaning.ts';
import { foldWord, plainCharacters } from './characters.ts';
import type { Reading } from './reading.ts';

/** Excel's TRUE and FALSE in its languages, then words for yes and no, then ticks. */
const TRUE_WORDS = `wahr vrai verdadero verdadeiro vero waar sant sand sann tosi prawda pravda igaz doğru истина
  ja oui sí sim да 是 はい x ✓ ✔ ☑`;
const FALSE_WORDS = `falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış ложь
  nein non não nee nej нет 否 いいえ ☐`;

const TRUTHS: ReadonlyMap<string, boolean> = new Map([
  ...TRUE_WORDS.split(/\s+/).map((word) => [foldWord(word), true] as const),
  ...FALSE_WORDS.split(/\s+/).map((word) => [foldWord(word), false] as const),
]);

export function readBoolean(type: ColumnType, text: string): Reading | null {
  if (text.length > 20) return null;
  const word = foldWord(plainCharacters(text, '.'));
  const truth = truthOf(word) ?? TRUTHS.get(word);
  const value = truth === undefined ? undefined : type.booleans?.[Number(truth)];
  return value === undefined ? null : { value };
}

export function readEnum(type: ColumnType, text: string): Reading | null {
  const members = memberIndexOf(type);
  const chosen = (type.multiple ? text.split(',') : [text]).map(
    (choice) => members.exact.get(choice) ?? members.exact.get(choice.trim()) ?? members.loose.get(looseKey(choice)),
  );
  return chosen.every((member) => typeof member === 'string') ? { value: chosen.join(',') } : null;
}

interface MemberIndex {
  exact: Map<string, string>;
  /** Null where several members differ only in case or spaces. */
  loose: Map<string, string | null>;
}

const indexes = new WeakMap<ColumnType, MemberIndex>();

function memberIndexOf(type: ColumnType): MemberIndex {
  const known = indexes.get(type);
  if (known) return known;
  const index: MemberIndex = { exact: new Map(), loose: new Map() };
  for (const member of type.members ?? []) {
    index.exact.set(member, member);
    index.loose.set(looseKey(member), index.loose.has(looseKey(member)) ? null : member);
  }
  indexes.set(type, index);
  return index;
}

function looseKey(text: string): string {
  return text.trim().toLowerCase().normalize('NFC');
}
