/** Writes straight to a table or view, in the open transaction. */
import type { Description } from '../../common/description.ts';
import type { Counts, RowProblem } from '../../common/import/plan.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { isDefault } from '../../common/values/value.ts';
import { tableOf } from '../save/rows.ts';
import { Changes, type Job } from './changes.ts';
import type { SourceRow } from './planned.ts';
import { Refused } from './refused.ts';
import { RowReader } from './rows.ts';
import { advanceNumbers } from './target.ts';
import { type Lasting, Writer } from './writer.ts';

export interface Written extends Counts {
  messages: string[];
}

/** Large enough that the round trips of a lot do not show, and small enough to hold. */
const LOT = { rows: 8000, characters: 4_000_000 };

export async function writeRows(
  job: Job,
  description: Description,
  lasting: Lasting,
  singly: boolean,
): Promise<Written> {
  const { lookup, links, target } = job;
  const { dialect, session, database } = lookup;
  const changes = new Changes(job, true);
  const table = { ...tableOf(dialect, description), ...(changes.merger && { key: changes.merger.key }) };
  const bulk = (description.target && (await database.driver.importer.bulkLoad?.(session, description.target))) ?? null;
  const writer = new Writer(dialect, session, { table, links, bulk, lasting, singly });
  // The database works on one lot while the next is read.
  let writing: Promise<void> = Promise.resolve();
  let lot: SourceRow[] = [];
  let characters = 0;
  const send = async (): Promise<void> => {
    await writing;
    writing = writer.insert(lot);
    writing.catch(() => {});
    [lot, characters] = [[], 0];
  };
  const add = async (rows: SourceRow[]): Promise<void> => {
    for (const row of rows) {
      lot.push(row);
      for (const cell of row.cells) characters += 8 + (cell?.length ?? 0);
      if (lot.length >= LOT.rows || characters >= LOT.characters) await send();
    }
  };
  const drain = async (): Promise<void> => {
    await send();
    await writing;
  };

  // Rows that bring their own numbers go first, so that the database hands none of those to the others.
  const numberAt = links.findIndex(({ column }) => column.generated === 'identity' && column.canInsert);
  const isUnnumbered = ({ values }: SourceRow): boolean => isDefault(values[numberAt]);
  let waiting = 0;
  try {
    for await (const { inserts, updates } of changes.pieces(changes.merger ? drain : () => writing)) {
      if (updates.length > 0) await writer.update(updates);
      const numbered = numberAt < 0 ? inserts : inserts.filter((row) => !isUnnumbered(row));
      waiting += inserts.length - numbered.length;
      await add(numbered);
    }
    await drain();
    const { inserted, updated } = changes.counts;
    const columns = links.map(({ column }) => column).filter(({ canInsert }) => canInsert);
    const messages = target && inserted - waiting + updated > 0 ? await advanceNumbers(lookup, target, columns) : [];
    if (waiting > 0) {
      // The rows that a merge has added by now are found unchanged, which leaves those that waited.
      for await (const { inserts } of new Changes(job, false).pieces(() => writing))
        await add(inserts.filter(isUnnumbered));
      await drain();
    }
    return { ...changes.counts, messages };
  } catch (error) {
    // The database's word on an earlier row comes first.
    const first = await writing.then(
      () => error,
      (earlier: unknown) => earlier,
    );
    if (first instanceof Refused && first.problems[0]?.code === 'unique' && first.problems[0].columns)
      await nameTwin(job, first.problems[0]);
    throw first;
  }
}

/** A duplicate may be of an earlier row of the source, which the table will not have once this is rolled back. */
async function nameTwin({ lookup, source, links, signal }: Job, problem: RowProblem): Promise<void> {
  const blamed = links.filter(({ column }) => problem.columns?.includes(column.name));
  const { line = 0 } = problem;
  if (blamed.length === 0 || blamed.length !== problem.columns?.length) return;
  const find = async (test: (row: SourceRow) => boolean): Promise<SourceRow | undefined> => {
    for await (const { rows } of new RowReader(lookup, source, blamed, signal).pieces()) {
      const found = rows.find(test);
      if (found) return found;
    }
    return undefined;
  };
  const { values = [] } = (await find((row) => row.line >= line)) ?? {};
  const isTwin = (row: SourceRow): boolean =>
    blamed.every(({ column }, at) => {
      const [a = null, b = null] = [row.values[at], values[at]];
      return !isDefault(a) && !isDefault(b) && sameMeaning(column.type, a, b);
    });
  const twin = await find((row) => row.line >= line || isTwin(row));
  const names = blamed.map(({ column }) => column.label).join(' and ');
  if (twin && twin.line < line)
    problem.message = `Lines ${twin.line} and ${line} have the same ${names}, which must be unique.`;
}
