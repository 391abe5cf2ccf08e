/** Commands for Windows' cmd. */

import { DbeditError } from '../errors.ts';
import { type CommandPlan, shown, visible } from './command-plan.ts';
import { checkPrograms, type Fill, hasHole, nameOf, oneOf, unsafe } from './programs.ts';

export const CMD_BUILT_INS =
  oneOf(`assoc call cd chdir cls copy date del dir echo erase for ftype if md mkdir mklink move path
  pause rd ren rename rmdir set start time title type ver vol`);
const CMD_UNSURE = oneOf('call for if else set start');
/** With the look-alikes that Windows turns into a quote for older programs. A last backslash would escape the quote. */
const CMD_ACTIVE = /["%!^&|<>\p{Cc}\p{Zl}\p{Zp}\u02BA\u201C-\u201F\u2033\uFF02]|\u030E|\\$/u;

/** cmd has no parameters to pass a value in, so only one that means nothing to it is let through. */
export function planCmd(program: string, rest: string, fill: Fill): CommandPlan {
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
