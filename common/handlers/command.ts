import { DbeditError } from '../errors.ts';
import { fillTemplate, parseBraces } from '../sql/parameters.ts';
import { CMD_BUILT_INS, planCmd } from './cmd-script.ts';
import { type CommandPlan, shown } from './command-plan.ts';
import type { TextOf } from './link.ts';
import { checkPrograms, type Fill, HOLE, hasHole, nameOf, programAt, SHELLS, unsafe } from './programs.ts';
import { rewriteScript } from './shell-script.ts';

export function planCommand(code: string, textOf: TextOf, platform: string): CommandPlan {
  const values: string[] = [];
  const outline = fillTemplate(parseBraces(code.trim()), (part) => `\0${values.push(textOf(part)) - 1}\0`);
  if ([code, ...values].some((text) => text.includes('\0')))
    throw new DbeditError('denied', 'A command cannot hold a NUL character. Remove it from the value or the command.');
  const fill: Fill = (text) => text.replace(HOLE, (_, index: string) => values[Number(index)] ?? '');

  const windows = platform === 'win32';
  const [first = ''] = /^(?:"[^"]*"|[^\s"/]|\/(?![ck][\s"]))+/i.exec(outline) ?? [];
  const lead = first.replaceAll('"', '');
  if (!hasHole(lead)) {
    if (nameOf(lead) === 'cmd') return planCmd(lead, outline.slice(first.length).trim(), fill);
    if (windows && (isBatch(lead) || CMD_BUILT_INS.test(lead.toLowerCase())))
      return planCmd('cmd.exe', `/d /s /c "${outline}"`, fill);
  }

  const words = splitWords(outline, windows);
  const opens = words.length === 1 && words.some(hasHole);
  const [program, ...args] = (opens || values.length === 0 ? words : guarded(words, fill)).map(fill);
  if (!program) throw new DbeditError('invalid', 'There is nothing to run or open. Fill in the cell or the command.');
  if (windows && !opens && values.length > 0 && isBatch(program)) throw unsafe('a batch file takes double quotes only');
  const text = [program, ...args].map(shown).join(' ');
  return { program, args, text: opens ? `(open) ${text}` : text, how: opens ? 'open' : 'run' };
}

function isBatch(program: string): boolean {
  return /\.(?:cmd|bat)[. ]*$/i.test(program);
}

/** On Windows a backslash escapes nothing, and an apostrophe inside a word is a letter, as in `C:\O'Brien`. */
function splitWords(outline: string, windows: boolean): string[] {
  const pieces = windows ? /"([^"]*)"|(?<!\S)'([^']*)'|(?<=\S)(')|./gs : /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(['" ;])|./gs;
  const words: string[] = [];
  let between = true;
  for (const [piece, double, single, escaped] of outline.matchAll(pieces)) {
    if (piece === '"' || (piece === "'" && !escaped))
      throw new DbeditError('invalid', `A ${piece} in this command is never closed. Add the closing quote.`);
    const space = /^\s$/.test(piece);
    if (/^[|<>]$/.test(piece) || (between && /^[&;]$/.test(piece))) {
      const shell = windows ? 'cmd /c …' : "sh -c '…'";
      throw new DbeditError(
        'invalid',
        `Only a shell understands ${piece}. Write the command as ${shell}, or quote it.`,
      );
    }
    const text = (windows ? double : double?.replace(/\\(["$`])/g, '$1')) ?? single ?? escaped ?? piece;
    if (!space) words.push((between ? '' : words.pop()) + text);
    between = space;
  }
  return words;
}

/** The words of a command that has values, with a shell's script rewritten to take them as parameters. */
function guarded(words: string[], fill: Fill): string[] {
  let at = programAt(words);
  const shell = words[at] ?? '';
  if (!SHELLS.test(nameOf(shell))) {
    checkPrograms(words.slice(0, words.findLastIndex(hasHole) + 1), fill);
    return words;
  }
  let inline = false;
  while (/^[-+]/.test(words[++at] ?? '')) {
    const flag = words[at] ?? '';
    if (!/^(?:-[celuxfv]*o?|--(?:login|norc|noprofile|posix)?)$/.test(flag))
      throw unsafe(`${shell} has an unusual option`);
    inline ||= /^-\w*c/.test(flag);
    if (flag.endsWith('o') && hasHole(words[++at] ?? '')) throw unsafe(`it is an option of ${shell}`);
  }
  const script = words[at] ?? '';
  if (!inline) {
    if (hasHole(script)) throw unsafe(`it names the script that ${shell} runs`);
    return words;
  }
  const given = words.slice(at + 1);
  const parameters = given.length > 0 ? given : [shell];
  const rewritten = rewriteScript(script, fill, (hole) => `\${${parameters.push(hole) - 1}}`);
  return [...words.slice(0, at), rewritten, ...parameters];
}
