/** One reading of the source, as the changes that it asks for. */
import type { Counts, ImportRequest, RowProblem, SampleRow } from '../../common/import/plan.ts';
import { isDefault } from '../../common/values/value.ts';
import type { Lookup } from '../resolve/lookup.ts';
import type { SourceTable } from '../sources/read/table.ts';
import { listed } from './match.ts';
import { Merger, type Sorted } from './merge.ts';
import { missingColumns } from './plan.ts';
import type { Link, Planned, SourceRow } from './planned.ts';
import { MOST_FOUND, Refused } from './refused.ts';
import { faultAt, problemAt, RowReader } from './rows.ts';

/** What every step of an import works with. */
export interface Job extends Planned {
  lookup: Lookup;
  source: SourceTable;
  request: ImportRequest;
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (fraction: number) => void;
}

const SAMPLE_ROWS = 10;

export class Changes {
  readonly counts: Counts = { inserted: 0, updated: 0, unchanged: 0 };
  readonly reader: RowReader;
  readonly merger: Merger | null;
  readonly #job: Job;
  readonly #writes: boolean;
  readonly #first: Sorted = { inserts: [], updates: [] };

  /**
   * A reading that `writes` locks the rows that a merge has compared, and stops at the first piece with a fault.
   * Any other reads on, so that the user can deal with all faults at once.
   */
  constructor(job: Job, writes: boolean) {
    const { lookup, source, links, signal, target, request } = job;
    this.#job = job;
    this.#writes = writes;
    this.reader = new RowReader(lookup, source, links, signal);
    this.merger = target && request.job === 'merge' ? new Merger(lookup, job, target, this.reader, writes) : null;
  }

  /** `idle` resolves when the session is free. */
  async *pieces(idle?: () => Promise<unknown>): AsyncGenerator<Sorted> {
    const { counts, merger } = this;
    const { inserts, updates } = this.#first;
    const problems: RowProblem[] = [];
    for await (const { rows, problems: unread, progress } of this.reader.pieces(idle)) {
      problems.push(...unread);
      if (merger) await idle?.();
      const sorted = merger ? await merger.sort(rows, problems) : { inserts: rows, updates: [] };
      this.#check(sorted, problems);
      if (problems.length >= (this.#writes ? 1 : MOST_FOUND)) throw new Refused(problems);
      counts.inserted += sorted.inserts.length;
      counts.updated += sorted.updates.length;
      counts.unchanged += rows.length - sorted.inserts.length - sorted.updates.length;
      inserts.push(...sorted.inserts.slice(0, SAMPLE_ROWS - inserts.length));
      updates.push(...sorted.updates.slice(0, SAMPLE_ROWS - updates.length));
      if (problems.length === 0) yield sorted;
      this.#job.onProgress?.(progress);
    }
    await idle?.();
    await merger?.settle(problems);
    if (problems.length > 0) throw new Refused(problems);
  }

  /** The first few rows to change, and to add. */
  async sample(): Promise<SampleRow[]> {
    const { links, plan } = this.#job;
    const { labels } = this.reader;
    const keyAt = plan.key.map((name) => links.findIndex(({ column }) => column.name === name));
    const shown = ({ values }: SourceRow, at: number) => {
      const value = values[at] ?? null;
      return labels.shown(at, isDefault(value) ? null : value);
    };
    const added = this.#first.inserts.map((row) => ({
      row,
      stored: null,
      changed: [...links.keys()].filter((at) => !keyAt.includes(at) && row.cells[links[at]?.at ?? -1] !== null),
    }));
    const sample: SampleRow[] = [];
    for (const { row, stored, changed } of [...this.#first.updates, ...added]) {
      const own: SampleRow = { op: stored ? 'update' : 'insert', line: row.line, key: [], cells: [] };
      for (const at of keyAt) own.key.push(await shown(row, at));
      for (const at of changed) {
        const old = stored ? await labels.shown(at, stored[at] ?? null) : undefined;
        own.cells.push({ column: links[at]?.column.label ?? '', old, value: await shown(row, at) });
      }
      sample.push(own);
    }
    return sample;
  }

  /** What can be judged only once it is known whether a row is new. */
  #check({ inserts, updates }: Sorted, problems: RowProblem[]): void {
    const { links, description, target } = this.#job;
    const missing = missingColumns(this.#job).map(({ label }) => label);
    const isClosed = target && (!description.can.insert || missing.length > 0);
    if (isClosed) {
      const why = description.can.insert
        ? `no column of the source goes to ${listed(missing)}, which a new row needs`
        : `rows cannot be added to ${description.label}`;
      const key = links.filter(({ column }) => this.#job.plan.key.includes(column.name));
      for (const row of inserts)
        problems.push(problemAt(row, key, { code: 'required', message: `This row is new, and ${why}.` }));
    }
    for (const [at, link] of links.entries()) {
      const { nullable, canInsert, generated } = link.column;
      for (const row of isClosed || (nullable && canInsert) ? [] : inserts) {
        const value = row.values[at] ?? null;
        if (canInsert && value === null) problems.push(faultAt(row, link, 'is required'));
        else if (!canInsert && value !== null && !isDefault(value))
          problems.push(
            faultAt(row, link, `is ${generated ? 'set by the database' : 'read-only'}. Leave it empty in a new row`),
          );
      }
    }
    for (const { row, changed } of updates) {
      for (const at of changed) {
        const link = links[at] as Link;
        if (!link.column.canUpdate) problems.push(faultAt(row, link, 'is read-only'));
        else if (!link.column.nullable && row.values[at] === null) problems.push(faultAt(row, link, 'is required'));
      }
    }
  }
}
