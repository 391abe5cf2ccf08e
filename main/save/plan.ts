import { isDefault, type Value } from '../../common/values/value.ts';
import type { Dialect, Session } from '../db/driver.ts';
import type { Sql } from '../db/sql.ts';
import { inBatches, isBatchable } from './find.ts';
import { orderRows } from './order.ts';
import { Parking, parkableColumn } from './parking.ts';
import { groupBy, type Row } from './rows.ts';
import { batchStatement, deleteStatement, insertStatement, updateStatement } from './statements.ts';

/** A statement and the rows that it must match, no more and no fewer. */
export interface Step {
  rows: Row[];
  /** Built on demand, so that a large save never holds all its SQL at once. */
  statement(): Sql;
  /** In a swap of unique values: the statement moves one out of the way, or takes one that could not be moved. */
  swap?: 'parks' | 'takes';
}

/** Fewer rows than this get a statement each, which reads better in the preview. */
const SMALLEST_BATCH = 10;
/** Without RETURNING, only a row inserted alone learns its number. Past this many, reloading the sheet is quicker. */
const MOST_NUMBERED_SINGLY = 2000;

/** The statements of a save, in order. The preview, a dry run and the save itself all come from here. */
export async function planSteps(
  dialect: Dialect,
  session: Session,
  rows: Row[],
  mayBatch: (row: Row) => boolean,
): Promise<Step[]> {
  const writing = rows.filter((row) => row.op !== 'update' || row.set.size > 0);
  const unnumbered = dialect.returning ? [] : writing.filter(awaitsNumber);
  const singly = new Set(unnumbered.length <= MOST_NUMBERED_SINGLY ? unnumbered : []);
  const parking = new Parking(dialect, session, writing);
  /** Where a row is to be found once a key column of it has been parked. */
  const movedKeys = new Map<Row, Value[]>();
  const steps: Step[] = [];
  const single = (row: Row, swapping: boolean): Step => {
    const key = movedKeys.get(row) ?? row.key;
    const statement = (): Sql => {
      if (row.op === 'insert') return insertStatement(dialect, row, [row]);
      return row.op === 'delete' ? deleteStatement(dialect, row) : updateStatement(dialect, row, row.set, key);
    };
    return { rows: [row], statement, swap: swapping ? 'takes' : undefined };
  };
  for (const stage of orderRows(writing, parkableColumn)) {
    if ('park' in stage) {
      const { park: row, column } = stage;
      const key = movedKeys.get(row) ?? row.key ?? [];
      const spare = await parking.spareValue(row, column);
      const statement = (): Sql => updateStatement(dialect, row, new Map([[column, spare]]), key);
      steps.push({ rows: [row], statement, swap: 'parks' });
      movedKeys.set(
        row,
        key.map((value, index) => (row.table.key[index] === column ? spare : value)),
      );
      continue;
    }
    for (const alike of groupAlike(stage.rows, (row) => mayBatch(row) && !singly.has(row) && fitsBatch(dialect, row))) {
      for (const batch of inBatches(dialect, alike, (row) => boundValues(row))) {
        const [first] = batch;
        if (!first || batch.length < SMALLEST_BATCH) steps.push(...batch.map((row) => single(row, stage.swapping)));
        else steps.push({ rows: batch, statement: () => batchStatement(dialect, first, batch) });
      }
    }
  }
  return steps;
}

function awaitsNumber({ op, table, set }: Row): boolean {
  return op === 'insert' && table.key.some((column) => column.generated === 'identity' && !set.has(column));
}

/** At most this many values are bound for the row: a dialect may repeat the key beside each column. */
function boundValues(row: Row): Value[] {
  const key = row.key ?? [];
  const values = [...key];
  for (const input of row.set.values()) values.push(isDefault(input) ? null : input, ...key);
  return values;
}

function fitsBatch(dialect: Dialect, { table, op, key, set }: Row): boolean {
  if (table.description.type !== 'table') return false;
  if (op === 'insert') return set.size > 0;
  if (key === null || !isBatchable(dialect, table, key)) return false;
  for (const [column, input] of set) if (isDefault(input) || table.key.includes(column)) return false;
  return true;
}

/** Groups rows that one statement can write. Inserts keep their order, since it decides their numbers. */
function groupAlike(rows: Row[], batchable: (row: Row) => boolean): Iterable<Row[]> {
  let previous = '';
  let run = 0;
  return groupBy(rows, (row): string | Row => {
    const names = Array.from(row.set.keys(), (column) => column.name).sort();
    const shape = batchable(row) ? `${row.op}\0${row.table.name}\0${names.join('\0')}` : '';
    if (shape !== previous) run++;
    previous = shape;
    return shape === '' ? row : row.op === 'insert' ? `${run}\0${shape}` : shape;
  }).values();
}
