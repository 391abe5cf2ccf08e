/** Finds commas that may have been meant as decimal signs, since `MAX(0,5;1)` must never come to 5. */
import type { Token } from './lexer.ts';

export interface DoubtfulComma {
  at: number;
  /** The comma with the digits on each side. */
  text: string;
  /** It cannot be parting arguments: it is in no call, or in one whose arguments are parted by `;`. */
  isDecimal: boolean;
}

interface Bracket {
  kind: 'call' | 'group' | 'array';
  hasSemicolon: boolean;
}

const isNumber = (token: Token | undefined): token is Token =>
  token?.type === 'operand' && token.operand.kind === 'number';

/** A comma that parts two arguments in a formula with no `;` is not in doubt. */
export function doubtfulCommas(tokens: Token[]): DoubtfulComma[] {
  const outermost: Bracket = { kind: 'group', hasSemicolon: false };
  const open: Bracket[] = [];
  const found: { at: number; text: string; within: Bracket }[] = [];
  let hasSemicolon = false;
  for (const [place, { type, text, at }] of tokens.entries()) {
    const within = open.at(-1) ?? outermost;
    const [before, after] = [tokens[place - 1], tokens[place + 1]];
    if (type === 'function') open.push({ kind: 'call', hasSemicolon: false });
    else if (text === '(' || text === '{') open.push({ kind: text === '(' ? 'group' : 'array', hasSemicolon: false });
    else if (text === ')' || text === '}') open.pop();
    else if (within.kind === 'array') continue;
    else if (text === ';') within.hasSemicolon = hasSemicolon = true;
    else if (text === ',' && isNumber(before) && isNumber(after) && after.at === before.at + before.text.length + 1)
      found.push({ at, text: `${before.text},${after.text}`, within });
  }
  return found
    .map(({ at, text, within }) => ({ at, text, isDecimal: within.kind === 'group' || within.hasSemicolon }))
    .filter(({ isDecimal }) => isDecimal || hasSemicolon);
}
