import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseLines } from '../../common/import/lines.ts';
import type { Installation } from '../../main/installation.ts';
import type { ImportFlags } from '../importing.ts';
import { addReadOptions } from '../read-options.ts';
import { addWebOptions } from '../web-options.ts';

function pairs(flags: string, description: string): Option {
  return new Option(flags, `${description}; may be repeated`).argParser(
    (text: string, earlier: [string, string][] = []): [string, string][] => {
      // A file's heading is likelier to hold the sign than a column's name or a type is.
      const at = flags.startsWith('--param') ? text.indexOf('=') : text.lastIndexOf('=');
      if (at < 1) throw new InvalidArgumentError(`Write it as ${/<(.*)>/.exec(flags)?.[1]}.`);
      return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
    },
  );
}

function lines(text: string, earlier: number[] = []): number[] {
  const numbers = parseLines(text);
  if (!numbers) throw new InvalidArgumentError('Write the lines’ numbers, such as 5,12.');
  return [...earlier, ...numbers];
}

export function addImportCommand(program: Command, installation: Installation): void {
  const command = program
    .command('import')
    .description('append a file’s rows to a table, merge them into it or create it, in one transaction')
    .argument('<DB>', "a SQLite file, a postgres://, mysql:// or mariadb:// URL, or a saved connection's name")
    .argument('<TABLE>', 'name or schema.name')
    .argument('<FILE>', 'a CSV, Excel, JSON, XML or HTML file, a URL, or - for standard input')
    .addOption(new Option('--create', 'make a new table').conflicts('merge'))
    .option('--merge', 'add the rows whose key is new, and change those that differ')
    .option('--replace', 'with --create, drop a table of that name')
    .option(
      '--key <COLUMNS>',
      'the columns to merge by, or a new table’s primary key; separated by commas',
      (text, all: string[] = []) => [...all, text],
    )
    .addOption(pairs('--map <SOURCE=COLUMN>', 'where a source column goes; SOURCE= leaves it out'))
    .option('--skip-unmatched', 'leave out the source columns that the table lacks')
    .option('--skip-lines <LINES>', 'leave out the rows on these lines, such as 5,12', lines)
    .addOption(pairs('--type <SOURCE=TYPE>', 'with --create, a column’s type, such as text or decimal(12,2)'))
    .option('--dry-run', 'check every row, print what would change, and write nothing')
    .addOption(pairs('--param <NAME=VALUE>', "a parameter's value"))
    .option('--lang <CODE>', 'the language of labels');
  addWebOptions(addReadOptions(command)).action(
    async (address: string, table: string, file: string, flags: ImportFlags) => {
      const { importFile } = await import('../importing.ts');
      await importFile(installation, address, table, file, flags);
    },
  );
}
