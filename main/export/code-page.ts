import iconv from 'iconv-lite';
import { DbeditError } from '../../common/errors.ts';

export const UTF8 = '65001';

/** The Windows code pages that iconv does not know as `cp` and the number. */
const NAMES = new Map([
  [UTF8, 'utf-8'],
  ['1200', 'utf-16le'],
  ['1201', 'utf-16be'],
  ['12000', 'utf-32le'],
  ['12001', 'utf-32be'],
  ['10000', 'macintosh'],
  ['20127', 'ascii'],
  ['20866', 'koi8-r'],
  ['21866', 'koi8-u'],
  ['51932', 'euc-jp'],
  ['51949', 'euc-kr'],
  ['54936', 'gb18030'],
]);

/** The name that iconv has for a Windows code page. */
export function encodingOf(codePage: string): string {
  const encoding = NAMES.get(codePage) ?? `cp${codePage}`;
  if (/^\d+$/.test(codePage) && iconv.encodingExists(encoding)) return encoding;
  const message = `The code page “${codePage}” is unknown. Use a Windows number, such as 1252, or ${UTF8} for UTF-8.`;
  throw new DbeditError('invalid', message);
}

/** Null when the encoding lacks one of the characters. iconv puts `?` for those, so only reading back tells. */
export function encodeExactly(text: string, encoding: string): Buffer | null {
  if (encoding === 'utf-8') return Buffer.from(text);
  // U+FFFD is also what an unassigned byte reads back as.
  if (text.includes('\ufffd') && !/^(?:utf|gb18030)/.test(encoding)) return null;
  const bytes = iconv.encode(text, encoding);
  return iconv.decode(bytes, encoding, { stripBOM: false }) === text ? bytes : null;
}
