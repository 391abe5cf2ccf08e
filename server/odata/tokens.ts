/** The words of `$filter`, `$orderby`, keys and arguments. */
import { isInt64 } from '../../common/values/check.ts';
import { decimalPlaces, parseDecimal, plainDecimal } from '../../common/values/decimal-text.ts';
import { parseTemporal } from '../../common/values/temporal-text.ts';
import type { Value } from '../../common/values/value.ts';
import type { Scalar } from '../../main/db/expressions.ts';
import { clockOf, inUtc } from './moments.ts';
import { invalid, quoted, unsupported } from './refusal.ts';

export interface Literal {
  kind: 'literal';
  type: Scalar | 'null';
  /** As `Expressions.literal` takes it. */
  value: Value;
}

export type Token = { text: string; at: number } & (Literal | { kind: 'word' | 'alias' | 'symbol' });

const LONGEST_EXPRESSION = 8000;
/** What every engine's decimals hold, on each side of the point. */
const MOST_DIGITS = 30;

const TOKEN = new RegExp(
  [
    /(?<prefix>[\p{L}][\p{L}\d_.]*)?'(?<string>(?:[^']|'')*)'/u,
    /(?<uuid>[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12})/u,
    /(?<temporal>\d{4}-\d\d-\d\d(?:[Tt][\d:.]+(?:[Zz]|[+-]\d\d:\d\d)?)?|\d\d:\d\d[\d:.]*)/u,
    /(?<number>[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)/u,
    /(?<word>[@$]?[\p{L}\p{Nl}_][\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}_.]*)/u,
    /[(),=/:-]/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);

function literal(type: Literal['type'], value: Value): Literal {
  return { kind: 'literal', type, value };
}

function numberOf(text: string): Literal | undefined {
  const number = parseDecimal(text);
  if (!number) return undefined;
  if (Math.max(number.point, decimalPlaces(number)) > MOST_DIGITS)
    return Number.isFinite(Number(text)) && Number(text) !== 0 ? literal('float', text) : undefined;
  return literal(/^[+-]?\d+$/.test(text) && isInt64(number) ? 'integer' : 'decimal', plainDecimal(number));
}

/** The date, time, moment or GUID that the text spells. */
export function shapedLiteral(text: string): Literal | undefined {
  if (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) return literal('uuid', text.toLowerCase());
  const parts = parseTemporal(text.toUpperCase());
  if (!parts) return undefined;
  if (!parts.date) return parts.offset || parts.time?.hour === 24 ? undefined : literal('time', clockOf(parts.time));
  const utc = inUtc(text.toUpperCase());
  if (!utc || !/^(?!0000)\d{4}-/.test(utc)) return undefined;
  return parts.time ? literal('moment', utc) : literal('date', text);
}

function stringOf(prefix: string | undefined, text: string): Literal | undefined {
  if (prefix === undefined) return /[\0\p{Surrogate}]/u.test(text) ? undefined : literal('text', text);
  if (prefix.toLowerCase() !== 'binary') throw unsupported(`values that are written ${prefix.slice(0, 60)}'…'`);
  return /^[\w-]*={0,2}$/.test(text)
    ? literal('bytes', { hex: Buffer.from(text, 'base64url').toString('hex') })
    : undefined;
}

function meaningOf(
  groups: Partial<Record<string, string>>,
): Literal | { kind: 'word' | 'alias' | 'symbol' } | undefined {
  const { prefix, string, uuid, temporal, number, word } = groups;
  if (string !== undefined) return stringOf(prefix, string.replaceAll("''", "'"));
  if (uuid ?? temporal) return shapedLiteral(uuid ?? temporal ?? '');
  if (number) return numberOf(number);
  if (word === undefined) return { kind: 'symbol' };
  if (word === 'INF' || word === 'NaN') throw unsupported(`${word} in a URL`);
  if (/^null$/i.test(word)) return literal('null', null);
  if (/^(?:true|false)$/i.test(word)) return literal('boolean', /^t/i.test(word) ? '1' : '0');
  return { kind: word.startsWith('@') ? 'alias' : 'word' };
}

/** `place` names the text in messages. */
export function tokensOf(source: string, place: string): Token[] {
  if (source.length > LONGEST_EXPRESSION) throw invalid(`${place} is longer than ${LONGEST_EXPRESSION} characters.`);
  const tokens: Token[] = [];
  for (let at = 0; at < source.length; ) {
    if (/\s/.test(source.charAt(at))) {
      at++;
      continue;
    }
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(source);
    if (!match && source[at] === "'") throw invalid(`${place}: the text at position ${at + 1} has no closing quote.`);
    const text = match?.[0] ?? source.charAt(at);
    const meaning = match && meaningOf(match.groups ?? {});
    if (!meaning) throw invalid(`${place}: ${quoted(text)} at position ${at + 1} is not a valid value.`);
    tokens.push({ ...meaning, text, at });
    at += text.length;
  }
  return tokens;
}
