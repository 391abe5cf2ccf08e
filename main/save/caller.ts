import { type Column, qualifiedName } from '../../common/catalog.ts';
import type { ChangeRef, ChangeSet } from '../../common/changes.ts';
import { cellFacts, cellValues, neutralValue } from '../../common/handlers/event.ts';
import { fieldNamed, sameName } from '../../common/names.ts';
import { isDefault, type Value } from '../../common/values/value.ts';
import { type Command, commandsOf, countsRows, inputsOf } from '../resolve/callable.ts';
import type { Resolved } from '../resolve/describe.ts';
import { commitsCell, type Editing } from '../resolve/editing.ts';
import { FORM_VALUE } from '../resolve/reshape.ts';
import type { BuiltIns } from '../resolve/scope.ts';
import { type CallWriter, takes } from '../resolve/writers.ts';
import { changesJson, rowJson, type Values } from './json-arguments.ts';
import { groupBy, type Row } from './rows.ts';

/** The routines or SQL code that one change, or one cell, runs. */
export interface Call {
  at: ChangeRef[];
  /** The cell that set it off. */
  column?: string;
  /** The columns of its row that it is given as NULL. */
  emptyColumns?(): Column[];
  /** Built on demand, so that a large save never holds all its SQL at once. */
  parts: {
    commands(): Command[];
    writer: CallWriter;
    speaks?: boolean;
    /** It does not save the edit, so the rows that it changes prove nothing. */
    aside?: boolean;
  }[];
  /** Changing no row would mean that the edit was lost. */
  mustChange: boolean;
}

/** An edited cell, and the handlers that it runs. */
export interface Firing {
  row: Row;
  column: Column;
  handlers: Editing['handlers'];
}

/** A row on its way to a writer. One that is merged unchanged has no `row`. */
export interface Passing {
  action: 'insert' | 'update' | 'delete' | 'merge';
  writer: CallWriter;
  row?: Row;
  values: Values;
}

/** Turns one sheet's changes into calls. */
export class Caller {
  readonly #resolved: Resolved;
  readonly #set: ChangeSet;

  constructor(resolved: Resolved, set: ChangeSet) {
    this.#resolved = resolved;
    this.#set = set;
  }

  /** The row as the database has it now, with its edits: what someone else changed meanwhile is not written back. */
  valuesOf(row: Pick<Row, 'set' | 'current'>): Values {
    const { description, selected } = this.#resolved;
    return description.columns.slice(0, selected.length).map((column) => {
      const input = row.set.has(column) ? row.set.get(column) : row.current?.get(column);
      return [column.name, { value: input === undefined || isDefault(input) ? null : input, type: column.type }];
    });
  }

  /** In a cross-table each edited cell is a row of its own, with the keys of both axes. */
  recordsOf(row: Row): Values[] {
    return this.#resolved.form
      ? [...row.set.keys()].map((column) => this.#cellRecord(row, column))
      : [this.valuesOf(row)];
  }

  forCells(firings: Firing[]): Call[] {
    return firings.flatMap(({ row, column, handlers }, index): Call[] => {
      const calling = handlers.flatMap(({ writer, ...rest }) => (writer.kind === 'call' ? [{ writer, ...rest }] : []));
      if (calling.length === 0) return [];
      const commands = (writer: CallWriter): Command[] => {
        const input = row.set.get(column) ?? null;
        const value: Value = neutralValue({ value: isDefault(input) ? null : input, type: column.type });
        const place = this.#resolved.description.columns.indexOf(column);
        return this.#commands(writer, this.#resolved.form ? this.#cellRecord(row, column) : this.valuesOf(row), {
          ...cellValues(column.name, value, cellFacts(column.type, place, this.#positionOf(row))),
          event_name: 'Change',
          changed_cell_action: 'CellChange',
          edit_action: 'UPDATE',
          changed_cell_count: String(firings.length),
          changed_cell_index: String(index + 1),
        });
      };
      const committing = handlers.filter((handler) =>
        this.#resolved.form ? handler.commits : commitsCell(handler, column.name),
      );
      return [
        {
          at: [row.at, ...row.merged],
          column: column.name,
          emptyColumns: () => this.#emptyIn(this.valuesOf(row)),
          parts: calling.map(({ writer, target }) => ({
            commands: () => commands(writer),
            writer,
            speaks: target.place === 'msgbox' || target.place === 'popup',
            aside: !committing.some((handler) => handler.writer === writer),
          })),
          mustChange:
            committing.length > 0 &&
            committing.every(({ writer }) => writer.kind === 'call' && countsRows(writer.callable)),
        },
      ];
    });
  }

  /** A change handler that asks which action it is called for also hears of added and deleted rows. */
  forRowEvents(rows: Row[]): Call[] {
    const listeners = this.#resolved.editing.handlers.flatMap(({ writer, column }) =>
      writer.kind === 'call' && column === null && takes(writer, /^changed_cell_action$/) ? [writer] : [],
    );
    return (listeners.length > 0 ? rows : []).map((row, index) => {
      const builtIns: BuiltIns = {
        event_name: 'Change',
        changed_cell_action: row.op === 'insert' ? 'RowInsert' : 'RowDelete',
        edit_action: row.op.toUpperCase(),
        changed_row_count: String(rows.length),
        changed_row_index: String(index + 1),
      };
      const parts = listeners.map((writer) => ({
        commands: () => this.#commands(writer, this.valuesOf(row), builtIns),
        writer,
      }));
      return { at: [row.at], parts, mustChange: false };
    });
  }

  /** One call for each row, or one for all where the writer takes them as JSON. */
  forRows(passings: Passing[]): { deletes: Call[]; writes: Call[] } {
    const isWhole = ({ writer }: Passing): boolean => takes(writer, /^json_changes/);
    const order = ['delete', 'update', 'insert', 'merge'];
    const sorted = passings.toSorted((a, b) => order.indexOf(a.action) - order.indexOf(b.action));
    const result = { deletes: [] as Call[], writes: [] as Call[] };
    for (const [index, passing] of sorted.entries()) {
      if (isWhole(passing)) continue;
      const { action, writer, row, values } = passing;
      const position = row && this.#positionOf(row);
      const builtIns: BuiltIns = {
        edit_action: action.toUpperCase(),
        changed_row_count: String(sorted.length),
        changed_row_index: String(index + 1),
        rownum: action === 'merge' ? String(index + 1) : position === undefined ? null : String(position),
      };
      result[action === 'delete' ? 'deletes' : 'writes'].push({
        at: row ? [row.at, ...row.merged] : [],
        emptyColumns: () => (action === 'delete' ? [] : this.#emptyIn(values)),
        parts: [{ commands: () => this.#commands(writer, values, builtIns), writer }],
        mustChange: (action === 'update' || action === 'delete') && countsRows(writer.callable),
      });
    }
    for (const [writer, own] of groupBy(sorted.filter(isWhole), (passing) => passing.writer)) {
      const onlyDeletes = own.every(({ action }) => action === 'delete');
      result[onlyDeletes ? 'deletes' : 'writes'].push(this.#whole(writer, own));
    }
    return result;
  }

  #whole(writer: CallWriter, passings: Passing[]): Call {
    const { description, opened } = this.#resolved;
    const inputs = inputsOf(writer.callable).map(({ name }) => name);
    const asked = description.columns
      .filter((column) => inputs.some((name) => sameName(name, column.name)))
      .map(({ name }) => name);
    const finding = asked.length > 0 ? asked : description.key;
    const rowsFor = (wanted: string): Values[] =>
      passings
        .filter(({ action }) => action === wanted)
        .map(({ values }) =>
          wanted === 'delete' && finding.length > 0 ? values.filter(([name]) => finding.includes(name)) : values,
        );
    const actions = ['insert', 'update', 'delete', 'merge'].map((action): [string, Values[]] => [
      action,
      rowsFor(action),
    ]);
    const [only, another] = actions.filter(([, rows]) => rows.length > 0);
    const builtIns: BuiltIns = {
      ...changesJson(qualifiedName(opened.subject.object), actions),
      json_columns: rowJson(passings[0]?.values ?? []).json_columns,
      edit_action: only && !another ? only[0].toUpperCase() : null,
      changed_row_count: String(passings.length),
    };
    // No one row is meant, so the columns that it names are NULL unless the sheet has such a parameter.
    const scope = opened.bar.scope.withBuiltIns(builtIns).withFields(
      'row',
      asked.filter((name) => !opened.bar.scope.find(name)).map((name) => [name, null]),
    );
    return {
      at: passings.flatMap(({ row }) => (row ? [row.at, ...row.merged] : [])),
      parts: [
        {
          commands: () => commandsOf(opened.lookup.dialect, writer.callable, scope),
          writer,
        },
      ],
      mustChange: false,
    };
  }

  #cellRecord(row: Row, column: Column): Values {
    const { rowKeys = [], axes } = this.#resolved.form ?? {};
    const all = this.valuesOf(row);
    const axis = (axes?.get(column.name) ?? []).map(([name, value]): Values[number] => [name, { value }]);
    return [
      ...all.filter(([name]) => rowKeys.includes(name)),
      ...axis,
      [FORM_VALUE, fieldNamed(all, column.name) ?? { value: null }],
    ];
  }

  #emptyIn(values: Values): Column[] {
    return this.#resolved.description.columns.filter(({ name }) => fieldNamed(values, name)?.value === null);
  }

  #positionOf({ at }: Row): number | undefined {
    return this.#set.changes[at.change]?.position;
  }

  #commands(writer: CallWriter, values: Values, builtIns: BuiltIns): Command[] {
    const { opened, editing } = this.#resolved;
    const scope = opened.bar.scope
      .withBuiltIns({ ...rowJson(values), ...builtIns })
      .withFields('row', editing.unseen)
      .with('row', (name) => fieldNamed(values, name));
    return commandsOf(opened.lookup.dialect, writer.callable, scope);
  }
}
