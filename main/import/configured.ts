/** An object whose configuration has a say in saving takes its rows as a sheet's edits, so that every rule holds. */
import type { ChangeSet, Field, Problem, RowChange } from '../../common/changes.ts';
import { DbeditError } from '../../common/errors.ts';
import { MAX_CONFIGURED_ROWS, type RowProblem } from '../../common/import/plan.ts';
import { type Input, isDefault } from '../../common/values/value.ts';
import type { Changes, Job } from './changes.ts';
import { tooManyRows } from './plan.ts';
import type { SourceRow } from './planned.ts';
import { problemAt } from './rows.ts';
import type { Target } from './target.ts';

export interface Edits {
  sets: ChangeSet[];
  /** A problem of the save, at its line of the source. */
  place(problem: Problem): RowProblem;
}

export async function gatherEdits(
  { links, request, source }: Job,
  { description, opened }: Target,
  changes: Changes,
): Promise<Edits> {
  const tooMany = new DbeditError('invalid', tooManyRows(description));
  if (request.job === 'append' && source.reading.rowCount > MAX_CONFIGURED_ROWS) throw tooMany;
  const edits: RowChange[] = [];
  const rows: SourceRow[] = [];
  const fields = ({ values }: SourceRow, positions: number[]): Field<Input>[] =>
    positions.map((at) => [links[at]?.column.name ?? '', values[at] ?? null]);
  for await (const { inserts, updates } of changes.pieces()) {
    for (const { row, stored, changed } of updates) {
      // The old values make it a conflict if someone changes those cells meanwhile.
      const read = (changes.merger?.columns ?? []).flatMap(({ name }, at): Field[] =>
        changed.includes(at) || description.key.includes(name) || description.key.length === 0
          ? [[name, stored[at] ?? null]]
          : [],
      );
      edits.push({ op: 'update', row: read, set: fields(row, changed) });
      rows.push(row);
    }
    for (const row of inserts) {
      const given = [...links.keys()].filter((at) => {
        const { canInsert, preset } = links[at]?.column ?? {};
        return canInsert && !isDefault(row.values[at]) && (row.values[at] !== null || preset === undefined);
      });
      edits.push({ op: 'insert', row: [], set: fields(row, given) });
      rows.push(row);
    }
    if (edits.length > MAX_CONFIGURED_ROWS) throw tooMany;
  }
  const settled = opened.bar.parameters.flatMap(({ name, value }): Field[] =>
    value === undefined ? [] : [[name, value]],
  );
  const via = { ...opened.query, parameters: [...settled, ...(opened.query.parameters ?? [])] };
  return {
    sets: edits.length > 0 ? [{ object: opened.subject.object, changes: edits, via }] : [],
    place({ at, ...failure }) {
      const row = at && rows[at.change];
      return row
        ? problemAt(
            row,
            links.filter(({ column }) => failure.columns?.includes(column.name)),
            failure,
          )
        : failure;
    },
  };
}
