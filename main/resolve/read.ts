import { type Chunk, cellOf, packRows } from '../../common/chunk.ts';
import { DbeditError, hasCode } from '../../common/errors.ts';
import { parseTarget } from '../../common/handlers/target.ts';
import type { Criteria } from '../../common/query.ts';
import type { ResultColumn, RowSink } from '../db/driver.ts';
import { distinctlyNamed, gather } from '../db/results.ts';
import { selectStatement } from '../query/select.ts';
import { type Callable, commandsOf } from './callable.ts';
import { conditionsOf, labelExpressions } from './conditions.ts';
import { describeQuery, type ReadSink, type Resolved } from './describe.ts';
import { pairingStatement } from './link-table.ts';
import type { Opened } from './open.ts';
import { describeOutside, readOutside } from './read-outside.ts';
import { readJsonForm, splitByPattern } from './reshape.ts';
import { blame, type Ending, runCommands } from './run.ts';
import { culpritOf, type RelationBody } from './subject.ts';
import { BY_NAME } from './writers.ts';

export interface ReadOptions {
  /** For the database to apply to a table or view. */
  criteria?: Criteria | null;
  limit?: number;
  /**
   * `run`: the user has just asked for it. `load`: a sheet wants its rows. `look`: nobody did. `inside`: a save does.
   * A server's client may `call` it, which keeps what it changes, or `ask` it, which never does.
   */
  cause: 'run' | 'load' | 'look' | 'inside' | 'call' | 'ask';
}

function endingOf({ subject, writers, handlers }: Opened, cause: ReadOptions['cause']): Ending {
  const { handler, body, rules, entries } = subject;
  if (cause === 'inside') return 'none';
  if (cause === 'call') return rules.table('SaveWithoutTransaction') ? 'none' : 'commit';
  if (cause === 'ask') return 'trial';
  if (handler && cause === 'run') return parseTarget(handler.target).noTransaction ? 'none' : 'commit';
  // The framework's query list has every routine, so being in one vouches for nothing.
  const isListed =
    entries.some(({ list }) => list === null) ||
    rules.rows.length > 0 ||
    writers.origin === BY_NAME ||
    handlers.length > 0;
  if (body.kind === 'routine' && !isListed && !handler) return 'trial';
  return cause === 'look' || handler ? 'rollback' : 'commit';
}

/** Gives a chunk the sheet's columns: those at `positions`, and 1 for each that the source lacks. */
function projecting(sink: ReadSink, positions: number[], { description }: Resolved): ReadSink['chunk'] {
  if (positions.length === description.columns.length && positions.every((position, index) => position === index))
    return (chunk) => sink.chunk({ ...chunk, columns: chunk.columns.slice(0, positions.length) });
  return ({ rowCount, columns }) => {
    const ones = { text: '1'.repeat(rowCount), ends: Uint32Array.from({ length: rowCount }, (_, row) => row + 1) };
    return sink.chunk({
      rowCount,
      columns: description.columns.map((_, index) => columns[positions[index] ?? -1] ?? ones),
    });
  };
}

async function readRelation(opened: Opened, body: RelationBody, options: ReadOptions, sink: ReadSink): Promise<void> {
  const { dialect, session } = opened.lookup;
  const { criteria = null, limit, cause } = options;
  const resolved = describeQuery(opened, []);
  const { selected, description } = resolved;
  sink.describe(resolved);
  const conditions = conditionsOf(opened);
  const { order } = body.fields;
  const labels = criteria ? labelExpressions(dialect, resolved) : undefined;
  const statement = opened.pairing
    ? pairingStatement(dialect, body.description, selected, opened.pairing)
    : selectStatement(dialect, body.description, criteria, { columns: selected, order, conditions, labels, limit });
  const isWhole = criteria === null && conditions.length === 0 && order.length === 0 && cause !== 'inside';
  const byIndex = isWhole && description.type === 'table' && body.description.key.length > 0;
  const positions = (opened.pairing ? description.columns : selected).map((_, index) => index);
  await session.stream(statement, { columns: () => {}, chunk: projecting(sink, positions, resolved) }, { byIndex });
}

/** Amounts that have lost their trailing zeros get them back, so that they line up. */
const MOST_ALIGNED_PLACES = 4;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/;

/** An engine with no types for expressions leaves it to their first values to show which are numbers. */
export function typedBy(columns: ResultColumn[], first: Chunk | null): ResultColumn[] {
  return columns.map((column, index) => {
    const packed = first?.columns[index];
    if (!first || !packed || column.type.name !== '' || !column.type.holdsAnything) return column;
    const values = Array.from({ length: first.rowCount }, (_, row) => cellOf(packed, row)).filter(
      (value) => value !== null,
    );
    const areNumbers =
      values.length > 0 && values.every((value) => typeof value === 'string' && PLAIN_NUMBER.test(value));
    if (!areNumbers) return column;
    const places = Math.max(...values.map((value) => String(value).split('.')[1]?.length ?? 0));
    const displayScale = places > 0 && places <= MOST_ALIGNED_PLACES ? places : undefined;
    return { ...column, type: { ...column.type, kind: 'decimal', displayScale } };
  });
}

async function readCallable(opened: Opened, body: Callable, { cause }: ReadOptions, sink: ReadSink): Promise<number> {
  const { lookup, subject, bar } = opened;
  const commands = commandsOf(lookup.dialect, body, bar.scope);
  let changed = 0;
  const run = async (into: RowSink): Promise<void> => {
    changed = await runCommands(lookup, commands, endingOf(opened, cause), into);
  };
  const start = (columns: ResultColumn[], form?: Resolved['form']): ReadSink['chunk'] => {
    const resolved = describeQuery(opened, columns, form);
    sink.describe(resolved);
    return projecting(
      sink,
      resolved.selected.map(({ name }) => columns.findIndex((column) => column.name === name)),
      resolved,
    );
  };
  const [reshaper] = subject.rules.all('JsonForm', 'RegEx');
  if (reshaper) {
    const whole = await gather(run, 1);
    try {
      const { result, form } =
        reshaper.event === 'JsonForm'
          ? readJsonForm(whole)
          : { result: await splitByPattern(whole, reshaper.handler.code), form: undefined };
      const pass = start(result.columns, form);
      if (result.rows.length > 0) await pass(packRows(result.rows, result.columns.length));
      return changed;
    } catch (error) {
      if (!(error instanceof DbeditError)) throw error;
      opened.warnings.push(`${culpritOf(reshaper)}: ${error.message}`);
      const pass = start(whole.columns);
      if (whole.rows.length > 0) await pass(packRows(whole.rows, whole.columns.length));
      return changed;
    }
  }
  let columns: ResultColumn[] = [];
  let pass: ReadSink['chunk'] | undefined;
  await run({
    columns(given) {
      columns = distinctlyNamed(given);
    },
    chunk(chunk) {
      pass ??= start(typedBy(columns, chunk));
      return pass(chunk);
    },
  });
  if (!pass) start(columns);
  return changed;
}

/** Streams a query's rows as its sheet shows them. Resolves with the number of rows that it changed. */
export async function readQuery(opened: Opened, options: ReadOptions, sink: ReadSink): Promise<number> {
  const { body, culprit, object, handler } = opened.subject;
  try {
    if (body.kind === 'outside') await readOutside(opened, body, sink);
    else if (body.kind === 'relation') await readRelation(opened, body, options, sink);
    else return await readCallable(opened, body, options, sink);
    return 0;
  } catch (error) {
    if (
      hasCode(error, 'denied') &&
      !handler &&
      options.cause !== 'ask' &&
      endingOf(opened, options.cause) === 'trial' &&
      /read.only/i.test(String(error))
    ) {
      const way = 'Call it from a SQL sheet, or give it a row in the objects table.';
      throw new DbeditError('denied', `${object.name} changes data, so it does not open as a sheet. ${way}`);
    }
    throw culprit ? blame(error, culprit) : error;
  }
}

/** A query's description. A routine or SQL code has to run for it, and what that changes is rolled back. */
export async function resolveQuery(opened: Opened): Promise<Resolved> {
  let resolved: Resolved | undefined;
  const describe = (found: Resolved): void => {
    resolved = found;
  };
  const { body, culprit } = opened.subject;
  if (body.kind === 'outside')
    return describeOutside(opened, body).catch((error: unknown) => {
      throw culprit ? blame(error, culprit) : error;
    });
  if (body.kind !== 'relation') await readQuery(opened, { cause: 'look' }, { describe, chunk: () => undefined });
  return resolved ?? describeQuery(opened, []);
}
