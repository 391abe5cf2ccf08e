/** What to offer, and what to say, while a formula is being typed. */
import type { Column } from '../catalog.ts';
import type { Formula } from '../formula/ast.ts';
import { fieldText } from '../formula/field-text.ts';
import { FUNCTIONS } from '../formula/functions/index.ts';
import { tokenize } from '../formula/lexer.ts';
import { parseFormula } from '../formula/parse.ts';
import { named } from '../names.ts';
import { callFault } from './compile.ts';
import { SHEET_FUNCTIONS } from './sheet-functions.ts';
import { childrenOf } from './traits.ts';

export interface Suggestion {
  /** What takes the place of the text from `Completion.from` to the caret. */
  insert: string;
  label: string;
  hint: string;
}

export interface Completion {
  from: number;
  suggestions: Suggestion[];
  /** The function whose arguments the caret is among. */
  within: { signature: string; about: string } | null;
}

export interface Vocabulary {
  columns: readonly Pick<Column, 'name' | 'label'>[];
  names: readonly string[];
}

const MOST_SUGGESTIONS = 12;
/** Offered before others that start alike. */
const USUAL = ['SUM', 'IF', 'ROUND', 'RTD', 'AVERAGE', 'COUNT', 'MIN', 'MAX', 'TODAY', 'TEXT', 'LEFT', 'IFERROR'];

const functionNamed = (name: string): Completion['within'] => SHEET_FUNCTIONS.get(name) ?? FUNCTIONS.get(name) ?? null;

function enclosing(before: string): Completion['within'] {
  const open: string[] = [];
  for (const { type, text } of tokenize(before)) {
    if (type === 'function' || text === '(') open.push(text.slice(0, -1).toUpperCase());
    else if (text === ')') open.pop();
  }
  return functionNamed(open.findLast((name) => name !== '') ?? '');
}

function columnsLike({ columns }: Vocabulary, typed: string, thisRow: boolean): Suggestion[] {
  const wanted = typed.toLowerCase();
  const having = (test: (text: string) => boolean): Vocabulary['columns'] =>
    columns.filter(({ name, label }) => test(name.toLowerCase()) || test(label.toLowerCase()));
  const found = new Set([...having((text) => text.startsWith(wanted)), ...having((text) => text.includes(wanted))]);
  return [...found].map(({ name, label }) => {
    const insert = fieldText(name, thisRow);
    return { insert, label: insert, hint: label !== name ? label : thisRow ? 'in this row' : 'the whole column' };
  });
}

function wordsLike(vocabulary: Vocabulary, typed: string): Suggestion[] {
  const wanted = typed.toUpperCase();
  const functions = [...new Set([wanted, ...USUAL, ...[...SHEET_FUNCTIONS.keys(), ...FUNCTIONS.keys()].sort()])]
    .filter((name) => name.startsWith(wanted))
    .flatMap((name) => {
      const known = functionNamed(name);
      return known ? { insert: `${name}(`, label: name, hint: known.about } : [];
    });
  const names = vocabulary.names
    .filter((name) => name.toUpperCase().startsWith(wanted))
    .map((name) => ({ insert: name, label: name, hint: 'named value' }));
  const columns = vocabulary.columns.filter(({ name, label }) =>
    [name, label].some((text) => text.toUpperCase().startsWith(wanted)),
  );
  return [...columnsLike({ ...vocabulary, columns }, typed, true), ...names, ...functions];
}

export function completionAt(text: string, caret: number, vocabulary: Vocabulary): Completion {
  const before = text.slice(0, caret);
  const within = enclosing(before);
  const bare = before.replace(/"[^"]*"/g, (quoted) => "'".repeat(quoted.length));
  const field = /\[(@?)\[?([^[\]]*)$/.exec(bare.slice(-200));
  const word = /(?<![\p{L}\p{N}_.$|!#\]])[\p{L}_][\p{L}\p{N}_.]*$/u.exec(bare.slice(-200));
  if (bare.includes('"') || !(field || word)) return { from: caret, suggestions: [], within };
  const suggestions = field
    ? columnsLike(vocabulary, field[2] ?? '', field[1] === '@')
    : wordsLike(vocabulary, word?.[0] ?? '');
  return {
    from: caret - ((field ?? word)?.[0].length ?? 0),
    suggestions: suggestions.slice(0, MOST_SUGGESTIONS),
    within,
  };
}

/** True where the next thing to type is a value, so that a click on a cell can mean that cell. */
export function awaitsOperand(before: string): boolean {
  return before.startsWith('=') && before.split('"').length % 2 === 1 && /[=(,;:+\-*/^&<>]\s*$/.test(before);
}

/** What is wrong with a formula before it runs; null when nothing is. */
export function formulaFault(text: string, { columns }: Vocabulary): string | null {
  const parsed = parseFormula(text);
  const faultIn = (part: Formula): string | null => {
    const isUnknown =
      part.kind === 'field' &&
      !named(columns, part.name) &&
      !columns.some(({ label }) => label.toLowerCase() === part.name.toLowerCase());
    const own = isUnknown ? `There is no column “${part.name}”` : part.kind === 'call' ? callFault(part)?.reason : null;
    return own ?? childrenOf(part).map(faultIn).find(Boolean) ?? null;
  };
  return parsed.ok ? faultIn(parsed.formula) : parsed.error;
}
