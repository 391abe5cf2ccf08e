import type { ColumnKind } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { DbeditError } from '../../common/errors.ts';
import type { SentSheet } from '../../common/import/api.ts';
import { MAX_SENT_CELLS } from '../../common/import/plan.ts';
import type { Job } from '../../common/job.ts';
import { labelFor, shownColumn, withLabels } from '../../common/sheet/labels.ts';
import { truthOf } from '../../common/values/meaning.ts';
import { valueText } from '../../common/values/value.ts';
import { runJob } from '../sheet/run-job.ts';
import type { Sheet } from '../sheet/sheet.ts';

function sentKind(kind: ColumnKind): SentSheet['columns'][number]['kind'] {
  return kind === 'enum' || kind === 'other' ? 'text' : kind;
}

function* gather(sheet: Sheet, labels: boolean): Job<SentSheet> {
  const { data, view, columns } = sheet.grid;
  const kinds = columns.map((column) =>
    sentKind(shownColumn(labels ? column : { ...column, list: undefined }).type.kind),
  );
  const reading = data.description?.setup?.outside?.reading;
  const conventions = new Map(reading?.columns.map(({ name }, at) => [name, reading.conventions?.[at]]));
  const sent: SentSheet = {
    columns: columns.map(({ name }, at) => {
      const kind = kinds[at] ?? 'text';
      return { name, kind, conventions: kind === 'text' ? conventions.get(name) : undefined };
    }),
    rows: [],
    lines: [],
  };
  for (let index = 0; index < view.count; index++) {
    if (index % 100 === 0) yield index / view.count;
    const row = view.rowAt(index) ?? 0;
    if (data.log.rows.get(row)?.op === 'delete') continue;
    const cells = columns.map((column, at) => {
      const value = data.value(row, column.name);
      const truth =
        kinds[at] === 'boolean' && typeof value === 'string' && !/^\d+$/.test(value) ? truthOf(value) : null;
      return (labels ? labelFor(column, value) : undefined) ?? (truth === null ? valueText(value) : String(truth));
    });
    sent.rows.push(cells);
    sent.lines.push(index + 1);
  }
  return sent;
}

/** The rows and columns in sight, in their order, with their edits and their formulas' results. */
export async function sheetRows(sheet: Sheet, labels: boolean, signal: AbortSignal): Promise<SentSheet> {
  const { view, columns, data, part, loading, title } = sheet.state;
  if (part || loading)
    throw new DbeditError('invalid', `${title} has only a part of its rows. Let it load, or narrow it.`);
  // Left as text, `1.234` would pass for the database's own spelling.
  const doubt = data.description?.setup?.outside?.reading.doubts.find(
    (own) => own.taken === undefined && columns.some(({ name }) => own.columns?.includes(name)),
  );
  if (doubt) throw new DbeditError('invalid', `${doubt.message} Choose in the bar below the sheet first.`);
  const cells = view.count * columns.length;
  if (cells > MAX_SENT_CELLS) {
    const size = `${title} shows ${formatCount(cells)} cells, and a sheet can be imported with ${formatCount(MAX_SENT_CELLS)}.`;
    throw new DbeditError('invalid', `${size} Filter it, or export it to a file and import that.`);
  }
  return runJob(
    withLabels(columns, () => gather(sheet, labels)),
    { signal },
  );
}
