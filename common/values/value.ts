/** Binary data as lower-case hex, which keeps every value plain JSON. */
export interface Bytes {
  readonly hex: string;
}

/** What a cell holds: the database's exact text, bytes, or NULL. */
export type Value = string | Bytes | null;

export interface UseDefault {
  readonly useDefault: true;
}

/** What can be written to a cell. */
export type Input = Value | UseDefault;

export const DEFAULT: UseDefault = { useDefault: true };

export function isBytes(input: Input | undefined): input is Bytes {
  return typeof input === 'object' && input !== null && 'hex' in input;
}

export function isDefault(input: Input | undefined): input is UseDefault {
  return typeof input === 'object' && input !== null && 'useDefault' in input;
}

/** Identity to the letter. For "the same number, spelled another way", see `sameMeaning`. */
export function sameInput(a: Input, b: Input): boolean {
  if (a === b) return true;
  if (isBytes(a)) return isBytes(b) && a.hex === b.hex;
  return isDefault(a) && isDefault(b);
}

/** The text that commands print and the clipboard gets: bytes are `0x` and hex. */
export function valueText(value: Value): string | null {
  return isBytes(value) ? `0x${value.hex}` : value;
}

/** Reads `0x` or `\x` and hex digits; null when the text is something else. */
export function parseBytes(text: string): Bytes | null {
  if (text.length % 2 !== 0 || !/^(?:0x|\\x)/i.test(text)) return null;
  const hex = text.slice(2);
  return /[^0-9a-f]/i.test(hex) ? null : { hex: hex.toLowerCase() };
}

/** A value as it is quoted in a message. */
export function quoteValue(input: Input): string {
  if (isDefault(input)) return 'the default';
  const text = valueText(input);
  if (text === null) return 'NULL';
  return `“${text.length > 60 ? `${text.slice(0, 60)}…` : text}”`;
}
