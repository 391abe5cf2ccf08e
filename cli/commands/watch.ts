import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Installation } from '../../main/installation.ts';
import type { WatchOptions } from '../watching.ts';

function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}

function addFeed(text: string, earlier: string[]): string[] {
  if (!/^[^=:/]+=./s.test(text)) throw new InvalidArgumentError('Write it as NAME=URL, as in IQ=iqfeed://127.0.0.1.');
  return [...earlier, text];
}

export function addWatchCommand(program: Command, installation: Installation): void {
  program
    .command('watch')
    .description("print a formula's value, and then each change of it")
    .argument('<FORMULA>', `such as '=RTD("quotein.rtd",,"IBM","LAST","SIM")'`)
    .addOption(
      new Option('--feed <NAME=URL>', 'a feed: a DB, iqfeed://, ws://, wss://, redis:// or sim:; may be repeated')
        .argParser(addFeed)
        .default([], 'those in the settings'),
    )
    .option('--interval <MS>', 'poll databases at this pace, whatever the hour', wholeNumber)
    .option('--count <N>', 'stop after this many values', wholeNumber)
    .action(async (formula: string, options: WatchOptions) => {
      const { watchFormula } = await import('../watching.ts');
      await watchFormula(installation, formula, options);
    });
}
