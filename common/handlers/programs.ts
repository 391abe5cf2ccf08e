/** Tells the programs that take a value as data from those that might run it as code. */
import { DbeditError } from '../errors.ts';

/** Puts the values in their holes. */
export type Fill = (text: string) => string;

/** A command is read with a numbered hole for each value, so no value has a say in how it is read. */
export const HOLE = /\0(\d+)\0/g;

export const oneOf = (names: string): RegExp => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`);

export const SHELLS = oneOf('sh ash bash dash zsh m?ksh');
/** These run the program that follows them. */
const WRAPPERS = oneOf('env nohup nice timeout time setsid stdbuf sudo doas exec command busybox -exec -execdir');
/** These take code first, and then data. */
const INTERPRETERS = oneOf('pythonw? pyw? pypy node nodejs perl ruby php [gmn]?awk sed lua rscript powershell pwsh');
/** These may read any argument, or their input, as code. */
const EVALUATORS = oneOf(`cmd fish t?csh nu ssh su runuser watch xargs parallel flock wsl deno bun npx osascript tclsh
  expect [cw]script mshta rundll forfiles tmux xterm konsole [a-z-]+-terminal(?:-emulator)? wt`);

export function hasHole(text: string): boolean {
  return text.includes('\0');
}

/** `/usr/bin/python3.12` and `Python.exe` are both `python`. */
export function nameOf(program: string): string {
  return program.toLowerCase().replace(/^.*[\\/]|(?<=[a-z])[\d.]*(?:\.exe|\.com)?$/gs, '');
}

export function unsafe(cause: string): DbeditError {
  const wayOut = 'Put the code in a script file, and pass the value to that as an argument.';
  return new DbeditError(
    'denied',
    `This command was not run, since a value could be read as code: ${cause}. ${wayOut}`,
  );
}

/** Where the program stands, past `env` and its like. */
export function programAt(words: string[], from = 0): number {
  let at = from;
  while (WRAPPERS.test(nameOf(words[at] ?? ''))) {
    at++;
    while (/^(?:\w+=[^\0]*|-i|--|[\d.]+[smh]?)$/.test(words[at] ?? '')) at++;
  }
  if (/^-|\0/.test(words[at] ?? '')) throw unsafe('the program is not written out plainly');
  return at;
}

/** Any word may be a program, since others run what their arguments name. */
export function checkPrograms(words: string[], fill: Fill): void {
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
