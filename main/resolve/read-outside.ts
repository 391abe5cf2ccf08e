/** The rows of an HTTP or TEXT object or handler, or of an address, on a SQL connection. */
import type { ColumnType } from '../../common/catalog.ts';
import { named } from '../../common/names.ts';
import type { ResultColumn } from '../db/driver.ts';
import { commandReadings } from '../sources/command-line.ts';
import { type Fetched, fetchSource, outsideRows } from '../sources/fetch.ts';
import { pinned } from '../sources/merging.ts';
import { commandColumns } from '../sources/saving.ts';
import { sendable } from '../sources/sendable.ts';
import type { OutsideBody } from '../sources/template.ts';
import { rowReader, streamRows, TEXT, unlimitedType } from '../sources/values.ts';
import { inputsOf } from './callable.ts';
import type { ReadSink } from './describe.ts';
import { describeQuery, type Resolved } from './describe.ts';
import { STATE } from './link-table.ts';
import type { Opened } from './open.ts';
import { fillFrom, whileWanted } from './outside.ts';
import { builtInOf } from './scope.ts';

/** A save reads its source several times, and has to see the same rows each time. */
const fetches = new WeakMap<Opened, Promise<Fetched>>();

export function fetchedFor(opened: Opened, body: OutsideBody): Promise<Fetched> {
  const { lookup, query, bar, writers } = opened;
  const fetching =
    fetches.get(opened) ??
    whileWanted(lookup, async (signal) => {
      const { address, read } = fillFrom(body, bar.scope, false);
      const command = commandReadings.get(lookup.database);
      const options = { ...read, ...command?.read, ...query.source.read };
      const wanted = { type: body.type, address, read: options, context: query.context };
      const fetched = await fetchSource(lookup.database, wanted, signal);
      command?.onReading(fetched.table.reading);
      if (writers.web) return sendable(lookup.database, fetched, signal);
      return writers.merge ? pinned(fetched, signal) : fetched;
    });
  fetches.set(opened, fetching);
  return fetching;
}

/** The columns of the table, or the arguments of the routine, that the rows go to. */
function takers({ writers, bar, subject }: Opened): { name: string; type?: ColumnType }[] {
  const writer = writers.merge ?? writers.insert ?? writers.update;
  if (writers.web) {
    const names = [...commandColumns(writers.web), ...subject.rules.rows.flatMap(({ column }) => column ?? [])];
    return [...new Set(names)].filter((name) => !bar.scope.find(name)).map((name) => ({ name }));
  }
  if (writer?.kind === 'table') return writer.base.columns;
  return writer ? inputsOf(writer.callable).filter(({ name }) => !builtInOf(name) && !bar.scope.find(name)) : [];
}

/** Where a column is going, it is read as what it has to be there: `007` and `1.50` stay as they are for a text column. */
function columnsOf(opened: Opened, { table: { reading } }: Fetched): ResultColumn[] {
  const wanted = takers(opened);
  if (reading.columns.length === 0) return wanted.map(({ name, type = TEXT }) => ({ name, type }));
  const { web, merge, update, insert } = opened.writers;
  const isEdited = (web ?? merge ?? update ?? insert ?? opened.handlers[0]) !== undefined;
  const own = reading.columns.map((column) => ({
    name: column.name,
    type: named(wanted, column.name)?.type ?? unlimitedType(column, isEdited),
  }));
  // A formula may make what the database needs and the source lacks.
  const made = (web ? [] : wanted).filter(
    ({ name }) => !named(own, name) && opened.subject.rules.column(name, 'Formula', 'FormulaValue'),
  );
  return [...own, ...made.map(({ name, type = TEXT }) => ({ name, type }))];
}

export async function describeOutside(opened: Opened, body: OutsideBody): Promise<Resolved> {
  const fetched = await fetchedFor(opened, body);
  const resolved = describeQuery(opened, columnsOf(opened, fetched));
  const { setup } = resolved.description;
  if (setup) setup.outside = outsideRows(fetched);
  return resolved;
}

export async function readOutside(opened: Opened, body: OutsideBody, sink: ReadSink): Promise<void> {
  const resolved = await describeOutside(opened, body);
  const { table } = await fetchedFor(opened, body);
  const { columns } = resolved.description;
  const read = rowReader(table, columns.slice(0, resolved.selected.length));
  const hasState = columns.length > resolved.selected.length && columns.at(-1)?.name === STATE;
  sink.describe(resolved);
  await whileWanted(opened.lookup, (signal) =>
    streamRows(table, hasState ? (cells) => [...read(cells), '1'] : read, sink.chunk, signal),
  );
}
