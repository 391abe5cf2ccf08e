import { DbeditError } from '../errors.ts';
import { fillTemplate, parseBraces } from '../sql/parameters.ts';
import type { TextOf } from './link.ts';

export interface CommandPlan {
  program: string;
  args: string[];
  /** What is shown and approved: one text for one plan, with nothing in it invisible. */
  text: string;
  /** `open` hands `program` to the system's opener, as a document. */
  how: 'run' | 'open';
  /** The arguments are already quoted for cmd, and must reach it as they are. */
  verbatim?: boolean;
}

/** Puts the values in their holes. */
type Fill = (text: string) => string;

/** A command is read with a numbered hole for each value, so no value has a say in how it is read. */
const HOLE = /\0(\d+)\0/g;

const oneOf = (names: string): RegExp => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`);

const SHELLS = oneOf('sh ash bash dash zsh m?ksh');
/** These run the program that follows them. */
const WRAPPERS = oneOf('env nohup nice timeout time setsid stdbuf sudo doas exec command busybox -exec -execdir');
/** These take code first, and then data. */
const INTERPRETERS = oneOf('pythonw? pyw? pypy node nodejs perl ruby php [gmn]?awk sed lua rscript powershell pwsh');
/** These may read any argument, or their input, as code. */
const EVALUATORS = oneOf(`cmd fish t?csh nu ssh su runuser watch xargs parallel flock wsl deno bun npx osascript tclsh
  expect [cw]script mshta rundll forfiles tmux xterm konsole [a-z-]+-terminal(?:-emulator)? wt`);
/** Built-ins that evaluate text, keep it for later, or change the positional parameters. */
const SHELL_UNSURE = oneOf(`eval source \\. trap alias shift set function for foreach select case repeat coproc let read
  declare typeset local readonly integer float mapfile readarray getopts builtin noglob nocorrect emulate - \\[\\[`);
/** Built-ins that, in some shell, take an argument as arithmetic, a variable's name or a command. */
const SHELL_NO_VALUES = oneOf(`export unset exit return break continue wait kill ulimit sleep print jobs fc hash enable
  bind compgen complete autoload zmodload`);
const SHELL_WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^ \t\n'"\\;&|<>()])+/;
const SHELL_TOKEN = new RegExp(
  `(\\d*(?:>&[\\d-](?![^\\s;&|])|>>?(?![&|])|<(?![<&>])))|([;&|\\n])|(${SHELL_WORD.source})|[^ \\t]`,
  'g',
);
const CMD_BUILT_INS = oneOf(`assoc call cd chdir cls copy date del dir echo erase for ftype if md mkdir mklink move path
  pause rd ren rename rmdir set start time title type ver vol`);
const CMD_UNSURE = oneOf('call for if else set start');
/** With the look-alikes that Windows turns into a quote for older programs. A last backslash would escape the quote. */
const CMD_ACTIVE = /["%!^&|<>\p{Cc}\p{Zl}\p{Zp}\u02BA\u201C-\u201F\u2033\uFF02]|\u030E|\\$/u;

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

function hasHole(text: string): boolean {
  return text.includes('\0');
}

function isBatch(program: string): boolean {
  return /\.(?:cmd|bat)[. ]*$/i.test(program);
}

/** `/usr/bin/python3.12` and `Python.exe` are both `python`. */
function nameOf(program: string): string {
  return program.toLowerCase().replace(/^.*[\\/]|(?<=[a-z])[\d.]*(?:\.exe|\.com)?$/gs, '');
}

function unsafe(cause: string): DbeditError {
  const wayOut = 'Put the code in a script file, and pass the value to that as an argument.';
  return new DbeditError(
    'denied',
    `This command was not run, since a value could be read as code: ${cause}. ${wayOut}`,
  );
}

function visible(text: string): string {
  return text.replace(/(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800⟨]/gu, (char) => {
    return `⟨U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}⟩`;
  });
}

function shown(word: string): string {
  if (/^[\w@%+=:,./\\*-]+$/.test(word)) return word;
  return visible(word.includes('"') && !word.includes("'") ? `'${word}'` : `"${word.replaceAll('"', '""')}"`);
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

/** Where the program stands, past `env` and its like. */
function programAt(words: string[], from = 0): number {
  let at = from;
  while (WRAPPERS.test(nameOf(words[at] ?? ''))) {
    at++;
    while (/^(?:\w+=[^\0]*|-i|--|[\d.]+[smh]?)$/.test(words[at] ?? '')) at++;
  }
  if (/^-|\0/.test(words[at] ?? '')) throw unsafe('the program is not written out plainly');
  return at;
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

/** Any word may be a program, since others run what their arguments name. */
function checkPrograms(words: string[], fill: Fill): void {
  programAt(words);
  for (const [at, word] of words.entries()) {
    const name = hasHole(word) ? '' : nameOf(word);
    if (WRAPPERS.test(name)) programAt(words, at);
    if (SHELLS.test(name) || EVALUATORS.test(name)) throw unsafe(`${name} may evaluate it`);
    if (INTERPRETERS.test(name) && !takesData(name, words.slice(at + 1), fill)) throw unsafe(`${name} may evaluate it`);
  }
}

/** Whether an interpreter has all its code before the first value. */
function takesData(name: string, args: string[], fill: Fill): boolean {
  const first = args.findIndex(hasHole);
  const head = first < 0 ? args : args.slice(0, first);
  if (name === 'powershell' || name === 'pwsh')
    return /^(?:-no\w+ |-executionpolicy \w+ )*-file [^-]/i.test(head.join(' '));
  if (name !== 'sed' && /^(?:-u )?[^-]/.test(head.join(' '))) return true;
  // `perl -n` opens its arguments in a way that runs `command|`.
  if (name === 'perl' && head.some((word) => /^-\w*[npaF]/.test(word))) return false;
  // After the code, an option can still bring more of it. A hole that stays unfilled is a shell's variable.
  const options = !head.includes('--') && args.slice(head.length).some((word) => /^[-\0]/.test(fill(word)));
  return (
    !options &&
    endsWithCode(
      name,
      head.filter((word) => word !== '--'),
    )
  );
}

function endsWithCode(name: string, words: string[]): boolean {
  const flag = words.at(-2) ?? '';
  if (words.at(-1)?.startsWith('-') ?? true) return false;
  if (/awk|sed/.test(name)) return !/^-[Fvil]$|^--/.test(flag);
  if (name === 'php') return /^-[rf]$/.test(flag);
  return (name.startsWith('py') ? /^-[a-z]*[cm]$/ : /^-(?:[a-z]*[ep]|-eval)$/).test(flag);
}

/** Accepts only lists and pipelines of simple commands, where a quoted parameter is certain to stay one word. */
function rewriteScript(script: string, fill: Fill, parameterFor: (hole: string) => string): string {
  if (hasHole(script) && /\$[@#]/.test(script)) throw unsafe('the script uses its own list of parameters');
  const commands: string[][] = [[]];
  let redirected = false;
  const rewritten = script.replace(SHELL_TOKEN, (token, redirect?: string, separator?: string, word?: string) => {
    if (redirect) redirected = !redirect.includes('&');
    else if (separator) commands.push([]);
    else if (!word || word.startsWith('#')) throw unsafe(`the script has a ${token[0]} that cannot be followed safely`);
    if (!word) return token;
    // How the checks see the word. Any variable may hold a value, so it counts as one.
    let plain = '';
    const text = word.replace(/'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^'"\\]+/g, (piece) => {
      const quote = /^['"]/.test(piece) ? piece.charAt(0) : '';
      const inner = quote ? piece.slice(1, -1) : piece;
      if (quote !== "'") checkExpansions(inner, quote === '"');
      plain += quote === "'" ? inner : inner.replace(/\\(.)|\$/g, (_, char?: string) => char ?? '\0?');
      return piece.replace(HOLE, (hole) =>
        quote === '"' ? parameterFor(hole) : `${quote}"${parameterFor(hole)}"${quote}`,
      );
    });
    if (!redirected) commands.at(-1)?.push(plain);
    redirected = false;
    return text;
  });
  for (const command of commands) checkShellCommand(command, fill);
  return rewritten;
}

function checkExpansions(text: string, quoted: boolean): void {
  const variables = quoted ? /\\[^\0]|\$(?:\w+|\{\d+\}|[@#?])(?![\w[:])/g : /\\[^\0]|\$(?:[A-Z]\w*|\?)(?![\w[:])/g;
  const found = (quoted ? /[$`\\]/ : /[$`\\{}]/).exec(text.replace(variables, ''));
  if (found) throw unsafe(`the script has a ${found[0]} that cannot be followed safely`);
}

function checkShellCommand(command: string[], fill: Fill): void {
  const start = command.findIndex((word) => !/^(?:if|then|elif|else|while|until|do|!|\w+=[^\0]*)$/.test(word));
  const words = start < 0 ? [] : command.slice(start);
  const [name = '', ...args] = words.slice(programAt(words));
  const line = args.join(' ');
  if (name === 'set' && /^-[eux]*(?:[eux]|o pipefail)$/.test(line)) return;
  if (SHELL_UNSURE.test(name) || /[*?=]|\[./.test(name)) throw unsafe(`the script uses ${name}`);
  checkPrograms(words, fill);
  if (!args.some(hasHole)) return;
  const shape = args.map((word) => (hasHole(word) ? '_' : word)).join(' ');
  const risky =
    name === 'test' || name === '['
      ? !/^(?:! )?(?:-[defnrswxz] _|\S+ !?= \S+)(?: \])?$/.test(shape)
      : name === 'printf' && !/^(?!-)(?:%[s%]|[^%\0])*$/.test(args[0] ?? '');
  if (risky || SHELL_NO_VALUES.test(name)) throw unsafe(`${name} may evaluate it`);
}

/** cmd has no parameters to pass a value in, so only one that means nothing to it is let through. */
function planCmd(program: string, rest: string, fill: Fill): CommandPlan {
  let args = rest ? [rest] : [];
  if (hasHole(rest)) {
    const [, switches = '', mode, tail = ''] = /^((?:\/[adqsu]\s*)*)(\/[ck])\s*(.*)$/is.exec(rest) ?? [];
    if (!mode) throw unsafe('cmd has an unusual option');
    const wrapped = /\/s/i.test(switches) || /^"(?:"|[^"]*"$)/.test(tail);
    const script = wrapped ? tail.replace(/^"(.*)"$/s, '$1') : tail;
    args = ['/d', '/s', ...(switches.match(/\/[aqu]/gi) ?? []), mode, `"${fillCmdScript(script, fill)}"`];
  }
  return { program, args, text: [shown(program), ...args.map(visible)].join(' '), how: 'run', verbatim: true };
}

function fillCmdScript(script: string, fill: Fill): string {
  if (/[%!^\r\n]|\\"/.test(script.replace(/%\w+%/g, '')) || script.split('"').length % 2 === 0)
    throw unsafe('cmd might not keep it in its quotes');
  const commands: string[][] = [[]];
  let redirected = false;
  const filled = script.replace(/\d?[<>]+(?:&\d)?|[&|(]|(?:"[^"]*"|[^\s"&|<>()])+/g, (token) => {
    const word = token.replaceAll('"', '');
    if (/^[&|(]/.test(token)) commands.push([]);
    else if (/^\d?[<>]/.test(token)) redirected = !token.includes('&');
    else if (redirected) redirected = false;
    else commands.at(-1)?.push(word.replace(/^[@,;=]+/, ''));
    if (!hasHole(word)) return token;
    if (CMD_ACTIVE.test(fill(word.replace(/%\w+%/g, '_'))))
      throw new DbeditError(
        'denied',
        'cmd would act on a value that has " % ! ^ & | < >, a line break or a final backslash. Change the value, or run the program without cmd.',
      );
    return `"${fill(word)}"`;
  });
  for (const words of commands.filter((command) => command.length > 0)) {
    const name = words[0]?.toLowerCase().split(/[/,;=]/)[0] ?? '';
    if (CMD_UNSURE.test(name) || nameOf(name) === 'cmd' || /%comspec%/.test(name))
      throw unsafe(`${name} may evaluate it`);
    checkPrograms(words, fill);
  }
  return filled;
}
