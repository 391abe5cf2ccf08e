import { parseAddress } from './address.ts';
import type { Operand } from './ast.ts';

/** A function's token includes its opening parenthesis. */
export type Token = { at: number; text: string } & (
  | { type: 'operand'; operand: Operand }
  | { type: 'function' | 'symbol' | 'unknown' }
);

const QUOTED = "'(?:[^']|'')+'";
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const LINK_PART = String.raw`${QUOTED}|[\p{L}\p{M}\p{N}_.$@#]+`;
const NESTED = String.raw`\[(?<nested>(?:[^\[\]'#]|'.)(?:[^\[\]']|'.)*|)\]`;

const TOKEN = new RegExp(
  [
    '(?<string>"(?:[^"]|"")*")',
    String.raw`(?<application>${QUOTED}|${NAME})\|(?<topic>${LINK_PART})!(?<item>${LINK_PART})`,
    String.raw`(?<number>(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)`,
    String.raw`(?<error>#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A|SPILL!|CALC!))`,
    String.raw`(?:${NAME})?\[(?<thisRow>@|\[#This Row\] *[,;] *)?(?:${NESTED}|(?<field>(?!@)(?:[^\[\]'#]|'.)+))\]`,
    String.raw`\$?(?<from>[a-z]{1,3}):\$?(?<to>[a-z]{1,3})(?![\p{L}\p{N}_.$(])`,
    String.raw`(?<word>[\p{L}_$][\p{L}\p{M}\p{N}_.$]*)(?<call>\()?`,
    '(?<symbol><[>=]|>=|[-+*/^&%=<>(),:;{}])',
    String.raw`\S`,
  ].join('|'),
  'gisu',
);

/** Never fails: what it cannot read becomes an `unknown` token. */
export function tokenize(source: string): Token[] {
  return Array.from(source.matchAll(TOKEN), ({ 0: text, index: at, groups = {} }): Token => {
    if (groups.call) return { at, text, type: 'function' };
    const operand = operandOf(text, groups);
    if (operand) return { at, text, type: 'operand', operand };
    return { at, text, type: groups.symbol ? 'symbol' : 'unknown' };
  });
}

function operandOf(text: string, groups: Record<string, string | undefined>): Operand | null {
  if (groups.string) return { kind: 'string', text: text.slice(1, -1).replaceAll('""', '"') };
  if (groups.number) return { kind: 'number', text };
  if (groups.error) return { kind: 'error', text: text.toUpperCase() };
  const field = groups.nested ?? groups.field;
  if (field !== undefined) return { kind: 'field', name: field.replace(/'(.)/gsu, '$1'), thisRow: !!groups.thisRow };
  const { application, topic, item } = groups;
  if (application && topic && item) {
    return { kind: 'link', application: unquote(application), topic: unquote(topic), item: unquote(item) };
  }
  if (groups.from) {
    const [from, to] = [groups.from, groups.to].map((letters) => parseAddress(`${letters}1`)?.column);
    return from && to ? { kind: 'columns', from: Math.min(from, to), to: Math.max(from, to) } : null;
  }
  if (!groups.word) return null;
  if (/^(?:true|false)$/i.test(text)) return { kind: 'boolean', value: text.toLowerCase() === 'true' };
  const address = parseAddress(text);
  if (address) return { kind: 'cell', address };
  return text.includes('$') ? null : { kind: 'name', name: text };
}

function unquote(part: string): string {
  return part.startsWith("'") ? part.slice(1, -1).replaceAll("''", "'") : part;
}
