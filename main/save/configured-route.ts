import type { Column } from '../../common/catalog.ts';
import type { ChangeRef, ChangeSet, Problem, RowChange, WrittenSet } from '../../common/changes.ts';
import { counted } from '../../common/counts.ts';
import { sameMeaning } from '../../common/values/meaning.ts';
import { type Input, isDefault } from '../../common/values/value.ts';
import { tableName } from '../db/driver.ts';
import type { Resolved } from '../resolve/describe.ts';
import { commitsCell, consumes, handlersOf, type Mapping, sheetName } from '../resolve/editing.ts';
import type { CallWriter, TableWriter, Writer } from '../resolve/writers.ts';
import { checkMerge } from '../sources/merging.ts';
import { Caller, type Firing, type Passing } from './caller.ts';
import { checkLists, needsParent } from './list-check.ts';
import type { MergedRow } from './merge-formulas.ts';
import { rowsToMerge } from './merge-rows.ts';
import { Rereader } from './reread.ts';
import type { Calls, Claim, Route, TableChanges } from './route.ts';
import { type Row, resolveRows, tableOf, tupleText } from './rows.ts';
import { changeFor, mergeChanges, pairChange, withoutState } from './translate.ts';
import type { Findings } from './verify.ts';

/** The route of a sheet that the configuration has a say in. */
export class ConfiguredRoute implements Route {
  readonly problems: Problem[] = [];
  readonly tables: TableChanges[] = [];
  readonly called: Route['called'] = [];
  readonly alone: boolean;
  readonly writes: string[];
  mirror?: TableChanges;
  readonly #resolved: Resolved;
  readonly #set: ChangeSet;
  readonly #index: number;
  readonly #caller: Caller;
  readonly #rereader: Rereader;
  readonly #byWriter = new Map<TableWriter, { table: TableChanges; refs: ChangeRef[] }>();
  readonly #firings: Firing[] = [];
  /** The cells that this save writes, or that it runs handlers for. */
  readonly #cells: { row: Row; column: Column }[] = [];
  readonly #passing: [Row, CallWriter][] = [];
  /** The rows that have to be read from the sheet's source. */
  readonly #reread = new Set<Row>();
  #rows: Row[] = [];
  #merging: MergedRow[] = [];

  constructor(resolved: Resolved, set: ChangeSet, index: number) {
    this.#resolved = resolved;
    this.#set = set;
    this.#index = index;
    this.#caller = new Caller(resolved, set);
    this.#rereader = new Rereader(resolved);
    this.alone = resolved.description.setup?.saving.alone ?? false;
    this.writes = resolved.description.setup?.saving.writes ?? [];
  }

  async plan(): Promise<void> {
    const { opened, editing, form } = this.#resolved;
    if (editing.writers.merge && this.#set.phase !== 'edit') checkMerge(this.#resolved);
    this.#rows = this.#resolve();
    const faulty = new Set(this.problems.map(({ at }) => at?.change));
    this.#rows = this.#rows.filter(({ at }) => !faulty.has(at.change));
    for (const row of this.#rows) {
      const pair = opened.pairing && pairChange(row);
      const writer = editing.writers.insert;
      if (!opened.pairing) this.#routeRow(row);
      else if (pair && writer?.kind === 'table') this.#add(writer, pair, row.at);
    }
    const { merge } = editing.writers;
    if (merge?.kind === 'table' && !form && this.#set.phase !== 'edit') await this.#mergeInto(merge);
  }

  async verify(lock: boolean): Promise<Findings> {
    const { description, editing, opened } = this.#resolved;
    const cause = lock ? 'inside' : 'look';
    const rows = [...this.#reread];
    const writers = [
      ...Object.values(editing.writers).filter((writer): writer is Writer => typeof writer === 'object'),
      ...editing.handlers.map(({ writer }) => writer),
    ];
    const used = description.columns.filter(({ name }) => writers.some((writer) => consumes(writer, name)));
    for (const row of rows) if (row.key === null) this.#loosen(row, used);
    if (lock) await this.#rereader.lock(rows);
    const findings = await this.#rereader.verify(rows, used, cause, new Set(this.#passing.map(([row]) => row)));
    if (findings.conflicts.length === 0) findings.problems.push(...(await checkLists(opened.lookup, this.#cells)));
    if (this.#mergesByCall) this.#merging = await rowsToMerge(this.#resolved, this.#rereader, this.#rows, cause);
    return findings;
  }

  calls(): Calls {
    const { merge } = this.#resolved.editing.writers;
    const isKnown = (row: Row): boolean => row.op === 'insert' || row.current !== null;
    const passings: Passing[] =
      this.#mergesByCall && merge?.kind === 'call'
        ? this.#merging.map(({ row, values }) => ({
            action: 'merge',
            writer: merge,
            row,
            values: this.#caller.valuesOf({ set: values, current: null }),
          }))
        : this.#passing
            .filter(([row]) => isKnown(row))
            .flatMap(([row, writer]) =>
              this.#caller.recordsOf(row).map((values) => ({ action: row.op, writer, row, values })),
            );
    const cells = this.#caller.forCells(this.#firings.filter(({ row }) => isKnown(row)));
    const events = this.#caller.forRowEvents(this.#rows.filter((row) => row.op !== 'update' && isKnown(row)));
    return { handlers: [...cells, ...events], ...this.#caller.forRows(passings) };
  }

  claims(): Claim[] {
    const { description, editing, opened } = this.#resolved;
    const { anchor } = editing;
    const isAnchored =
      anchor?.base.key.map((name) => sheetName(anchor, name)).join('\0') === description.key.join('\0');
    const table = tableName(opened.lookup.dialect, (isAnchored && anchor.base.target) || opened.subject.object);
    const called = new Set([...this.#passing.map(([row]) => row), ...this.#firings.map(({ row }) => row)]);
    return [...called].flatMap(({ key, at, table: own }) =>
      key ? [{ row: table + tupleText(own.key, key), at }] : [],
    );
  }

  rename(column: string): string {
    const [mapping] = this.#resolved.editing.mappings.values();
    return (mapping && sheetName(mapping, column)) ?? column;
  }

  async written(mirrored: WrittenSet): Promise<WrittenSet> {
    const { description, editing, unshown } = this.#resolved;
    const shown = description.columns.filter(({ name }) => !unshown.includes(name));
    const columns = shown.map(({ name }) => name);
    const reload = this.#firings.some(({ handlers }) => handlers.some(({ target }) => target.reload));
    const [mapping] = editing.mappings.values();
    if (this.mirror && mapping) {
      const positions = columns.map((name) => mirrored.columns.indexOf(mapping.columns.get(name)?.name ?? ''));
      return { columns, rows: mirrored.rows.map((row) => row && positions.map((at) => row[at] ?? null)), reload };
    }
    const result: WrittenSet = {
      columns,
      rows: this.#set.changes.map(() => null),
      reload: reload || this.#set.phase !== 'edit',
      messages: [],
    };
    // What the code did with them is not known, so they count as neither inserted nor updated.
    if (this.#mergesByCall) result.messages?.push(`The merge took ${counted(this.#merging.length, 'row')}.`);
    if (description.setup?.outside && this.#set.phase !== 'edit' && this.#rows.length > 0)
      result.messages?.push('The source itself is unchanged, so the sheet shows it without your edits.');
    const fired = [...new Set(this.#firings.map(({ row }) => row))].filter(({ key }) => key !== null);
    const found = await this.#rereader.find(fired, this.alone ? 'look' : 'inside');
    const now = new Map(fired.map((row, index) => [row, found[index]?.length === 1 ? found[index][0] : undefined]));
    for (const [row, reading] of now) {
      for (const { change } of reading ? [row.at, ...row.merged] : [])
        result.rows[change] = shown.map((column) => reading?.get(column) ?? null);
    }
    const ignored = this.#firings.filter(({ row, column, handlers }) => {
      const [before, after] = [row.current?.get(column), now.get(row)?.get(column)];
      const input = row.set.get(column) ?? null;
      if (before === undefined || after === undefined || isDefault(input) || sameMeaning(column.type, input, before))
        return false;
      return handlers.some((handler) => commitsCell(handler, column.name)) && sameMeaning(column.type, before, after);
    });
    for (const label of new Set(ignored.map(({ column }) => column.label)))
      result.messages?.push(`The change handler left ${label} as it was.`);
    return result;
  }

  get #mergesByCall(): boolean {
    return this.#resolved.editing.writers.merge?.kind === 'call' && !this.#resolved.form && this.#set.phase !== 'edit';
  }

  /** Holds the changes against the sheet's own description, which has all the rules. */
  #resolve(): Row[] {
    const { description, selected, opened } = this.#resolved;
    const hasState = !opened.pairing && description.columns.length > selected.length;
    const kept = this.#set.changes.flatMap((given, change) => {
      const at = { set: this.#index, change };
      const plain = hasState ? withoutState(given) : given;
      if (!plain)
        this.problems.push({
          at,
          code: 'invalid',
          message: 'A new row with no state would not be saved. Tick its State, or delete it.',
        });
      return plain ? [{ change: plain, at }] : [];
    });
    const table = tableOf(opened.lookup.dialect, description);
    const { rows, problems } = resolveRows([
      { table, changes: kept.map(({ change }) => change), anyTwin: true, at: (index) => kept[index]?.at as ChangeRef },
    ]);
    this.problems.push(...problems);
    for (const row of rows.filter(({ op }) => op === 'insert')) {
      for (const column of description.columns.slice(0, selected.length)) {
        if (column.preset !== undefined && !row.set.has(column) && !column.generated)
          row.set.set(column, column.preset);
      }
    }
    return rows;
  }

  #routeRow(row: Row): void {
    const { editing, form } = this.#resolved;
    const { phase, changes } = this.#set;
    const fires = changes[row.at.change]?.fires;
    const left = new Map<Column, Input>();
    const direct = new Map<TableWriter, [Column, Input][]>();
    for (const [column, input] of row.set) {
      const isFired = fires?.includes(column.name) ?? true;
      if (!isFired && phase === 'edit') continue;
      this.#cells.push({ row, column });
      const all = row.op === 'update' ? handlersOf(editing, column.name) : [];
      const isCommitted = all.some((handler) => (form ? handler.commits : commitsCell(handler, column.name)));
      if (!isCommitted) left.set(column, input);
      // A handler that only checks has already seen the edit, when it was made.
      const handlers = (phase === 'save' || !isFired) && !isCommitted ? [] : all;
      if (handlers.length > 0) this.#firings.push({ row, column, handlers });
      if (handlers.length > 0) this.#reread.add(row);
      if (isCommitted) this.called.push(row);
      for (const { writer } of handlers)
        if (writer.kind === 'table') direct.set(writer, [...(direct.get(writer) ?? []), [column, input]]);
    }
    for (const [writer, cells] of direct)
      this.#add(writer, changeFor(this.#mapping(writer), row, cells, false, []), row.at);
    if (needsParent(row) || (row.op === 'delete' && editing.handlers.length > 0)) this.#reread.add(row);
    const writer = editing.writers[row.op] ?? editing.writers.merge;
    if (phase === 'edit' || !writer || (row.op === 'update' && left.size === 0 && row.set.size > 0)) return;
    const isOwn = writer.kind === 'table' && writer.how === 'self' && writer !== editing.writers.merge;
    if (row.op !== 'insert' && !isOwn) this.#reread.add(row);
    if (writer.kind === 'call' && (row.op !== 'update' || left.size > 0)) {
      this.#passing.push([row, writer]);
      this.called.push(row);
    } else if (writer.kind === 'table' && writer !== editing.writers.merge) {
      const mapping = this.#mapping(writer);
      const carried = [...left].filter(
        ([column]) => row.op !== 'insert' || mapping.columns.get(column.name)?.canInsert,
      );
      for (const at of [row.at, ...row.merged])
        this.#add(writer, changeFor(mapping, row, carried, isOwn, editing.unseen), at);
    }
  }

  /** With no key, totals that an earlier edit has changed would hide the row. What the calls use is enough to find it. */
  #loosen(row: Row, used: Column[]): void {
    if (used.length === 0 || !used.every((column) => row.expected.has(column)) || row.op !== 'update') return;
    const isOwn = [...this.#byWriter.keys()].some(({ how }) => how === 'self');
    if (!isOwn)
      row.expected = new Map([...row.expected].filter(([column]) => used.includes(column) || row.set.has(column)));
  }

  #mapping(writer: TableWriter): Mapping {
    return this.#resolved.editing.mappings.get(writer) as Mapping;
  }

  #add(writer: TableWriter, change: RowChange, at: ChangeRef): void {
    let known = this.#byWriter.get(writer);
    if (!known) {
      const { description, opened, editing } = this.#resolved;
      const { base, columns } = this.#mapping(writer);
      const { rules, body } = opened.subject;
      const refs: ChangeRef[] = [];
      const isEntire =
        rules.table('UpdateEntireRow') && !rules.table('UpdateChangedCellsOnly') && writer === editing.writers.update;
      const rewritten = description.columns.filter(
        ({ name, canUpdate }) => canUpdate && columns.has(name) && !description.key.includes(name),
      );
      const table: TableChanges = {
        description: {
          ...base,
          key: opened.pairing ? description.key : base.key,
          transactional: base.transactional && !this.alone,
        },
        changes: [],
        at: (index) => refs[index] as ChangeRef,
        rewrites: isEntire ? rewritten.map(({ name }) => columns.get(name)?.name ?? name) : undefined,
      };
      const isTraced =
        writer.how !== 'stated' ||
        (opened.trace.origins.every((origin) => origin !== null) && opened.trace.base !== null);
      const showsTable =
        body.kind === 'relation' && isTraced && description.columns.every(({ name }) => columns.has(name));
      const isSole = editing.handlers.length === 0 && !editing.writers.merge && editing.mappings.size === 1;
      const callsToo = [editing.writers.insert, editing.writers.update, editing.writers.delete].some(
        (other) => other?.kind === 'call',
      );
      if (showsTable && isSole && !callsToo) this.mirror = table;
      known = { table, refs };
      this.#byWriter.set(writer, known);
      this.tables.push(table);
    }
    known.table.changes.push(change);
    known.refs.push(at);
  }

  async #mergeInto(writer: TableWriter): Promise<void> {
    const rows = await rowsToMerge(this.#resolved, this.#rereader, this.#rows, 'look');
    const placed = new Set(rows.map(({ row }) => row));
    for (const row of this.#rows.filter((own) => !placed.has(own)))
      this.problems.push({
        at: row.at,
        code: 'not-found',
        message: 'This row is no longer among those to merge. Reload the sheet.',
      });
    const changes = await mergeChanges(
      this.#resolved,
      this.#mapping(writer),
      rows.map(({ values }) => values),
    );
    for (const [index, change] of changes.entries()) {
      if (change) this.#add(writer, change, rows[index]?.row?.at ?? { set: this.#index, change: -1 - index });
    }
  }
}
