import { type Command, Option } from 'commander';
import { type ReadOptions, SOURCE_FORMATS } from '../common/sources/read-options.ts';
import type { Doubt, Reading } from '../common/sources/reading.ts';
import { tell } from './exit.ts';

/** `--format` is the output's and `--header` is HTTP's, so these two have other names. */
export type ReadFlags = Omit<ReadOptions, 'format' | 'header'> & { from?: ReadOptions['format']; headerLine?: string };

const MAX_CHOICES = 8;

export function addReadOptions(command: Command): Command {
  return command
    .addOption(new Option('--from <FORMAT>', "the source's format, where its content misleads").choices(SOURCE_FORMATS))
    .option('--table <NAME>', 'the sheet, list or table to read, by name or number; otherwise the largest')
    .option('--encoding <NAME>', 'such as utf-8, windows-1252 or 1251')
    .option('--separator <CHARACTER>', 'what stands between values: a character, tab or none')
    .option('--header-line <LINE>', "the line with the columns' names, or none")
    .addOption(new Option('--decimal <SIGN>', 'the decimal separator').choices(['.', ',']))
    .addOption(new Option('--dates <ORDER>', 'the order of day, month and year').choices(['dmy', 'mdy', 'ymd']));
}

export function readOptionsOf({
  from,
  table,
  encoding,
  separator,
  headerLine,
  decimal,
  dates,
}: ReadFlags): ReadOptions {
  const options = { format: from, table, encoding, separator, header: headerLine, decimal, dates };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** The doubt, and the flags that settle it. */
export function doubtText({ option, message, choices }: Doubt): string {
  const flag = option === 'format' ? '--from' : option === 'header' ? '--header-line' : `--${option}`;
  const lines = choices.slice(0, MAX_CHOICES).map(({ value, label }) => {
    const word = /^[\w.,-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
    return `  ${flag} ${word}   ${label}`;
  });
  const more = choices.length > MAX_CHOICES ? [`  and ${choices.length - MAX_CHOICES} more`] : [];
  return [`${message} To choose:`, ...lines, ...more].join('\n');
}

export function tellReading({ notes, doubts }: Reading): void {
  for (const note of notes) tell(note);
  for (const doubt of doubts) tell(doubtText(doubt));
}
