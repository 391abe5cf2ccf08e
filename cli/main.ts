#!/usr/bin/env node
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { toFailure } from '../common/errors.ts';
import { installationOf } from '../main/installation.ts';
import { apply } from './commands/apply.ts';
import { describe, list } from './commands/catalog.ts';
import { framework } from './commands/framework.ts';
import { addImportCommand } from './commands/import.ts';
import type { OpenApiOptions } from './commands/openapi.ts';
import { type QueryOptions, query } from './commands/query.ts';
import { addReadCommand } from './commands/read.ts';
import { type RunOptions, run } from './commands/run.ts';
import type { ServeOptions } from './commands/serve.ts';
import { addWatchCommand } from './commands/watch.ts';
import type { WindowOptions } from './commands/window.ts';
import { withConnection, withDatabase } from './connect.ts';
import { EXIT, Exit, tell } from './exit.ts';
import type { ObjectOptions } from './object.ts';
import { readingBy } from './outside-options.ts';
import { addReadOptions, type ReadFlags } from './read-options.ts';

const installation = installationOf(import.meta.url);
const DB = "a SQLite file, a postgres://, mysql:// or mariadb:// URL, or a saved connection's name";

function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('A port is a number up to 65535.');
  return Number(text);
}

function addParameter(text: string, earlier: ObjectOptions['param']): ObjectOptions['param'] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

const program = new Command('dbedit')
  .description(
    'A spreadsheet for live PostgreSQL, MySQL/MariaDB and SQLite databases. With no command, opens its window.',
  )
  .version(installation.version)
  .exitOverride()
  .configureOutput({ outputError: (text) => tell(text.trimEnd()) })
  .showHelpAfterError('See dbedit --help.')
  .argument('[DB]', `${DB}; or a workbook; or a CSV, Excel, JSON, XML or HTML file`)
  .option('--browser', 'serve the window to a browser on this computer')
  .addOption(new Option('--port <N>', 'the port for --browser').argParser(parsePort).default(0, 'a free one'))
  .option('--no-open', 'print the address without opening a browser')
  .enablePositionalOptions()
  .addHelpText(
    'after',
    '\nA password comes from the URL, DBEDIT_PASSWORD or a prompt. DBEDIT_HOME moves all user data.' +
      '\nExit status: 0 done, 1 refused or failed, 2 wrong usage, 3 conflict.',
  )
  .action(async (target: string | undefined, options: WindowOptions) => {
    const { openWindow } = await import('./commands/window.ts');
    await openWindow(installation, target, options);
  });

function databaseCommand(name: string, summary: string): Command {
  return program
    .command(name)
    .description(summary)
    .argument('<DB>', DB)
    .option('--lang <CODE>', 'the language of labels');
}

function objectCommand(name: string, summary: string, trusted = 'use the files and sites that it names'): Command {
  const command = databaseCommand(name, summary)
    .option('--trust', `allow the configuration to ${trusted}`, false)
    .argument('<OBJECT>', 'name or schema.name')
    .addOption(
      new Option('--param <NAME=VALUE>', "a parameter's value; may be repeated")
        .argParser(addParameter)
        .default([], 'none'),
    );
  return addReadOptions(command);
}

databaseCommand('list', 'list tables, views and routines, as JSON')
  .option('--all', "include hidden objects, and the server's other databases (MySQL and MariaDB)")
  .action((address: string, options: { all?: boolean; lang?: string }) =>
    withConnection(installation, address, (connection) => list(connection, options)),
  );

objectCommand('describe', "describe an object's columns and how it saves, as JSON").action(
  (address: string, name: string, options: ObjectOptions & ReadFlags) =>
    withConnection(
      installation,
      address,
      (connection) => describe(readingBy(connection, options), name, options),
      options,
    ),
);

objectCommand('query', "print an object's rows")
  .addOption(new Option('--format <FORMAT>', 'the output format').choices(['json', 'csv', 'xlsx']).default('json'))
  .option('--out <FILE>', 'write to a file')
  .option('--raw', 'in CSV, do not guard text that a spreadsheet would run as a formula')
  .action((address: string, name: string, options: QueryOptions & ReadFlags) =>
    withConnection(
      installation,
      address,
      (connection) => query(readingBy(connection, options), name, options),
      options,
    ),
  );

objectCommand('apply', 'save updates, inserts and deletes in one transaction')
  .argument('<CHANGES>', 'a JSON file, or - for standard input')
  .option('--dry-run', 'print the SQL and write nothing')
  .addHelpText(
    'after',
    '\nCHANGES:\n  {"update": [{"row": {"id": "7", "qty": "1"}, "set": {"qty": "2"}}],' +
      '\n   "insert": [{"set": {"name": "New"}}],\n   "delete": [{"row": {"id": "9"}}]}',
  )
  .action((address: string, name: string, path: string, options: ObjectOptions & ReadFlags & { dryRun?: boolean }) =>
    withConnection(
      installation,
      address,
      (connection) => apply(readingBy(connection, options), name, path, options),
      options,
    ),
  );

objectCommand('run', "run one of an object's menu items", 'run a command, and use files and sites')
  .argument('<HANDLER>', "the item's name or label")
  .option('--row <JSON>', 'the values of the current row, or just its key')
  .option('--column <NAME>', 'the current column')
  .option('--out <FILE>', 'the file for an item that writes one')
  .action((address: string, name: string, handler: string, options: RunOptions & ReadFlags) =>
    withDatabase(
      installation,
      address,
      (database) => run(readingBy(database, options), name, handler, options),
      options,
    ),
  );

addReadCommand(program, installation);
addImportCommand(program, installation);
addWatchCommand(program, installation);

program
  .command('framework')
  .description('create or drop the configuration tables')
  .addArgument(new Argument('<ACTION>').choices(['install', 'remove']))
  .argument('<DB>', DB)
  .option('--yes', 'remove them without asking, although they hold rows')
  .action((action: 'install' | 'remove', address: string, options: { yes?: boolean }) =>
    withDatabase(installation, address, (database) => framework(database, installation.resources, action, options)),
  );

program
  .command('serve')
  .description('publish a database over HTTP')
  .argument('[DB]', DB)
  .option('--odata', 'also publish every table, at /odata/default/', false)
  .option('--config <FILE>', 'the settings, in place of appsettings.json')
  .option('--port <N>', 'the port; 0 takes a free one', parsePort)
  .option('--hash', "print a password's hash, for BasicAuth.Users, and exit")
  .action(async (address: string | undefined, options: ServeOptions) => {
    const { serveCommand } = await import('./commands/serve.ts');
    await serveCommand(installation, address, options);
  });

program
  .command('openapi')
  .description('write SQL types and signatures, openapi.json and rewrites.conf from /** openapi comments')
  .argument('<SQL-FILE...>', 'the files, whose generated blocks are rewritten in place')
  .option('--out <DIR>', 'the folder for openapi.json and rewrites.conf', '.')
  .addOption(
    new Option('--target <SERVER>', 'the server that the rewrites lead to')
      .choices(['postgrest', 'dbedit'])
      .default('postgrest'),
  )
  .option('--config <FILE>', "with --target dbedit, that server's settings")
  .action(async (paths: string[], options: OpenApiOptions) => {
    const { openapi } = await import('./commands/openapi.ts');
    await openapi(paths, options);
  });

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || process.exitCode) return;
  tell(`The output cannot be written: ${error.message}`);
  process.exitCode = EXIT.failed;
});

// With nobody to hear a message, the exit status still has to be right.
process.stderr.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    const { message, detail } = toFailure(error);
    tell(detail && !message.includes(detail) ? `${message}\n  ${detail.replaceAll('\n', ' ')}` : message);
    process.exitCode = error instanceof Exit ? error.status : EXIT.failed;
  }
}
