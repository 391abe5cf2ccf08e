import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { ENGINES } from '../test/support/databases.ts';
import { TABLE_HEAD, tableLine } from './figures.ts';
import { MEASURES } from './measures.ts';
import { createTables } from './tables.ts';

const options = { runs: { type: 'string', default: '3' }, keep: { type: 'boolean' }, use: { type: 'string' } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const names = Object.keys(MEASURES) as (keyof typeof MEASURES)[];

/** Measured on one engine, unless another is named. */
const ONLY_ON: Record<string, string | undefined> = {
  formulas: 'postgres',
  quotes: 'sqlite',
  import: 'postgres',
  serve: 'postgres',
  lifetime: 'postgres',
};
const OWN_TABLES = ['configured', 'quotes', 'import', 'serve', 'lifetime'];

/** Those that the command line names, or all if it names none. */
function chosen<Name extends string>(all: readonly Name[]): readonly Name[] {
  const named = all.filter((name) => positionals.includes(name));
  return named.length > 0 ? named : all;
}

const known: string[] = [...ENGINES, ...names];
const runs = Number(values.runs);
if (positionals.some((word) => !known.includes(word)) || !(runs >= 1) || (values.use && chosen(ENGINES).length > 1)) {
  console.error(`Usage: npm run bench -- [${ENGINES.join('|')}]… [${names.join('|')}]… [--runs N] [--keep] [--use DB]`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}; medians of ${runs}`);
for (const engine of chosen(ENGINES)) {
  const groups = chosen(names).filter((name) => chosen(ENGINES).length === 1 || (ONLY_ON[name] ?? engine) === engine);
  if (groups.length === 0) continue;
  const needsTables = !values.use && groups.some((name) => !OWN_TABLES.includes(name));
  const db = !needsTables ? null : await createTables(engine, chosen(names).includes('huge'));
  const url = db?.url ?? values.use ?? '';
  try {
    console.log(`\n### ${engine}\n\n${TABLE_HEAD}`);
    for (const name of groups) await MEASURES[name]({ engine, url }, runs, (figure) => console.log(tableLine(figure)));
  } finally {
    if (values.keep) console.log(`\nKept, for --use: ${url}`);
    else await db?.drop();
  }
}
// A kept database is still connected.
process.exit();
