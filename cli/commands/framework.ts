import { createInterface } from 'node:readline';
import { counted } from '../../common/counts.ts';
import { frameworkContents, installFramework, removeFramework } from '../../main/config/framework.ts';
import type { Database } from '../../main/db/database.ts';
import { EXIT, Exit } from '../exit.ts';
import { printJson } from '../output.ts';

async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return await new Promise((resolve) => {
      // Ctrl+C and Ctrl+D both close it.
      terminal.once('close', () => resolve(false));
      terminal.question(`${question} [y/N] `, (answer) => resolve(/^y(?:es)?$/i.test(answer.trim())));
    });
  } finally {
    terminal.close();
  }
}

async function confirmRemoval(database: Database, resources: string): Promise<void> {
  const filled = (await frameworkContents(database, resources)).filter(({ rows }) => rows > 0);
  if (filled.length === 0) return;
  const counts = filled.map(({ name, rows }) => `${counted(rows, 'row')} in ${name}`);
  const loss = `Removing the framework deletes ${counts.join(', ')}.`;
  if (!process.stdin.isTTY) throw new Exit(EXIT.failed, `${loss} Add --yes to remove it anyway.`);
  if (!(await agrees(`${loss} Remove it?`))) throw new Exit(EXIT.failed, 'Nothing was removed.');
}

export async function framework(
  database: Database,
  resources: string,
  action: 'install' | 'remove',
  options: { yes?: boolean },
): Promise<void> {
  if (action === 'install') return printJson(await installFramework(database, resources));
  // A read-only connection is refused anyway, so there is nothing to ask.
  if (!options.yes && !database.profile.readOnly) await confirmRemoval(database, resources);
  printJson(await removeFramework(database, resources));
}
