import { type Command, Option } from 'commander';
import type { Installation } from '../../main/installation.ts';
import type { ReadCommandFlags } from '../print-source.ts';
import { addReadOptions } from '../read-options.ts';
import { addWebOptions } from '../web-options.ts';

export function addReadCommand(program: Command, _installation: Installation): void {
  const command = program
    .command('read')
    .description('print the table in a CSV, Excel, JSON, XML or HTML file or URL')
    .argument('<SOURCE>', 'a file, an http(s) URL, or - for standard input')
    .addOption(new Option('--format <FORMAT>', 'the output format').choices(['json', 'csv', 'xlsx']).default('json'))
    .option('--out <FILE>', 'write to a file')
    .option('--raw', 'in CSV, do not guard text that a spreadsheet would run as a formula');
  addWebOptions(addReadOptions(command)).action(async (source: string, flags: ReadCommandFlags) => {
    const { printSource } = await import('../print-source.ts');
    await printSource(source, flags);
  });
}
