/** Rewrites a POSIX shell's script to take its values as parameters. */
import { checkPrograms, type Fill, HOLE, hasHole, oneOf, programAt, unsafe } from './programs.ts';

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

/** Accepts only lists and pipelines of simple commands, where a quoted parameter is certain to stay one word. */
export function rewriteScript(script: string, fill: Fill, parameterFor: (hole: string) => string): string {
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
